/** Far coordinates. three.js's loaders round to floats before an origin can be taken off, so the readers are our own. */
import type { Document, Mesh, Node } from '@gltf-transform/core';
import type { Polygons } from '../../mesh/normals.js';
import { transformPoint, type mat4, type vec3 } from '../../support/matrix.js';

/** Beyond this, floats are more than 0.06 mm apart. */
export const FAR_METRES = 1000;
/** At this many times its own size from zero, a mesh is left with about a thousand steps across. */
const FAR_SIZES = 10_000;
/** Within this many, it would gain only a bit or two. */
const NEAR_SIZES = 4;

/**
 * What to take off a mesh's positions before they are rounded to 32-bit floats, and to give to its node, whose
 * translation keeps all its digits. Zero, but for a mesh that lies far out, as one at map coordinates does.
 */
export function findOrigin(
  { positions, corners, faceStarts }: Polygons,
  faceLists: Iterable<number>[],
  metresAUnit: number = 1,
): vec3 {
  const min = new Float64Array(3).fill(Infinity);
  const max = new Float64Array(3).fill(-Infinity);
  const centre = (axis: number): number => (min[axis] + max[axis]) / 2;
  const size = (): number => Math.max(max[0] - min[0], max[1] - min[1], max[2] - min[2]);
  const distance = (): number => Math.max(Math.abs(centre(0)), Math.abs(centre(1)), Math.abs(centre(2)));
  for (const faces of faceLists) {
    for (const face of faces) {
      for (let corner = faceStarts[face]; corner < faceStarts[face + 1]; corner++) {
        for (let axis = 0; axis < 3; axis++) {
          const value = positions[corners[corner] * 3 + axis];
          if (value < min[axis]) min[axis] = value;
          if (value > max[axis]) max[axis] = value;
        }
      }
      // No further face can undo this, and most meshes get here with their first few.
      if (distance() <= NEAR_SIZES * size()) return [0, 0, 0];
    }
  }
  const isFar = size() > 0 && (distance() * metresAUnit > FAR_METRES || distance() > FAR_SIZES * size());
  return isFar ? [centre(0), centre(1), centre(2)] : [0, 0, 0];
}

export interface CentredMesh {
  mesh: Mesh;
  /** What was taken off its positions. */
  origin: vec3;
}

/** Gives a mesh and its origin to a node that stands still and has its children already; or, for their sake, to a new child. */
export function attachMesh(document: Document, node: Node, { mesh, origin }: CentredMesh): void {
  if (!origin.some(Boolean)) node.setMesh(mesh);
  else if (node.listChildren().length > 0)
    node.addChild(document.createNode(node.getName()).setTranslation(origin).setMesh(mesh));
  else node.setTranslation(transformPoint(node.getMatrix() as mat4, origin)).setMesh(mesh);
}
