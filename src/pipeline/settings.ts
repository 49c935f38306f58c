import { LIMITS } from '../home/limits.js';
import { isFallingCoverage } from '../home/rules/geometry.js';
import { PROFILE_DEFAULTS, type Target } from '../home/target.js';
import { assertCoverageCount } from '../stages/screen-coverage.js';
import type { FindingSink } from '../support/findings.js';
import { badOption, parseOptions } from './option-values.js';
import { ASSET_OPTIONS, type AssetOptions, type TargetOptions } from './options.js';

/** Options that have been checked, with the profile's defaults filled in. */
export type Settings = AssetOptions & Target & { maxTextureSize: number; lod: string[] };

export function resolveTarget({ platform, minVersion, profile }: TargetOptions): Target {
  const given = parseOptions<AssetOptions>(ASSET_OPTIONS, { platform, minVersion, profile });
  const defaults = PROFILE_DEFAULTS[given.profile ?? 'launcher'];
  const target: Target = {
    platform: given.platform ?? defaults.platform,
    minVersion: given.minVersion ?? defaults.minVersion,
    profile: defaults.profile,
  };
  if (target.profile === 'environment' && target.platform === 'holographic') {
    throw badOption('HoloLens has no custom environments. Use -profile environment with -platform desktop.');
  }
  if (target.profile === 'environment' && target.minVersion === '1709') {
    throw badOption('Environments need Windows 1803. Use -profile environment with -min-version 1803 or later.');
  }
  return target;
}

export function resolveSettings(options: AssetOptions, onFinding?: FindingSink): Settings {
  const target = resolveTarget(options);
  const given = parseOptions(ASSET_OPTIONS, options);
  const { maxTextureSize = PROFILE_DEFAULTS[target.profile].maxTextureSize, lod = [], screenCoverage } = given;

  if (given.compressMeshes && target.minVersion < '1809') {
    throw badOption('-compress-meshes needs Windows 1809, the first that reads Draco. Add -min-version 1809.');
  }
  if (given.size !== undefined && given.size <= 0) throw badOption(`-size takes metres above 0, not ${given.size}.`);
  if (given.maxTriangles !== undefined && !given.fit)
    throw badOption('-max-triangles is the budget of -fit. Add -fit.');
  if (screenCoverage && !isFallingCoverage(screenCoverage)) {
    throw badOption(
      `-screen-coverage takes falling values from 1 to 0, such as 0.5 0.2 0.01, not ${screenCoverage.join(' ')}.`,
    );
  }
  // Otherwise the number of levels is known only once the model is read.
  if (screenCoverage && lod.length > 0 && !given.fit && !given.autoLod)
    assertCoverageCount(screenCoverage, lod.length + 1);

  return { ...given, ...target, lod, maxTextureSize: clampTextureSize(maxTextureSize, onFinding) };
}

function clampTextureSize(value: number, onFinding?: FindingSink): number {
  const limit = LIMITS.textureSize;
  if (value <= limit) return value;
  const message = `-max-texture-size ${value} is over the home's limit, so ${limit} is used`;
  onFinding?.({ code: 'TEXTURE_SIZE_CLAMPED', severity: 'warning', message, value, limit });
  return limit;
}
