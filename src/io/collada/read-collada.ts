/** From a COLLADA file, or those that an archive puts together, to a Document in metres with Y up. */
import type { Document } from '@gltf-transform/core';
import { removeUnused } from '../../scene/prune.js';
import { groupBy } from '../../support/collections.js';
import { load } from '../../support/lazy-bytes.js';
import { IDENTITY, multiply, nearlyEqual } from '../../support/matrix.js';
import { inFile, invalid, onlyAnimation } from '../faults.js';
import type { ModelFiles } from '../files/model-files.js';
import { enforceLimit } from '../limits.js';
import type { ModelOptions } from '../model-options.js';
import { createDocument } from '../polygons/document.js';
import { setTransform } from '../polygons/node-tree.js';
import { toModel, type Model } from '../units.js';
import type { ListedModel } from './listed-model.js';
import { ColladaFile } from './collada-file.js';
import { ColladaScene } from './scene.js';
import { matrixOfSpace } from './spaces.js';

export async function readCollada(
  bytes: Uint8Array,
  files: ModelFiles,
  options: ModelOptions,
  { aliases, sceneId }: Partial<ListedModel> = {},
): Promise<Model> {
  const document = createDocument();
  const scene = new ColladaScene(document, new ColladaFile(bytes, aliases), files, options, sceneId);
  for (const root of await scene.createRoots()) document.getRoot().getDefaultScene()!.addChild(root);
  scene.finish();
  finish(document, options);
  return toModel(document, scene.spaces.ofFile.metres, scene.spaces.ofFile.up);
}

/** Each model gets a node that places it. Those of one file share their meshes. */
export async function readListedModels(
  models: ListedModel[],
  open: (path: string) => { files: ModelFiles; name: string },
  options: ModelOptions,
): Promise<Model> {
  const [first] = models;
  if (models.length === 1 && nearlyEqual(first.matrix, IDENTITY)) {
    const { files, name } = open(first.path);
    return inFile(name, () => readCollada(load(files.readModel()), files, options, first));
  }

  const document = createDocument();
  let metresAUnit: number | undefined;
  let nodeCount = 0;
  for (const copies of groupBy(models, ({ path, aliases }) => JSON.stringify([path, [...aliases]])).values()) {
    const { files, name } = open(copies[0].path);
    await inFile(name, async () => {
      const file = new ColladaFile(load(files.readModel()), copies[0].aliases);
      const scene = new ColladaScene(document, file, files, options);
      nodeCount += copies.length * (scene.nodeCount + 1);
      enforceLimit('placedCopies', nodeCount, 'its models and their copies come to at least', 'nodes');
      for (const copy of copies) {
        const node = document.createNode(copy.name || files.name);
        const holder = setTransform(document, node, multiply(copy.matrix, matrixOfSpace(scene.spaces.ofFile)));
        for (const root of await scene.createRoots()) holder.addChild(root);
        document.getRoot().getDefaultScene()!.addChild(node);
      }
      scene.finish();
      metresAUnit ??= scene.spaces.ofFile.metres;
    });
  }
  finish(document, options);
  return { document, metresAUnit };
}

function finish(document: Document, { isClip }: ModelOptions): void {
  if (document.getRoot().listMeshes().length === 0 && !isClip)
    throw document.getRoot().listAnimations().length > 0 ? onlyAnimation() : invalid('its scene holds no faces');
  removeUnused(document);
}
