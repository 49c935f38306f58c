/** A NURBS surface as triangles, at the density that its file asks for. */
import { trianglesAsPolygons } from '../../mesh/normals.js';
import { reverseWinding } from '../../mesh/geometry.js';
import { invalid } from '../faults.js';
import { enforceLimit, isModest } from '../limits.js';
import { toNormals, toUvs } from '../polygons/corner-values.js';
import { weldPoints } from '../polygons/weld-points.js';
import { createNurbsBasis, resolveSpanSubdivision, tessellateNurbsSurface } from './babylon.js';
import type { FbxGeometry } from './geometry.js';
import { childOf, numbersOf, type FbxRecord } from './tree.js';

const MAX_ORDER = 32;
const MAX_STEPS = 16;

export function readNurbsGeometry(surface: FbxRecord): FbxGeometry {
  const [orders, counts, steps] = ['NurbsSurfaceOrder', 'Dimensions', 'Step'].map((name) => numbersOf(surface, name));
  const controlPoints = Float64Array.from(numbersOf(surface, 'Points'));
  const isCount = (value: number): boolean => Number.isInteger(value) && value > 0;
  const isSound =
    [0, 1].every((side) => isCount(counts[side]) && isCount(orders[side]) && orders[side] <= MAX_ORDER) &&
    controlPoints.length === counts[0] * counts[1] * 4;
  if (!isSound) throw invalid('its orders or its control points are not valid');

  const [basisU, basisV] = ['KnotVectorU', 'KnotVectorV'].map((name, side) => {
    const knots = Float64Array.from(numbersOf(surface, name));
    if (!knots.every(isModest)) throw invalid('its knots are not finite');
    return createNurbsBasis(orders[side], String(childOf(surface, 'Form')?.values[side]), knots);
  });
  const [stepU, stepV] = [0, 1].map((side) => Math.min(resolveSpanSubdivision(steps[side] | 0, undefined), MAX_STEPS));
  enforceLimit(
    'unbackedElements',
    basisU.spans.length * stepU * basisV.spans.length * stepV,
    'a NURBS surface needs',
    'points',
  );
  const shape = { basisU, basisV, numU: counts[0], numV: counts[1], controlPoints, flipNormals: false, stepU, stepV };
  const mesh = tessellateNurbsSurface(shape, stepU, stepV);
  if (!mesh || !mesh.positions.every(isModest)) throw invalid('its knots or its control points are not valid');

  const indices = numbersOf(surface, 'FlipNormals')[0] ? reverseWinding(mesh.indices) : mesh.indices;
  const polygons = trianglesAsPolygons(mesh.positions, weldPoints(mesh.positions, indices));
  // The tessellator gives the parameters, and a map spans their whole range.
  const values = mesh.uvs.map((value, at) => {
    const { tMin, tMax } = at % 2 ? basisV : basisU;
    return (value - tMin) / (tMax - tMin);
  });
  const attributes = new Map([
    ['NORMAL', toNormals(polygons, undefined, () => (_face, _other, cosine) => cosine > 0.1)],
    ['TEXCOORD_0', toUvs({ size: 2, values, indices })],
  ]);
  return { polygons, attributes, uvNames: [''], materialIndices: [] };
}
