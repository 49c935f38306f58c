import type { Material } from '@gltf-transform/core';
import type { Quality } from '../../codec/types.js';
import { LEVEL_COUNT } from '../../targets/home/limits.js';
import type { Target } from '../../targets/target.js';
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
  target: Target;
  pool: WorkerPool;
  atlasBudget: AtlasBudget;
  changes: Changes;
  /** For a room, in the document's space. */
  entrance?: Entrance;
  /** What the materials had that their core values cannot hold, for the judge. */
  layers?: Map<Material | null, Layers | undefined>;
  onLevelDone?: (level: number) => void;
}

export const effortOf = ({ quality = 'normal' }: Pick<LevelOptions, 'quality'>): Effort => EFFORTS[quality];

export function createAtlasBudget({ maxTextureSize, usefulAtlasSize }: Target, hasLowerLevels: boolean): AtlasBudget {
  return new AtlasBudget(Math.min(maxTextureSize, usefulAtlasSize), hasLowerLevels ? LEVEL_COUNT : 1);
}
