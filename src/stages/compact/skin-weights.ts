import type { Accessor, Document, Node, Primitive } from '@gltf-transform/core';
import { Box } from '../../mesh/box.js';
import { createAccessor, listPrimitives, readFloats } from '../../scene/accessors.js';
import type { Extremes } from '../../scene/precision/extremes.js';
import { listBindings } from '../../scene/skins.js';
import { createNumbering, getOrCreate } from '../../support/collections.js';
import { axesOf, length, transformPoint } from '../../support/matrix.js';

const WHOLE = 0xffff;

/** Gives float skin weights 16 bits, except on a mesh whose joints go so far apart that this would show. */
export function quantizeSkinWeights(document: Document, extremes: Extremes): void {
  const tooCoarse = new Set<Primitive>();
  for (const node of extremes.nodes.filter((each) => each.getSkin())) {
    for (const primitive of node.getMesh()?.listPrimitives() ?? []) {
      const influences = 4 * listWeightSemantics(primitive).length;
      if (influences === 0 || !primitive.getAttribute('POSITION')) continue;
      // Rounding shifts at most half a unit of weight between each joint of a vertex and the next.
      const error = ((influences - 1) / 2 / WHOLE) * measureSpread(node, primitive, extremes);
      if (!(error <= extremes.allowedError('motion'))) tooCoarse.add(primitive);
    }
  }

  const number = createNumbering();
  const quantized = new Map<string, Accessor[]>();
  for (const primitive of listPrimitives(document).filter((each) => !tooCoarse.has(each))) {
    const semantics = listWeightSemantics(primitive);
    const sets = semantics.map((semantic) => primitive.getAttribute(semantic)!);
    if (!sets.some((set) => set.getArray() instanceof Float32Array)) continue;
    const accessors = getOrCreate(quantized, sets.map(number).join(), () =>
      roundWeights(sets.map(readFloats)).map((values) => createAccessor(document, 4, values).setNormalized(true)),
    );
    semantics.forEach((semantic, set) => primitive.setAttribute(semantic, accessors[set]));
  }
}

const listWeightSemantics = (primitive: Primitive): string[] =>
  primitive.listSemantics().filter((semantic) => semantic.startsWith('WEIGHTS_'));

/** It rounds each vertex's running total, so that its weights still sum to 1 and a weight of 0 stays 0. */
function roundWeights(sets: Float32Array[]): Uint16Array[] {
  const rounded = sets.map((set) => new Uint16Array(set.length));
  for (let first = 0; first < sets[0].length; first += 4) {
    let total = 0;
    for (const set of sets) for (let at = first; at < first + 4; at++) total += set[at];
    let running = 0;
    let given = 0;
    sets.forEach((set, n) => {
      for (let at = first; at < first + 4; at++) {
        running += set[at];
        rounded[n][at] = Math.round((WHOLE * running) / total) - given;
        given += rounded[n][at];
      }
    });
  }
  return rounded;
}

/** An upper bound on the distance between the places where two joints of a node's skin ever put one vertex. */
function measureSpread(node: Node, primitive: Primitive, extremes: Extremes): number {
  const bindings = listBindings(node.getSkin()!);
  const box = Box.around(readFloats(primitive.getAttribute('POSITION')!));
  const radius = box.diagonal / 2 + extremes.morphReachOf(node, primitive);

  // What moves all the joints alike, such as a walk across the scene, spreads nothing.
  const jointsBelow = new Map<Node, number>();
  for (const { joint } of bindings)
    for (let at: Node | null = joint; at; at = extremes.parentOf(at))
      jointsBelow.set(at, (jointsBelow.get(at) ?? 0) + 1);
  const bonesTo = new Map<Node | null, number>();
  for (const bone of extremes.nodes.filter((each) => (jointsBelow.get(each) ?? Infinity) < bindings.length)) {
    const parent = extremes.parentOf(bone);
    bonesTo.set(bone, (bonesTo.get(parent) ?? 0) + extremes.stretchOf(parent) * extremes.largest(bone, 'translation'));
  }

  const reaches = bindings.map(({ joint, inverse }) => {
    const fromJoint = length(transformPoint(inverse, box.center)) + radius * Math.max(...axesOf(inverse).map(length));
    return (bonesTo.get(joint) ?? 0) + extremes.stretchOf(joint) * fromJoint;
  });
  return 2 * reaches.reduce((most, reach) => Math.max(most, reach), 0);
}
