import { listDdsTextures, listImages } from '../targets/inventory.js';
import { measureLevels } from '../scene/level-stats.js';
import { applyRules } from '../targets/rules/index.js';
import { resolveTarget } from '../targets/resolve.js';
import { withRecordedTarget } from '../targets/target-record.js';
import type { Subject, Target } from '../targets/target.js';
import type { FileStore } from '../io/files/file-store.js';
import { readAssetSource, readAssetWithin } from '../io/read.js';
import { validateSource } from '../io/validate.js';
import { measureSize } from '../scene/bounds.js';
import { withoutUndefined } from '../support/collections.js';
import type { Finding } from '../support/findings.js';
import { reportUnknownOptions } from './option-values.js';
import { ASSET_OPTIONS, type TargetOptions } from './options.js';
import { hasNoErrors, sortFindings, type CheckReport } from './report.js';
import { parseTargetOptions } from './settings.js';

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
  const given = parseTargetOptions(options);
  const inspection = await inspect(input, options, store);
  const report = judge(inspection, resolveTarget(withRecordedTarget(inspection.subject.document, given)));
  return { ...report, findings: sortFindings([...report.findings, ...reportUnknownOptions(options, CHECK_OPTIONS)]) };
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
    ...target.record,
    levels,
    size: measureSize(subject.document),
    textures,
    ...withoutUndefined({
      images: listImages(subject.document),
      needs: subject.json && target.describeNeeds?.(subject.json.extensionsRequired),
    }),
    findings,
  };
}
