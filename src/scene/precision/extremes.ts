/** Upper bounds on what a document's animations can do, singly or played together. They size the errors of compression. */
import type { Accessor, Document, Node, Primitive } from '@gltf-transform/core';
import { getOrCreate, memoize } from '../../support/collections.js';
import { axesOf, length } from '../../support/matrix.js';
import { readFloats } from '../accessors.js';
import { listControlPoints, readCurve } from '../animation/curve.js';
import { tracksByNode, type Track } from '../animation/tracks.js';
import { measureBounds } from '../bounds.js';
import { listInstances } from '../instances.js';
import { listLevelNodes, listLowerLevels } from '../levels.js';
import { restValue } from '../pose.js';
import { listBindings } from '../skins.js';

/**
 * How far compression may put a vertex from where the source has it, as shares of the model's diagonal. Either its skin
 * or the keys of its nodes move a vertex, so one share serves both. They add up to less than the stated 0.05%, which
 * leaves room for a viewer's own rounding.
 */
const ERROR_SHARES = { positions: 1.5e-4, motion: 3e-4 };

/** The size of a value: how far a translation moves, how much a scale stretches, how many morph targets act at once. */
const SIZE_OF = {
  translation: (value: number[]): number => Math.hypot(...value),
  scale: (value: number[]): number => Math.max(...value.map(Math.abs)),
  weights: (value: number[]): number => value.reduce((total, weight) => total + Math.abs(weight), 0),
};

export class Extremes {
  /** Every node, parents first. */
  readonly nodes: Node[];
  /** Of the shown scene at rest. */
  readonly diagonal: number;
  readonly #parents: Map<Node, Node | null>;
  readonly #tracks: Map<Node, Track[]>;
  readonly #stretches = new Map<Node | null, number>([[null, 1]]);

  constructor(document: Document) {
    this.#parents = findParents(document);
    this.#tracks = tracksByNode(document);
    this.nodes = [...this.#parents.keys()];
    const bounds = measureBounds(listLevelNodes(document)[0]);
    this.diagonal = bounds ? Math.hypot(...bounds.max.map((high, axis) => high - bounds.min[axis])) : 0;
    for (const node of this.nodes)
      this.#stretches.set(node, this.stretchOf(this.parentOf(node)) * this.largest(node, 'scale'));
  }

  /** The distance in the world by which this cause may displace a vertex of a thing of that size. */
  allowedError(cause: keyof typeof ERROR_SHARES, size: number = this.diagonal): number {
    return ERROR_SHARES[cause] * Math.min(size, this.diagonal);
  }

  parentOf(node: Node): Node | null {
    return this.#parents.get(node) ?? null;
  }

  tracksOf(node: Node): Track[] {
    return this.#tracks.get(node) ?? [];
  }

  /** The size of the largest value that a property of the node ever has. */
  largest(node: Node, path: keyof typeof SIZE_OF): number {
    const values = this.tracksOf(node)
      .filter((track) => track.path === path)
      .flatMap(({ channel }) => listControlPoints(readCurve(channel.getSampler()!)));
    return values.reduce((most, value) => Math.max(most, SIZE_OF[path](value)), SIZE_OF[path](restValue(node, path)));
  }

  /** The most that a length in the node's space is stretched on its way to the world. */
  stretchOf(node: Node | null): number {
    return this.#stretches.get(node) ?? 1;
  }

  /** The same for a length in its mesh, which a skin or instances may stretch too. */
  meshStretchOf(node: Node): number {
    const skin = node.getSkin();
    const byJoints = (skin ? listBindings(skin) : []).map(
      ({ joint, inverse }) => this.stretchOf(joint) * Math.hypot(...axesOf(inverse).map(length)),
    );
    const byInstances = listInstances(node).map(([, , scale]) => this.stretchOf(node) * SIZE_OF.scale(scale));
    return [...byJoints, ...byInstances].reduce((most, stretch) => Math.max(most, stretch), 0);
  }

  /** The farthest that the morph targets of a node's mesh carry a vertex, in the mesh's space. */
  morphReachOf(node: Node, primitive: Primitive): number {
    const deltas = primitive.listTargets().flatMap((target) => target.getAttribute('POSITION') ?? []);
    return this.largest(node, 'weights') * deltas.reduce((most, each) => Math.max(most, this.#radiusOf(each)), 0);
  }

  /** For each node, the farthest from its origin that it or a node below it ever stands or draws, in its own space. */
  measureReaches(): Map<Node, number> {
    const reaches = new Map<Node, number>();
    for (const node of this.nodes.toReversed()) {
      const reach = Math.max(reaches.get(node) ?? 0, this.#meshReachOf(node));
      reaches.set(node, reach);
      const parent = this.parentOf(node);
      if (!parent) continue;
      const fromParent = this.largest(node, 'translation') + this.largest(node, 'scale') * reach;
      reaches.set(parent, Math.max(reaches.get(parent) ?? 0, fromParent));
    }
    return reaches;
  }

  #meshReachOf(node: Node): number {
    const radius = (node.getMesh()?.listPrimitives() ?? []).reduce((most, primitive) => {
      const positions = primitive.getAttribute('POSITION');
      return Math.max(most, (positions ? this.#radiusOf(positions) : 0) + this.morphReachOf(node, primitive));
    }, 0);
    return listInstances(node).reduce(
      (most, [at, , scale]) => Math.max(most, length(at) + SIZE_OF.scale(scale) * radius),
      0,
    );
  }

  /** The length of an accessor's longest vector. */
  readonly #radiusOf = memoize((accessor: Accessor): number => {
    const values = readFloats(accessor);
    let most = 0;
    for (let at = 0; at < values.length; at += 3)
      most = Math.max(most, values[at] ** 2 + values[at + 1] ** 2 + values[at + 2] ** 2);
    return Math.sqrt(most);
  });
}

/** Parents come first. A lower level stands under the parent of the node that it replaces. */
function findParents(document: Document): Map<Node, Node | null> {
  const nodes = document.getRoot().listNodes();
  const lower = new Set(nodes.flatMap(listLowerLevels));
  const roots = nodes.filter((node) => !node.getParentNode() && !lower.has(node));
  const parents = new Map<Node, Node | null>(roots.map((root) => [root, null]));
  for (const [node, parent] of parents) {
    for (const child of node.listChildren()) getOrCreate(parents, child, () => node);
    for (const level of listLowerLevels(node)) getOrCreate(parents, level, () => parent);
  }
  return parents;
}
