import type { Material } from '@gltf-transform/core';
import type { Quality } from '../../codec/types.js';
import { LEVEL_COUNT, LIMITS } from '../../targets/home/limits.js';
import { PROFILE_TABLE, type ProfileRow } from '../../targets/profiles.js';
import type { Layers } from '../../mesh/tracer/material.js';
import { AtlasBudget } from '../../reduce/bake/budget.js';
import type { BakeMode } from '../../reduce/bake/mode.js';
import { EFFORTS, type Effort } from '../../reduce/tuning.js';
import type { Entrance } from '../../reduce/visibility/viewer.js';
import type { PixelOptions } from '../../scene/materials/pixels.js';
import type { StageOptions } from '../../support/findings.js';
import type { PoolOptions, WorkerPool } from '../../support/pool.js';
import type { Changes } from '../changes.js';
import type { KeptNodes } from './nodes/kept.js';

export interface LevelOptions extends StageOptions, PoolOptions, PixelOptions {
  /** Whether the source's look is baked onto reduced levels. Default `auto`: where that looks better. */
  bake?: BakeMode;
  /** How hard it tries: `fast` for trying things, `best` for the last export. Default `normal`. */
  quality?: Quality;
  /** Bakes ambient occlusion into the atlases of reduced levels. The stage `occlusion()` then does the rest. */
  occlusion?: boolean;
  /**
   * Called for each level that is simplified or made. `error` is its geometric error as a share of the model's diagonal.
   * `difference` is how unlike the source it looks, where 0 is identical. `holes` is in 10,000 pixels.
   */
  onLevel?: (level: number, error: number, difference?: number, holes?: number) => void;
  /** Called as the levels are finished. */
  onProgress?: (done: number, total: number) => void;
}

/** What the steps of one `fit` or `autoLod` share. */
export interface Fitting extends LevelOptions, KeptNodes {
  pool: WorkerPool;
  atlasBudget: AtlasBudget;
  changes: Changes;
  /** For a room, in the document's space. */
  entrance?: Entrance;
  /** What the materials had that their core values cannot hold, for the judge. */
  layers?: Map<Material | null, Layers | undefined>;
  /** Makes no lower levels. */
  plain?: boolean;
  /** The home reads only the UVs of a material's leading map. */
  readsEveryUvSet?: boolean;
  onLevelDone?: (level: number) => void;
}

export const effortOf = ({ quality = 'normal' }: Pick<LevelOptions, 'quality'>): Effort => EFFORTS[quality];

/** More than this makes a baked file larger, and no closer to its source. */
const TEXELS_A_TRIANGLE = 50;

/** For the home, `maxTextureSize` is what the user can afford. Elsewhere it is only a limit. */
export function createAtlasBudget(
  { maxTextureSize }: PixelOptions,
  hasLowerLevels: boolean,
  { isHome, limits }: ProfileRow = PROFILE_TABLE.launcher,
): AtlasBudget {
  const useful = isHome
    ? LIMITS.textureSize
    : 2 ** Math.max(Math.round(Math.log2(TEXELS_A_TRIANGLE * limits.triangles) / 2), 9);
  const size = Math.min(maxTextureSize ?? PROFILE_TABLE[isHome ? 'launcher' : 'web'].maxTextureSize, useful);
  return new AtlasBudget(size, hasLowerLevels ? LEVEL_COUNT : 1);
}
