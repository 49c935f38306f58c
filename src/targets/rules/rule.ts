import type { Finding } from '../../support/findings.js';
import { formatCount } from '../../support/text.js';

export const CONVERT = 'convert it with wmr-convert';
export const FIT = 'convert with -fit';

/** A finding such as `198,000 triangles, limit 10,000`, if the value is over. */
export function* overLimit(code: string, place: string, value: number, unit: string, limit: number): Iterable<Finding> {
  if (value <= limit) return;
  const message = `${formatCount(value)} ${unit}, limit ${formatCount(limit)}`;
  yield { code, severity: 'error', place, message, value, limit, remedy: FIT };
}

/** One place for a fault that many things share: `accessor 3 and 11 more`. */
export function firstOf(places: string[]): string {
  return places.length > 1 ? `${places[0]} and ${formatCount(places.length - 1)} more` : places[0];
}
