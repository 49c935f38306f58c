/** What a material remembers, in its extras, for a later stage or a later conversion. */
import type { Material } from '@gltf-transform/core';

const KEYS = {
  /** Fitting has painted its maps. Their fallbacks may be lossy, so the DDS is their best copy. */
  baked: 'wmrConvertBaked',
  /** It has its occlusion, perhaps in its colours, and must not get more. */
  shaded: 'wmrConvertShaded',
  /** Its light is baked, and must not be baked again. */
  lit: 'wmrConvertLit',
};

export type Mark = keyof typeof KEYS;

export const setMark = (material: Material, mark: Mark): Material =>
  material.setExtras({ ...material.getExtras(), [KEYS[mark]]: true });

export const hasMark = (material: Material | null, mark: Mark): boolean => material?.getExtras()[KEYS[mark]] === true;
