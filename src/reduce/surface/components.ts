/** Finds what hangs together in a surface, and what moves together. */
import { Box } from '../../mesh/box.js';
import { countVertices, listInfluences, lookUp, mapTriangles, triangleAreas } from '../../mesh/geometry.js';
import { mix, scatter } from '../../mesh/hash.js';
import { stitch } from '../../mesh/stitch.js';
import { DisjointSets } from '../../mesh/topology.js';
import { DEFORMING } from '../../mesh/tracer/kernel.generated.js';
import type { Surface } from './surface.js';

export { DEFORMING };

/** A connected set of triangles. */
export interface Component {
  area: number;
  triangleCount: number;
  box: Box;
  /** Components of one group never move against each other, unless it is `DEFORMING`. Group 0 stands still. */
  group: number;
  isKept: boolean;
  isBakeable: boolean;
  isMorphed: boolean;
  /** Its materials blend or cut out. A component never has both such materials and opaque ones. */
  readsAlpha: boolean;
}

export interface Topology {
  components: Component[];
  // For each triangle:
  areas: Float32Array;
  componentOfTriangle: Uint32Array;
  // For each vertex:
  /** The vertex that stands for all those at its point. */
  points: Uint32Array;
  componentOf: Uint32Array;
  /** A corner that it is, of a triangle with an area if it has one. */
  cornerOf: Uint32Array;
}

export function findComponents(surface: Surface): Topology {
  const { pieces, pieceOf, positions, indices } = surface;
  const { movers, deformations, alphas } = findBodies(surface);
  const points = stitch(positions, indices, [movers, deformations, alphas]);
  const labels = new DisjointSets(points.length).uniteTriangles(lookUp(indices, points)).label();
  const areas = triangleAreas(positions, indices);

  const components: Component[] = [];
  const componentOf = new Uint32Array(points.length);
  const numbers = new Int32Array(points.length).fill(-1);
  const traits = pieces.map(({ isKept, isBakeable, geometry, material }) => ({
    isKept,
    isBakeable,
    isMorphed: geometry.targets.length > 0,
    readsAlpha: material.alphaMode !== 'OPAQUE',
  }));
  for (let vertex = 0; vertex < points.length; vertex++) {
    const label = labels[points[vertex]];
    const own = traits[pieceOf[vertex]];
    const group = deformations[vertex] ? DEFORMING : movers[vertex];
    if (numbers[label] < 0)
      numbers[label] = components.push({ area: 0, triangleCount: 0, box: new Box(), group, ...own }) - 1;
    const component = components[(componentOf[vertex] = numbers[label])];
    if (component.group !== group) component.group = DEFORMING;
    component.box.include(positions, 3 * vertex);
    component.isMorphed ||= own.isMorphed;
    component.isBakeable &&= own.isBakeable;
  }
  const componentOfTriangle = mapTriangles(indices, componentOf);
  const cornerOf = new Uint32Array(points.length);
  for (let triangle = 0; triangle < areas.length; triangle++) {
    const component = components[componentOfTriangle[triangle]];
    component.area += areas[triangle];
    component.triangleCount++;
    for (let corner = 3 * triangle; corner < 3 * triangle + 3; corner++)
      if (areas[triangle] > 0 || !cornerOf[indices[corner]]) cornerOf[indices[corner]] = corner;
  }
  return { components, areas, componentOfTriangle, points, componentOf, cornerOf };
}

/** For each component, `countOf` of its triangles, spread evenly by area. A large triangle comes more than once. */
export function sampleTriangles(
  { components, componentOfTriangle, areas }: Topology,
  countOf: (component: Component, n: number) => number,
): number[][] {
  const steps = Float64Array.from(components, (component, n) => component.area / Math.ceil(countOf(component, n)));
  const due = steps.map((step, n) => step * (0.01 + 0.98 * scatter(n)));
  const samples = components.map((): number[] => []);
  for (let triangle = 0; triangle < areas.length; triangle++) {
    const n = componentOfTriangle[triangle];
    if (!(steps[n] > 0 && areas[triangle] > 0)) continue;
    for (due[n] -= areas[triangle]; due[n] < 0; due[n] += steps[n]) samples[n].push(triangle);
  }
  return samples;
}

/** For each vertex. Two can be welded only where they agree in all three. */
interface Bodies {
  /** The number of what moves it. */
  movers: Float32Array;
  /** A hash of its weights and morph deltas; 0 where it moves rigidly. */
  deformations: Float32Array;
  /** 1 where its material reads alpha. */
  alphas: Float32Array;
}

/** Weights that differ by less than one of so many parts bend alike. */
const WEIGHT_PARTS = 32;
/** The same for morph deltas, as parts of the diagonal. */
const DELTA_PARTS = 1000;

function findBodies({ pieces, pieceOf }: Surface): Bodies {
  const movers = new Float32Array(pieceOf.length);
  const deformations = new Float32Array(pieceOf.length);
  const alphas = new Float32Array(pieceOf.length);
  for (const { geometry, firstVertex, material, mover: own, jointMovers, scale } of pieces) {
    const end = firstVertex + countVertices(geometry);
    movers.fill(own, firstVertex, end);
    alphas.fill(+(material.alphaMode !== 'OPAQUE'), firstVertex, end);
    const influences = jointMovers ? listInfluences(geometry) : [];
    const targets = geometry.targets.map((target) => target.get('POSITION')?.values);
    for (let vertex = 0; influences.length + targets.length > 0 && vertex < countVertices(geometry); vertex++) {
      let mover = -1;
      let blend = 0;
      let isBlended = false;
      for (const { joints, weights } of influences) {
        for (let at = 4 * vertex; at < 4 * vertex + 4; at++) {
          const share = Math.round(weights[at] * WEIGHT_PARTS);
          if (share <= 0) continue;
          const next = jointMovers![joints[at]] ?? own;
          isBlended ||= mover >= 0 && next !== mover;
          mover = Math.max(mover, next);
          blend = (blend + mix(mix(1, next), share)) | 0;
        }
      }
      let hash = isBlended ? blend : 0;
      targets.forEach((deltas, target) => {
        for (let axis = 0; deltas && axis < 3; axis++) {
          const delta = Math.round(DELTA_PARTS * scale * deltas[3 * vertex + axis]);
          if (delta) hash = mix(mix(hash, 3 * target + axis), delta);
        }
      });
      if (mover >= 0) movers[firstVertex + vertex] = mover;
      // A float holds 24 bits exactly.
      if (hash) deformations[firstVertex + vertex] = 1 + (hash >>> 8);
    }
  }
  return { movers, deformations, alphas };
}
