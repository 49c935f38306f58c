/** From a binary or ASCII FBX, of version 6 or 7, to a Document in metres with Y up. */
import type { Document, Node } from '@gltf-transform/core';
import { LOD_GROUP } from '../../scene/level-sets.js';

import { removeUnused } from '../../scene/prune.js';
import { groupBy } from '../../support/collections.js';
import { ConvertError } from '../../support/errors.js';
import type { FindingSink } from '../../support/findings.js';
import { load, type Bytes } from '../../support/lazy-bytes.js';
import { dropped, invalid, listNames, onlyAnimation, reportAllHidden, reportHidden, truncated } from '../faults.js';
import type { ModelFiles } from '../files/model-files.js';
import type { ModelOptions } from '../model-options.js';
import { createDocument } from '../polygons/document.js';
import type { Model } from '../units.js';
import { AnimationBuilder } from './animations.js';
import { parseAsciiFbx } from './ascii.js';
import { parseBinaryFbx } from './binary.js';
import { addCamera, addLight } from './cameras-and-lights.js';
import { buildHierarchy, type ModelNode } from './hierarchy.js';
import { readThresholds } from './lod-group.js';
import { MeshBuilder } from './meshes.js';
import type { FbxObject } from './objects.js';
import { readTakes } from './read-takes.js';
import { FbxScene } from './scene.js';
import { SURFACE_TYPES } from './shapes.js';
import { Space } from './space.js';
import { childOf, type FbxFile } from './tree.js';
import { readUserProperties } from './user-properties.js';
import { findHidden } from './visibility.js';

const OLDEST_VERSION = 6000;

/** Objects that change what is seen or heard, and have no place in the result. */
const UNREAD_KINDS = [
  ['Constraint', 'constraints', 'bake the animation when exporting'],
  ['Audio', 'audio clips', undefined],
] as const;

export async function readFbx(bytes: Bytes, files: ModelFiles, options: ModelOptions): Promise<Model> {
  const { report } = files;
  const scene = new FbxScene(parseFbx(bytes));
  const space = new Space(scene.settings);
  const takes = readTakes(scene, report);
  const document = createDocument();
  const root = document.createNode('RootNode').setRotation(space.rootRotation);
  const byModel = buildHierarchy(document, root, scene, space, takes, report);
  const nodes = [...byModel.values()];

  const meshes = new MeshBuilder(document, byModel, scene, files, options);
  for (const own of listShown(nodes, report)) {
    for (const geometry of surfacesOf(own)) await meshes.add(own, geometry);
    for (const attribute of own.model.inputsOf('NodeAttribute')) {
      if (attribute.type === 'Camera') addCamera(document, own, attribute, report);
      if (attribute.type === 'Light') addLight(document, own, attribute, report);
    }
  }
  meshes.finish();
  if (document.getRoot().listMeshes().length === 0 && !options.isClip)
    throw takes.some(({ channels }) => channels.size > 0)
      ? onlyAnimation()
      : invalid('the file holds no mesh that can be read');
  for (const { model, node, scaled } of nodes) {
    node.setExtras(readUserProperties(model));
    if (model.type === 'LodGroup')
      scaled.setExtras({ ...scaled.getExtras(), [LOD_GROUP]: readThresholds(model, space.metresAUnit) });
  }

  const animations = new AnimationBuilder(document, nodes, meshes.morphs, report, options.isClip);
  for (const take of takes) animations.add(take);
  reportUnread(scene, nodes, report);
  placeInScene(document, root);
  removeUnused(document);
  return { document, metresAUnit: space.metresAUnit };
}

function parseFbx(bytes: Bytes): FbxFile {
  const isBinary = Buffer.from(load(bytes.subarray(0, 18))).toString('latin1') === 'Kaydara FBX Binary';
  const file = isBinary ? parseBinaryFbx(bytes) : parseAsciiFbx(load(bytes));
  if (childOf(file.root, 'Objects') && childOf(file.root, 'Connections')) return file;
  if (!(file.version < OLDEST_VERSION)) throw truncated('the file has no objects or no connections, so it is cut off');
  throw new ConvertError('VERSION_UNSUPPORTED', 'the file is older than FBX 6. Export it again as FBX 2011 or later.');
}

function surfacesOf({ model }: ModelNode): FbxObject[] {
  return model.inputsOf('Geometry').filter(({ type }) => SURFACE_TYPES.includes(type));
}

/** The home cannot hide a node, so what is hidden at rest is left out. Its node stays: it may be a joint. */
function listShown(nodes: ModelNode[], report: FindingSink): ModelNode[] {
  const hidden = findHidden(nodes);
  const withMeshes = nodes.filter((own) => surfacesOf(own).length > 0);
  if (withMeshes.length > 0 && withMeshes.every((own) => hidden.has(own))) {
    reportAllHidden(report, 'the FBX');
    return nodes;
  }
  for (const { model } of withMeshes.filter((own) => hidden.has(own))) reportHidden(report, model.place('mesh'));
  return nodes.filter((own) => !hidden.has(own));
}

function reportUnread(scene: FbxScene, nodes: ModelNode[], report: FindingSink): void {
  const others = nodes.flatMap(({ model }) =>
    model
      .inputsOf('Geometry')
      .flatMap(({ type }) => (SURFACE_TYPES.includes(type) ? [] : [{ type, name: model.name }])),
  );
  for (const [type, own] of groupBy(others, ({ type }) => type)) {
    dropped(report, 'the FBX', `left out its ${type} geometry: ${listNames(own.map(({ name }) => name))}`);
  }
  for (const [kind, what, remedy] of UNREAD_KINDS) {
    const names = scene.list(kind).map(({ name }) => name);
    const message = `left out its ${what}: ${listNames(names)}`;
    if (names.length > 0) report({ code: 'INPUT_DROPPED', severity: 'warning', place: 'the FBX', message, remedy });
  }
}

/** The home counts nodes, so the root stays only to turn the axes, or as the one root that a skin's joints need. */
function placeInScene(document: Document, root: Node): void {
  const tops = root.listChildren();
  const isNeeded =
    Math.abs(root.getRotation()[3]) < 1 - 1e-9 || (tops.length > 1 && document.getRoot().listSkins().length > 0);
  if (!isNeeded) root.dispose();
  for (const top of isNeeded ? [root] : tops) document.getRoot().getDefaultScene()!.addChild(top);
}
