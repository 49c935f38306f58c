import type { Primitive } from '@gltf-transform/core';
import { listSlots } from '../materials/slots.js';
import { getUvMapping } from '../materials/uv-mapping.js';
import { listPossibleMaterials } from '../materials/variants.js';
import { stepWithin } from './grid.js';

/** The step for a UV set that comes to no more than `stepInImage`, however often a map's transform repeats the image. */
export function chooseUvStep(primitive: Primitive, semantic: string, stepInImage: number): number {
  const repeats = listPossibleMaterials(primitive)
    .flatMap(listSlots)
    .map(({ info }) => getUvMapping(info))
    .filter(({ set }) => semantic === `TEXCOORD_${set}`)
    .flatMap(({ scale }) => scale.map(Math.abs));
  return stepWithin(stepInImage / Math.max(1, ...repeats));
}
