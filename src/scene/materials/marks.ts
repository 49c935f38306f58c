/** What a material remembers, in its extras, for a later stage or a later conversion. */
import type { Material } from '@gltf-transform/core';

const KEYS = {
  /** Fitting has painted its maps. Their fallbacks may be lossy, so the DDS is their best copy. */
  baked: 'wmrConvertBaked',
  /** Its occlusion is in its vertex colours, and must not be added again. */
  shaded: 'wmrConvertShaded',
};

export type Mark = keyof typeof KEYS;

export const setMark = (material: Material, mark: Mark): Material =>
  material.setExtras({ ...material.getExtras(), [KEYS[mark]]: true });

export const hasMark = (material: Material | null, mark: Mark): boolean => material?.getExtras()[KEYS[mark]] === true;
