import type { LevelStats } from './level-stats.js';
import { LIMITS } from './limits.js';
import type { Platform, Profile, WindowsVersion } from './target.js';

/** All that differs between the profiles when a model is converted and fitted. */
export interface ProfileRow {
  // The defaults of these options.
  platform: Platform;
  minVersion: WindowsVersion;
  maxTextureSize: number;

  /** For each level. */
  limits: LevelStats;
  /** The file must be smaller than this. */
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

export const PROFILE_TABLE: Record<Profile, ProfileRow> = {
  launcher: {
    ...{ platform: 'desktop', minVersion: '1709', maxTextureSize: 512 },
    limits: { triangles, nodes, submeshes, morphVertices },
    hasThreeLevels: true,
    viewer: 'outside',
    lightShare: 0,
  },
  environment: {
    ...{ platform: 'desktop', minVersion: '1803', maxTextureSize: 2048 },
    limits: { triangles: Infinity, nodes: Infinity, submeshes: Infinity, morphVertices: Infinity },
    fileBytes: LIMITS.environmentBytes,
    hasThreeLevels: false,
    viewer: 'inside',
    regionMetres: 16,
    lightShare: 0.2,
  },
};
