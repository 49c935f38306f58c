/** Bakes a source onto the faces of a shape that was reduced from it. */
import {
  lookUp,
  mapTriangles,
  pickValues,
  pickVertices,
  sequence,
  triangleAreas,
  type Attributes,
} from '../../mesh/geometry.js';
import { computeCornerNormals, trianglesAsPolygons } from '../../mesh/normals.js';
import { CLEAR, SOLID } from '../../mesh/tracer/model.js';
import { Transfer } from '../../mesh/tracer/transfer.js';
import { findEqualVertices, weld } from '../../mesh/weld.js';
import type { Submesh } from '../../scene/submeshes.js';
import { groupBy, sum } from '../../support/collections.js';
import type { Analysis } from '../analysis.js';
import { alphaModeOf, type Surface } from '../surface/surface.js';
import type { SeenShape } from '../visibility/faces.js';
import { placeOnPiece } from '../../stages/fit/surface/write.js';
import type { Allowance } from './budget.js';
import { listAtlasAttributes } from './materials.js';
import { bakeAtlases, type BakedAtlases, type BakeMesh } from './layout.js';

/** Faces that meet at less than about 40° are shaded as one surface. */
const SMOOTH_COSINE = 0.75;
/** Texels along the model's diagonal for an exposed surface with ordinary detail, at the best level. */
const DENSITY = 750;
const [ORDINARY_DETAIL, EVEN_DETAIL] = [0.04, 0.004];
/** How far from a face the source is looked for, as a share of the diagonal, at 10,000 triangles. */
const REACH = 0.006;

export interface Baked {
  submeshes: Submesh[];
  atlasCount: number;
  gpuBytes: number;
}

export function bakeFaces(
  analysis: Analysis,
  { shape, exposure }: SeenShape,
  faces: number[],
  level: number,
  allowance: Allowance,
): Promise<Baked | undefined> {
  const { surface, components, componentOf, layers, model, document, viewpoints } = analysis;
  // A back is a triangle of its own, with texels of its own.
  const corners = Uint32Array.from(
    faces.flatMap((face) =>
      (face & 1 ? [0, 2, 1] : [0, 1, 2]).map((corner) => shape.indices[3 * (face >> 1) + corner]),
    ),
  );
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
    positions: pickValues(shape.positions, 3, corners),
    // Weighted by area, a large flat face keeps its own normal, and its normal map stays flat.
    normals: computeCornerNormals(polygons, (_, __, cosine) => cosine > SMOOTH_COSINE, undefined, areas),
    points,
    kinds: Uint8Array.from(componentOfFace, (component) => (layers[component].isSolid ? SOLID : CLEAR)),
    groups: componentOfFace.map((component) => components[component].group),
    alphaModes: Array.from(componentOfFace, (component, n) =>
      layers[component].isSolid ? 'OPAQUE' : alphaModeOf(surface.pieces[surface.pieceOf[sources[3 * n]]]),
    ),
  };

  return model.workspace.scope(async () => {
    const transfer = new Transfer(model, mesh, REACH * Math.min((10_000 / faces.length) ** 0.3, 4));
    const density = (DENSITY * Math.max(1, allowance.size / 1024)) / 1.7 ** level;
    const details = await transfer.measureDetail(2 / density);
    const typical = sum(faces, (face) => exposure.pixels[face]) / sum(areas, (area) => area);
    const densities = details.map((detail, n) => {
      const seen = viewpoints.density
        ? exposure.shares[faces[n]]
        : Math.min((exposure.pixels[faces[n]] + 1) / (typical * areas[n] + 1), 100);
      // The powers are small, since gutters and the mips take back much of what a chart gains from being scaled.
      return density * (seen + 0.005) ** 0.2 * ((detail + 0.002) / ORDINARY_DETAIL) ** 0.15;
    });
    const atlases = await bakeAtlases({
      document,
      transfer,
      mesh,
      densities,
      areEven: Array.from(details, (detail) => detail < EVEN_DETAIL),
      allowance,
      name: level ? `Baked LOD${level}` : 'Baked',
    });
    return atlases && { ...atlases, submeshes: splitByMaterial(surface, mesh, sources, atlases, /^(JOINTS|WEIGHTS)_/) };
  });
}

/** A submesh for each piece and atlas. `sources` has the surface's vertex for each corner. */
export function splitByMaterial(
  surface: Surface,
  mesh: BakeMesh,
  sources: Uint32Array,
  { materials, uvs, tangents }: BakedAtlases,
  carried: RegExp,
): Submesh[] {
  const byPiece = groupBy(materials.keys(), (triangle) => surface.pieceOf[sources[3 * triangle]]);
  return [...byPiece]
    .sort(([a], [b]) => a - b)
    .flatMap(([piece, ofPiece]) =>
      [...groupBy(ofPiece, (triangle) => materials[triangle])].map(([material, triangles]) => {
        const corners = Uint32Array.from(
          triangles.flatMap((triangle) => [3 * triangle, 3 * triangle + 1, 3 * triangle + 2]),
        );
        const attributes: Attributes = new Map([
          ['POSITION', { size: 3, values: mesh.positions }],
          ['NORMAL', { size: 3, values: mesh.normals }],
          ...listAtlasAttributes(material, uvs, tangents),
        ]);
        const world = pickVertices({ indices: corners, attributes, targets: [] }, corners, sequence(corners.length));
        const submesh = placeOnPiece(surface, surface.pieces[piece], world, lookUp(corners, sources), (semantic) =>
          carried.test(semantic),
        );
        return { ...submesh, material, geometry: weld(submesh.geometry) };
      }),
    );
}
