/** Unwraps triangles, and lays their charts out on atlases. */
import {
  lookUp,
  pickVertices,
  renumber,
  sequence,
  triangleAreas,
  TWO_SIDED,
  type Attributes,
  type Geometry,
} from '../../mesh/geometry.js';
import { perpendicular } from '../../mesh/shading.js';
import { ALPHA_MODES, type AlphaMode } from '../../mesh/tracer/material.js';
import type { TransferTarget } from '../../mesh/tracer/transfer.js';
import { findCharts } from '../../mesh/unwrap/charts.js';
import { estimateTexels, packCharts, type AtlasLayout, type SizedChart } from '../../mesh/unwrap/pack.js';
import { weld } from '../../mesh/weld.js';
import { groupBy, sum } from '../../support/collections.js';
import { cross, vectorAt } from '../../support/matrix.js';
import type { ReducedMesh } from '../simplify/meshes.js';
import { carryAttributes, type Surface } from '../surface/surface.js';
import type { Allowance } from './budget.js';

/** Every corner is a vertex of its own. */
export interface BakeMesh extends TransferTarget {
  // For each corner:
  /** A number that is equal where corners are one point. */
  points: Uint32Array;
  /** The surface's vertex that it comes from. */
  sources: Uint32Array;
  // For each triangle:
  alphaModes: AlphaMode[];
  /** Whether it is the back of its source. Without these, a two-sided source stays two-sided. */
  areBacks?: boolean[];
}

export interface AtlasPlan {
  mesh: BakeMesh;
  layouts: AtlasLayout[];
  // For each corner:
  uvs: Float32Array;
  tangents: Float32Array;
  /** One for each piece, atlas and alpha mode. */
  meshes: ReducedMesh[];
  maxBytes: number;
}

/**
 * `densities` has, for each triangle, the texels for a unit of length that would do it justice. Undefined where the
 * triangles fall into more charts than the atlases have room for.
 */
export function planAtlases(
  surface: Surface,
  mesh: BakeMesh,
  densities: Float32Array,
  allowance: Allowance,
): AtlasPlan | undefined {
  const charts = cutCharts(mesh, densities, allowance);
  const uvs = new Float32Array(2 * mesh.points.length);
  const layouts = layOutAtlases(charts, mesh, allowance, uvs);
  if (!layouts) return undefined;

  const tangents = new Float32Array(4 * mesh.points.length);
  for (const { chart } of charts) {
    for (const corner of chart.triangles.flatMap((triangle) => [3 * triangle, 3 * triangle + 1, 3 * triangle + 2])) {
      // On a chart that is projected flat, U grows square to the image's up.
      const normal = vectorAt(mesh.normals, corner);
      tangents.set(perpendicular(cross(chart.up, normal), normal), 4 * corner);
      tangents[4 * corner + 3] = 1;
    }
  }
  const attributes: Attributes = new Map([
    ['POSITION', { size: 3, values: mesh.positions }],
    ['NORMAL', { size: 3, values: mesh.normals }],
    ['TEXCOORD_0', { size: 2, values: uvs }],
    ['TANGENT', { size: 4, values: tangents }],
  ]);
  const pieceOf = (triangle: number): number => surface.pieceOf[mesh.sources[3 * triangle]];
  const meshes = layouts.flatMap(({ triangles }, atlas) =>
    [...groupBy(triangles.toSorted(), (triangle) => pieceOf(triangle) + mesh.alphaModes[triangle]).values()].map(
      (own) => ({
        piece: pieceOf(own[0]),
        geometry: pickTriangles(surface, mesh, attributes, own),
        baked: { atlas, alphaMode: mesh.alphaModes[own[0]] },
      }),
    ),
  );
  return { mesh, layouts, uvs, tangents, meshes: meshes.sort((a, b) => a.piece - b.piece), maxBytes: allowance.bytes };
}

/** Triangles of one piece, with the skin weights and morph targets of their sources. */
function pickTriangles(
  surface: Surface,
  { sources, areBacks }: BakeMesh,
  attributes: Attributes,
  triangles: number[],
): Geometry {
  const corners = Uint32Array.from(triangles.flatMap((triangle) => [3 * triangle, 3 * triangle + 1, 3 * triangle + 2]));
  const own = pickVertices({ indices: corners, attributes, targets: [] }, corners, sequence(corners.length));
  const piece = surface.pieces[surface.pieceOf[sources[corners[0]]]];
  const isCarried = (semantic: string): boolean =>
    /^(JOINTS|WEIGHTS)_/.test(semantic) || (semantic === TWO_SIDED && !areBacks);
  const geometry = carryAttributes(surface, piece, own, lookUp(corners, sources), isCarried);
  for (const { values } of geometry.targets.flatMap((target) => target.get('NORMAL') ?? []))
    for (let at = 0; at < values.length; at++) if (areBacks?.[triangles[Math.floor(at / 9)]]) values[at] *= -1;
  return weld(geometry);
}

function cutCharts(mesh: BakeMesh, densities: Float32Array, allowance: Allowance): SizedChart[] {
  const { sources, indices } = renumber(mesh.points, mesh.points.reduce((most, point) => Math.max(most, point), 0) + 1);
  const positions = new Float32Array(3 * sources.length);
  indices.forEach((point, corner) => positions.set(mesh.positions.subarray(3 * corner, 3 * corner + 3), 3 * point));
  const areas = triangleAreas(positions, indices);
  const texelsOf = (triangles: Iterable<number>): number =>
    sum(triangles, (triangle) => areas[triangle] * densities[triangle] ** 2);
  const density = Math.sqrt(Math.min(texelsOf(areas.keys()), allowance.texels / 2) / sum(areas, (area) => area));

  const keys = mesh.alphaModes.map((mode) => ALPHA_MODES.indexOf(mode));
  const limits = { radius: (0.35 * allowance.size) / density, sliver: 3 / density };
  return findCharts(positions, indices, keys, limits).map((chart) => ({
    chart,
    density: Math.sqrt(texelsOf(chart.triangles) / chart.area) || 0,
  }));
}

/** What is see-through gets atlases of its own, or the mips would eat holes into the solids beside it. */
function layOutAtlases(
  charts: SizedChart[],
  mesh: BakeMesh,
  allowance: Allowance,
  uvs: Float32Array,
): AtlasLayout[] | undefined {
  const kinds = [...groupBy(charts, ({ chart }) => mesh.alphaModes[chart.triangles[0]] === 'OPAQUE').values()]
    .map((own) => ({ charts: own, wanted: estimateTexels(own) }))
    .sort((a, b) => a.wanted - b.wanted);
  if (allowance.atlases < kinds.length) return undefined;
  const layouts: AtlasLayout[] = [];
  let { texels: room, atlases } = allowance;
  for (const [n, { charts: own, wanted }] of kinds.entries()) {
    const share = (room * wanted) / sum(kinds.slice(n), (kind) => kind.wanted);
    const texels = Math.min(wanted, Math.max(share, Math.min(2 * estimateTexels(own, 0), room)));
    // One more atlas is a draw call, and must bring a good part of its texels.
    const count = Math.max(
      Math.min(Math.ceil(texels / allowance.size ** 2 - 0.4), atlases - (kinds.length - 1 - n)),
      1,
    );
    const size = Math.min(Math.max(Math.floor(Math.sqrt(texels / count) / 4) * 4, 16), allowance.size);
    const packed = packCharts(own, size, count, uvs);
    if (!packed) return undefined;
    layouts.unshift(...packed);
    [room, atlases] = [room - packed.length * size * size, atlases - packed.length];
  }
  return layouts;
}
