import { createHash } from 'node:crypto';
import { closeSync, openSync, readFileSync, readSync } from 'node:fs';
import { readdir } from 'node:fs/promises';
import { dirname, join, resolve } from 'node:path';
import { writeFileAtomically } from '../io/write/atomic.js';
import type { Dependencies } from '../pipeline/inputs.js';
import type { ConvertReport } from '../pipeline/report.js';
import type { Thumbnails } from '../preview/thumbnails.js';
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
  /** The model, relative to the folder that holds the cache. Release 0.1.0 did not record it. */
  source?: string;
  /** Paths relative to the model's folder, with the hash of each file. */
  files: [string, string][];
  probed: string[];
  report: Omit<ConvertReport, 'input' | 'output' | 'seconds' | 'stageSeconds'>;
  /** Once a run has asked for them. */
  thumbnails?: Thumbnails;
}

export interface Cached {
  report: ConvertReport;
  dependencies: Dependencies;
  thumbnails?: Thumbnails;
}

/** The report of the run that made the job's output, if another run would make the same. */
export async function readCache(job: Job): Promise<Cached | undefined> {
  const path = entryPath(job);
  const entry = path === undefined ? undefined : readEntry(path);
  if (entry?.recipe !== recipeOf(job)) return undefined;
  const locate = (path: string): string => resolve(dirname(job.input), path);
  const dependencies = { files: entry.files.map(([path]) => locate(path)), probed: entry.probed.map(locate) };
  const isCurrent =
    !dependencies.probed.some((path) => statOrNothing(path)?.isFile()) &&
    entry.files.every(([path, hash]) => hashFile(locate(path)) === hash) &&
    hashFile(job.output) === entry.report.sha256;
  const report = { input: job.input, output: job.output, ...entry.report, seconds: 0, stageSeconds: {} };
  if (!isCurrent) return undefined;
  // The sources or the outputs have moved.
  if (entry.source !== sourceOf(job)) await writeEntry(path!, { ...entry, source: sourceOf(job) });
  return { report, dependencies, thumbnails: entry.thumbnails };
}

export async function cacheThumbnails(job: Job, thumbnails: Thumbnails): Promise<void> {
  const path = entryPath(job);
  const entry = path && readEntry(path);
  if (entry) await writeEntry(path, { ...entry, thumbnails });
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
  const probed = dependencies.probed.map(name);
  await writeEntry(path, { recipe: recipeOf(job), source: sourceOf(job), files, probed, report: timeless });
}

/** What an entry says of its output. */
export interface OutputRecord {
  entryPath: string;
  sha256: string;
  /** The model's path; of an entry from release 0.1.0, only its name. */
  source: { path: string } | { name: string };
}

/** The entries in a folder's cache that belong to none of `jobs`. */
export async function listOtherRecords(root: string, jobs: Job[]): Promise<OutputRecord[]> {
  const folder = join(root, CACHE_FOLDER);
  const own = new Set(jobs.map(entryPath));
  return (await readdir(folder).catch(() => [])).flatMap((name) => {
    const path = join(folder, name);
    const entry = own.has(path) ? undefined : readEntry(path);
    if (!entry) return [];
    const source = entry.source ? { path: resolve(root, entry.source) } : { name: entry.files[0][0] };
    return { entryPath: path, sha256: entry.report.sha256, source };
  });
}

function sourceOf({ root, input }: Job): string {
  return portableRelative(root!, input);
}

async function writeEntry(path: string, entry: Entry): Promise<void> {
  const stored = { version: CACHE_VERSION, checksum: hashText(JSON.stringify(entry)), entry };
  // The output is written; a cache that cannot be costs only time.
  await writeFileAtomically(path, JSON.stringify(stored)).catch(() => undefined);
}

function readEntry(path: string): Entry | undefined {
  try {
    const { version, checksum, entry } = JSON.parse(readFileSync(path, 'utf8'));
    return version === CACHE_VERSION && checksum === hashText(JSON.stringify(entry)) ? entry : undefined;
  } catch {
    return undefined;
  }
}

export function entryPath({ root, key }: Pick<Job, 'root' | 'key'>): string | undefined {
  return root === undefined
    ? undefined
    : join(root, CACHE_FOLDER, `${hashText(key.normalize('NFC')).slice(0, 32)}.json`);
}

function recipeOf({ input, options }: Job): string {
  const name = (path: string): string => portableRelative(dirname(input), path);
  const [lod, clips] = [options.lod?.map(name), options.clips?.map(name)];
  return hashText(
    JSON.stringify([BUILD_ID, name(input), { ...options, lod, clips, tempDirectory: options.tempDirectory && true }]),
  );
}

function hashText(text: string): string {
  return createHash('sha256').update(text).digest('hex');
}

const readBuffer = Buffer.allocUnsafe(1 << 18);

export function hashFile(path: string): string | undefined {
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
