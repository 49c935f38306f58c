// A converted file names its target in `asset.extras.wmrConvert`, so that it is judged by the rules it was made for.
import type { Document } from '@gltf-transform/core';
import { PLATFORMS, PROFILES, WINDOWS_VERSIONS, type Target } from './target.js';

const KEY = 'wmrConvert';

/** Replaces any earlier record. The author's extras stay; if they are no object, they move to `original`. */
export function recordTarget(document: Document, { platform, minVersion, profile, maxFileSize }: Target): void {
  const asset = document.getRoot().getAsset();
  const extras: unknown = asset.extras ?? {};
  asset.extras = {
    ...(isObject(extras) ? extras : { original: extras }),
    [KEY]: { platform, minVersion, profile, maxFileSize },
  };
}

/** The fields of the record that hold a known value; none for a file without one. */
export function readRecordedTarget(document: Document): Partial<Target> {
  const extras: unknown = document.getRoot().getAsset().extras;
  const record = isObject(extras) && extras[KEY];
  if (!isObject(record)) return {};
  return {
    platform: PLATFORMS.find((known) => known === record.platform),
    minVersion: WINDOWS_VERSIONS.find((known) => known === record.minVersion),
    profile: PROFILES.find((known) => known === record.profile),
    maxFileSize:
      Number.isSafeInteger(record.maxFileSize) && Number(record.maxFileSize) > 0
        ? Number(record.maxFileSize)
        : undefined,
  };
}

function isObject(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}
