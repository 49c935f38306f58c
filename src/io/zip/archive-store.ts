import { basename, dirname, join } from 'node:path';
import { getOrCreate } from '../../support/collections.js';
import { ConvertError } from '../../support/errors.js';
import { LazyBytes } from '../../support/lazy-bytes.js';
import { quoted } from '../faults.js';
import type { ArchivedFile, FileStore } from '../files/file-store.js';
import { isInside } from '../files/inside.js';
import { enforceLimit } from '../limits.js';
import { listZipEntries, type ZipEntry } from './entries.js';

const MAX_FOLDER_DEPTH = 64;

/** An archive as a folder that has the archive's own path. Nothing else exists, so no path in it reaches the disk. */
export class ArchiveStore implements FileStore {
  readonly entries = new Map<string, ZipEntry>();
  /** The names of the entries that would lie outside the archive. */
  readonly strays: string[] = [];
  readonly canSeek = false;
  readonly #folders = new Map<string, Set<string>>();
  readonly #closed = new Set<string>();

  constructor(
    readonly root: string,
    /** What has been unpacked counts toward the limit. */ public byteLength: number,
  ) {}

  add(entries: ZipEntry[], folder: string = this.root, isNested: boolean = false): void {
    for (const entry of entries) {
      const parts = entry.name.split(/[\\/]/).filter((part) => part !== '' && part !== '.');
      // macOS adds a file of metadata for each real one.
      if (parts.length === 0 || parts.includes('__MACOSX') || parts.at(-1)!.startsWith('._')) continue;
      const path = join(folder, ...parts.slice(0, MAX_FOLDER_DEPTH));
      if (parts.includes('..') || parts.length > MAX_FOLDER_DEPTH || !isInside(this.root, path)) {
        this.strays.push(entry.name);
        continue;
      }
      if (!isNested && /\.zip$/i.test(path)) this.#closed.add(path);
      if (isNested && this.entries.has(path)) continue;
      this.entries.set(path, entry);
      for (let at = path; at.length > this.root.length; at = dirname(at)) {
        getOrCreate(this.#folders, dirname(at), () => new Set()).add(basename(at));
      }
    }
  }

  kindOf(path: string): 'file' | 'folder' | undefined {
    return this.entries.has(path) ? 'file' : this.#folders.has(path) ? 'folder' : undefined;
  }

  list(folder: string): string[] {
    return [...(this.#folders.get(folder) ?? [])];
  }

  /** Its files lie beside it. The archives in it stay closed. */
  addNested(path: string): void {
    this.#closed.delete(path);
    enforceLimit(
      'fileBytes',
      (this.byteLength += this.sizeOf(path)),
      `${quoted(basename(path))} brings the model to`,
      'bytes',
    );
    this.add(listZipEntries(this.read(path)), dirname(path), true);
    enforceLimit('zipEntries', this.entries.size, 'the archive has at least', 'entries');
  }

  listArchive(): ArchivedFile[] {
    return [...this.entries].map(([path, { otherNames }]) => ({ path, spellings: [path, ...otherNames] }));
  }

  openNestedArchives(): ArchivedFile[] {
    const known = this.entries.size;
    for (const path of this.#closed) {
      try {
        this.addNested(path);
      } catch (error) {
        // It may have nothing to do with the model, and a map that it does hold is then reported as missing.
        if (!(error instanceof ConvertError)) throw error;
      }
    }
    return this.entries.size > known ? this.listArchive().slice(known) : [];
  }

  isOwn(): boolean {
    return true;
  }

  sizeOf(path: string): number {
    return this.#entryAt(path).size;
  }

  read(path: string): Uint8Array {
    return this.#entryAt(path).read();
  }

  open(path: string): LazyBytes {
    const { size, read } = this.#entryAt(path);
    return new LazyBytes(size, (start, end) => read().subarray(start, end));
  }

  #entryAt(path: string): ZipEntry {
    const entry = this.entries.get(path);
    if (!entry)
      throw new ConvertError(
        'RESOURCE_NOT_FOUND',
        `${basename(path)} is not in the archive. Add it, or extract the archive.`,
      );
    return entry;
  }
}
