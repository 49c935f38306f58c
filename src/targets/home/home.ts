/** What launchers and environments have in common. */
import type { LevelStats } from '../../scene/level-stats.js';
import { withoutUndefined } from '../../support/collections.js';
import type { Profile, Choice, WindowsVersion } from '../choice.js';
import { checkFileSize, checkGpuMemory } from '../rules/bytes.js';
import { checkDrawCalls } from '../rules/draw-calls.js';
import type { Rule, Target } from '../target.js';
import { oldestVersion } from './headset.js';
import { LIMITS } from './limits.js';
import { listReadLayouts } from './packings.js';
import { checkAnimations } from './rules/animations.js';
import { checkAudio } from './rules/audio.js';
import { checkAccessors, checkContainer, checkExtensions } from './rules/container.js';
import { checkDrawsSomething, checkFeatures, checkLevels } from './rules/geometry.js';
import { checkTextures } from './rules/textures.js';

interface HomeProfile {
  profile: Profile;
  /** The default of `minVersion`. */
  firstVersion: WindowsVersion;
  advisedTextureSize: number;
  limits: LevelStats;
  fileBytes: number;
  /** Checked before the rules that the whole home has, and after them. */
  budgetRules: Rule[];
  placementRules: Rule[];
}

/** The options that every profile of the home refuses. */
export const WEB_OPTIONS = {
  textureFormat: 'is for -profile web and ar. The home reads DDS, PNG and JPEG.',
  meshFormat: 'is for -profile web. For Draco in the home, use -compress-meshes.',
};

type OwnFields = 'viewer' | 'hasThreeLevels' | 'lightShare' | 'refusedOptions';

export function home(choice: Choice, own: HomeProfile): Omit<Target, OwnFields> {
  const { profile, limits, advisedTextureSize } = own;
  const { platform = 'desktop', plain = false, maxFileSize, maxGpuMemory, maxDrawCalls } = choice;
  const { minVersion = plain ? '1803' : own.firstVersion } = choice;
  const record = { platform, minVersion, profile, ...withoutUndefined({ maxFileSize, maxGpuMemory, maxDrawCalls }) };
  return {
    record,
    draws: {
      hiddenNodes: false,
      lights: false,
      materialExtensions: false,
      unlit: false,
      occlusionMap: platform === 'desktop',
      secondUvSet: false,
      textureTransform: false,
      pointsAndLines: false,
      morphTargets: true,
      instancing: false,
      longAnimations: false,
    },

    // A budget never replaces a limit of the home.
    limits,
    budget: {
      ...limits,
      triangles: choice.maxTriangles ?? limits.triangles,
      submeshes: Math.min(maxDrawCalls ?? Infinity, limits.submeshes),
    },
    maxFileBytes: Math.min(maxFileSize ?? Infinity, own.fileBytes),
    maxGpuBytes: maxGpuMemory ?? Infinity,
    maxMaterials: Infinity,
    maxJoints: Infinity,
    maxTextureSize: choice.maxTextureSize ?? advisedTextureSize,
    advisedTextureSize,

    holdsLevels: !plain,
    holdsHomeExtensions: !plain,
    textureFormat: plain ? 'png' : 'dds',
    packings: plain ? [] : listReadLayouts(record),
    meshFormat: choice.compressMeshes ? 'draco' : 'plain',

    keepsStructure: false,
    usefulAtlasSize: LIMITS.textureSize,

    rules: [
      checkContainer,
      checkFileSize,
      checkGpuMemory,
      checkDrawCalls,
      checkDrawsSomething,
      ...own.budgetRules,
      checkLevels,
      checkFeatures,
      checkTextures,
      checkAnimations,
      checkAudio,
      checkExtensions,
      checkAccessors,
      ...own.placementRules,
    ],
    enforcesRules: true,
    contradiction:
      choice.compressMeshes && minVersion < '1809'
        ? '-compress-meshes needs Windows 1809, the first that reads Draco. Add -min-version 1809.'
        : undefined,
    words: {
      description: `${profile}, ${platform === 'all' ? 'all platforms' : platform}, Windows ${oldestVersion(record)} or later`,
      name: 'the home',
      flags: [
        ...(platform === 'desktop' ? [] : [`-platform ${platform}`]),
        ...(profile === 'launcher' ? [] : [`-profile ${profile}`]),
      ],
      plainFlag: plain ? '-plain' : undefined,
      passes: "Meets the home's rules",
      fails: 'Will not load',
      errors: 'Stops the home from loading it',
      error: 'Stops loading',
      caveat: "Checked against Microsoft's published rules, not on a headset. The home's own light differs.",
    },
  };
}
