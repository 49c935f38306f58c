/** Finds what hangs together in a surface, and what moves together. */
import type { Node } from '@gltf-transform/core';
import { countVertices, listInfluences, lookUp, triangleAreas } from '../../mesh/geometry.js';
import { mix } from '../../mesh/hash.js';
import { stitch } from '../../mesh/stitch.js';
import { DisjointSets } from '../../mesh/topology.js';
import { movesNode, tracksByNode } from '../../scene/animation/tracks.js';
import { listSubtree } from '../../scene/nodes.js';
import { isMorphed, isRigid, isSkinned, type Level } from '../../scene/submeshes.js';
import { axesOf, length } from '../../support/matrix.js';
import type { NodeTest } from '../../stages/fit/nodes/kept.js';
import { alphaModeOf, type Surface } from './surface.js';

/** The group of all the components that bend. */
export const DEFORMING = 0xffffff;

/** A connected set of triangles. */
export interface Component {
  area: number;
  triangleCount: number;
  /** Components of one group never move against each other, unless it is `DEFORMING`. */
  group: number;
  /** It is on a node that an app may look up, so it is neither left out nor baked into another. */
  isKept: boolean;
  isMorphed: boolean;
  /** Its materials blend or cut out. A component never has both such materials and opaque ones. */
  readsAlpha: boolean;
}

export interface Topology {
  components: Component[];
  /** For each triangle. */
  areas: Float32Array;
  // For each vertex:
  /** The vertex that stands for all those at its point. */
  points: Uint32Array;
  componentOf: Uint32Array;
}

export function findComponents(level: Level, surface: Surface, isKept: NodeTest): Topology {
  const { pieces, pieceOf, positions, indices } = surface;
  const movers = findMovers(level, isKept);
  const bodies = findBodies(surface, movers);
  const points = stitch(positions, indices, bodies);
  const labels = new DisjointSets(points.length).uniteTriangles(lookUp(indices, points)).label();
  const areas = triangleAreas(positions, indices);

  const components: Component[] = [];
  const componentOf = new Uint32Array(points.length);
  const numbers = new Int32Array(points.length).fill(-1);
  const traits = pieces.map((piece) => ({
    isKept: isKept(piece.node),
    isMorphed: isMorphed(piece),
    readsAlpha: alphaModeOf(piece) !== 'OPAQUE',
  }));
  for (let vertex = 0; vertex < points.length; vertex++) {
    const label = labels[points[vertex]];
    const own = traits[pieceOf[vertex]];
    const group = bodies[vertex] < 0 ? DEFORMING : Math.floor(bodies[vertex]);
    if (numbers[label] < 0) numbers[label] = components.push({ area: 0, triangleCount: 0, group, ...own }) - 1;
    const component = components[(componentOf[vertex] = numbers[label])];
    if (component.group !== group) component.group = DEFORMING;
    component.isMorphed ||= own.isMorphed;
  }
  for (let triangle = 0; triangle < areas.length; triangle++) {
    const component = components[componentOf[indices[3 * triangle]]];
    component.area += areas[triangle];
    component.triangleCount++;
  }
  return { components, areas, points, componentOf };
}

/** For each node, a number for the nearest one at or above it that an animation or an app moves; 0 where none does. */
function findMovers({ document, roots }: Level, isKept: NodeTest): Map<Node, number> {
  const tracks = tracksByNode(document);
  const movers = new Map<Node, number>();
  let count = 0;
  for (const node of listSubtree(roots)) {
    if (isKept(node) || tracks.get(node)?.some(movesNode)) movers.set(node, ++count);
    for (const child of node.listChildren()) movers.set(child, movers.get(node) ?? 0);
  }
  return movers;
}

/**
 * A number for each vertex, equal only where two can be welded: its mover, or below zero a hash of its weights and
 * morph deltas. A half is added where its material reads alpha.
 */
function findBodies({ pieces, pieceOf, frame }: Surface, movers: Map<Node, number>): Float32Array {
  const bodies = new Float32Array(pieceOf.length);
  for (const piece of pieces) {
    const { geometry, firstVertex, node, matrixAt } = piece;
    const [own, layer] = [movers.get(node) ?? 0, alphaModeOf(piece) === 'OPAQUE' ? 0 : 0.5];
    bodies.fill(own + layer, firstVertex, firstVertex + countVertices(geometry));
    if (isRigid(piece)) continue;

    const influences = isSkinned(piece) ? listInfluences(geometry) : [];
    const joints =
      node
        .getSkin()
        ?.listJoints()
        .map((joint) => movers.get(joint) ?? 0) ?? [];
    const targets = geometry.targets.map((target) => target.get('POSITION')?.values);
    const steps = (1000 * Math.max(...axesOf(matrixAt(0)).map(length))) / frame.diagonal;
    for (let vertex = 0; vertex < countVertices(geometry); vertex++) {
      let mover = own;
      let hash = 0;
      for (const { joints: numbers, weights } of influences) {
        for (let at = 4 * vertex; at < 4 * vertex + 4; at++) {
          const share = Math.round(weights[at] * 32);
          if (share === 32) mover = joints[numbers[at]] ?? own;
          else if (share > 0) hash = (hash + mix(mix(1, joints[numbers[at]]), share)) | 0;
        }
      }
      targets.forEach((deltas, target) => {
        for (let axis = 0; deltas && axis < 3; axis++) {
          const delta = Math.round(deltas[3 * vertex + axis] * steps);
          if (delta) hash = mix(mix(hash, 3 * target + axis), delta);
        }
      });
      bodies[firstVertex + vertex] = (hash ? -1 - (mix(hash, mover) >>> 10) : mover) + layer;
    }
  }
  return bodies;
}
