// Outputs whose source has been renamed or deleted.
import { rmSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { isSameFile } from '../io/write/output-path.js';
import { groupBy } from '../support/collections.js';
import { codeOf, messageOf } from '../support/errors.js';
import { isAbsent } from '../support/files.js';
import type { Finding } from '../support/findings.js';
import { pathKey } from './assets.js';
import { entryPath, hashFile, listOtherRecords, type OutputRecord } from './cache.js';
import { EVERYTHING } from './glob.js';
import type { Plan } from './plan.js';
import type { Job } from './types.js';
import { walkFolder } from './walk.js';

interface Orphan extends OutputRecord {
  path: string;
}

/** Lists them; with `prune`, removes those that are still as they were written. */
export async function reportOrphans(plan: Plan, prune: boolean = false): Promise<Finding[]> {
  if (plan.scope.bases.length === 0) return [];
  const orphans: Orphan[] = [];
  for (const [root, jobs] of groupBy(plan.allJobs, ({ root }) => root!))
    orphans.push(...(await findOrphans(root, jobs, plan)));
  // On Windows and macOS, a name in another letter case is the same file.
  const inUse = groupBy(
    plan.allJobs.flatMap(({ input, output, options }) => [input, output, ...(options.lod ?? [])]),
    pathKey,
  );
  return orphans
    .filter(({ path }) => !inUse.get(pathKey(path))?.some((used) => isSameFile(used, path)))
    .map((orphan) => settle(orphan, prune));
}

async function findOrphans(root: string, jobs: Job[], { scope, isInShard }: Plan): Promise<Orphan[]> {
  // Runs can share a folder, so a source that this run does not search for is another run's concern.
  const isGone = (sources: string[]): boolean => sources.some(scope.covers) && sources.every(isAbsent);
  const records = (await listOtherRecords(root, jobs)).filter(
    ({ source }) => 'name' in source || isGone([source.path]),
  );
  if (records.length === 0) return [];

  // Outputs are found by their own names, so a cache that came with a download cannot point outside the folder.
  const recordAt = new Map(records.map((record) => [record.entryPath, record]));
  return walkFolder(root, EVERYTHING, []).flatMap((key) => {
    const record = recordAt.get(entryPath({ root, key })!);
    if (!record || !isInShard(key)) return [];
    const { source } = record;
    if ('name' in source && !isGone(scope.bases.map((base) => join(base, dirname(key), source.name)))) return [];
    return { ...record, path: join(root, key) };
  });
}

function settle({ path, sha256, entryPath }: Orphan, prune: boolean): Finding {
  const cause = 'its source is gone';
  const kept = (message: string, remedy: string): Finding => {
    return { code: 'OUTPUT_ORPHANED', severity: 'warning', place: path, message, remedy };
  };
  if (hashFile(path) !== sha256) return kept(`${cause}, but it has been edited since`, 'delete an edited one yourself');
  if (!prune) return kept(cause, 'add -prune to remove it');
  try {
    for (const file of [path, entryPath]) rmSync(file, { force: true });
  } catch (error) {
    return kept(`${cause}, and removing it failed (${codeOf(error) ?? messageOf(error)})`, 'check its permissions');
  }
  return { code: 'OUTPUT_PRUNED', severity: 'info', place: path, message: `removed, since ${cause}` };
}
