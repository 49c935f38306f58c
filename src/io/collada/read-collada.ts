/** From a COLLADA file to a Document in metres with Y up. */
import type { Document, Node } from '@gltf-transform/core';
import { removeUnused } from '../../scene/prune.js';
import { createSkin } from '../../scene/skins.js';
import { getOrCreate, memoize } from '../../support/collections.js';
import { multiply, translation } from '../../support/matrix.js';
import { dropped, invalid, listNames, onlyAnimation, passedOver, quoted } from '../faults.js';
import type { ModelFiles } from '../files/model-files.js';
import type { ModelOptions } from '../model-options.js';
import { createDocument } from '../polygons/document.js';
import { checkExpansion, setTransform } from '../polygons/node-tree.js';
import { toModel, type Model } from '../units.js';
import { XmlElement } from '../xml/tree.js';
import { addAnimations } from './animations.js';
import { ColladaFile, nameOf } from './collada-file.js';
import { ColladaMeshes, type InstanceMesh } from './meshes.js';
import { createJointFinder } from './skins.js';
import { matrixOfSteps, readSteps } from './transforms.js';

const PLACE = 'the COLLADA file';

interface Skinned extends Required<Pick<InstanceMesh, 'skin' | 'origin'>> {
  node: Node;
  instance: XmlElement;
}

export async function readCollada(bytes: Uint8Array, files: ModelFiles, options: ModelOptions): Promise<Model> {
  const file = new ColladaFile(bytes);
  const childrenOf = memoize((element: XmlElement): XmlElement[] =>
    element.children.flatMap((child) => {
      if (child.name !== 'instance_node') return child.name === 'node' ? [child] : [];
      const { url = '' } = child.attributes;
      if (!file.find(url, 'node')) dropped(files.report, PLACE, `left out ${quoted(url)}, which is not in this file`);
      return file.find(url, 'node') ?? [];
    }),
  );
  const tops = childrenOf(findScene(file));
  checkExpansion(tops, childrenOf, nameOf);

  const document = createDocument();
  const meshes = new ColladaMeshes(document, file, files, options);
  const [copies, skinned] = [new Map<XmlElement, Node[]>(), [] as Skinned[]];
  const build = async (element: XmlElement): Promise<Node> => {
    const node = document.createNode(nameOf(element));
    const holder = setTransform(document, node, matrixOfSteps(readSteps(element)));
    getOrCreate(copies, element, () => []).push(node);
    for (const instance of element.children.filter(
      ({ name }) => name === 'instance_geometry' || name === 'instance_controller',
    )) {
      const { mesh, origin, skin } = (await meshes.of(instance)) ?? {};
      if (!mesh || !origin) continue;
      let drawer = holder;
      if (holder.getMesh() || (!skin && origin.some(Boolean)))
        holder.addChild((drawer = document.createNode(node.getName()).setTranslation(skin ? [0, 0, 0] : origin)));
      drawer.setMesh(mesh);
      if (skin) skinned.push({ node: drawer, instance, skin, origin });
    }
    for (const child of childrenOf(element)) holder.addChild(await build(child));
    return node;
  };
  let roots: Node[] = [];
  for (const top of tops) roots.push(await build(top));
  if (skinned.length > 0) {
    // The joints of a skin need one root, and a skinned mesh follows nothing else.
    const root = document.createNode(files.name);
    for (const top of roots) root.addChild(top);
    for (const each of skinned) bind(document, file, each, copies, root, files);
    roots = [root];
  }
  for (const root of roots) document.getRoot().getDefaultScene()!.addChild(root);

  meshes.finish();
  addAnimations(document, file, copies, files, options.isClip);
  if (document.getRoot().listMeshes().length === 0 && !options.isClip)
    throw document.getRoot().listAnimations().length > 0 ? onlyAnimation() : invalid('its scene holds no faces');
  const unread = ['camera', 'light'].filter((kind) =>
    [...copies.keys()].some((node) => node.child(`instance_${kind}`)),
  );
  if (unread.length > 0)
    passedOver(files.report, PLACE, `left out its ${unread.map((kind) => `${kind}s`).join(' and ')}`);
  if ([...copies.keys()].some((node) => node.child('skew')))
    dropped(files.report, PLACE, 'left out the "skew" steps of its transforms');
  removeUnused(document);

  const asset = file.root.child('asset');
  const metres = Number(asset?.child('unit')?.attributes.meter?.replace(',', '.'));
  const up = /[XZ](?=_UP)/.exec(asset?.child('up_axis')?.text ?? '')?.[0] as 'X' | 'Z' | undefined;
  return toModel(document, metres > 1e-12 && metres < 1e12 ? metres : 1, up ?? 'Y');
}

/** A library with no scene shows each of its geometries. */
function findScene(file: ColladaFile): XmlElement {
  const named = file.find(file.root.child('scene', 'instance_visual_scene')?.attributes.url, 'visual_scene');
  const scene = named ?? file.list('visual_scene')[0];
  if (scene) return scene;
  const nodes = file
    .list('geometry')
    .map(
      (geometry) =>
        new XmlElement('node', { name: nameOf(geometry) }, [
          new XmlElement('instance_geometry', { url: geometry.attributes.id }),
        ]),
    );
  return new XmlElement('visual_scene', {}, nodes);
}

function bind(
  document: Document,
  file: ColladaFile,
  { node, instance, skin, origin }: Skinned,
  copies: Map<XmlElement, Node[]>,
  root: Node,
  { report }: ModelFiles,
): void {
  const find = createJointFinder(file, instance, [...copies.keys()]);
  const [taken, absent] = [new Set<Node>(), [] as string[]];
  const bindings = skin.joints.map(({ name, inverse }) => {
    const found = name === undefined ? undefined : copies.get(find(name)!)?.[0];
    if (!found && name !== undefined) absent.push(name);
    // A skin may list a node only once.
    const joint = found && !taken.has(found) ? found : document.createNode(name);
    if (joint !== found) (found ?? root).addChild(joint);
    taken.add(joint);
    return { joint, inverse: multiply(found ? inverse : skin.bindShape, translation(origin)) };
  });
  if (absent.length > 0)
    dropped(
      report,
      `mesh ${quoted(node.getName())}`,
      `its scene lacks the joints ${listNames(absent)}, so what they carry stands still`,
    );
  node.setSkin(createSkin(document, node.getName(), bindings));
}
