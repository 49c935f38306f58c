import { readdirSync, realpathSync, type Dirent } from 'node:fs';
import { createRequire } from 'node:module';
import { basename, extname, join, sep } from 'node:path';
import type picomatchModule from 'picomatch';
import { MODEL_EXTENSIONS } from '../io/formats.js';
import { ConvertError, messageOf } from '../support/errors.js';
import { statOrNothing } from '../support/files.js';

export interface FoundModel {
  path: string;
  /** The folder that was searched; undefined for a file that was named. */
  base?: string;
  /** Its path below `base`, with `/`. */
  relative: string;
}

/** Loaded when a pattern needs it, which converting one file never does. */
export function loadPicomatch(): typeof picomatchModule {
  return createRequire(import.meta.url)('picomatch');
}

/** A name that exists is never a pattern, whatever brackets it has. */
function isPattern(input: string): boolean {
  return /[*?[{]/.test(input) && !statOrNothing(input) && loadPicomatch().scan(input.replaceAll(sep, '/')).isGlob;
}

export function isSingleFile(inputs: string[]): boolean {
  return inputs.length === 1 && !statOrNothing(inputs[0])?.isDirectory() && !isPattern(inputs[0]);
}

/** The models that files, folders and globs name, in a stable order. Folders in `skipped` are not entered. */
export function findModels(inputs: string[], skipped: string[] = []): FoundModel[] {
  return inputs.flatMap((input): FoundModel[] => {
    const isFolder = statOrNothing(input)?.isDirectory();
    if (!isFolder && !isPattern(input)) return [{ path: input, relative: basename(input) }];
    const found = isFolder ? searchFolder(input, skipped) : searchPattern(input, skipped);
    if (found.length > 0) return found;
    const kinds = MODEL_EXTENSIONS.join(', ');
    throw new ConvertError(
      'NO_MODELS',
      `${input}: ${isFolder ? 'holds' : 'matches'} no model (${kinds}). Check the path.`,
    );
  });
}

function searchPattern(pattern: string, skipped: string[]): FoundModel[] {
  const picomatch = loadPicomatch();
  const { base, glob } = picomatch.scan(pattern.replaceAll(sep, '/'));
  if (!statOrNothing(base || '.')?.isDirectory()) return [];
  // As when a shell expands it, a folder that matches brings what is in it.
  const matches = picomatch([glob, `${glob}/**`], { nocase: true });
  return searchFolder(base || '.', skipped).filter(({ relative }) => matches(relative));
}

/** Follows links, and enters each real folder once: under its own name if it has one here, else under the link's. */
function searchFolder(base: string, skipped: string[]): FoundModel[] {
  const realPath = (path: string): string => realpathSync.native(path);
  const entered = new Set(skipped.filter(statOrNothing).map(realPath));
  entered.delete(realPath(base));
  const found: FoundModel[] = [];
  const folders = [''];
  const linkedFolders: string[] = [];

  while (folders.length + linkedFolders.length > 0) {
    const folder = folders.pop() ?? linkedFolders.shift()!;
    const real = realPath(join(base, folder));
    if (entered.has(real)) continue;
    entered.add(real);
    for (const entry of listEntries(join(base, folder))) {
      if (entry.name.startsWith('.') || entry.name === 'node_modules') continue;
      const relative = folder + entry.name;
      const path = join(base, relative);
      if (entry.isDirectory()) folders.push(`${relative}/`);
      else if (entry.isSymbolicLink() && statOrNothing(path)?.isDirectory()) linkedFolders.push(`${relative}/`);
      else if (MODEL_EXTENSIONS.some((known) => known === extname(path).toLowerCase()))
        found.push({ path, base, relative });
    }
  }
  return found.sort((a, b) => (a.relative < b.relative ? -1 : 1));
}

function listEntries(folder: string): Dirent[] {
  try {
    return readdirSync(folder, { withFileTypes: true }).sort((a, b) => (a.name < b.name ? -1 : 1));
  } catch (error) {
    const message = `${folder}: cannot be listed: ${messageOf(error)}. Check its permissions.`;
    throw new ConvertError('FILE_UNREADABLE', message, { cause: error });
  }
}
