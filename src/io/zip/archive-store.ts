import { basename, dirname, join } from 'node:path';
import { getOrCreate } from '../../support/collections.js';
import { ConvertError } from '../../support/errors.js';
import { LazyBytes } from '../../support/lazy-bytes.js';
import type { FileStore } from '../files/file-store.js';
import { isInside } from '../files/inside.js';
import type { ZipEntry } from './entries.js';

const MAX_FOLDER_DEPTH = 64;

/** An archive as a folder that has the archive's own path. Nothing else exists, so no path in it reaches the disk. */
export class ArchiveStore implements FileStore {
  readonly entries = new Map<string, ZipEntry>();
  /** The names of the entries that would lie outside the archive. */
  readonly strays: string[] = [];
  readonly canSeek = false;
  readonly #folders = new Map<string, Set<string>>();
  readonly #byName = new Map<string, string[]>();

  constructor(readonly root: string) {}

  add(entries: ZipEntry[], folder: string = this.root): void {
    for (const entry of entries) {
      const parts = entry.name.split(/[\\/]/).filter((part) => part !== '' && part !== '.');
      // macOS adds a file of metadata for each real one.
      if (parts.length === 0 || parts.includes('__MACOSX') || parts.at(-1)!.startsWith('._')) continue;
      const path = join(folder, ...parts.slice(0, MAX_FOLDER_DEPTH));
      if (parts.includes('..') || parts.length > MAX_FOLDER_DEPTH || !isInside(this.root, path)) {
        this.strays.push(entry.name);
        continue;
      }
      if (!this.entries.has(path)) getOrCreate(this.#byName, looseName(basename(path)), () => []).push(path);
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

  findAnywhere(name: string): string | undefined {
    const paths = this.#byName.get(looseName(name)) ?? [];
    return (
      paths.find((path) => basename(path).toLowerCase() === name.toLowerCase()) ??
      (paths.length === 1 && /[^ -~]/.test(name) ? paths[0] : undefined)
    );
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

/** An archive does not state the code page of its names, so only their ASCII letters can be relied on. */
function looseName(name: string): string {
  return name
    .normalize('NFC')
    .toLowerCase()
    .replace(/[^ -~]+/g, '?');
}
