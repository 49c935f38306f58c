/** The only way that a reader gets at the disk. It decides what a model may pull in, and keeps the record. */
import { dirname, extname, parse, resolve } from 'node:path';
import { decodeImage } from '../../image/decode.js';
import { release } from '../../support/bytes.js';
import { codeOf, ConvertError, messageOf } from '../../support/errors.js';
import { portableRelative } from '../../support/files.js';
import type { FindingSink } from '../../support/findings.js';
import { load, unload, type Bytes } from '../../support/lazy-bytes.js';
import { listNames, quoted } from '../faults.js';
import { enforceLimit, INPUT_LIMITS } from '../limits.js';
import { DISK, type FileStore } from './file-store.js';
import { describeImpostor, isForeignImage } from './identify.js';
import { isInside } from './inside.js';
import { IMAGE_EXTENSIONS, isRooted, isUrl, Locator, unescape, type Found, type Search } from './locate.js';

export interface Reference {
  /** What the file is to the model, for messages: `buffer 0`. */
  role: string;
  /** The path or URI as written. */
  reference: string;
  /** Further paths that the model gives for it. */
  aliases?: string[];
  isUri?: boolean;
  /** The folder that it is relative to; the model's by default. */
  folder?: string;
  /** Takes an image of the same name in another format. */
  anyFormat?: boolean;
}

export interface LoadedFile {
  path: string;
  bytes: Bytes;
}

export class ModelFiles {
  readonly path: string;
  readonly folder: string;
  /** The model's file name, without its extension. */
  readonly name: string;
  byteLength = 0;
  readonly #contents = new Map<string, Bytes>();
  readonly #locator: Locator;
  readonly #announced = new Set<string>();

  constructor(
    path: string,
    readonly report: FindingSink,
    readonly allowOutsideBuffers: boolean = false,
    /** Once the files add up to more than this, the next ones are not kept in memory. */
    readonly maxHeldBytes: number = Infinity,
    readonly store: FileStore = DISK,
  ) {
    this.path = resolve(path);
    this.folder = dirname(this.path);
    this.name = parse(this.path).name;
    this.#locator = new Locator(store, this.path);
  }

  /** For a model inside this one's file. `byteLength` is what has been read so far, and counts towards the limit. */
  within(store: FileStore, path: string, byteLength: number): ModelFiles {
    return Object.assign(new ModelFiles(path, this.report, true, this.maxHeldBytes, store), { byteLength });
  }

  get files(): string[] {
    return [...this.#contents.keys()];
  }

  get probed(): string[] {
    return [...this.#locator.probed];
  }

  readModel(): Bytes {
    return this.#read(this.path, 'the file', this.store.canSeek);
  }

  /** A buffer or a material library. Any bytes pass for one, so it has to lie in the model's folder. */
  readData(wanted: Reference): LoadedFile {
    const search = this.#search(wanted);
    let outside = !isRooted(wanted.reference) && !isInside(this.folder, pathOf(search.folder, wanted.reference));
    for (const found of this.#locator.find(search)) {
      if (this.allowOutsideBuffers || this.store.isOwn(found.path, this.folder)) {
        return this.#take(wanted, found, this.store.canSeek);
      }
      if (found.isGuess) continue;
      outside = true;
      // The author's absolute path may have a copy beside the model; a relative one means what it says.
      if (!isRooted(wanted.reference)) break;
    }
    if (!outside || this.allowOutsideBuffers) throw notFound(wanted);
    throw new ConvertError(
      'OUTSIDE_FOLDER',
      `${subjectOf(wanted)} is outside the model's folder, so it could copy a private file into the output. ` +
        'Move it beside the model, or pass -allow-outside-buffers if you trust the model.',
    );
  }

  /** What `open` makes of an image. With `anyFormat`, one that it finds to be in no known format gives way to its twin. */
  async openImage<Image>(wanted: Reference, open: (bytes: Bytes) => Image): Promise<Image> {
    const { path, bytes } = await this.readImage(wanted);
    try {
      return open(bytes);
    } catch (error) {
      if (!wanted.anyFormat || codeOf(error) !== 'IMAGE_UNSUPPORTED') throw error;
      const twin = await this.readImage(wanted, path).catch(() => Promise.reject(error));
      return open(twin.bytes);
    }
  }

  /** An image may lie anywhere, but outside the model's folder it has to prove to be one. */
  async readImage(wanted: Reference, otherThan?: string): Promise<LoadedFile> {
    const found = this.#findImage(wanted, otherThan);
    const known = this.#contents.has(found.path);
    const file = this.#take(wanted, found, true);
    if (known || this.store.isOwn(found.path, this.folder)) return file;
    const loaded = load(file.bytes);
    try {
      release((await decodeImage(loaded, { allowRgb: true, releasable: true })).data);
      unload(file.bytes, loaded);
    } catch (error) {
      if (!(error instanceof ConvertError)) throw error;
      this.#contents.set(found.path, new Uint8Array());
      const what = describeImpostor(loaded) ?? 'not an image that can be decoded. Replace it with a PNG or JPEG';
      const code = codeOf(error) === 'IMAGE_UNSUPPORTED' ? 'OUTSIDE_FOLDER' : 'IMAGE_CORRUPT';
      throw new ConvertError(code, `${subjectOf(wanted)} is outside the model's folder, and is ${what}.`);
    }
    return file;
  }

  /** Whether an image would be found. */
  hasImage(wanted: Reference): boolean {
    return !this.#locator.find(this.#search(wanted)).next().done;
  }

  /** The images near the model that it has not read, by a test of their stems in lower case. Paths are from its folder. */
  listUnusedImages(isWanted: (stem: string) => boolean): { stem: string; path: string }[] {
    const area = this.#locator.areaAround(this.folder);
    return area
      .listStems()
      .filter(isWanted)
      .flatMap((stem) =>
        [...new Set(area.withStem(stem).map(({ path }) => path))]
          .filter(
            (path) => IMAGE_EXTENSIONS.includes(extname(path).slice(1).toLowerCase()) && !this.#contents.has(path),
          )
          .map((path) => ({ stem, path: portableRelative(this.folder, path) })),
      );
  }

  /** With `anyFormat`, a file that cannot be read, such as a PSD, is taken only if it has no twin that can. */
  #findImage(wanted: Reference, otherThan?: string): Found {
    let foreign: Found | undefined;
    for (const found of this.#locator.find(this.#search(wanted))) {
      if (found.path === otherThan) continue;
      if (!wanted.anyFormat || !this.#isForeignImage(found.path)) return found;
      foreign ??= found;
    }
    if (!foreign) throw notFound(wanted);
    // It is named without being read, since such a file can be larger than all the others.
    const what = describeImpostor(this.store.open(foreign.path));
    if (what) throw new ConvertError('IMAGE_UNSUPPORTED', `${subjectOf(wanted)} is ${what}.`);
    return foreign;
  }

  #isForeignImage(path: string): boolean {
    if (this.store.sizeOf(path) > INPUT_LIMITS.fileBytes) return false;
    // A look inside can mean unpacking the whole file, so one that is named as an image is taken at its word for now.
    const isNamedAsImage = IMAGE_EXTENSIONS.includes(extname(path).slice(1).toLowerCase());
    return !isNamedAsImage && isForeignImage(this.store.open(path));
  }

  #search({ reference, aliases = [], isUri = false, folder = this.folder, anyFormat }: Reference): Search {
    return { references: [reference, ...aliases], isUri, folder, anyFormat };
  }

  #take(wanted: Reference, { path, exact, rivals = [] }: Found, mayBeLazy: boolean): LoadedFile {
    const bytes = this.#read(path, subjectOf(wanted), mayBeLazy);
    if (exact || this.#announced.has(wanted.reference)) return { path, bytes };
    this.#announced.add(wanted.reference);
    const nameOf = (own: string): string => portableRelative(this.folder, own);
    const message = `took ${quoted(nameOf(path))} for ${quoted(wanted.reference)}`;
    const isCopy = (other: string): boolean =>
      this.store.sizeOf(other) === bytes.length && Buffer.compare(this.store.read(other), load(bytes)) === 0;
    const others = rivals.filter((other) => !isCopy(other)).map(nameOf);
    if (others.length === 0) this.report({ code: 'FILE_RELOCATED', severity: 'info', place: wanted.role, message });
    else {
      const [doubt, remedy] = [
        `${message}, but it could as well be ${listNames(others)}`,
        'put the right one beside the model',
      ];
      this.report({ code: 'FILE_AMBIGUOUS', severity: 'warning', place: wanted.role, message: doubt, remedy });
    }
    return { path, bytes };
  }

  #read(path: string, subject: string, mayBeLazy: boolean): Bytes {
    const known = this.#contents.get(path);
    if (known) return known;
    try {
      const total = this.byteLength + this.store.sizeOf(path);
      enforceLimit('fileBytes', total, `${subject} brings the model to`, 'bytes');
      const bytes = mayBeLazy && total > this.maxHeldBytes ? this.store.open(path) : this.store.read(path);
      this.byteLength += bytes.length;
      this.#contents.set(path, bytes);
      return bytes;
    } catch (error) {
      if (error instanceof ConvertError) throw error;
      this.#locator.probed.add(path);
      throw unreadable(subject, error);
    }
  }
}

function pathOf(folder: string, reference: string): string {
  return resolve(folder, unescape(reference).replaceAll('\\', '/'));
}

function subjectOf({ role, reference }: Reference): string {
  return `${role} ${quoted(reference)}`;
}

function notFound(wanted: Reference): ConvertError {
  const subject = subjectOf(wanted);
  return isUrl(wanted.reference)
    ? new ConvertError('URL_REFUSED', `${subject} is a URL, which is never fetched. Save the file beside the model.`)
    : new ConvertError('RESOURCE_NOT_FOUND', `${subject} was not found. Put the file beside the model.`);
}

function unreadable(subject: string, error: unknown): ConvertError {
  const code = codeOf(error);
  if (code === 'ENOENT' || code === 'ENOTDIR') {
    return new ConvertError('FILE_NOT_FOUND', `${subject} does not exist. Check the path.`);
  }
  const cause = ['EACCES', 'EPERM', 'EBUSY'].includes(code ?? '')
    ? 'permission was denied. Check its permissions, and close any program that has it open'
    : messageOf(error);
  return new ConvertError('FILE_UNREADABLE', `${subject} cannot be read: ${cause}.`, { cause: error });
}
