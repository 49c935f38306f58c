/** Finds the ambient occlusion at the vertices of a mesh, and adds vertices where its triangles are too large to follow it. */
import { countVertices, nextCorner, positionsOf, triangleAreas, type Geometry } from '../../mesh/geometry.js';
import { splitEdges } from '../../mesh/split-edges.js';
import { groupBy } from '../../support/collections.js';
import { add, faceVector, length, normalize, scale, subtract, vectorAt, type vec3 } from '../../support/matrix.js';
import { TUNING } from '../tuning.js';
import type { OpennessProbe, Spot } from './openness.js';

const MAX_ROUNDS = 20;
/** A spot lies this share of the reach inside its triangle. On the very edge, it would be in the wall that meets it there. */
const INSET = 0.02;

/** Attributes that a mesh needs here: its positions and normals on the surface, and a triangle of that at each vertex. */
export const [PLACE, UP, TRIANGLE] = ['_PLACE', '_UP', '_ID_TRIANGLE'];

/** The meshes share the spare triangles, the worst edges first. Returns them with the openness at each vertex. */
export async function shadeVertices(
  meshes: { geometry: Geometry; canSplit: boolean }[],
  probe: OpennessProbe,
  reach: number,
  spare: number,
): Promise<{ geometry: Geometry; openness: number[] }[]> {
  const { miss: allowed, shortest, longest } = TUNING.occlusion;
  const results = meshes.map(({ geometry, canSplit }) => ({
    geometry,
    canSplit,
    openness: [] as number[],
    settled: 0,
  }));
  for (let round = 0, open = results; open.length > 0; round++) {
    const atVertices = await probeEach(
      probe,
      open.map(({ geometry, openness }) => listVertexSpots(geometry, openness.length, reach)),
    );
    open.forEach((mesh, n) => (mesh.openness = mesh.openness.concat(Array.from(atVertices[n]))));
    open = round < MAX_ROUNDS && spare > 1 ? open.filter(({ canSplit }) => canSplit) : [];

    const edges = open.map(({ geometry, settled }) => listLongEdges(geometry, settled, shortest * reach));
    const spots = open.map(({ geometry }, n) =>
      edges[n].flatMap(({ corner }) => TRIALS.map((weights) => spotOn(geometry, corner, weights, reach))),
    );
    const atTrials = await probeEach(probe, spots);
    const coarse = open.flatMap((mesh, n) =>
      edges[n].flatMap(({ corner, size }, k) => {
        const known = cornersFrom(corner).map((at) => mesh.openness[mesh.geometry.indices[at]]);
        const misses = TRIALS.map((weights, trial) =>
          Math.abs(atTrials[n][k * TRIALS.length + trial] - weigh(known, weights)),
        );
        // Something small may stand between the trials of a large triangle.
        const miss = Math.max(...misses, size > longest * reach ? allowed : 0);
        return miss >= allowed ? { mesh, corner, harm: miss * size } : [];
      }),
    );
    // A split edge has a triangle on each side.
    const chosen = groupBy(coarse.sort((a, b) => b.harm - a.harm).slice(0, Math.floor(spare / 2)), ({ mesh }) => mesh);
    open = [];
    for (const [mesh, own] of chosen) {
      const next = splitEdges(
        mesh.geometry,
        own.map(({ corner }) => corner),
      );
      const added = (next.indices.length - mesh.geometry.indices.length) / 3;
      if (added > spare) continue;
      spare -= added;
      open.push(Object.assign(mesh, { geometry: next, settled: mesh.openness.length }));
    }
  }
  return results;
}

/** The weights of a triangle's corners, from the start of its longest edge: the middles of its edges, and its own. */
const TRIALS: vec3[] = [
  [0.5, 0.5, 0],
  [0, 0.5, 0.5],
  [0.5, 0, 0.5],
  [1 / 3, 1 / 3, 1 / 3],
];

const cornersFrom = (corner: number): number[] => [corner, nextCorner(corner), nextCorner(nextCorner(corner))];
const weigh = (values: number[], weights: vec3): number =>
  values[0] * weights[0] + values[1] * weights[1] + values[2] * weights[2];

async function probeEach(probe: OpennessProbe, lists: Spot[][]): Promise<Float32Array[]> {
  const answers = await probe(lists.flat());
  let end = 0;
  return lists.map(({ length: count }) => answers.subarray(end, (end += count)));
}

function spotOn({ indices, attributes }: Geometry, corner: number, weights: vec3, reach: number): Spot {
  const [places, ups] = [PLACE, UP].map((name) => attributes.get(name)?.values);
  const vertices = cornersFrom(corner).map((at) => indices[at]);
  const mix = (values: Float32Array, shares: vec3): vec3 =>
    [0, 1, 2].map((axis) =>
      weigh(
        vertices.map((vertex) => values[3 * vertex + axis]),
        shares,
      ),
    ) as vec3;
  const point = mix(places!, weights);
  const inward = subtract(mix(places!, TRIALS[3]), point);
  const up = ups ? mix(ups, weights) : normalize(faceVector(places!, indices, corner - (corner % 3)));
  const inset = scale(inward, Math.min((INSET * reach) / length(inward), 0.5));
  return [...add(point, inset), ...up, attributes.get(TRIANGLE)!.values[vertices[0]]];
}

/** For the vertices from `first` on, a spot on the largest triangle at each. */
function listVertexSpots(geometry: Geometry, first: number, reach: number): Spot[] {
  const { indices } = geometry;
  const areas = triangleAreas(positionsOf(geometry), indices);
  const corners = new Int32Array(countVertices(geometry) - first).fill(-1);
  indices.forEach((vertex, corner) => {
    const best = corners[vertex - first];
    if (vertex >= first && (best < 0 || areas[Math.floor(corner / 3)] > areas[Math.floor(best / 3)]))
      corners[vertex - first] = corner;
  });
  return Array.from(corners, (corner) => spotOn(geometry, corner, [1, 0, 0], reach));
}

/** The longest edge of each triangle that has a vertex from `first` on, if it is over `shortest`. */
function listLongEdges(
  { indices, attributes }: Geometry,
  first: number,
  shortest: number,
): { corner: number; size: number }[] {
  const places = attributes.get(PLACE)!.values;
  const edges = [];
  for (let at = 0; at < indices.length; at += 3) {
    if (Math.max(indices[at], indices[at + 1], indices[at + 2]) < first) continue;
    const sizes = cornersFrom(at).map((corner) =>
      length(subtract(vectorAt(places, indices[corner]), vectorAt(places, indices[nextCorner(corner)]))),
    );
    const size = Math.max(...sizes);
    if (size > shortest) edges.push({ corner: at + sizes.indexOf(size), size });
  }
  return edges;
}
