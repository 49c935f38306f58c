/** Bakes a surface onto shared atlases as it is, with no change to its triangles. */
import { lookUp, mapTriangles, pickValues, sequence } from '../../mesh/geometry.js';
import { computeCornerNormals, trianglesAsPolygons } from '../../mesh/normals.js';
import { listMaps } from '../../mesh/tracer/material.js';
import { TracedModel } from '../../mesh/tracer/model.js';
import { storeMaps } from '../../mesh/tracer/stored-maps.js';
import { Workspace } from '../../mesh/tracer/workspace.js';
import { findEqualVertices } from '../../mesh/weld.js';
import type { WorkerPool } from '../../support/pool.js';
import type { ReducedMesh } from '../simplify/meshes.js';
import { measureArea, type Piece, type Surface } from '../surface/surface.js';
import { describeForTracer } from '../surface/trace.js';
import type { Effort } from '../tuning.js';
import { sourceSizeFor, type Allowance } from './budget.js';
import { measureTexelDensity } from './choose-components.js';
import { planAtlases, type BakeMesh } from './layout.js';
import type { Atlas } from './materials.js';
import { paintAtlases } from './paint.js';

/** A map's texels and the atlas's do not line up, so the atlas needs more to be as sharp. */
const OVERSAMPLING = 1.3;
/** For vertex colours: texels along the side of a triangle. */
const TEXELS_PER_EDGE = 4;

/** The texels for a unit of length that a piece needs on an atlas, to lose nothing. */
export function densityOf(piece: Piece, maxSize: number): number {
  const { geometry } = piece;
  const ofColors = geometry.attributes.has('COLOR_0') && Math.sqrt(geometry.indices.length / 6 / measureArea(geometry));
  return Math.max(OVERSAMPLING * measureTexelDensity(piece, maxSize), TEXELS_PER_EDGE * (ofColors || 0));
}

/** Those that a piece would take on an atlas, to lose nothing. */
export const countNeededTexels = (piece: Piece, maxSize: number): number =>
  measureArea(piece.geometry) * densityOf(piece, maxSize) ** 2;

/** Undefined if the atlases have no room for that many triangles. */
export function rebakeSurface(
  surface: Surface,
  allowance: Allowance,
  effort: Effort,
  pool: WorkerPool,
): Promise<{ meshes: ReducedMesh[]; atlases: Atlas[] } | undefined> {
  const { pieces, pieceOf, positions, indices } = surface;
  const normals = computeCornerNormals(trianglesAsPolygons(positions, indices), 'flat');
  pieces.reduce((corner, { geometry }) => {
    const own = geometry.attributes.get('NORMAL');
    if (own) normals.set(pickValues(own.values, 3, geometry.indices), 3 * corner);
    return corner + geometry.indices.length;
  }, 0);
  const identity = [
    { size: 3, values: positions },
    { size: 1, values: new Float32Array(pieceOf) },
  ];
  const pieceOfTriangle = mapTriangles(indices, pieceOf);
  const ofPieces = pieces.map((piece) => densityOf(piece, allowance.size));

  return Workspace.use(pool.forWork(allowance.texels / 2e6), async (workspace) => {
    const maps = pieces.flatMap(({ material }) => listMaps(material));
    const source = describeForTracer(surface, await storeMaps(workspace, maps, sourceSizeFor(allowance.size)));
    const mesh: BakeMesh = {
      ...{ normals, kinds: source.kinds, sources: indices, originals: sequence(pieceOfTriangle.length), reach: 0 },
      positions: pickValues(positions, 3, indices),
      points: lookUp(indices, findEqualVertices(identity, pieceOf.length)),
      alphaModes: Array.from(pieceOfTriangle, (piece) => pieces[piece].material.alphaMode),
    };
    const densities = Float32Array.from(pieceOfTriangle, (piece) => ofPieces[piece]);
    const plan = planAtlases(surface, mesh, densities, allowance);
    return (
      plan && {
        meshes: plan.meshes,
        atlases: await paintAtlases(new TracedModel(workspace, source), plan, { contrast: effort.edgeContrast }),
      }
    );
  });
}
