import { groupBy } from './collections.js';
import type { Finding } from './findings.js';
import { formatCount } from './text.js';

/** Findings of one code and severity, to be shown as one. */
export interface Fold extends Pick<Finding, 'code' | 'severity' | 'place' | 'message' | 'remedy'> {
  findings: Finding[];
  /** Whether a place or message of theirs is only counted. */
  isAbridged: boolean;
}

/** For people, who would not read forty lines that differ in a name. `most` places or messages are spelt out. */
export function foldFindings(findings: Finding[], most: number = 3): Fold[] {
  return [...groupBy(findings, ({ code, severity }) => `${code} ${severity}`).values()].map((same) => {
    const { code, severity } = same[0];
    const remedy = distinct(same.map((finding) => finding.remedy)).join('; ') || undefined;
    const parts = [...groupBy(same, ({ message }) => message)].map(([message, alike]) => ({
      message,
      places: distinct(alike.map(({ place }) => place)),
    }));
    const isAbridged = parts.length > most || parts.some(({ places }) => places.length > most);
    const fold = { code, severity, remedy, findings: same, isAbridged };
    const placeOf = (places: string[]): string | undefined => abridge(places, most, ', ') || undefined;
    if (parts.length === 1) return { ...fold, place: placeOf(parts[0].places), message: parts[0].message };
    const sentences = parts.map(({ places, message }) => [placeOf(places), message].filter(Boolean).join(': '));
    return { ...fold, message: abridge(sentences, most, '; ') };
  });
}

/** For findings whose places are files, each of which must be named: one fold a message. */
export function foldByCause(findings: Finding[]): Fold[] {
  return [...groupBy(findings, ({ message }) => message).values()].flatMap((alike) => foldFindings(alike, Infinity));
}

function distinct(texts: (string | undefined)[]): string[] {
  return [...new Set(texts.filter((text) => text !== undefined))];
}

function abridge(texts: string[], most: number, separator: string): string {
  const rest = texts.length > most ? [`and ${formatCount(texts.length - most)} more`] : [];
  return [...texts.slice(0, most), ...rest].join(separator);
}
