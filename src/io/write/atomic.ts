import { randomBytes } from 'node:crypto';
import { existsSync, mkdirSync } from 'node:fs';
import { open, readdir, rename, rm, rmdir } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { codeOf, ConvertError, messageOf } from '../../support/errors.js';
import { wasChangedSince } from '../../support/files.js';
import { borrowUntil, isLazy, type Bytes } from '../../support/lazy-bytes.js';
import { assertWritableFile } from './output-path.js';

const TEMPORARY_NAME = /^\.wmr-convert-(\d+)-[0-9a-f]+\.tmp$/;
const ATTEMPTS = 5;

/** A temporary file that has not grown for this long is abandoned, even if its process id is in use again. */
const ABANDONED_AFTER_MS = 60_000;

/** Writes under a temporary name and renames, so the file is whole or as it was. Creates missing folders. */
export function writeFileAtomically(path: string, content: string | Bytes[]): Promise<void> {
  return writeFilesAtomically([{ path, chunks: typeof content === 'string' ? [Buffer.from(content)] : content }]);
}

/** None is renamed before all are written, so a full disk leaves nothing behind, not even a new folder. */
export async function writeFilesAtomically(files: { path: string; chunks: Bytes[] }[]): Promise<void> {
  for (const { path } of files) assertWritableFile(path);
  for (let attempt = 1; ; attempt++) {
    const temporaries = files.map(({ path }) =>
      join(dirname(path), `.wmr-convert-${process.pid}-${randomBytes(8).toString('hex')}.tmp`),
    );
    const newFolders: string[] = [];
    let at = 0;
    try {
      for (at = 0; at < files.length; at++) {
        makeFolder(dirname(files[at].path), newFolders);
        await writeChunks(
          temporaries[at],
          files[at].chunks.filter(({ length }) => length > 0),
        );
      }
      for (at = 0; at < files.length; at++) await renameWhenFree(temporaries[at], files[at].path);
      return;
    } catch (error) {
      for (const temporary of temporaries) await rm(temporary, { force: true }).catch(() => undefined);
      for (const folder of newFolders.reverse()) await rmdir(folder).catch(() => undefined);
      if (error instanceof ConvertError) throw error;
      // A run on another machine, which cannot see this process, may have cleared the temporary file away.
      if (codeOf(error) !== 'ENOENT' || attempt === ATTEMPTS) throw writeError(files[at].path, error);
    }
  }
}

/** Removes what killed runs left in a folder. */
export async function removeTemporaryFiles(folder: string): Promise<void> {
  for (const name of await readdir(folder).catch(() => [])) {
    const path = join(folder, name);
    const pid = Number(TEMPORARY_NAME.exec(name)?.[1]);
    if (!pid || (isAnotherRunningProcess(pid) && wasChangedSince(path, Date.now() - ABANDONED_AFTER_MS))) continue;
    await rm(path, { force: true }).catch(() => undefined);
  }
}

/** In a container, each run may get the id of the one before. */
function isAnotherRunningProcess(pid: number): boolean {
  try {
    return pid !== process.pid && process.kill(pid, 0);
  } catch (error) {
    return codeOf(error) === 'EPERM';
  }
}

/** Node's own recursive mkdir never returns where a file system answers ENOENT to every new folder. */
function makeFolder(folder: string, made: string[]): void {
  if (existsSync(folder) || dirname(folder) === folder) return;
  makeFolder(dirname(folder), made);
  try {
    mkdirSync(folder);
    made.push(folder);
  } catch (error) {
    if (codeOf(error) !== 'EEXIST') throw error;
  }
}

async function writeChunks(path: string, chunks: Bytes[]): Promise<void> {
  const file = await open(path, 'wx');
  const write = async (rest: Uint8Array[]): Promise<void> => {
    // As the disk fills, a write comes up short without failing; the next one then says why.
    while (rest.length > 0) rest = skipBytes(rest, (await file.writev(rest)).bytesWritten);
  };
  try {
    const waiting: Uint8Array[] = [];
    for (const chunk of chunks) {
      if (isLazy(chunk)) await borrowUntil(chunk, (loaded) => write([...waiting.splice(0), loaded]));
      else waiting.push(chunk);
    }
    await write(waiting);
  } finally {
    await file.close();
  }
}

function skipBytes(chunks: Uint8Array[], count: number): Uint8Array[] {
  let whole = 0;
  while (whole < chunks.length && chunks[whole].length <= count) count -= chunks[whole++].length;
  return chunks.slice(whole).map((chunk, index) => (index === 0 ? chunk.subarray(count) : chunk));
}

/** On Windows a virus scanner or an indexer often holds a file for a moment. */
async function renameWhenFree(from: string, to: string): Promise<void> {
  for (let wait = 20; ; wait *= 2) {
    try {
      return await rename(from, to);
    } catch (error) {
      const isHeld = process.platform === 'win32' && ['EPERM', 'EBUSY', 'EACCES'].includes(codeOf(error) ?? '');
      if (!isHeld || wait > 700) throw error;
      await sleep(wait);
    }
  }
}

const DISK_FULL = 'the disk is full. Free some space, or choose another place with -o';
const NOT_ALLOWED = 'there is no permission to write there, or another program holds it. Choose another place with -o';
const NOT_A_FOLDER = 'a part of its path is a file, not a folder. Choose another place with -o';
const CAUSES: Record<string, string> = {
  ENOSPC: DISK_FULL,
  EDQUOT: DISK_FULL,
  EFBIG: 'it is larger than this disk allows a file to be. Choose another place with -o',
  EACCES: NOT_ALLOWED,
  EPERM: NOT_ALLOWED,
  EBUSY: NOT_ALLOWED,
  EROFS: 'the disk is read-only. Choose another place with -o',
  ENOTDIR: NOT_A_FOLDER,
  EEXIST: NOT_A_FOLDER,
  ENOENT: 'its folder cannot be made. Choose another place with -o',
  ENAMETOOLONG: 'its name is too long. Choose a shorter one with -o',
};

function writeError(path: string, error: unknown): ConvertError {
  const cause = CAUSES[codeOf(error) ?? ''] ?? messageOf(error);
  const code = cause === DISK_FULL ? 'DISK_FULL' : 'OUTPUT_NOT_WRITABLE';
  return new ConvertError(code, `${path}: cannot be written: ${cause}.`, { cause: error });
}
