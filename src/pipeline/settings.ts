import type { Texture } from '@gltf-transform/core';
import { LIMITS } from '../targets/home/limits.js';
import { isFallingCoverage } from '../targets/home/rules/geometry.js';
import { BUDGETS, type ByteBudgets, type TargetRecord } from '../targets/choice.js';
import { resolveTarget } from '../targets/resolve.js';
import type { Target } from '../targets/target.js';
import type { FindingSink } from '../support/findings.js';
import type { WorkerPool } from '../support/pool.js';
import { badOption, parseOptions } from './option-values.js';
import { ASSET_OPTIONS, type AssetOptions, type TargetOptions } from './options.js';
import { flagName } from '../support/text.js';

/** Each in its one typed spelling. */
export type ParsedOptions = Omit<AssetOptions, keyof ByteBudgets> & ByteBudgets;

export function parseAssetOptions(options: AssetOptions): ParsedOptions {
  return parseOptions(ASSET_OPTIONS, options) as ParsedOptions;
}

/** Options that have been checked, and the target that they come to. */
export interface Settings extends ParsedOptions {
  target: Target;
  maxTextureSize: number;
  lod: string[];
}

/** Each stage picks its own options from these. */
export interface StageSettings extends Settings {
  pool: WorkerPool;
  onFinding: FindingSink;
  onLevel: (level: number, error: number, difference?: number, holes?: number) => void;
  onEncoded?: (dds: Texture, psnr: number) => void;
}

/** Of all the options, those that say what a file is checked against. */
export function pickTargetOptions(options: TargetOptions): Partial<TargetRecord> {
  const names = ['platform', 'minVersion', 'profile', ...BUDGETS] as const;
  return parseAssetOptions(Object.fromEntries(names.map((name) => [name, options[name]])));
}

/** The same, but throws if they name no target. */
export function parseTargetOptions(options: TargetOptions): Partial<TargetRecord> {
  const given = pickTargetOptions(options);
  assertSuitsTarget(given);
  return given;
}

/** Refuses the options that mean nothing to their target, or that contradict it. */
function assertSuitsTarget(given: ParsedOptions): void {
  const { refusedOptions, contradiction } = resolveTarget(given);
  for (const [option, why] of Object.entries(refusedOptions)) {
    const isGiven = [given[option as keyof AssetOptions] ?? []].flat().length > 0;
    if (isGiven) throw badOption(`-${flagName(option)} ${why}`);
  }
  if (contradiction) throw badOption(contradiction);
}

export function resolveSettings(options: AssetOptions, onFinding?: FindingSink): Settings {
  const given = parseAssetOptions(options);
  assertSuitsTarget(given);
  const { lod = [], screenCoverage } = given;
  const maxTextureSize = given.maxTextureSize && clampTextureSize(given.maxTextureSize, onFinding);
  const target = resolveTarget({ ...given, maxTextureSize });
  const settings = { ...given, target, lod, maxTextureSize: target.maxTextureSize };

  const contradiction = findContradiction(settings);
  if (contradiction) throw badOption(contradiction);
  if (given.size !== undefined && given.size <= 0) throw badOption(`-size takes metres above 0, not ${given.size}.`);
  if (given.scale !== undefined && !(given.scale > 1e-12 && given.scale < 1e12))
    throw badOption(`-scale takes a factor above 0, such as 0.01, not ${given.scale}.`);
  if (screenCoverage && !isFallingCoverage(screenCoverage)) {
    throw badOption(
      `-screen-coverage takes falling values from 1 to 0, such as 0.5 0.2 0.01, not ${screenCoverage.join(' ')}.`,
    );
  }

  return settings;
}

function findContradiction(given: Settings): string | undefined {
  const { plain, fit, arrive } = given;
  const { minVersion } = given.target.record;
  const contradictions: [unknown, string][] = [
    [
      given.compressMeshes && given.target.meshFormat !== 'draco',
      `-compress-meshes means -mesh-format draco. Leave it out, or -mesh-format ${given.meshFormat}.`,
    ],
    [
      plain && given.meshFormat && given.meshFormat !== 'plain',
      `-plain compresses no meshes. Leave out -mesh-format ${given.meshFormat}, or -plain.`,
    ],
    [given.maxTriangles && !fit, '-max-triangles is the budget of -fit. Add -fit.'],
    [given.keep?.length && !fit, '-keep spares nodes from -fit, and without it every node stays. Add -fit.'],
    [
      given.bake === 'always' && !fit && !given.autoLod,
      '-bake always bakes the levels that -fit or -auto-lod reduces. Add one of them.',
    ],
    ...(['sky', 'sun', 'exposure'] as const).map((option): [unknown, string] => [
      given[option] !== undefined && !given.light,
      `-${option} sets the light that -light bakes. Add -light.`,
    ]),
    [given.light && given.occlusion, '-light has its shadows, and leaves -occlusion nothing to add. Leave one out.'],
    [
      given.sun && Math.abs(given.sun[1]) > 90,
      `-sun takes an elevation from -90 to 90 degrees, not ${given.sun?.[1]}.`,
    ],
    [Math.abs(given.exposure ?? 0) > 20, `-exposure takes stops from -20 to 20, such as 0.5, not ${given.exposure}.`],
    [arrive && given.center, '-arrive and -center each choose the origin. Leave one out.'],
    [
      given.fallbacks === 'small' && given.replaceTextures,
      '-replace-textures leaves no fallbacks for -fallbacks small. Leave one out.',
    ],
    [plain && minVersion === '1709', 'Windows 1709 loads no plain GLB. Use -plain with -min-version 1803 or later.'],
    [
      plain && given.textureFormat && given.textureFormat !== 'jpeg',
      `-plain writes only PNG and JPEG images. Leave out -texture-format ${given.textureFormat}, or -plain.`,
    ],
    [plain && given.replaceTextures, '-plain writes no DDS, and -replace-textures nothing else. Leave one out.'],
    [
      plain && (given.lod.length > 0 || given.autoLod || given.screenCoverage),
      '-plain writes one level. Leave out -lod, -auto-lod and -screen-coverage, or -plain.',
    ],
  ];
  return contradictions.find(([holds]) => holds)?.[1];
}

function clampTextureSize(value: number, onFinding?: FindingSink): number {
  const limit = LIMITS.textureSize;
  if (value <= limit) return value;
  const message = `-max-texture-size ${value} is over the limit, so ${limit} is used`;
  onFinding?.({ code: 'TEXTURE_SIZE_CLAMPED', severity: 'warning', message, value, limit });
  return limit;
}
