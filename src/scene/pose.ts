/** Where nodes and vertices are, at rest or at a moment of an animation. All of it is in doubles. */
import {
  MathUtils,
  type Animation,
  type Document,
  type mat4,
  type Node,
  type Skin,
  type vec3,
  type vec4,
} from '@gltf-transform/core';
import { positionsOf, type Geometry } from '../mesh/geometry.js';
import { groupBy, memoize } from '../support/collections.js';
import { axesOf, cross, determinant, IDENTITY, length, multiply, normalize, scale } from '../support/matrix.js';
import { evaluate, readCurve } from './animation/curve.js';
import { listKeyValues, listTracksOf, tracksByNode, type Track } from './animation/tracks.js';
import { listSubtree } from './nodes.js';
import { blendJoints, listBindings, type Binding } from './skins.js';

export type Trs = [translation: vec3, rotation: vec4, scale: vec3];

/** A geometry as a node draws it. A `Submesh` is one. */
export interface Drawing {
  node: Node;
  /** From the geometry's space to the node's. */
  matrix: mat4;
  geometry: Geometry;
}

/** The value that stands in for a node's own, if any. */
type Override = (node: Node, path: Track['path']) => number[] | undefined;

export function compose(translation: vec3, rotation: vec4, scale: vec3): mat4 {
  return MathUtils.compose(translation, rotation, scale, [...IDENTITY]);
}

/** The nearest translation, rotation and scale. A mirror goes into the scale in X. */
export function toTrs(matrix: mat4): Trs {
  const axes = axesOf(matrix);
  const factors = axes.map(length) as vec3;
  if (determinant(matrix) < 0) factors[0] *= -1;
  const units = axes.map((axis, at) => scale(axis, 1 / (factors[at] || 1)));
  // An axis that is flattened still has a direction, where the other two say.
  const turn = units.map((unit, at) =>
    factors[at] ? unit : normalize(cross(units[(at + 1) % 3], units[(at + 2) % 3]), axesOf(IDENTITY)[at]),
  );
  const rotation: vec4 = [0, 0, 0, 1];
  MathUtils.decompose([...turn.flatMap((axis) => [...axis, 0]), 0, 0, 0, 1] as mat4, [0, 0, 0], rotation, [1, 1, 1]);
  return [
    [matrix[12], matrix[13], matrix[14]],
    rotation.map((value) => value / Math.hypot(...rotation)) as vec4,
    factors,
  ];
}

export function restValue(node: Node, path: Track['path']): number[] {
  if (path === 'weights') return node.getWeights().length ? node.getWeights() : (node.getMesh()?.getWeights() ?? []);
  return path === 'rotation' ? node.getRotation() : path === 'scale' ? node.getScale() : node.getTranslation();
}

/** It remembers what it has worked out, so make a new one once nodes have moved. */
export class Pose {
  readonly #worlds = new Map<Node | null, mat4>([[null, IDENTITY]]);

  /** With no argument, the rest pose. */
  constructor(private readonly override: Override = () => undefined) {}

  /** The pose at a time, in seconds, of an animation; or of those of its tracks that are given. */
  static at(played: Animation | Track[], time: number): Pose {
    const tracks = groupBy(Array.isArray(played) ? played : listTracksOf(played), ({ node }) => node);
    return new Pose((node, path) => {
      const track = tracks.get(node)?.find((candidate) => candidate.path === path);
      return track && evaluate(readCurve(track.channel.getSampler()!), time);
    });
  }

  /**
   * The rest pose, except that no node is squashed: on each axis, one that an animation grows has its full size. One at a
   * scale of 0 has a scale of 1, if it or a node below it is among those that a program may show.
   */
  static fullSize(document: Document, mayBeShown: (node: Node) => boolean = () => false): Pose {
    const tracks = tracksByNode(document);
    return new Pose((node, path) => {
      if (path !== 'scale') return undefined;
      const keys = (tracks.get(node) ?? []).filter((track) => track.path === path).flatMap(listKeyValues);
      return node.getScale().map((rest, axis) => {
        const largest = keys.reduce((most, key) => (Math.abs(key[axis]) > Math.abs(most) ? key[axis] : most), rest);
        if (largest === 0) return Number(keys.length > 0 || listSubtree([node]).some(mayBeShown));
        return Math.abs(largest) > 2 * Math.abs(rest) ? largest : rest;
      });
    });
  }

  /** Whether the node has another scale than at rest. */
  isResized(node: Node): boolean {
    return this.#valueOf(node, 'scale').some((factor, axis) => factor !== node.getScale()[axis]);
  }

  localOf(node: Node): mat4 {
    const trs = (['translation', 'rotation', 'scale'] as const).map((path) => this.#valueOf(node, path));
    return compose(...(trs as Trs));
  }

  /** `Node.getWorldMatrix` walks to the root on every call, which is quadratic on a long chain. */
  worldOf(node: Node): mat4 {
    const path: Node[] = [];
    for (let at: Node | null = node; !this.#worlds.has(at); at = at!.getParentNode()) path.push(at!);
    for (const at of path.reverse())
      this.#worlds.set(at, multiply(this.#worlds.get(at.getParentNode())!, this.localOf(at)));
    return this.#worlds.get(node)!;
  }

  morphWeightsOf(node: Node): number[] {
    return this.#valueOf(node, 'weights');
  }

  /** For each joint, the matrix from the mesh's space to the world. */
  jointMatrices(bindings: Binding[]): mat4[] {
    return bindings.map(({ joint, inverse }) => multiply(this.worldOf(joint), inverse));
  }

  readonly skinMatrices: (skin: Skin) => mat4[] = memoize((skin) => this.jointMatrices(listBindings(skin)));

  /** A function from a vertex to its world matrix. Without a skin, that is the same object for every vertex. */
  vertexMatrices({ node, matrix, geometry }: Drawing): (vertex: number) => mat4 {
    const skin = geometry.attributes.has('JOINTS_0') && node.getSkin();
    if (skin)
      return blendJoints(
        geometry,
        this.skinMatrices(skin).map((joint) => multiply(joint, matrix)),
      );
    const world = multiply(this.worldOf(node), matrix);
    return () => world;
  }

  /** Each vertex in the world, morphed and skinned. */
  positionsOf(drawing: Drawing): Float64Array {
    const points = new Float64Array(positionsOf(drawing.geometry));
    this.morphWeightsOf(drawing.node).forEach((weight, target) => {
      const deltas = weight ? drawing.geometry.targets[target]?.get('POSITION')?.values : undefined;
      if (deltas) for (let at = 0; at < points.length; at++) points[at] += weight * deltas[at];
    });
    const matrixAt = this.vertexMatrices(drawing);
    for (let at = 0; at < points.length; at += 3) {
      const m = matrixAt(at / 3);
      const x = points[at];
      const y = points[at + 1];
      const z = points[at + 2];
      for (let axis = 0; axis < 3; axis++)
        points[at + axis] = m[axis] * x + m[axis + 4] * y + m[axis + 8] * z + m[axis + 12];
    }
    return points;
  }

  #valueOf(node: Node, path: Track['path']): number[] {
    return this.override(node, path) ?? restValue(node, path);
  }
}
