import { LIMITS } from '../targets/home/limits.js';
import { isFallingCoverage } from '../targets/home/rules/geometry.js';
import { PROFILE_TABLE } from '../targets/profiles.js';
import type { Target } from '../targets/target.js';
import type { FindingSink } from '../support/findings.js';
import { badOption, parseOptions } from './option-values.js';
import { ASSET_OPTIONS, flagName, type AssetOptions, type TargetOptions } from './options.js';

/** Options that have been checked, with the profile's defaults filled in. */
export type Settings = Omit<AssetOptions, 'maxFileSize'> &
  Target & {
    maxTextureSize: number;
    lod: string[];
    /** WebP and meshopt. Then `plain` is set too, for one level with no DDS. */
    isCompact?: boolean;
  };

/** These say how the home is to load a file. */
const HOME_ONLY = [
  'platform',
  'minVersion',
  'lod',
  'autoLod',
  'screenCoverage',
  'shareMaterials',
  'replaceTextures',
  'compressMeshes',
  'fallbacks',
  'trigger',
  'arrive',
] as const;

/** Refuses the options that mean nothing outside the home, where the profile is for elsewhere. */
export function assertSuitsProfile(options: AssetOptions): void {
  const given = parseOptions(ASSET_OPTIONS, options);
  if (PROFILE_TABLE[given.profile ?? 'launcher'].isHome) return;
  const stray = HOME_ONLY.find((option) => [given[option] ?? []].flat().length > 0);
  if (stray)
    throw badOption(
      `-${flagName(stray)} has no meaning with -profile ${given.profile}, which writes one level of standard glTF. Leave one out.`,
    );
}

export function resolveTarget({ platform, minVersion, profile, maxFileSize }: TargetOptions): Target {
  const given = parseOptions<AssetOptions>(ASSET_OPTIONS, { platform, minVersion, profile, maxFileSize });
  const { profile: name = 'launcher' } = given;
  const defaults = PROFILE_TABLE[name];
  const { platform: ownPlatform = defaults.platform, minVersion: ownVersion = defaults.minVersion } = defaults.isHome
    ? given
    : {};
  const target: Target = { platform: ownPlatform, minVersion: ownVersion, profile: name };
  if (given.maxFileSize) target.maxFileSize = Number(given.maxFileSize);
  if (target.profile === 'environment' && target.platform === 'holographic') {
    throw badOption('HoloLens has no custom environments. Use -profile environment with -platform desktop.');
  }
  if (target.profile === 'environment' && target.minVersion === '1709') {
    throw badOption('Environments need Windows 1803. Use -profile environment with -min-version 1803 or later.');
  }
  return target;
}

export function resolveSettings(options: AssetOptions, onFinding?: FindingSink): Settings {
  assertSuitsProfile(options);
  const given = parseOptions<Omit<AssetOptions, 'maxFileSize'>>(ASSET_OPTIONS, options);
  const target = resolveTarget({ ...given, minVersion: given.minVersion ?? (given.plain ? '1803' : undefined) });
  const { maxTextureSize = PROFILE_TABLE[target.profile].maxTextureSize, lod = [], screenCoverage } = given;

  const contradiction = findContradiction({ ...given, ...target, lod });
  if (contradiction) throw badOption(contradiction);
  if (given.size !== undefined && given.size <= 0) throw badOption(`-size takes metres above 0, not ${given.size}.`);
  if (given.scale !== undefined && !(given.scale > 1e-12 && given.scale < 1e12))
    throw badOption(`-scale takes a factor above 0, such as 0.01, not ${given.scale}.`);
  if (screenCoverage && !isFallingCoverage(screenCoverage)) {
    throw badOption(
      `-screen-coverage takes falling values from 1 to 0, such as 0.5 0.2 0.01, not ${screenCoverage.join(' ')}.`,
    );
  }

  const settings = { ...given, ...target, lod, maxTextureSize: clampTextureSize(maxTextureSize, onFinding) };
  return PROFILE_TABLE[target.profile].isHome ? settings : { ...settings, plain: true, isCompact: !given.plain };
}

function findContradiction(given: Omit<Settings, 'maxTextureSize'>): string | undefined {
  const { plain, fit, arrive, minVersion } = given;
  const contradictions: [unknown, string][] = [
    [
      given.compressMeshes && minVersion < '1809',
      '-compress-meshes needs Windows 1809, the first that reads Draco. Add -min-version 1809.',
    ],
    [given.maxTriangles && !fit, '-max-triangles is the budget of -fit. Add -fit.'],
    [given.keep?.length && !fit, '-keep spares nodes from -fit, and without it every node stays. Add -fit.'],
    [
      given.bake === 'always' && !fit && !given.autoLod,
      '-bake always bakes the levels that -fit or -auto-lod reduces. Add one of them.',
    ],
    [
      arrive && given.profile !== 'environment',
      '-arrive places an environment. Add -profile environment, or use -center for a launcher.',
    ],
    [arrive && given.center, '-arrive and -center each choose the origin. Leave one out.'],
    [
      given.fallbacks === 'small' && given.replaceTextures,
      '-replace-textures leaves no fallbacks for -fallbacks small. Leave one out.',
    ],
    [plain && minVersion === '1709', 'Windows 1709 loads no plain GLB. Use -plain with -min-version 1803 or later.'],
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
