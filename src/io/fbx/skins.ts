/** The joints of an FBX mesh, and their weights at each point. */
import type { FindingSink } from '../../support/findings.js';
import { IDENTITY, nearlyEqual, type mat4 } from '../../support/matrix.js';

import { dropped, invalid, orLeftOut, quoted } from '../faults.js';
import { isModest } from '../limits.js';
import { InfluenceList, MAX_JOINTS, type Influences } from '../motion/influences.js';
import type { FbxObject } from './objects.js';
import { numbersOf, textOf, type FbxArray } from './tree.js';

export interface Joint {
  /** Undefined for the mesh's own node, which carries the points that no joint does. */
  model?: FbxObject;
  /** From the space of the mesh's node to the joint's, as they stood when they were bound. */
  matrix: mat4;
}

export interface FbxSkin extends Influences {
  name: string;
  joints: Joint[];
}

interface Cluster extends Joint {
  points: FbxArray;
  weights: FbxArray;
}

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
  const influences = new InfluenceList(pointCount);
  for (const { model, matrix, points, weights: stated } of clusters) {
    const known = numberOfModel.get(model);
    const joint =
      known !== undefined && nearlyEqual(joints[known].matrix, matrix) ? known : joints.push({ model, matrix }) - 1;
    numberOfModel.set(model, joint);
    points.forEach((point, at) => influences.add(point, joint, stated[at]));
  }
  return { joints, ...influences.finish(() => joints.push({ matrix: IDENTITY }) - 1, place, report) };
}
