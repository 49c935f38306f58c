import { readdirSync, realpathSync, type Dirent } from 'node:fs';
import { join, resolve } from 'node:path';
import { codeOf, ConvertError, messageOf } from '../support/errors.js';
import { statOrNothing } from '../support/files.js';
import type { FindingSink } from '../support/findings.js';
import type { PathFilter } from './glob.js';

/** Hidden names, packages, and what systems keep at the top of a drive: deleted models lie in the recycle bin. */
const PASSED_OVER = /^(\..*|node_modules|\$recycle\.bin|recycler|system volume information|lost\+found)$/is;

/**
 * The files below a folder that the filter matches, as sorted relative paths with `/`. It follows links, and enters each
 * real folder once: under its own name if it has one here, else under the link's. Folders in `skipped` are not entered.
 */
export function walkFolder(base: string, filter: PathFilter, skipped: string[], onFinding?: FindingSink): string[] {
  const entered = new Set(skipped.filter(statOrNothing).map(realPath));
  entered.delete(realPath(base));
  const files: string[] = [];
  const folders = [{ folder: '', filter }];
  const linkedFolders: typeof folders = [];

  while (folders.length + linkedFolders.length > 0) {
    const { folder, filter } = folders.pop() ?? linkedFolders.shift()!;
    const real = realPath(join(base, folder));
    if (entered.has(real)) continue;
    entered.add(real);
    for (const entry of listEntries(base, folder, onFinding)) {
      const below = PASSED_OVER.test(entry.name) ? undefined : filter.enter(entry.name);
      if (!below) continue;
      const relative = folder ? `${folder}/${entry.name}` : entry.name;
      if (entry.isDirectory()) folders.push({ folder: relative, filter: below });
      else if (entry.isSymbolicLink() && statOrNothing(join(base, relative))?.isDirectory())
        linkedFolders.push({ folder: relative, filter: below });
      else if (below.matches) files.push(relative);
    }
  }
  return files.sort();
}

/** The system's own call fails on RAM disks and some network drives, where Node's slower one works. */
function realPath(path: string): string {
  for (const find of [realpathSync.native, realpathSync]) {
    try {
      return find(path);
    } catch {
      continue;
    }
  }
  return resolve(path);
}

function listEntries(base: string, folder: string, onFinding?: FindingSink): Dirent[] {
  const path = join(base, folder);
  try {
    return readdirSync(path, { withFileTypes: true }).sort((a, b) => (a.name < b.name ? -1 : 1));
  } catch (error) {
    if (folder === '') {
      const message = `${path}: cannot be listed: ${messageOf(error)}. Check its permissions.`;
      throw new ConvertError('FILE_UNREADABLE', message, { cause: error });
    }
    const message = `cannot be listed (${codeOf(error) ?? messageOf(error)}), so any models in it were skipped`;
    onFinding?.({
      code: 'FOLDER_UNREADABLE',
      severity: 'warning',
      place: path,
      message,
      remedy: 'check its permissions',
    });
    return [];
  }
}
