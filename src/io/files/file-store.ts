import { readdirSync, readFileSync, realpathSync, statSync } from 'node:fs';
import { ConvertError } from '../../support/errors.js';
import type { LazyBytes } from '../../support/lazy-bytes.js';
import { isInside } from './inside.js';
import { openLazily } from './lazy-file.js';

export interface ArchivedFile {
  path: string;
  spellings: string[];
}

/** Where a model and its files lie: on the disk, or in an archive. Paths are absolute. */
export interface FileStore {
  /** Undefined where there is nothing. Devices and pipes are no files: reading one may never end. */
  kindOf(path: string): 'file' | 'folder' | 'other' | undefined;
  /** Empty for a folder that cannot be listed. */
  list(folder: string): string[];
  /** For an archive: each file, with its path in each code page that it may be meant in. */
  listArchive?(): ArchivedFile[];
  /** Opens the archives in it that are still closed, and returns their files. */
  openNestedArchives?(): ArchivedFile[];
  /** Whether a file came with the model in that folder, and so is not one of the user's others. */
  isOwn(path: string, folder: string): boolean;
  sizeOf(path: string): number;
  read(path: string): Uint8Array;
  /** Leaves it where it is, to be read when it is needed. */
  open(path: string): LazyBytes;
  /** Whether a part of a file can be read without the rest. */
  readonly canSeek: boolean;
}

export const DISK: FileStore = {
  kindOf(path) {
    try {
      const stats = statSync(path, { throwIfNoEntry: false });
      return stats && (stats.isFile() ? 'file' : stats.isDirectory() ? 'folder' : 'other');
    } catch {
      return undefined;
    }
  },

  list(folder) {
    try {
      return readdirSync(folder);
    } catch {
      return [];
    }
  },

  // Links are followed first: one inside the folder can point anywhere.
  isOwn: (path, folder) => isInside(realpathSync(folder), realpathSync(path)),

  sizeOf(path) {
    const stats = statSync(path);
    if (stats.isFile()) return stats.size;
    const kind = stats.isDirectory() ? 'a folder' : 'a device or pipe';
    throw new ConvertError('FILE_UNREADABLE', `this is ${kind}, not a file. Name a model file.`);
  },

  read(path) {
    const { buffer, byteOffset, length } = readFileSync(path);
    return new Uint8Array(buffer, byteOffset, length);
  },

  open: openLazily,
  canSeek: true,
};
