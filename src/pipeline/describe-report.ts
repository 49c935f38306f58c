// Wording that the terminal and the report page share.
import { formatBytes, formatPercent } from '../support/text.js';
import type { LevelReport, OutputBytes } from './report.js';

/** "Converted" would read as success for an output that the home refuses. */
export function describeStatus({ status, ok, written }: { status: string; ok?: boolean; written?: boolean }): string {
  return written && !ok ? 'will not load' : status;
}

export function formatDifference(difference: number): string {
  return difference.toFixed(1);
}

/** `error 0.12%, visual difference 1.4, holes 0.0`; empty for a level that was not reduced. */
export function describeLikeness({ error, difference, holes }: LevelReport): string {
  return [
    ...(error === undefined ? [] : [`error ${formatPercent(error)}`]),
    ...(difference === undefined ? [] : [`visual difference ${formatDifference(difference)}`]),
    ...(holes === undefined ? [] : [`holes ${holes.toFixed(1)}`]),
  ].join(', ');
}

/** `geometry 1.2 MB, DDS 700.0 kB, other 3.1 kB`. */
export function describeOutputBytes({ geometry, dds, fallbacks, animation, other }: OutputBytes): string {
  return Object.entries({ geometry, DDS: dds, [dds > 0 ? 'fallbacks' : 'images']: fallbacks, animation, other })
    .filter(([, bytes]) => bytes > 0)
    .map(([kind, bytes]) => `${kind} ${formatBytes(bytes)}`)
    .join(', ');
}
