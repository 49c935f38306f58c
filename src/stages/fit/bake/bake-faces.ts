/** Bakes a source onto the faces of a shape that was reduced from it. */
import {
  lookUp,
  mapTriangles,
  pickValues,
  pickVertices,
  sequence,
  triangleAreas,
  type Attributes,
} from '../../../mesh/geometry.js';
import { computeCornerNormals, trianglesAsPolygons } from '../../../mesh/normals.js';
import { CLEAR, SOLID } from '../../../mesh/tracer/model.js';
import { Transfer } from '../../../mesh/tracer/transfer.js';
import { findEqualVertices, weld } from '../../../mesh/weld.js';
import type { Submesh } from '../../../scene/submeshes.js';
import { groupBy, sum } from '../../../support/collections.js';
import type { Study } from '../sight/study.js';
import { alphaModeOf, type Surface } from '../sight/surface.js';
import type { SeenShape } from '../triangles/faces.js';
import { placeOnPiece } from '../triangles/rebuild.js';
import type { Allowance } from './sheet-budget.js';
import { listSheetAttributes } from './sheet-materials.js';
import { bakeSheets, type BakedSheets, type BakeMesh } from './sheets.js';

/** Faces that meet at less than about 40° are shaded as one surface. */
const SMOOTH_COSINE = 0.75;
/** Texels along the model's diagonal for an exposed surface with ordinary detail, at the best level. */
const DENSITY = 750;
const [ORDINARY_DETAIL, EVEN_DETAIL] = [0.04, 0.004];
/** How far from a face the source is looked for, as a share of the diagonal, at 10,000 triangles. */
const REACH = 0.006;

export interface Baked {
  submeshes: Submesh[];
  sheetCount: number;
  gpuBytes: number;
}

export function bakeFaces(
  study: Study,
  { shape, exposure }: SeenShape,
  faces: number[],
  level: number,
  allowance: Allowance,
): Promise<Baked | undefined> {
  const { surface, shells, shellOf, layers, model, document, viewpoints } = study;
  // A back is a triangle of its own, with texels of its own.
  const corners = Uint32Array.from(
    faces.flatMap((face) =>
      (face & 1 ? [0, 2, 1] : [0, 1, 2]).map((corner) => shape.indices[3 * (face >> 1) + corner]),
    ),
  );
  const sources = lookUp(corners, shape.sources);
  const shellOfFace = mapTriangles(sources, shellOf);
  const identity = [
    { size: 3, values: shape.positions },
    { size: 1, values: new Float32Array(lookUp(shape.sources, shellOf)) },
  ];
  const points = lookUp(corners, findEqualVertices(identity, shape.sources.length));
  const areas = triangleAreas(shape.positions, points);
  const polygons = trianglesAsPolygons(shape.positions, points);
  const mesh: BakeMesh = {
    positions: pickValues(shape.positions, 3, corners),
    // Weighted by area, a large flat face keeps its own normal, and its normal map stays flat.
    normals: computeCornerNormals(polygons, (_, __, cosine) => cosine > SMOOTH_COSINE, undefined, areas),
    points,
    kinds: Uint8Array.from(shellOfFace, (shell) => (layers[shell].isSolid ? SOLID : CLEAR)),
    groups: shellOfFace.map((shell) => shells[shell].group),
    alphaModes: Array.from(shellOfFace, (shell, n) =>
      layers[shell].isSolid ? 'OPAQUE' : alphaModeOf(surface.pieces[surface.pieceOf[sources[3 * n]]]),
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
    const sheets = await bakeSheets({
      document,
      transfer,
      mesh,
      densities,
      areEven: Array.from(details, (detail) => detail < EVEN_DETAIL),
      allowance,
      name: level ? `Baked LOD${level}` : 'Baked',
    });
    return sheets && { ...sheets, submeshes: splitByMaterial(surface, mesh, sources, sheets, /^(JOINTS|WEIGHTS)_/) };
  });
}

/** A submesh for each piece and sheet. `sources` has the surface's vertex for each corner. */
export function splitByMaterial(
  surface: Surface,
  mesh: BakeMesh,
  sources: Uint32Array,
  { materials, uvs, tangents }: BakedSheets,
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
          ...listSheetAttributes(material, uvs, tangents),
        ]);
        const world = pickVertices({ indices: corners, attributes, targets: [] }, corners, sequence(corners.length));
        const submesh = placeOnPiece(surface, surface.pieces[piece], world, lookUp(corners, sources), (semantic) =>
          carried.test(semantic),
        );
        return { ...submesh, material, geometry: weld(submesh.geometry) };
      }),
    );
}
