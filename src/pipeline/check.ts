import osTmpdir from 'os-tmpdir';
import { listDdsTextures } from '../home/inventory.js';
import { measureLevels } from '../home/levels.js';
import { applyRules } from '../home/rules/index.js';
import { readAsset, readAssetSource } from '../io/read.js';
import { validateSource } from '../io/validate.js';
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
  const readOptions = { allowOutsideBuffers: options.allowOutsideBuffers, tempDirectory: osTmpdir() };
  const { document, byteLength } = await readAsset(input, readOptions);
  const source = await readAssetSource(input, readOptions);

  const findings = sortFindings([
    ...applyRules({ document, json: source?.json, isGlb: source?.glb !== undefined, byteLength }, target),
    ...(source ? await validateSource(source) : []),
  ]);
  const [levels, textures] = [measureLevels(document), listDdsTextures(document)];
  return { input, ok: hasNoErrors(findings), ...target, levels, textures, findings };
}
