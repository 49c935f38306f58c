import { Primitive, type Document, type Node } from '@gltf-transform/core';
import { isInstanced } from '../../scene/instances.js';
import { listLevelNodes } from '../../scene/levels.js';
import type { Finding } from '../../support/findings.js';
import { placeName } from '../../support/text.js';
import type { Target } from '../target.js';
import { firstOf, FIT } from './rule.js';

const primitivesOf = (node: Node): Primitive[] => node.getMesh()?.listPrimitives() ?? [];

/** Names the places in a document, of which these nodes are drawn, that have a feature. */
type Finder = (document: Document, drawn: Set<Node>) => string[];

const nodesWhere =
  (hasIt: (node: Node) => unknown): Finder =>
  (document, drawn) =>
    document
      .getRoot()
      .listNodes()
      .flatMap((node, index) => (drawn.has(node) && hasIt(node) ? placeName('node', node.getName(), index) : []));

const drawing = (hasIt: (primitive: Primitive) => unknown): Finder =>
  nodesWhere((node) => primitivesOf(node).some(hasIt));

const findDoubleSided: Finder = (document, drawn) => {
  const materials = new Set([...drawn].flatMap(primitivesOf).map((primitive) => primitive.getMaterial()));
  return document
    .getRoot()
    .listMaterials()
    .flatMap((material, index) =>
      materials.has(material) && material.getDoubleSided() ? placeName('material', material.getName(), index) : [],
    );
};

const FEATURES = {
  POINTS_OR_LINES: ['points or lines', drawing((primitive) => primitive.getMode() < Primitive.Mode.TRIANGLES)],
  SECOND_UV_SET: ['a second UV set', drawing((primitive) => primitive.getAttribute('TEXCOORD_1'))],
  MORPH_TARGETS: ['morph targets', drawing((primitive) => primitive.listTargets().length)],
  NEGATIVE_SCALE: ['a negative scale', nodesWhere((node) => node.getScale().some((value) => value < 0))],
  GPU_INSTANCING: ['GPU instancing', nodesWhere(isInstanced)],
  DOUBLE_SIDED: ['double-sided', findDoubleSided],
} satisfies Record<string, [string, Finder]>;

/** An error for each of these features that the model has. */
export function* findUnsupported(
  document: Document,
  { words }: Target,
  codes: readonly (keyof typeof FEATURES)[],
): Iterable<Finding> {
  const drawn = new Set(listLevelNodes(document).flat());
  for (const code of codes) {
    const [feature, find] = FEATURES[code];
    const places = find(document, drawn);
    const message = `${feature}, which ${words.name} does not support`;
    if (places.length > 0) yield { code, severity: 'error', place: firstOf(places), message, remedy: FIT };
  }
}
