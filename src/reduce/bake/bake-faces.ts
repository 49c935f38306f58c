/** Plans how the source is baked onto the faces of a shape that was reduced from it. */
import { lookUp, mapTriangles, pickValues, triangleAreas } from '../../mesh/geometry.js';
import { computeCornerNormals, trianglesAsPolygons } from '../../mesh/normals.js';
import { CLEAR, SOLID } from '../../mesh/tracer/model.js';
import { Transfer } from '../../mesh/tracer/transfer.js';
import { findEqualVertices } from '../../mesh/weld.js';
import { sum } from '../../support/collections.js';
import type { Analysis } from '../analysis.js';
import type { Shape } from '../simplify/collapse.js';
import { TUNING, type Effort } from '../tuning.js';
import { traceShape } from '../visibility/trace-shape.js';
import { isBack, listCorners, measureFaceExposures } from '../visibility/rays.js';
import type { Allowance } from './budget.js';
import { planAtlases, type AtlasPlan, type BakeMesh } from './layout.js';

/** What `Transfer.measureDetail` gives for a usual texture. */
const ORDINARY_DETAIL = 0.04;
/** Each level is seen smaller than the one before by about this factor. */
const LEVEL_STEP = 1.7;

export function planBake(
  analysis: Analysis,
  shape: Shape,
  faces: number[],
  allowance: Allowance,
  effort: Effort,
): Promise<AtlasPlan | undefined> {
  const { surface, components, componentOf, roles, model, viewer } = analysis;
  const tuning = TUNING.baking;
  // A back is a triangle of its own, with texels of its own.
  const corners = listCorners(shape.indices, faces);
  const sources = lookUp(corners, shape.sources);
  const componentOfFace = mapTriangles(sources, componentOf);
  const identity = [
    { size: 3, values: shape.positions },
    { size: 1, values: new Float32Array(lookUp(shape.sources, componentOf)) },
  ];
  const points = lookUp(corners, findEqualVertices(identity, shape.sources.length));
  const areas = triangleAreas(shape.positions, points);
  const polygons = trianglesAsPolygons(shape.positions, points);
  const mesh: BakeMesh = {
    points,
    sources,
    positions: pickValues(shape.positions, 3, corners),
    // Weighted by area, a large flat face keeps its own normal, and its normal map stays flat.
    normals: computeCornerNormals(polygons, (_, __, cosine) => cosine > tuning.smoothCosine, undefined, areas),
    kinds: Uint8Array.from(componentOfFace, (component) => (roles[component].isSolid ? SOLID : CLEAR)),
    groups: componentOfFace.map((component) => components[component].group),
    // Fewer triangles lie further from the source.
    reach: tuning.reach * Math.min((10_000 / faces.length) ** 0.3, 4),
    alphaModes: Array.from(componentOfFace, (component, n) =>
      roles[component].isSolid ? 'OPAQUE' : surface.pieces[surface.pieceOf[sources[3 * n]]].material.alphaMode,
    ),
    areBacks: faces.map(isBack),
  };

  return model.workspace.scope(async () => {
    const density = (effort.density * Math.max(1, allowance.size / 1024)) / LEVEL_STEP ** allowance.level;
    const details = await new Transfer(model, mesh).measureDetail(2 / density);
    const exposures = await measureFaceExposures(traceShape(analysis, shape).buildTree(), viewer, faces, 4);
    const typical = sum(areas.keys(), (n) => exposures[n] * areas[n]) / sum(areas, (area) => area) || 1;
    const densities = details.map(
      (detail, n) =>
        density *
        (exposures[n] / typical + 0.02) ** tuning.exposurePower *
        ((detail + 0.002) / ORDINARY_DETAIL) ** tuning.detailPower,
    );
    return planAtlases(surface, mesh, densities, allowance);
  });
}
