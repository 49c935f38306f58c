import osTmpdir from 'os-tmpdir';
import { listDdsTextures } from '../home/inventory.js';
import { measureLevels } from '../home/level-stats.js';
import { applyRules } from '../home/rules/index.js';
import type { Subject } from '../home/rules/rule.js';
import type { Target } from '../home/target.js';
import { readAsset, readAssetSource } from '../io/read.js';
import { validateSource } from '../io/validate.js';
import type { Finding } from '../support/findings.js';
import type { TargetOptions } from './options.js';
import { hasNoErrors, sortFindings, type CheckReport } from './report.js';
import { resolveTarget } from './settings.js';

export interface CheckOptions extends TargetOptions {
  allowOutsideBuffers?: boolean;
}

/**
 * Says whether the home would load a file, and if not, why. A file that cannot be read throws a `ConvertError`.
 *
 * ```ts
 * const { ok, findings } = await check('lantern.glb', { platform: 'holographic' });
 * ```
 */
export async function check(input: string, options: CheckOptions = {}): Promise<CheckReport> {
  const target = resolveTarget(options);
  return judge(await inspect(input, options), target);
}

/** What is true of a file whatever the target. */
export interface Inspection {
  input: string;
  subject: Subject;
  validatorFindings: Finding[];
}

export async function inspect(input: string, { allowOutsideBuffers }: CheckOptions): Promise<Inspection> {
  const readOptions = { allowOutsideBuffers, tempDirectory: osTmpdir() };
  const { document, byteLength } = await readAsset(input, readOptions);
  const source = await readAssetSource(input, readOptions);
  const subject = { document, json: source?.json, isGlb: source?.glb !== undefined, byteLength };
  return { input, subject, validatorFindings: source ? await validateSource(source) : [] };
}

export function judge({ input, subject, validatorFindings }: Inspection, target: Target): CheckReport {
  const findings = sortFindings([...applyRules(subject, target), ...validatorFindings]);
  const [levels, textures] = [measureLevels(subject.document), listDdsTextures(subject.document)];
  return { input, ok: hasNoErrors(findings), ...target, levels, textures, findings };
}
