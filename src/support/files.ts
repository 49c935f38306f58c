import { statSync, type BigIntStats } from 'node:fs';
import { relative, sep } from 'node:path';

/** Follows links. Undefined for whatever cannot be reached: absent, forbidden, or a link that loops. */
export function statOrNothing(path: string): BigIntStats | undefined {
  try {
    return statSync(path, { bigint: true, throwIfNoEntry: false });
  } catch {
    return undefined;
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
