import type { Document } from '@gltf-transform/core';
import { listDdsTextures } from '../targets/inventory.js';
import { measureLevels } from '../scene/level-stats.js';
import { applyRules } from '../targets/rules/index.js';
import type { Subject } from '../targets/rules/rule.js';
import { readRecordedTarget } from '../targets/target-record.js';
import type { Target } from '../targets/target.js';
import type { FileStore } from '../io/files/file-store.js';
import { readAssetSource, readAssetWithin } from '../io/read.js';
import { validateSource } from '../io/validate.js';
import { measureSize } from '../scene/bounds.js';
import type { Finding } from '../support/findings.js';
import { parseOptions, reportUnknownOptions } from './option-values.js';
import { ASSET_OPTIONS, type TargetOptions } from './options.js';
import { hasNoErrors, sortFindings, type CheckReport } from './report.js';
import { assertSuitsProfile, resolveTarget } from './settings.js';

export interface CheckOptions extends TargetOptions {
  allowOutsideBuffers?: boolean;
  /** Stops the work, which then throws the signal's reason. */
  signal?: AbortSignal;
}

/** A program may hand `check` the options that it converted with. */
export const CHECK_OPTIONS = [
  ...Object.keys(ASSET_OPTIONS),
  'allowOutsideBuffers',
  'output',
  'threads',
  'tempDirectory',
  'signal',
];

/**
 * Says whether the home would load a file, and if not, why. The target is, by default, the one that it was converted for.
 * A file that cannot be read throws a `ConvertError`.
 *
 * ```ts
 * const { ok, findings } = await check('lantern.glb', { platform: 'holographic' });
 * ```
 */
export function check(input: string, options: CheckOptions = {}): Promise<CheckReport> {
  return checkIn(input, options);
}

export async function checkIn(input: string, options: CheckOptions, store?: FileStore): Promise<CheckReport> {
  // A mistake in the options is told before a large file is read.
  assertSuitsProfile(options);
  resolveTarget(options);
  const inspection = await inspect(input, options, store);
  const report = judge(inspection, resolveTarget(withRecordedTarget(inspection.subject.document, options)));
  return { ...report, findings: sortFindings([...report.findings, ...reportUnknownOptions(options, CHECK_OPTIONS)]) };
}

/** The target options that were given, and for the others what the file records, unless it contradicts them. */
export function withRecordedTarget(
  document: Document,
  { platform, minVersion, profile, maxFileSize }: TargetOptions,
): TargetOptions {
  const given = parseOptions<TargetOptions>(ASSET_OPTIONS, { platform, minVersion, profile, maxFileSize });
  const target = { ...parseOptions<TargetOptions>(ASSET_OPTIONS, readRecordedTarget(document)), ...given };
  // Whoever names a headset or a version of Windows asks about the home.
  if (target.profile === 'web' && !given.profile && (given.platform || given.minVersion)) return given;
  const [isHoloLens, isOld] = [target.platform === 'holographic', target.minVersion === '1709'];
  if (target.profile !== 'environment' || !(isHoloLens || isOld)) return target;
  // Neither HoloLens nor 1709 has environments.
  if (!given.profile) return { ...target, profile: 'launcher' };
  return { ...target, ...(isHoloLens && { platform: 'desktop' }), ...(isOld && { minVersion: '1803' }), ...given };
}

/** What is true of a file whatever the target. */
export interface Inspection {
  input: string;
  subject: Subject;
  validatorFindings: Finding[];
}

export async function inspect(
  input: string,
  { allowOutsideBuffers, signal }: CheckOptions,
  store?: FileStore,
): Promise<Inspection> {
  const readOptions = { allowOutsideBuffers, signal };
  const { document, animations, byteLength } = await readAssetWithin(Infinity, input, readOptions, store);
  const source = await readAssetSource(input, readOptions, store);
  const subject = { document, animations, json: source?.json, isGlb: source?.glb !== undefined, byteLength };
  return { input, subject, validatorFindings: source ? await validateSource(source) : [] };
}

export function judge({ input, subject, validatorFindings }: Inspection, target: Target): CheckReport {
  const findings = sortFindings([...applyRules(subject, target), ...validatorFindings]);
  const [levels, textures] = [measureLevels(subject.document), listDdsTextures(subject.document)];
  return {
    input,
    ok: hasNoErrors(findings),
    ...target,
    levels,
    size: measureSize(subject.document),
    textures,
    findings,
  };
}
