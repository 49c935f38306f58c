import { lstatSync, statSync, type BigIntStats } from 'node:fs';
import { relative, sep } from 'node:path';
import { codeOf } from './errors.js';

/** Follows links. Undefined for whatever cannot be reached: absent, forbidden, or a link that loops. */
export function statOrNothing(path: string): BigIntStats | undefined {
  try {
    return statSync(path, { bigint: true, throwIfNoEntry: false });
  } catch {
    return undefined;
  }
}

/** Whether nothing has that name. What cannot be reached, or is a link to nothing, may still be there. */
export function isAbsent(path: string): boolean {
  try {
    return lstatSync(path, { throwIfNoEntry: false }) === undefined;
  } catch (error) {
    return codeOf(error) === 'ENOTDIR';
  }
}

/** With `/` on every system, for globs and for whatever is stored. */
export function portableRelative(from: string, to: string): string {
  return relative(from, to).replaceAll(sep, '/');
}

/** Whether a file changed after a `Date.now()`. A time in the future is another machine's clock, not a change. */
export function wasChangedSince(path: string, time: number): boolean {
  const changedAt = Number(statOrNothing(path)?.ctimeMs);
  return changedAt >= time && changedAt <= Date.now();
}
