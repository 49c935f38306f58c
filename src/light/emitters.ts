/** Lists the emissive triangles that rays are aimed at, in clusters of those that lie near each other. */
import { Box } from '../mesh/box.js';
import { mapTriangles, triangleAreas } from '../mesh/geometry.js';
import { hashCube } from '../mesh/hash.js';
import { MAX_CLUSTERS, NONE, type Records } from '../mesh/tracer/kernel.generated.js';
import type { TracedModel } from '../mesh/tracer/model.js';
import type { Pointer } from '../mesh/tracer/records.js';
import type { Surface } from '../reduce/surface/surface.js';
import { groupBy, sum } from '../support/collections.js';

export interface Emitters {
  address: Pointer<'Emitters'>;
  /** The luminance of the brightest triangle, or 0. */
  brightest: number;
}

interface Emitter {
  triangle: number;
  power: number;
}

/** What is unlit is dim and often large, and what moves lights only itself, so rays find those by chance alone. */
export async function storeEmitters(surface: Surface, model: TracedModel, metre: number): Promise<Emitters> {
  const { pieces, pieceOf, positions, indices } = surface;
  const { workspace, kinds, triangleCount } = model;
  const glows = pieces.map(({ material }) => !material.isUnlit && material.emissive.some((value) => value > 0));
  const pieceOfTriangle = mapTriangles(indices, pieceOf);
  const triangles = pieceOfTriangle
    .map((_, triangle) => triangle)
    .filter((triangle) => glows[pieceOfTriangle[triangle]] && kinds[triangle] && model.mesh.groups![triangle] === 0);
  const luminances = await model.probe('probeEmission', triangles, triangles.length, {});
  const areas = triangleAreas(positions, indices);
  const emitters = Array.from(triangles, (triangle, n) => ({ triangle, power: luminances[n] * areas[triangle] }));
  const groups = groupByPlace(
    surface,
    emitters.filter(({ power }) => power > 0),
    metre,
  );

  const clusterOf = new Uint32Array(triangleCount).fill(NONE);
  const densities = new Float32Array(triangleCount);
  const sums: number[] = [];
  const total = sum(emitters, ({ power }) => power);
  const clusters = groups.map((group, cluster): Records['Cluster'] => {
    const first = sums.length;
    const power = sum(group, (emitter) => emitter.power);
    const box = new Box();
    let share = 0;
    for (const { triangle, power: own } of group) {
      clusterOf[triangle] = cluster;
      densities[triangle] = own / power / areas[triangle];
      sums.push((share += own / power));
      for (let corner = 0; corner < 3; corner++) box.include(positions, 3 * indices[3 * triangle + corner]);
    }
    return { center: box.center, radius: box.diagonal / 2, power: power / total, first, count: group.length };
  });
  const address = workspace.storeRecord('Emitters', {
    ...{ clusterOf, densities, clusterCount: clusters.length },
    clusters: workspace.storeRecord('Cluster', clusters),
    triangles: Uint32Array.from(groups.flat(), ({ triangle }) => triangle),
    sums: Float32Array.from(sums),
  });
  return { address, brightest: luminances.reduce((most, value) => Math.max(most, value), 0) };
}

function groupByPlace({ positions, indices }: Surface, emitters: Emitter[], metre: number): Emitter[][] {
  for (let side = metre; ; side *= 2) {
    const groups = groupBy(emitters, ({ triangle }) => hashCube(positions, 3 * indices[3 * triangle], side));
    if (groups.size <= MAX_CLUSTERS) return [...groups.values()];
  }
}
