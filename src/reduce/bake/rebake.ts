/** Bakes submeshes onto shared atlases as they are, with no change to their triangles. */
import type { Material } from '@gltf-transform/core';
import { lookUp, mapTriangles, pickValues, sequence } from '../../mesh/geometry.js';
import { computeCornerNormals, trianglesAsPolygons } from '../../mesh/normals.js';
import { TracedModel } from '../../mesh/tracer/model.js';
import { Transfer } from '../../mesh/tracer/transfer.js';
import { Workspace } from '../../mesh/tracer/workspace.js';
import { findEqualVertices } from '../../mesh/weld.js';
import { StoredMaps } from '../../mesh/tracer/stored-maps.js';
import { Pose } from '../../scene/pose.js';
import { isMorphed, joinSubmeshes, type Level, type Submesh } from '../../scene/submeshes.js';
import { createNumbering, groupBy, sum } from '../../support/collections.js';
import type { Fitting } from '../../stages/fit/reduce-level.js';
import { sourceSizeFor } from '../analysis.js';
import {
  alphaModeOf,
  buildSurface,
  measureArea,
  poseDirections,
  type Piece,
  type Surface,
} from '../surface/surface.js';
import { listShadings, listKinds } from '../surface/trace.js';
import { splitByMaterial } from './bake-faces.js';
import { measureTexelDensity } from './choose-components.js';
import { MAX_ATLASES, type Allowance } from './budget.js';
import { bakeAtlases, type BakeMesh } from './layout.js';

/** A map's texels and the atlas's do not line up, so the atlas needs more to be as sharp. */
const OVERSAMPLING = 1.3;
/** For vertex colours: texels along the side of a triangle. */
const TEXELS_PER_EDGE = 4;

/** One of the submeshes that draw each geometry with each material. */
function listDistinct(submeshes: Submesh[]): Submesh[][] {
  const number = createNumbering();
  return [...groupBy(submeshes, ({ geometry, material }) => [number(geometry), number(material)].join()).values()];
}

function densityOf(piece: Piece, surface: Surface, maxSize: number): number {
  const area = measureArea(piece, surface);
  const ofColors = piece.geometry.attributes.has('COLOR_0')
    ? TEXELS_PER_EDGE * Math.sqrt(piece.geometry.indices.length / 6 / area)
    : 0;
  return Math.max(OVERSAMPLING * measureTexelDensity(piece, surface, maxSize), ofColors || 0);
}

/** For each material, the texels that its submeshes would take on an atlas to lose nothing; the fewest first. */
export function measureTexelNeeds(
  { document }: Level,
  submeshes: Submesh[],
  maxSize: number,
): [Material | null, number][] {
  const surface = buildSurface(
    listDistinct(submeshes).map(([first]) => first),
    Pose.fullSize(document),
  );
  const texelsOf = (piece: Piece): number => measureArea(piece, surface) * densityOf(piece, surface, maxSize) ** 2;
  return [...groupBy(surface.pieces, ({ material }) => material)]
    .map(([material, pieces]): [Material | null, number] => [material, sum(pieces, texelsOf)])
    .sort((a, b) => a[1] - b[1]);
}

/** False, with nothing changed, if the atlases have no room for that many triangles. */
export function rebake(level: Level, chosen: Submesh[], allowance: Allowance, fitting: Fitting): Promise<boolean> {
  const { document } = level;
  const groups = listDistinct(chosen);
  // A `source` of its own tells afterwards which group a result is for.
  const surface = buildSurface(
    groups.map(([first]) => ({ ...first, source: { ...first.source } })),
    Pose.fullSize(document),
  );
  const { pieces, pieceOf, indices } = surface;
  const pieceOfTriangle = mapTriangles(indices, pieceOf);
  const positions = pickValues(surface.positions, 3, indices);
  const normals = computeCornerNormals(trianglesAsPolygons(surface.positions, indices), 'flat');
  for (const piece of pieces) {
    const own = poseDirections(piece, 'NORMAL');
    const corners = indices.subarray(3 * piece.firstTriangle, 3 * piece.firstTriangle + piece.geometry.indices.length);
    if (own)
      normals.set(
        pickValues(
          own,
          3,
          corners.map((vertex) => vertex - piece.firstVertex),
        ),
        9 * piece.firstTriangle,
      );
  }
  const identity = [
    { size: 3, values: surface.positions },
    { size: 1, values: new Float32Array(pieceOf) },
  ];
  const mesh: BakeMesh = {
    ...{ positions, normals, kinds: listKinds(surface), originals: sequence(pieceOfTriangle.length) },
    points: lookUp(indices, findEqualVertices(identity, pieceOf.length)),
    alphaModes: Array.from(pieceOfTriangle, (piece) => alphaModeOf(pieces[piece])),
  };
  const ofPieces = pieces.map((piece) => densityOf(piece, surface, allowance.size));
  const densities = Float32Array.from(pieceOfTriangle, (piece) => ofPieces[piece]);

  return Workspace.use(fitting.pool.forWork(allowance.texels / 2e6), async (workspace) => {
    const maps = StoredMaps.of(workspace, document);
    await maps.load(
      chosen.map(({ material }) => material),
      sourceSizeFor(allowance.size),
    );
    const source = new TracedModel(workspace, {
      ...surface,
      kinds: mesh.kinds,
      shadings: listShadings(surface, maps),
    });
    const atlases = await bakeAtlases({
      document,
      transfer: new Transfer(source, mesh, 0),
      mesh,
      densities,
      allowance,
      name: 'Sheet',
    });
    if (!atlases) return false;
    fitting.atlases.spend(allowance.level, atlases);

    const results = groupBy(
      splitByMaterial(surface, mesh, indices, atlases, /^(JOINTS_|WEIGHTS_|TWO_SIDED)/),
      ({ source }) => source,
    );
    const replacements = new Map(
      groups.flatMap((copies, n) => copies.map((copy) => [copy, results.get(pieces[n].source)!])),
    );
    level.submeshes = level.submeshes.flatMap(
      (submesh) =>
        replacements.get(submesh)?.map(({ geometry, material }) => ({ ...submesh, geometry, material })) ?? submesh,
    );
    const baked = new Set(atlases.materials);
    joinSubmeshes(level, (submesh) => (baked.has(submesh.material!) ? submesh.material : submesh));
    return true;
  });
}

/** How many atlases the chosen submeshes can spread over, if each node draws them all, within a limit on submeshes. */
export function countAtlasesWithin(limit: number, level: Level, chosen: Submesh[]): number {
  const number = createNumbering();
  const holders = new Set(
    chosen.map((submesh) => [number(submesh.node), isMorphed(submesh), alphaModeOf(submesh)].join()),
  );
  const each = Math.floor((limit - level.submeshes.length + chosen.length) / holders.size);
  // What is see-through has an atlas of its own, and is counted among the holders.
  const kinds = new Set(chosen.map((submesh) => alphaModeOf(submesh) === 'OPAQUE')).size;
  return each < 1 ? 0 : Math.min(each + kinds - 1, MAX_ATLASES);
}
