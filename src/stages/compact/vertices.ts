import type { Accessor, Document, Primitive } from '@gltf-transform/core';
import { listAttributeOwners, listPrimitives, readFloats } from '../../scene/accessors.js';
import type { Extremes } from '../../scene/precision/extremes.js';
import { snap } from '../../scene/precision/grid.js';
import { choosePositionSteps } from '../../scene/precision/position-steps.js';
import { chooseUvStep } from '../../scene/precision/uv-step.js';
import { memoize } from '../../support/collections.js';

/** Fewer bits let a decal sink into what it lies on. */
const POSITION_BITS = { usual: 16 };
/** An eighth of a texel in a map of 2048 px. */
const UV_STEP = 2 ** -14;
/** Vertex colours are linear. Near black, where sRGB is finest, this is less than one of its 255 levels. */
const COLOR_STEP = 2 ** -12;
/** For what a morph target adds to a normal or a tangent. The vectors themselves get their 8 bits as they are written. */
const DIRECTION_STEP = 2 ** -10;

/** Rounds the float attributes whose meaning is known. */
export function roundVertices(document: Document, extremes: Extremes): void {
  const primitives = listPrimitives(document).filter((primitive) => primitive.getAttribute('POSITION'));
  const positionSteps = choosePositionSteps(primitives, extremes, POSITION_BITS);
  const stepOf = (primitive: Primitive, semantic: string, isTarget: boolean): number => {
    if (semantic === 'POSITION') return positionSteps.get(primitive)!;
    if (semantic.startsWith('TEXCOORD_')) return chooseUvStep(primitive, semantic, UV_STEP);
    if (semantic === 'COLOR_0') return COLOR_STEP;
    return isTarget && (semantic === 'NORMAL' || semantic === 'TANGENT') ? DIRECTION_STEP : 0;
  };
  const rounded = memoize((accessor: Accessor) =>
    memoize((step: number) => accessor.clone().setArray(snap(readFloats(accessor), step))),
  );

  for (const primitive of primitives) {
    for (const owner of listAttributeOwners(primitive)) {
      for (const semantic of owner.listSemantics()) {
        const accessor = owner.getAttribute(semantic)!;
        const step = accessor.getArray() instanceof Float32Array ? stepOf(primitive, semantic, owner !== primitive) : 0;
        if (step > 0) owner.setAttribute(semantic, rounded(accessor)(step));
      }
    }
  }
}

/** Joint numbers take one byte where they fit in it. */
export function narrowJoints(document: Document): void {
  for (const primitive of listPrimitives(document)) {
    for (const semantic of primitive.listSemantics().filter((name) => name.startsWith('JOINTS_'))) {
      const accessor = primitive.getAttribute(semantic)!;
      if (Math.max(...accessor.getMax([])) <= 0xff) accessor.setArray(new Uint8Array(accessor.getArray()!));
    }
  }
}
