/** The files among which a model's maps are looked for, by name. It is the same on the disk and in an archive. */
import { join, resolve } from 'node:path';
import { getOrCreate } from '../../support/collections.js';
import type { ArchivedFile, FileStore } from './file-store.js';

/** Where artists and their tools keep maps. */
const MAP_FOLDERS = ['textures', 'texture', 'tex', 'maps', 'images', 'materials', 'sourceimages'];
const FOLDERS_ABOVE = ['.', '..', '../..'];
/** These keep the search quick in a large tree: the folders under a map folder, and the entries of all of them. */
const [MAX_DEPTH, MAX_ENTRIES] = [3, 20_000];

export interface AreaFile {
  path: string;
  /** The names on the way to it, folded, its own first. */
  names: string[];
  /** 0 beside the model, and more for each place further off. */
  distance: number;
}

/** For comparing names, whatever their letter case and Unicode composition. */
export const fold = (name: string): string => name.normalize('NFC').toLowerCase();

export const namesOf = (path: string): string[] =>
  path
    .split(/[\\/]/)
    .filter((name) => !/^(|\.\.?|\w:)$/.test(name))
    .map(fold)
    .reverse();

/** `hull` for `hull.tga.png`, and for `hull.tga`. */
export const stemOf = (name: string): string => name.replace(/(\.[a-z]\w{1,3}){1,2}$/, '');

export class SearchArea {
  /** The folders that belong to it, nearest first, whether or not they exist. */
  readonly roots: string[];
  readonly #byStem = new Map<string, AreaFile[]>();
  #entriesLeft = MAX_ENTRIES;

  constructor(
    private readonly store: FileStore,
    folder: string,
    modelName: string,
  ) {
    const places = FOLDERS_ABOVE.flatMap((above, height) =>
      [...(height === 0 ? [`${modelName}.fbm`] : []), ...MAP_FOLDERS].map((name) => ({
        parent: resolve(folder, above),
        name,
      })),
    );
    this.roots = [...new Set([folder, ...places.map(({ parent, name }) => join(parent, name))])];

    const listings = new Map<string, string[]>();
    const list = (path: string): string[] => getOrCreate(listings, path, () => store.list(path).sort());
    for (const name of list(folder)) this.#add(join(folder, name), 0);
    places.forEach(({ parent, name }, at) => {
      for (const spelt of list(parent).filter((other) => fold(other) === fold(name)))
        this.#addFolder(join(parent, spelt), 1 + at, 0);
    });
    this.addArchive(store.listArchive?.() ?? []);
  }

  /** An archive holds nothing but what came with the model, so all of it counts, after the usual places. */
  addArchive(files: ArchivedFile[]): void {
    for (const { path, spellings } of files)
      for (const spelling of spellings) this.#add(path, this.roots.length + 1, spelling);
  }

  withStem(stem: string): AreaFile[] {
    return (this.#byStem.get(stem) ?? []).filter(({ path }) => this.store.kindOf(path) === 'file');
  }

  listStems(): string[] {
    return [...this.#byStem.keys()];
  }

  #add(path: string, distance: number, spelling: string = path): void {
    const names = namesOf(spelling);
    if (names.length > 0) getOrCreate(this.#byStem, stemOf(names[0]), () => []).push({ path, names, distance });
  }

  #addFolder(folder: string, distance: number, depth: number): void {
    const names = this.#entriesLeft > 0 ? this.store.list(folder).sort() : [];
    this.#entriesLeft -= names.length + 1;
    for (const name of names) this.#add(join(folder, name), distance + depth / 10);
    // Asking each entry what it is would take most of the time, and a name with an extension is seldom a folder's.
    for (const name of depth < MAX_DEPTH ? names.filter((other) => stemOf(fold(other)) === fold(other)) : [])
      this.#addFolder(join(folder, name), distance, depth + 1);
  }
}
