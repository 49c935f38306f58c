// A converted file names its target in `asset.extras.wmrConvert`, so that it is judged by the rules it was made for.
import type { Document } from '@gltf-transform/core';
import { withoutUndefined } from '../support/collections.js';
import { BUDGETS, PLATFORMS, PROFILES, WINDOWS_VERSIONS, type TargetRecord } from './choice.js';

const KEY = 'wmrConvert';

/** Replaces any earlier record. The author's extras stay; if they are no object, they move to `original`. */
export function recordTarget(document: Document, record: TargetRecord): void {
  const asset = document.getRoot().getAsset();
  const extras: unknown = asset.extras ?? {};
  asset.extras = {
    ...(isObject(extras) ? extras : { original: extras }),
    [KEY]: record,
  };
}

/** The choices that were given, and for the others what the file records, unless it contradicts them. */
export function withRecordedTarget(document: Document, given: Partial<TargetRecord>): Partial<TargetRecord> {
  const choice = { ...withoutUndefined(readRecord(document)), ...given };
  // Whoever names a headset or a version of Windows asks about the home.
  const isOutsideHome = choice.profile === 'web' || choice.profile === 'ar';
  if (isOutsideHome && !given.profile && (given.platform || given.minVersion)) return given;
  const isHoloLens = choice.platform === 'holographic';
  const isOld = choice.minVersion === '1709';
  if (choice.profile !== 'environment' || !(isHoloLens || isOld)) return choice;
  // Neither HoloLens nor 1709 has environments.
  if (!given.profile) return { ...choice, profile: 'launcher' };
  return { ...choice, ...(isHoloLens && { platform: 'desktop' }), ...(isOld && { minVersion: '1803' }), ...given };
}

/** The fields of the record that hold a known value; none for a file without one. */
function readRecord(document: Document): Partial<TargetRecord> {
  const extras: unknown = document.getRoot().getAsset().extras;
  const record = isObject(extras) && extras[KEY];
  if (!isObject(record)) return {};
  return {
    platform: PLATFORMS.find((known) => known === record.platform),
    minVersion: WINDOWS_VERSIONS.find((known) => known === record.minVersion),
    profile: PROFILES.find((known) => known === record.profile),
    room: record.room === true || undefined,
    ...Object.fromEntries(BUDGETS.map((name) => [name, record[name]]).filter(([, value]) => isCount(value))),
  };
}

const isCount = (value: unknown): boolean => Number.isSafeInteger(value) && Number(value) > 0;

function isObject(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}
