/** The four strongest joints at each point of a skinned mesh, which is what glTF holds. */
import type { Document } from '@gltf-transform/core';
import { pickValues } from '../../mesh/geometry.js';
import { createAccessor } from '../../scene/accessors.js';
import type { FindingSink } from '../../support/findings.js';
import { counted, formatPercent } from '../../support/text.js';
import type { BuiltPrimitive } from '../polygons/primitive-builder.js';

/** Four a point. The weights sum to 1. */
export interface Influences {
  indices: Uint16Array;
  weights: Float32Array;
}

export const MAX_JOINTS = 0xffff;
/** Losing more of a point's weight than this can show. */
const NOTABLE_SHARE = 0.05;

export class InfluenceList implements Influences {
  readonly indices: Uint16Array;
  readonly weights: Float32Array;
  readonly #totals: Float64Array;

  constructor(pointCount: number) {
    [this.indices, this.weights] = [new Uint16Array(pointCount * 4), new Float32Array(pointCount * 4)];
    this.#totals = new Float64Array(pointCount);
  }

  /** Adds to the joint's own slot, or else takes the weakest one if it is weaker. */
  add(point: number, joint: number, weight: number): void {
    if (!(weight > 1e-9)) return;
    const { indices, weights } = this;
    this.#totals[point] += weight;
    let weakest = 4 * point;
    for (let slot = 4 * point; slot < 4 * point + 4; slot++) {
      if (indices[slot] === joint && weights[slot] > 0) return void (weights[slot] += weight);
      if (weights[slot] < weights[weakest]) weakest = slot;
    }
    if (weight <= weights[weakest]) return;
    indices[weakest] = joint;
    weights[weakest] = weight;
  }

  /** `addJoint` makes the joint that carries the points which have none, and gives its number. */
  finish(addJoint: () => number, place: string, report: FindingSink): Influences {
    const { indices, weights } = this;
    let [crowded, worst, own] = [0, 0, -1];
    for (let point = 0, first = 0; point < this.#totals.length; point++, first += 4) {
      const kept = weights[first] + weights[first + 1] + weights[first + 2] + weights[first + 3];
      if (kept === 0) {
        if (own < 0) own = addJoint();
        [indices[first], weights[first]] = [own, 1];
        continue;
      }
      for (let slot = first; slot < first + 4; slot++) weights[slot] /= kept;
      const lost = 1 - kept / this.#totals[point];
      if (lost > 0.001) [crowded, worst] = [crowded + 1, Math.max(worst, lost)];
    }
    if (crowded > 0) {
      const message = `kept the four strongest joints of ${counted(crowded, 'point')}; the others had up to ${formatPercent(worst)} of the weight`;
      report({ code: 'INPUT_DROPPED', severity: worst > NOTABLE_SHARE ? 'warning' : 'info', place, message });
    }
    return { indices, weights };
  }
}

export function addInfluences(
  document: Document,
  { primitive, points }: BuiltPrimitive,
  { indices, weights }: Influences,
): void {
  primitive.setAttribute('JOINTS_0', createAccessor(document, 4, pickValues(indices, 4, points)));
  primitive.setAttribute('WEIGHTS_0', createAccessor(document, 4, pickValues(weights, 4, points)));
}
