/** The only way that a reader gets at the disk. It decides what a model may pull in, and keeps the record. */
import { dirname, parse, relative, resolve } from 'node:path';
import { decodeImage } from '../../image/decode.js';
import { release } from '../../support/bytes.js';
import { codeOf, ConvertError, messageOf } from '../../support/errors.js';
import type { FindingSink } from '../../support/findings.js';
import { load, unload, type Bytes } from '../../support/lazy-bytes.js';
import { quoted } from '../faults.js';
import { enforceLimit } from '../limits.js';
import { DISK, type FileStore } from './file-store.js';
import { describeImpostor } from './identify.js';
import { isInside } from './inside.js';
import { isRooted, isUrl, Locator, unescape, type Found, type Search } from './locate.js';

export interface Reference {
  /** What the file is to the model, for messages: `buffer 0`. */
  role: string;
  /** The path or URI as written. */
  reference: string;
  isUri?: boolean;
  /** The folder that it is relative to; the model's by default. */
  folder?: string;
  /** Takes an image of the same name in another format. */
  anyExtension?: boolean;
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
    this.#locator = new Locator(store);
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
    let outside = !isRooted(search.reference) && !isInside(this.folder, pathOf(search));
    for (const found of this.#locator.find(search)) {
      if (this.allowOutsideBuffers || this.store.isOwn(found.path, this.folder)) {
        return this.#take(wanted, found, this.store.canSeek);
      }
      outside = true;
      // The author's absolute path may have a copy beside the model; a relative one means what it says.
      if (!isRooted(search.reference)) break;
    }
    if (!outside || this.allowOutsideBuffers) throw notFound(wanted);
    throw new ConvertError(
      'OUTSIDE_FOLDER',
      `${subjectOf(wanted)} is outside the model's folder, so it could copy a private file into the output. ` +
        'Move it beside the model, or pass -allow-outside-buffers if you trust the model.',
    );
  }

  /** An image may lie anywhere, but outside the model's folder it has to prove to be one. */
  async readImage(wanted: Reference): Promise<LoadedFile> {
    const [found] = this.#locator.find({
      ...this.#search(wanted),
      alsoIn: [this.folder, `${this.name}.fbm`],
    });
    if (!found) throw notFound(wanted);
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

  #search({ reference, isUri = false, folder = this.folder, anyExtension }: Reference): Search {
    return { reference, isUri, folder, anyExtension };
  }

  #take(wanted: Reference, { path, exact }: Found, mayBeLazy: boolean): LoadedFile {
    const bytes = this.#read(path, subjectOf(wanted), mayBeLazy);
    if (!exact && !this.#announced.has(wanted.reference)) {
      this.#announced.add(wanted.reference);
      const message = `took ${quoted(relative(this.folder, path))} for ${quoted(wanted.reference)}`;
      this.report({ code: 'FILE_RELOCATED', severity: 'info', place: wanted.role, message });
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

function pathOf({ folder, reference }: Search): string {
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
