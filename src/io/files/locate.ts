/** Finds the file that a model means, though the path in it was written on another machine. */
import { basename, dirname, isAbsolute, join, parse, resolve, sep } from 'node:path';
import { getOrCreate } from '../../support/collections.js';
import { otherReadings } from './code-pages.js';
import type { FileStore } from './file-store.js';
import { fold, namesOf, SearchArea, stemOf, type AreaFile } from './search-area.js';

/** Those that can be read, the likeliest to be the finished map first. */
export const IMAGE_EXTENSIONS = [
  'png',
  'jpg',
  'jpeg',
  'tga',
  'tif',
  'tiff',
  'webp',
  'bmp',
  'dds',
  'ktx2',
  'avif',
  'gif',
];
const MAX_PATH_LENGTH = 4096;
const MAX_KEPT_FOLDERS = 4;

export interface Search {
  /** The paths or URIs that the model gives for one file, the best first. */
  references: string[];
  /** The folder that they are relative to. */
  folder: string;
  /** glTF gives URIs, where `%20` is a space; OBJ and FBX give paths. Either is tried both ways. */
  isUri: boolean;
  /** Takes an image of that name in another format: a file often names the PSD that its PNG was made from. */
  anyFormat?: boolean;
}

export interface Found {
  path: string;
  /** False if the file is not where, or not spelt as, the model says. */
  exact: boolean;
  /** Whether it was found by its name alone. */
  isGuess?: boolean;
  /** Other files that are just as likely. */
  rivals?: string[];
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
  readonly #areas = new Map<string, SearchArea>();

  constructor(
    readonly store: FileStore,
    private readonly modelPath: string,
  ) {}

  /** Existing files that may be the one, the likeliest first: where the model says, and then by name. */
  *find({ references: all, folder, isUri, anyFormat }: Search): Generator<Found> {
    const references = all.filter((reference) => reference.length <= MAX_PATH_LENGTH && !reference.includes('\0'));
    for (const reference of references) yield* this.#asWritten(reference, folder, isUri);

    const paths = [...new Set(references.flatMap((reference) => listSpellings(reference, isUri)))];
    const areas = [...new Set([folder, dirname(this.modelPath)])].map((place) => this.areaAround(place));
    const search = (): Found[] => {
      const candidates = paths.flatMap((path) => {
        const wanted = namesOf(path);
        if (wanted.length === 0) return [];
        const files = [
          ...this.#underFolder(path, folder),
          ...areas.flatMap((area) => area.withStem(stemOf(wanted[0]))),
        ];
        return files.flatMap((file) => rank(file, wanted, anyFormat) ?? []);
      });
      return listBestFirst(candidates);
    };
    for (const path of paths) this.#watchFor(basename(path), areas, anyFormat);
    yield* search();

    const nested = this.store.openNestedArchives?.() ?? [];
    if (nested.length === 0) return;
    for (const area of this.#areas.values()) area.addArchive(nested);
    yield* search();
  }

  areaAround(folder: string): SearchArea {
    return getOrCreate(this.#areas, folder, () => new SearchArea(this.store, folder, parse(this.modelPath).name));
  }

  *#asWritten(reference: string, folder: string, isUri: boolean): Generator<Found> {
    const meant = isUri ? unescape(reference) : reference;
    // Even asking whether a network path exists would contact its host.
    if (/^(file:)?[\\/]{2}(?![\\/]|localhost\/)/i.test(meant) || isUrl(meant)) return;
    // An archive made on Windows can leave backslashes in the names of files.
    const literal = sep === '/' && meant.includes('\\') && !isRooted(meant) ? [meant] : [];
    for (const path of [...listSpellings(reference, isUri), ...literal]) {
      const found =
        !path.startsWith('//') && isRooted(path) === isAbsolute(path) && this.#existing(resolve(folder, path));
      if (found) yield { path: found, exact: found === resolve(folder, meant) };
    }
  }

  /** `C:\art\boat\wood.png` finds `boat/wood.png`, though `boat` is no usual place for maps. */
  #underFolder(path: string, folder: string): AreaFile[] {
    const parts = path
      .split('/')
      .filter((part) => namesOf(part).length > 0)
      .slice(-1 - MAX_KEPT_FOLDERS);
    return parts.slice(0, -1).flatMap((_, start) => {
      const found = this.#existing(resolve(folder, ...parts.slice(start)));
      return found ? { path: found, names: namesOf(found), distance: 0 } : [];
    });
  }

  /** A file that appears in one of the usual places may change the result. */
  #watchFor(name: string, areas: SearchArea[], anyFormat?: boolean): void {
    for (const root of areas.flatMap(({ roots }) => roots)) {
      const others =
        anyFormat && this.store.kindOf(root)
          ? IMAGE_EXTENSIONS.slice(0, 4).map((extension) => `${parse(name).name}.${extension}`)
          : [];
      for (const path of [name, ...others].map((each) => join(root, each)))
        if (!this.store.kindOf(path)) this.probed.add(path);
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
      const listing = getOrCreate(
        this.#listings,
        found,
        () =>
          new Map(
            this.store
              .list(found)
              .sort()
              .map((own) => [fold(own), own]),
          ),
      );
      const actual = listing.get(fold(name));
      if (actual === undefined) return undefined;
      found = join(found, actual);
    }
    return found;
  }
}

function listSpellings(reference: string, isUri: boolean): string[] {
  const meant = isUri ? unescape(reference) : reference;
  const spellings = [...new Set([meant, reference, unescape(reference), ...otherReadings(meant)])];
  return spellings.map((path) => path.replaceAll('\\', '/').replace(/^file:\/*(?=\/[^/])(\/(?=\w:))?/i, ''));
}

/** A file, with figures that are each better when lower. The first that differs decides. */
interface Candidate {
  path: string;
  rank: number[];
}

/** By the folders that the two paths end in alike, then by the name, then by the distance, then by the format. */
function rank({ path, names, distance }: AreaFile, wanted: string[], anyFormat?: boolean): Candidate | undefined {
  const [, stem, extension] = /^(.*)\.([^.]*)$/s.exec(names[0]) ?? [];
  const format = IMAGE_EXTENSIONS.indexOf(extension);
  // The same name; that name with a further extension; and the same stem in another format.
  const likeness = [names[0] === wanted[0], stem === wanted[0], stem === parse(wanted[0]).name].indexOf(true);
  if (likeness < 0 || (likeness > 0 && (!anyFormat || format < 0))) return undefined;
  let folders = 0;
  while (folders + 1 < wanted.length && names[folders + 1] === wanted[folders + 1]) folders++;
  return { path, rank: [-folders, likeness, distance, format] };
}

function listBestFirst(candidates: Candidate[]): Found[] {
  const compare = (a: Candidate, b: Candidate): number =>
    a.rank.map((figure, at) => figure - b.rank[at]).find(Boolean) ?? 0;
  const seen = new Set<string>();
  const sorted = candidates.sort(compare).filter(({ path }) => seen.size < seen.add(path).size);
  return sorted.map((best, at) => {
    const rivals = sorted.slice(at + 1, at + 10).filter((other) => compare(best, other) === 0);
    return { path: best.path, exact: false, isGuess: true, rivals: rivals.map(({ path }) => path) };
  });
}

/** Decodes the escapes that are well formed, and leaves a bare `%` alone. */
export function unescape(uri: string): string {
  return uri.replace(/(%[\da-f]{2})+/gi, (run) => {
    const bytes = Buffer.from(run.replaceAll('%', ''), 'hex');
    return bytes.toString(bytes.toString().includes('\ufffd') ? 'latin1' : 'utf8');
  });
}
