/** Decides which UV sets a family of materials will have, and what each of its maps then reads. */
import type { Document } from '@gltf-transform/core';
import { KHRTextureTransform } from '@gltf-transform/extensions';
import type { TextureSlot } from '../../scene/materials/slots.js';
import {
  FIRST_SET,
  getUvMapping,
  TEXTURE_TRANSFORM,
  uvMatrixOf,
  type UvMapping,
} from '../../scene/materials/uv-mapping.js';

/**
 * Returns the old mapping to bake into each new set, and points the slots at those sets. There is one new set for each
 * old set that is read, with the transform of its leading map. Another map on that set keeps a transform of its own,
 * relative to the baked one, since a further set would stop the home from loading the model.
 */
export function planUvSets(document: Document, slots: TextureSlot[], onLost: (slot: TextureSlot) => void): UvMapping[] {
  const mappings = slots.map(({ info }) => getUvMapping(info));
  const hasOneSet = new Set(mappings.map(({ set }) => set)).size === 1;
  const baked: UvMapping[] = [];
  slots.forEach((slot, index) => {
    const mapping = mappings[index];
    let set = baked.findIndex((lead) => lead.set === mapping.set && relativeMapping(lead, mapping));
    if (set < 0 && hasOneSet && baked.length > 0) return onLost(slot);
    if (set < 0) set = baked.push(mapping) - 1;
    const { offset, rotation, scale } = relativeMapping(baked[set], mapping)!;
    const transform = isUntransformed({ set, offset, rotation, scale })
      ? null
      : document
          .createExtension(KHRTextureTransform)
          .createTransform()
          .setOffset(offset)
          .setRotation(rotation)
          .setScale(scale);
    slot.info.setTexCoord(set).setExtension(TEXTURE_TRANSFORM, transform);
  });
  return baked;
}

export function isUntransformed({ offset, rotation, scale }: UvMapping): boolean {
  return rotation === 0 && offset.every((value) => value === 0) && scale.every((value) => value === 1);
}

/** The mapping that does what `wanted` does, to UVs that have been through `baked`. Undefined where that would shear. */
function relativeMapping(baked: UvMapping, wanted: UvMapping): UvMapping | undefined {
  if (JSON.stringify(baked) === JSON.stringify(wanted)) return FIRST_SET;
  if (isUntransformed(baked)) return wanted;
  const [a, b, c, d, x, y] = uvMatrixOf(baked);
  const [e, f, g, h, s, t] = uvMatrixOf(wanted);
  const area = a * d - b * c;
  const u = [(e * d - g * b) / area, (f * d - h * b) / area];
  const v = [(g * a - e * c) / area, (h * a - f * c) / area];
  const [wide, high] = [Math.hypot(...u), Math.hypot(...v)];
  if (!(Math.abs(u[0] * v[0] + u[1] * v[1]) <= 1e-6 * wide * high) || wide === 0) return undefined;
  return {
    set: 0,
    offset: [s - u[0] * x - v[0] * y, t - u[1] * x - v[1] * y],
    rotation: Math.atan2(-u[1], u[0]) + 0,
    scale: [wide, (u[0] * v[1] - u[1] * v[0]) / wide],
  };
}
