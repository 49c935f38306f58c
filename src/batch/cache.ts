import { createHash } from 'node:crypto';
import { closeSync, openSync, readFileSync, readSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { writeFileAtomically } from '../io/write/atomic.js';
import type { Dependencies } from '../pipeline/inputs.js';
import type { ConvertReport } from '../pipeline/report.js';
import { portableRelative, statOrNothing, wasChangedSince } from '../support/files.js';
import { readBuildId } from '../support/version.js';
import type { Job } from './types.js';

export const CACHE_FOLDER = '.wmr-convert-cache';
const CACHE_VERSION = 1;
const BUILD_ID = readBuildId();

/**
 * What made one output. Each asset has a file of its own, so runs and shards that share a folder need no lock.
 * It holds no time and no absolute path, so it survives a fresh checkout or a move.
 */
interface Entry {
  /** The hash of the tool's build and the asset's options. */
  recipe: string;
  /** Paths relative to the model's folder, with the hash of each file. */
  files: [string, string][];
  probed: string[];
  report: Omit<ConvertReport, 'input' | 'output' | 'seconds' | 'stageSeconds'>;
}

export interface Cached {
  report: ConvertReport;
  dependencies: Dependencies;
}

/** The report of the run that made the job's output, if another run would make the same. */
export function readCache(job: Job): Cached | undefined {
  const entry = readEntry(job);
  if (entry?.recipe !== recipeOf(job)) return undefined;
  const locate = (path: string): string => resolve(dirname(job.input), path);
  const dependencies = { files: entry.files.map(([path]) => locate(path)), probed: entry.probed.map(locate) };
  const isCurrent =
    !dependencies.probed.some((path) => statOrNothing(path)?.isFile()) &&
    entry.files.every(([path, hash]) => hashFile(locate(path)) === hash) &&
    hashFile(job.output) === entry.report.sha256;
  const report = { input: job.input, output: job.output, ...entry.report, seconds: 0, stageSeconds: {} };
  return isCurrent ? { report, dependencies } : undefined;
}

/** `startedAt` is the `Date.now()` from before the files were read. */
export async function writeCache(job: Job, { report, dependencies }: Cached, startedAt: number): Promise<void> {
  const path = entryPath(job);
  if (!path) return;
  const name = (file: string): string => portableRelative(dirname(job.input), file);
  const files = dependencies.files.map((file): [string, string] => [name(file), hashFile(file) ?? '']);
  // The hash of a file that was saved during the conversion is not that of what was converted.
  if (dependencies.files.some((file) => wasChangedSince(file, startedAt))) return;

  const timeless = { ...report, input: undefined, output: undefined, seconds: undefined, stageSeconds: undefined };
  const entry: Entry = { recipe: recipeOf(job), files, probed: dependencies.probed.map(name), report: timeless };
  const stored = { version: CACHE_VERSION, checksum: hashText(JSON.stringify(entry)), entry };
  // The output is written; a cache that cannot be costs only time.
  await writeFileAtomically(path, JSON.stringify(stored)).catch(() => undefined);
}

function readEntry(job: Job): Entry | undefined {
  const path = entryPath(job);
  try {
    const { version, checksum, entry } = JSON.parse(readFileSync(path ?? '', 'utf8'));
    return version === CACHE_VERSION && checksum === hashText(JSON.stringify(entry)) ? entry : undefined;
  } catch {
    return undefined;
  }
}

function entryPath({ root, key }: Job): string | undefined {
  return root === undefined
    ? undefined
    : join(root, CACHE_FOLDER, `${hashText(key.normalize('NFC')).slice(0, 32)}.json`);
}

function recipeOf({ input, options }: Job): string {
  const name = (path: string): string => portableRelative(dirname(input), path);
  const lod = options.lod?.map(name);
  return hashText(
    JSON.stringify([BUILD_ID, name(input), { ...options, lod, tempDirectory: options.tempDirectory && true }]),
  );
}

function hashText(text: string): string {
  return createHash('sha256').update(text).digest('hex');
}

const readBuffer = Buffer.allocUnsafe(1 << 18);

function hashFile(path: string): string | undefined {
  if (!statOrNothing(path)?.isFile()) return undefined;
  const hash = createHash('sha256');
  let file: number | undefined;
  try {
    file = openSync(path, 'r');
    for (let length; (length = readSync(file, readBuffer)) > 0;) hash.update(readBuffer.subarray(0, length));
    return hash.digest('hex');
  } catch {
    return undefined;
  } finally {
    if (file !== undefined) closeSync(file);
  }
}
