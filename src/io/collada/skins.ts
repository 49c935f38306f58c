/** The joints of a COLLADA skin, and their weights at each point. */
import type { Document, Node } from '@gltf-transform/core';
import { createSkin } from '../../scene/skins.js';
import type { FindingSink } from '../../support/findings.js';
import { IDENTITY, multiply, type mat4 } from '../../support/matrix.js';
import { dropped, invalid, listNames, quoted } from '../faults.js';
import { isModest } from '../limits.js';
import { InfluenceList, MAX_JOINTS, type Influences } from '../motion/influences.js';
import type { XmlElement } from '../xml/tree.js';
import { nameOf, numbersIn, toMatrix, type ColladaFile } from './collada-file.js';

export interface ColladaSkin extends Influences {
  /** A joint with no name stands still, and carries the points that no other does. */
  joints: { name?: string; inverse: mat4 }[];
  /** From the geometry's space to the world, as it stood when it was bound. */
  bindShape: mat4;
}

export function readSkin(
  file: ColladaFile,
  controller: XmlElement,
  pointCount: number,
  report: FindingSink,
): ColladaSkin {
  const [skin, place] = [controller.child('skin')!, `skin ${quoted(nameOf(controller))}`];
  const table = skin.child('vertex_weights');
  const names = file.inputOf(skin.child('joints'), 'JOINT')?.names ?? [];
  const inverses = file.inputOf(skin.child('joints'), 'INV_BIND_MATRIX')?.values ?? [];
  const weights = file.inputOf(table, 'WEIGHT')?.values ?? [];
  const bindShape = skin.child('bind_shape_matrix') ? toMatrix(numbersIn(skin.child('bind_shape_matrix'))) : IDENTITY;
  const joints: ColladaSkin['joints'] = names.map((name, at) => ({
    name,
    inverse: multiply(toMatrix(inverses, 16 * at), bindShape),
  }));
  if (![bindShape, ...joints.map(({ inverse }) => inverse)].every((matrix) => matrix.every(isModest)))
    throw invalid(`${place} has a bind matrix that is missing or not finite`);
  if (joints.length >= MAX_JOINTS) throw invalid(`${place} has more joints than glTF can hold`);

  const offsets = new Map(
    table?.all('input').map(({ attributes }) => [attributes.semantic, Number(attributes.offset ?? 0)]),
  );
  const [stride, pairs] = [1 + Math.max(0, ...offsets.values()), numbersIn(table?.child('v'))];
  const influences = new InfluenceList(pointCount);
  let at = 0;
  for (const [point, count] of numbersIn(table?.child('vcount')).subarray(0, pointCount).entries()) {
    if (!(at + count * stride <= pairs.length)) throw invalid(`${place} has fewer weights than its points need`);
    for (let left = count; left > 0; left--, at += stride) {
      const [joint, weight] = [
        pairs[at + (offsets.get('JOINT') ?? 0)],
        weights[pairs[at + (offsets.get('WEIGHT') ?? 1)]],
      ];
      if (joints[joint] && isModest(weight)) influences.add(point, joint, weight);
    }
  }
  return { joints, bindShape, ...influences.finish(() => joints.push({ inverse: bindShape }) - 1, place, report) };
}

export interface SkinUse {
  node: Node;
  instance: XmlElement;
  skin: ColladaSkin;
  /** From the mesh's positions to those that the skin was bound to. */
  matrix: mat4;
}

/** `nodes` are those of the scene, and `root` is the one above them all. */
export function bindSkin(
  document: Document,
  file: ColladaFile,
  { node, instance, skin, matrix }: SkinUse,
  nodes: Map<XmlElement, Node>,
  root: Node,
  report: FindingSink,
): void {
  const find = createJointFinder(file, instance, [...nodes.keys()]);
  const taken = new Set<Node>();
  const absent: string[] = [];
  const bindings = skin.joints.map(({ name, inverse }) => {
    const found = name === undefined ? undefined : nodes.get(find(name)!);
    if (!found && name !== undefined) absent.push(name);
    // A skin may list a node only once.
    const joint = found && !taken.has(found) ? found : document.createNode(name);
    if (joint !== found) (found ?? root).addChild(joint);
    taken.add(joint);
    return { joint, inverse: multiply(found ? inverse : skin.bindShape, matrix) };
  });
  if (absent.length > 0)
    dropped(
      report,
      `mesh ${quoted(node.getName())}`,
      `its scene lacks the joints ${listNames(absent)}, so what they carry stands still`,
    );
  node.setSkin(createSkin(document, node.getName(), bindings));
}

/** A joint's name is its `sid` below the instance's skeleton, or else any node's id, `sid` or name. */
function createJointFinder(
  file: ColladaFile,
  instance: XmlElement,
  nodes: XmlElement[],
): (name: string) => XmlElement | undefined {
  const skeleton = instance
    .all('skeleton')
    .flatMap(({ text }) => file.find(text, 'node')?.subtree() ?? [])
    .filter(({ name }) => name === 'node');
  const searches = [
    [skeleton, 'sid'],
    [nodes, 'id'],
    [nodes, 'sid'],
    [nodes, 'name'],
  ] as const;
  const byName = new Map(
    searches.flatMap(([among, key]) => among.map((node) => [node.attributes[key], node] as const)).reverse(),
  );
  return (name) => byName.get(name);
}
