/** Unwraps triangles, and bakes the source's look onto atlases for them. */
import type { Document, Material } from '@gltf-transform/core';
import { renumber, triangleAreas } from '../../mesh/geometry.js';
import { perpendicular } from '../../mesh/shading.js';
import type { Transfer, TransferTarget } from '../../mesh/tracer/transfer.js';
import { findCharts } from '../../mesh/unwrap/charts.js';
import { estimateTexels, packCharts, type AtlasLayout, type SizedChart } from '../../mesh/unwrap/pack.js';
import { groupBy, sum } from '../../support/collections.js';
import { cross, vectorAt } from '../../support/matrix.js';
import type { AlphaMode } from '../surface/surface.js';
import type { Allowance } from './budget.js';
import { createAtlasMaterials, type PaintedAtlas } from './materials.js';

/** In a surface's frame. Every corner is a vertex of its own. */
export interface BakeMesh extends TransferTarget {
  /** For each corner, a number that is equal where corners are one point. */
  points: Uint32Array;
  alphaModes: AlphaMode[];
}

export interface BakedAtlases {
  /** For each corner. */
  uvs: Float32Array;
  tangents: Float32Array;
  /** For each triangle. */
  materials: Material[];
  atlasCount: number;
  gpuBytes: number;
}

export interface AtlasJob {
  document: Document;
  transfer: Transfer;
  mesh: BakeMesh;
  /** For each triangle, the texels for a unit of length that would do it justice. */
  densities: Float32Array;
  /** For each triangle, whether the source looks the same all over it. */
  areEven?: boolean[];
  allowance: Allowance;
  name: string;
}

/** Undefined where the triangles fall into more charts than the atlases have room for. */
export async function bakeAtlases(job: AtlasJob): Promise<BakedAtlases | undefined> {
  const { document, transfer, mesh, allowance, name } = job;
  const charts = cutCharts(job);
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
  const atlases: PaintedAtlas[] = [];
  for (const layout of layouts) {
    const alphaModes = new Set(Array.from(layout.triangles, (triangle) => mesh.alphaModes[triangle]));
    atlases.push({ images: await transfer.bake(layout, uvs, tangents), alphaModes: [...alphaModes] });
  }

  const { materials: ofAtlases, gpuBytes } = createAtlasMaterials(document, atlases, name, allowance.bytes);
  const materials = new Array<Material>(mesh.alphaModes.length);
  layouts.forEach(({ triangles, size }, n) => {
    for (const triangle of triangles) {
      materials[triangle] = ofAtlases[n].get(mesh.alphaModes[triangle])!;
      for (let at = 6 * triangle; at < 6 * triangle + 6; at++) uvs[at] /= size;
    }
  });
  return { uvs, tangents, materials, atlasCount: layouts.length, gpuBytes };
}

function cutCharts({ mesh, densities, areEven, allowance }: AtlasJob): SizedChart[] {
  const { sources, indices } = renumber(mesh.points, mesh.points.reduce((most, point) => Math.max(most, point), 0) + 1);
  const positions = new Float32Array(3 * sources.length);
  indices.forEach((point, corner) => positions.set(mesh.positions.subarray(3 * corner, 3 * corner + 3), 3 * point));
  const areas = triangleAreas(positions, indices);
  const texelsOf = (triangles: Iterable<number>): number =>
    sum(triangles, (triangle) => areas[triangle] * densities[triangle] ** 2);
  const density = Math.sqrt(Math.min(texelsOf(areas.keys()), allowance.texels / 2) / sum(areas, (area) => area));

  const keys = mesh.alphaModes.map((mode) => ['OPAQUE', 'MASK', 'BLEND'].indexOf(mode));
  const limits = { radius: (0.35 * allowance.size) / density, sliver: 3 / density };
  return findCharts(positions, indices, keys, limits).map((chart) => ({
    chart,
    density: Math.sqrt(texelsOf(chart.triangles) / chart.area) || 0,
    isEven: sum(chart.triangles, (triangle) => (areEven?.[triangle] ? areas[triangle] : 0)) > 0.8 * chart.area,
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
