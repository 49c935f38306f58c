// Wording that the terminal and the report page share.
import { PROFILE_TABLE } from '../targets/profiles.js';
import type { Profile } from '../targets/target.js';
import { formatBytes, formatPercent } from '../support/text.js';
import type { ConvertReport, LevelReport, OutputBytes } from './report.js';

/** The home refuses a file that breaks a rule. Another viewer only loads it slowly. */
export function wordsFor(profile: Profile = 'launcher'): {
  passes: string;
  fails: string;
  errors: string;
  error: string;
} {
  return PROFILE_TABLE[profile].isHome
    ? {
        passes: "Meets the home's rules",
        fails: 'Will not load',
        errors: 'Stops the home from loading it',
        error: 'Stops loading',
      }
    : { passes: 'Meets the limits', fails: 'Misses a limit', errors: 'Errors', error: 'Error' };
}

/** "Converted" would read as success for an output that breaks a rule. */
export function describeStatus({ status, ok, written, profile }: { status: string } & Partial<ConvertReport>): string {
  return written && !ok ? wordsFor(profile).fails.toLowerCase() : status;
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
