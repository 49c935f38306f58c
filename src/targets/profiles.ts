import type { LevelStats } from '../scene/level-stats.js';
import { LIMITS } from './home/limits.js';
import type { Platform, Profile, Target, WindowsVersion } from './target.js';

/** All that differs between the profiles when a model is converted and fitted. */
export interface ProfileRow {
  // The defaults of these options.
  platform: Platform;
  minVersion: WindowsVersion;
  maxTextureSize: number;

  /** Whether it is for the home, which needs DDS textures and draws only a part of glTF. Otherwise the model keeps all that it has. */
  isHome: boolean;
  /** For each level. */
  limits: LevelStats;
  /** The most that the file may take. */
  fileBytes?: number;
  /** It has one level of detail or exactly three, and a reduced model gets three. */
  hasThreeLevels: boolean;
  /** Whether people look at it from all around, or stand in it. */
  viewer: 'outside' | 'inside';
  /** It is made cheap to draw even inside its limits: submeshes are joined within cubes of this side, which can still be culled. */
  regionMetres?: number;
  /** The share of a triangle budget that is held back where a lightmap or ambient occlusion may have to go into vertex colours. */
  lightShare: number;
}

const { triangles, nodes, submeshes, morphVertices } = LIMITS;
const UNLIMITED: LevelStats = { triangles: Infinity, nodes: Infinity, submeshes: Infinity, morphVertices: Infinity };

export const PROFILE_TABLE: Record<Profile, ProfileRow> = {
  launcher: {
    ...{ platform: 'desktop', minVersion: '1709', maxTextureSize: 512 },
    isHome: true,
    limits: { triangles, nodes, submeshes, morphVertices },
    hasThreeLevels: true,
    viewer: 'outside',
    lightShare: 0,
  },
  environment: {
    ...{ platform: 'desktop', minVersion: '1803', maxTextureSize: 2048 },
    isHome: true,
    limits: UNLIMITED,
    fileBytes: LIMITS.environmentBytes,
    hasThreeLevels: false,
    viewer: 'inside',
    regionMetres: 16,
    lightShare: 0.2,
  },
  // The limits are those that Khronos 3D Commerce advises.
  web: {
    ...{ platform: 'desktop', minVersion: '1803', maxTextureSize: 2048 },
    isHome: false,
    limits: { ...UNLIMITED, triangles: 100_000 },
    fileBytes: 5_000_000,
    hasThreeLevels: false,
    viewer: 'outside',
    lightShare: 0,
  },
};

/** The user's limit takes the place of advice, but not of a limit of the home. */
export function mostFileBytes({ profile, maxFileSize }: Pick<Target, 'profile' | 'maxFileSize'>): number {
  const { fileBytes = Infinity, isHome } = PROFILE_TABLE[profile];
  return Math.min(maxFileSize ?? fileBytes, isHome ? fileBytes : Infinity);
}
