/** From a STEP or IGES file to a Document: one node for each placed part, and one mesh for its copies that look alike. */
import type { Node } from '@gltf-transform/core';
import { dropped, invalid, listNames, reportAllHidden, reportHidden } from '../faults.js';
import type { ModelFiles } from '../files/model-files.js';
import { toSingleBytes } from '../files/text.js';
import type { ModelOptions } from '../model-options.js';
import { createDocument } from '../polygons/document.js';
import { checkExpansion, setTransform } from '../polygons/node-tree.js';
import { attachMesh } from '../polygons/origin.js';
import { METRES_IN, toModel, type Model } from '../units.js';
import { BodyMeshes } from './bodies.js';
import { readIgesUnit } from './iges-unit.js';
import { OpenCascade } from './open-cascade.js';
import { copyOf, resolveLook, toPart, type Copy, type Part, type Style } from './parts.js';
import { readStep } from './step/read-step.js';

const PLACE = 'the assembly';

export async function readCad(
  format: 'step' | 'iges',
  bytes: Uint8Array,
  files: ModelFiles,
  options: ModelOptions,
): Promise<Model> {
  const library = new OpenCascade(options);
  try {
    const { roots, millimetresAUnit } = await (format === 'iges' ? readIges : readStep)(bytes, library, files);
    return { ...buildModel(roots, files), metresAUnit: millimetresAUnit * METRES_IN.mm };
  } finally {
    await library.close();
  }
}

async function readIges(bytes: Uint8Array, library: OpenCascade): ReturnType<typeof readStep> {
  const text = toSingleBytes(bytes);
  const millimetresAUnit = readIgesUnit(text);
  return { roots: (await library.tessellate('Iges', text)).map((shape) => copyOf(toPart(shape))), millimetresAUnit };
}

function buildModel(roots: Copy[], files: ModelFiles, showsHidden: boolean = false): Model {
  const { report } = files;
  checkExpansion(
    roots.map(({ part }) => part),
    ({ copies }) => copies.map(({ part }) => part),
    ({ name }) => name,
  );
  const document = createDocument();
  const meshes = new BodyMeshes(document);
  const empty = new Set<string>();
  const path = new Set<Part | Copy>();
  const build = (copy: Copy, outer: Style[]): Node[] => {
    const { part } = copy;
    const name = copy.name || part.name || files.name;
    const inherited = [...outer, ...copy.styles];
    path.add(copy).add(part);
    const children = part.copies.flatMap((child) => build(child, inherited));
    const mesh = meshes.of(part, name, (styles) => {
      const look = resolveLook([...inherited, ...styles], path);
      return showsHidden ? { ...look, isHidden: false } : look;
    });
    path.delete(copy);
    path.delete(part);
    // A product that is placed nowhere and has no shape is no part: CAD programs list their materials so.
    const isEmpty = part.copies.length === 0 && part.bodies.every(({ indices }) => indices.length === 0);
    if (isEmpty && path.size > 0) empty.add(name);
    if (!mesh && children.length === 0) return [];
    const node = document.createNode(name);
    const holder = setTransform(document, node, copy.matrix);
    for (const child of children) holder.addChild(child);
    if (mesh) attachMesh(document, holder, mesh);
    return [node];
  };
  const nodes = roots.flatMap((root) => build(root, []));
  if (nodes.length === 0 && meshes.hidden.size > 0) {
    reportAllHidden(report, PLACE);
    return buildModel(roots, files, true);
  }
  if (nodes.length === 0)
    throw invalid('the file holds no surface that can be read, and curves and points are not drawn');
  for (const node of nodes) document.getRoot().getDefaultScene()!.addChild(node);
  for (const place of meshes.hidden) reportHidden(report, place);
  if (empty.size > 0)
    dropped(report, PLACE, `left out parts that have no surface that can be read: ${listNames([...empty])}`);
  if (meshes.incomplete.size > 0)
    dropped(report, PLACE, `some faces gave no triangles, and leave gaps in ${listNames([...meshes.incomplete])}`);
  return toModel(document, METRES_IN.mm, 'Z');
}
