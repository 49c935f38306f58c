/** Finds the file that a model means, though the path in it was written on another machine. */
import { basename, dirname, isAbsolute, join, parse, resolve, sep } from 'node:path';
import type { FileStore } from './file-store.js';
import { otherReadings } from './text.js';

/** Where artists and their tools keep maps, from the folder of the model. */
const MAP_FOLDERS = ['textures', 'texture', 'tex', 'maps', 'images', 'materials', 'sourceimages'];
const SIBLING_FOLDERS = ['../textures', '../sourceimages'];
const IMAGE_EXTENSIONS = ['.png', '.jpg', '.jpeg', '.tga'];
const MAX_PATH_LENGTH = 4096;
const MAX_KEPT_FOLDERS = 4;

export interface Search {
  /** The path or URI as the model gives it. */
  reference: string;
  /** The folder that it is relative to. */
  folder: string;
  /** glTF gives URIs, where `%20` is a space; OBJ and FBX give paths. Either is tried both ways. */
  isUri: boolean;
  /** Further folders that may hold a file of that name. */
  alsoIn?: string[];
  /** Looks for the name with other extensions: a file often names the PSD that its PNG was made from. */
  anyExtension?: boolean;
}

export interface Found {
  path: string;
  /** False if the file is not where, or not spelt as, the model says. */
  exact: boolean;
}

/** `https://…`, but neither `file:` nor a drive letter. */
export function isUrl(reference: string): boolean {
  return /^(?!file:)[a-z][a-z\d+.-]+:\/\//i.test(reference);
}

/** Rooted on any system, which `isAbsolute` tells for this one only. */
export function isRooted(reference: string): boolean {
  return /^(file:|[a-z]:|[\\/])/i.test(reference);
}

export class Locator {
  /** Paths that were looked for and absent. */
  readonly probed = new Set<string>();
  readonly #listings = new Map<string, Map<string, string>>();

  constructor(readonly store: FileStore) {}

  /** Existing files that may be the one, the likeliest first. */
  *find(search: Search): Generator<Found> {
    if (!search.anyExtension) return yield* this.#find(search);
    for (const extension of IMAGE_EXTENSIONS) {
      const reference = search.reference.replace(/(\.\w{1,5})?$/, extension);
      for (const { path } of this.#find({ ...search, reference })) yield { path, exact: false };
    }
  }

  *#find({ reference, folder, isUri, alsoIn = [] }: Search): Generator<Found> {
    if (reference.length > MAX_PATH_LENGTH || reference.includes('\0')) return;
    const meant = isUri ? unescape(reference) : reference;
    const spellings = [...new Set([meant, reference, unescape(reference), ...otherReadings(meant)])];
    const paths = spellings.map((path) => path.replaceAll('\\', '/').replace(/^file:\/*(?=\/[^/])(\/(?=\w:))?/i, ''));

    // An archive made on Windows can leave backslashes in the names of files.
    const literal = sep === '/' && meant.includes('\\') && !isRooted(meant) ? [meant] : [];
    // Even asking whether a network path exists would contact its host.
    const local = /^(file:)?[\\/]{2}(?![\\/]|localhost\/)/i.test(meant) || isUrl(meant) ? [] : [...paths, ...literal];
    for (const path of local.filter((path) => !path.startsWith('//') && isRooted(path) === isAbsolute(path))) {
      const found = this.#existing(resolve(folder, path));
      if (found) yield { path: found, exact: found === resolve(folder, meant) };
    }

    for (const path of paths) {
      const parts = path.split('/').filter((part) => !/^(|\.\.?|\w:)$/.test(part));
      const tails = parts.slice(-1 - MAX_KEPT_FOLDERS).map((_, start, kept) => kept.slice(start).join('/'));
      const folders = parts.length > 0 ? [...alsoIn, ...MAP_FOLDERS, ...SIBLING_FOLDERS] : [];
      for (const guess of [...tails, ...folders.map((name) => join(name, parts.at(-1)!))]) {
        const found = this.#existing(resolve(folder, guess));
        if (found) yield { path: found, exact: false };
      }
    }
    for (const path of paths) {
      const found = this.store.findAnywhere?.(path.split('/').at(-1)!);
      if (found) yield { path: found, exact: false };
    }
  }

  #existing(path: string): string | undefined {
    const found = this.store.kindOf(path) === 'file' ? path : this.#inAnyCase(path);
    if (found && this.store.kindOf(found) === 'file') return found;
    this.probed.add(path);
    return undefined;
  }

  /** The path as it is spelt on disk, whatever its letter case and Unicode composition. */
  #inAnyCase(path: string): string | undefined {
    const missing: string[] = [];
    let found = path;
    for (; found !== parse(found).root && !this.store.kindOf(found); found = dirname(found))
      missing.unshift(basename(found));
    for (const name of missing) {
      const actual = this.#list(found).get(fold(name));
      if (actual === undefined) return undefined;
      found = join(found, actual);
    }
    return found;
  }

  #list(folder: string): Map<string, string> {
    if (!this.#listings.has(folder)) {
      const names = this.store.list(folder).sort();
      this.#listings.set(folder, new Map(names.map((name) => [fold(name), name])));
    }
    return this.#listings.get(folder)!;
  }
}

function fold(name: string): string {
  return name.normalize('NFC').toLowerCase();
}

/** Decodes the escapes that are well formed, and leaves a bare `%` alone. */
export function unescape(uri: string): string {
  return uri.replace(/(%[\da-f]{2})+/gi, (run) => {
    const bytes = Buffer.from(run.replaceAll('%', ''), 'hex');
    return bytes.toString(bytes.toString().includes('\ufffd') ? 'latin1' : 'utf8');
  });
}
