/** Asks by rays which faces can be seen. A face is one side of a triangle: number 2n is its front, and 2n + 1 its back. */
import { pickValues } from '../../mesh/geometry.js';
import { BACK_DRAWN, type TracedModel } from '../../mesh/tracer/model.js';
import { DEFORMING } from '../surface/components.js';
import type { Viewer } from './viewer.js';

export const frontOf = (triangle: number): number => 2 * triangle;
export const backOf = (triangle: number): number => 2 * triangle + 1;
export const triangleOf = (face: number): number => face >> 1;
export const isBack = (face: number): boolean => (face & 1) === 1;

/** The corners of each face, wound as it is seen. */
export function listCorners(indices: Uint32Array, faces: number[]): Uint32Array {
  const corners = pickValues(indices, 3, faces.map(triangleOf));
  faces.forEach((face, n) => isBack(face) && corners.subarray(3 * n + 1, 3 * n + 3).reverse());
  return corners;
}

/** The faces of these triangles that the model draws. */
export function listDrawnFaces({ kinds }: TracedModel, triangles: Iterable<number>): number[] {
  const faces: number[] = [];
  for (const triangle of triangles) {
    if (kinds[triangle]) faces.push(frontOf(triangle));
    if (kinds[triangle] & BACK_DRAWN) faces.push(backOf(triangle));
  }
  return faces;
}

function cast(
  name: 'probeVisible' | 'probeExposure',
  model: TracedModel,
  viewer: Pick<Viewer, 'address'>,
  faces: number[],
  raysFor: (face: number) => number,
): Promise<Float32Array> {
  const questions = new Uint32Array(2 * faces.length);
  faces.forEach((face, n) => {
    questions[2 * n] = face;
    questions[2 * n + 1] = Math.ceil(raysFor(face));
  });
  return model.probe(name, questions, faces.length, { viewer: viewer.address });
}

/** For each face, how much of it is seen in the model's own pose: about 1 from outside, where nothing hides it. */
export function measureFaceExposures(
  model: TracedModel,
  viewer: Pick<Viewer, 'address'>,
  faces: number[],
  rays: number,
): Promise<Float32Array> {
  return cast('probeExposure', model, viewer, faces, () => rays);
}

/**
 * The faces from which a ray reaches the viewer. A visible face stops at its first such ray, so only the hidden ones are
 * costly. The model needs its tree. Faces that bend are tried in each further pose too.
 */
export async function findVisibleFaces(
  model: TracedModel,
  poses: Float32Array[],
  viewer: Pick<Viewer, 'address'>,
  faces: number[],
  raysFor: (face: number) => number,
): Promise<number[]> {
  const answers = await cast('probeVisible', model, viewer, faces, raysFor);
  for (const pose of poses) {
    const open = [...faces.keys()].filter((n) => !answers[n] && model.mesh.groups![triangleOf(faces[n])] === DEFORMING);
    if (open.length === 0) break;
    const found = await model.workspace.scope(() =>
      cast(
        'probeVisible',
        model.posed(pose).buildTree(),
        viewer,
        open.map((n) => faces[n]),
        (face) => raysFor(face) / 4,
      ),
    );
    open.forEach((n, k) => (answers[n] = found[k]));
  }
  return faces.filter((_, n) => answers[n]);
}
