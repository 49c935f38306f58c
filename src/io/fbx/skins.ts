/** The joints of an FBX mesh, and the four strongest of them at each point. */
import type { FindingSink } from '../../support/findings.js';
import { IDENTITY, nearlyEqual, type mat4 } from '../../support/matrix.js';
import { counted, formatPercent } from '../../support/text.js';
import { dropped, invalid, orLeftOut, quoted } from '../faults.js';
import { isModest } from '../limits.js';
import type { FbxObject } from './objects.js';
import { numbersOf, textOf, type FbxArray } from './tree.js';

export interface Joint {
  /** Undefined for the mesh's own node, which carries the points that no joint does. */
  model?: FbxObject;
  /** From the space of the mesh's node to the joint's, as they stood when they were bound. */
  matrix: mat4;
}

export interface FbxSkin {
  name: string;
  joints: Joint[];
  /** Four a point. The weights sum to 1. */
  indices: Uint16Array;
  weights: Float32Array;
}

interface Cluster extends Joint {
  points: FbxArray;
  weights: FbxArray;
}

const MAX_JOINTS = 0xffff;
/** Losing more of a point's weight than this can show. */
const NOTABLE_SHARE = 0.05;

export function readSkin(
  geometry: FbxObject,
  pointCount: number,
  place: string,
  report: FindingSink,
): FbxSkin | undefined {
  const [deformer, ...others] = geometry
    .inputsOf('Deformer', 'Skin')
    .filter((skin) => skin.inputsOf('Deformer').length > 0);
  if (!deformer) return undefined;
  if (others.length > 0)
    dropped(report, place, `it has ${others.length + 1} skins, and glTF holds one; took the first`);
  const clusters = deformer.inputsOf('Deformer').flatMap((cluster) => {
    const name = cluster.inputsOf('Model')[0]?.name ?? cluster.name;
    return orLeftOut(report, place, `joint ${quoted(name)}`, () => readCluster(cluster, pointCount)) ?? [];
  });
  if (clusters.length === 0) return undefined;
  if (clusters.length >= MAX_JOINTS) throw invalid(`${place} has more joints than glTF can hold`);

  const method = textOf(deformer.record, 'SkinningType');
  if (method === 'DualQuaternion' || (method === 'Blend' && numbersOf(deformer.record, 'BlendWeights').some(Boolean))) {
    dropped(
      report,
      place,
      'glTF has no dual quaternion skinning; it is skinned linearly, and may thin at twisted joints',
    );
  }
  return { name: deformer.name, ...gatherWeights(clusters, pointCount, place, report) };
}

/** Undefined for a cluster that moves nothing. */
function readCluster(cluster: FbxObject, pointCount: number): Cluster | undefined {
  const [points, weights, stated] = ['Indexes', 'Weights', 'Transform'].map((name) => numbersOf(cluster.record, name));
  if (points.length === 0) return undefined;
  const [model] = cluster.inputsOf('Model');
  if (!model) throw invalid('it is linked to no node');
  if (weights.length < points.length || !weights.every(isModest))
    throw invalid('its weights are cut off or not finite');
  if (stated.length !== 16 || !stated.every(isModest)) throw invalid('its bind matrix is missing or not finite');
  if (!points.every((point) => Number.isInteger(point) && point >= 0 && point < pointCount)) {
    throw invalid('it moves a point that the mesh does not have');
  }
  return {
    model,
    matrix: Array.from(stated, (value, at) => (at % 4 < 3 ? value : IDENTITY[at])) as mat4,
    points,
    weights,
  };
}

function gatherWeights(
  clusters: Cluster[],
  pointCount: number,
  place: string,
  report: FindingSink,
): Omit<FbxSkin, 'name'> {
  const joints: Joint[] = [];
  const numberOfModel = new Map<FbxObject | undefined, number>();
  const [indices, weights] = [new Uint16Array(pointCount * 4), new Float32Array(pointCount * 4)];
  const totals = new Float64Array(pointCount);
  for (const { model, matrix, points, weights: stated } of clusters) {
    const known = numberOfModel.get(model);
    const joint =
      known !== undefined && nearlyEqual(joints[known].matrix, matrix) ? known : joints.push({ model, matrix }) - 1;
    numberOfModel.set(model, joint);
    points.forEach((point, at) => {
      if (!(stated[at] > 1e-9)) return;
      totals[point] += stated[at];
      addInfluence(indices, weights, point * 4, joint, stated[at]);
    });
  }

  let [crowded, worst, own] = [0, 0, -1];
  for (let point = 0, first = 0; point < pointCount; point++, first += 4) {
    const kept = weights[first] + weights[first + 1] + weights[first + 2] + weights[first + 3];
    if (kept === 0) {
      if (own < 0) own = joints.push({ matrix: IDENTITY }) - 1;
      [indices[first], weights[first]] = [own, 1];
      continue;
    }
    for (let slot = first; slot < first + 4; slot++) weights[slot] /= kept;
    const lost = 1 - kept / totals[point];
    if (lost > 0.001) [crowded, worst] = [crowded + 1, Math.max(worst, lost)];
  }
  if (crowded > 0) {
    const message = `kept the four strongest joints of ${counted(crowded, 'point')}; the others had up to ${formatPercent(worst)} of the weight`;
    report({ code: 'INPUT_DROPPED', severity: worst > NOTABLE_SHARE ? 'warning' : 'info', place, message });
  }
  return { joints, indices, weights };
}

/** Adds to the joint's own slot, or else takes the weakest one if it is weaker. */
function addInfluence(indices: Uint16Array, weights: Float32Array, first: number, joint: number, weight: number): void {
  let weakest = first;
  for (let slot = first; slot < first + 4; slot++) {
    if (indices[slot] === joint && weights[slot] > 0) return void (weights[slot] += weight);
    if (weights[slot] < weights[weakest]) weakest = slot;
  }
  if (weight <= weights[weakest]) return;
  indices[weakest] = joint;
  weights[weakest] = weight;
}
