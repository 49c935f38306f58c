import type { Animation, Document, GLTF } from '@gltf-transform/core';
import type { Finding, Severity } from '../../support/findings.js';
import { formatCount } from '../../support/text.js';
import { oldestVersion, type Target } from '../target.js';

/** A file to be judged. */
export interface Subject {
  document: Document;
  /** The animations as the input numbers them, and so as `-trigger` does. Default: the document's. */
  animations?: Animation[];
  /** The JSON as it stands in the file; absent for formats other than glTF. */
  json?: GLTF.IGLTF;
  isGlb: boolean;
  byteLength: number;
}

export type Rule = (subject: Subject, target: Target) => Iterable<Finding>;

export const CONVERT = 'convert it with wmr-convert';
export const FIT = 'convert with -fit';

/** A finding such as `198,000 triangles, limit 10,000`, if the value is over. */
export function* overLimit(code: string, place: string, value: number, unit: string, limit: number): Iterable<Finding> {
  if (value <= limit) return;
  const message = `${formatCount(value)} ${unit}, limit ${formatCount(limit)}`;
  yield { code, severity: 'error', place, message, value, limit, remedy: FIT };
}

/** Version 1709 reads only what Microsoft's converter writes; from 1803 a plain GLB loads too. */
export function neededOn1709(target: Target): Severity {
  return oldestVersion(target) === '1709' ? 'error' : 'warning';
}

/** One place for a fault that many things share: `accessor 3 and 11 more`. */
export function firstOf(places: string[]): string {
  return places.length > 1 ? `${places[0]} and ${formatCount(places.length - 1)} more` : places[0];
}
