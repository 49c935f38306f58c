// Outputs whose source has been renamed or deleted.
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { isSameFile } from '../io/write/output-path.js';
import { groupBy } from '../support/collections.js';
import { codeOf, messageOf } from '../support/errors.js';
import { isAbsent } from '../support/files.js';
import type { Finding } from '../support/findings.js';
import { pathKey } from './assets.js';
import { hashFile, listOtherOutputs, type RecordedOutput } from './cache.js';
import type { Plan } from './plan.js';

/** Lists them; with `prune`, removes those that are still as they were written. */
export function reportOrphans({ allJobs, isInShard, covers }: Plan, prune: boolean = false): Finding[] {
  // On Windows and macOS a name in another letter case is the same file.
  const inUse = groupBy(
    allJobs.flatMap(({ input, output, options }) => [input, output, ...(options.lod ?? [])]),
    pathKey,
  );
  const isOrphan = ({ key, path, source }: RecordedOutput): boolean =>
    isInShard(key) &&
    // Runs can share a folder, so a source that this run does not search for is another run's concern.
    (source === undefined || (covers(source) && isAbsent(source))) &&
    !inUse.get(pathKey(path))?.some((used) => isSameFile(used, path));
  return [...groupBy(allJobs, ({ root }) => root && join(root))]
    .flatMap(([root, jobs]) => (root === undefined ? [] : listOtherOutputs(root, jobs)))
    .filter(isOrphan)
    .map((orphan) => settle(orphan, prune));
}

function settle({ path, sha256, entryPath, source }: RecordedOutput, prune: boolean): Finding {
  const cause = source === undefined ? 'no model of this run makes it' : 'its source is gone';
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
