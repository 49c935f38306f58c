/**
 * FBX2glTF gives the geometry, skins and animation, in metres with Y up. The materials are read here, since it tints
 * mapped colours, drops opacity and metallic maps, packs through JPEG, and opens any path that a file names.
 */
import type { Document, Material, Node } from '@gltf-transform/core';
import { dropped, invalid, truncated } from '../faults.js';
import type { ModelFiles } from '../files/model-files.js';
import { parseGlb } from '../gltf/container.js';
import { readGltf } from '../gltf/read-gltf.js';
import { buildMaterial } from '../legacy-material/build-material.js';
import { defaultLegacyMaterial } from '../legacy-material/legacy-material.js';
import { MapImages } from '../legacy-material/map-images.js';
import { parseAsciiFbx } from './ascii.js';
import { parseBinaryFbx } from './binary.js';
import { runFbx2Gltf } from './fbx2gltf.js';
import { toLegacyMaterial } from './materials.js';
import { FbxScene } from './scene.js';
import { childOf, type FbxRecord } from './tree.js';

/** The objects that name files. */
const MEDIA = ['Texture', 'LayeredTexture', 'Video', 'Audio', 'Cache'];
/** Its warnings about materials do not apply, and every Maya and 3ds Max file has an empty take. */
const MOOT_WARNING = /^Mat |material|texture|zero channels/i;

export async function readFbx(bytes: Uint8Array, files: ModelFiles, tempDirectory?: string): Promise<Document> {
  const isBinary = Buffer.from(bytes.subarray(0, 18)).toString('latin1') === 'Kaydara FBX Binary';
  const file = isBinary ? parseBinaryFbx(bytes) : parseAsciiFbx(bytes);
  if (!childOf(file.root, 'Objects') || !childOf(file.root, 'Connections')) {
    throw truncated('the file has no objects or no connections, so it is cut off or older than FBX 6');
  }
  const scene = new FbxScene(file.root);

  // Materials may share a name, so each gets one of its own to be known by in the result.
  const records = scene.objects.filter(({ name }) => name === 'Material');
  const renamed = new Map<FbxRecord, string>(
    scene.hasIds ? records.map((record, at) => [record, `material${at}`]) : [],
  );
  const byName = new Map(records.map((record) => [renamed.get(record) ?? scene.nameOf(record), record]));
  const removed = new Set(scene.objects.filter(({ name }) => MEDIA.includes(name)));
  const { glb, warnings } = await runFbx2Gltf(Buffer.concat(file.rewrite({ removed, renamed })), tempDirectory);

  const container = parseGlb(glb);
  const names = ((container.json.materials ?? []) as { name?: string }[]).map(({ name = '' }) => name);
  Object.assign(container.json, { materials: names.map(() => ({})), textures: undefined, images: undefined });
  const document = await readGltf(container, files);
  const root = document.getRoot();
  if (root.listMeshes().length === 0) throw invalid('the file holds no mesh that can be read');
  // That way of inheriting a transform differs from glTF's only below a parent with an uneven scale.
  const isEven = root.listNodes().every((node) => node.listChildren().length === 0 || hasEvenScale(node));
  for (const warning of new Set(warnings)) {
    const isMoot = MOOT_WARNING.test(warning) || (isEven && warning.includes('eInheritRrSs'));
    if (!isMoot) dropped(files.report, 'FBX2glTF', warning);
  }

  const images = new MapImages(document, files);
  const built = new Map<string, Material>();
  for (const [index, standIn] of root.listMaterials().entries()) {
    const [name, record] = [names[index], byName.get(names[index])];
    const users = standIn.listParents().filter((parent) => parent !== root);
    if (users.length > 0 && !built.has(name)) {
      built.set(
        name,
        await buildMaterial(record ? toLegacyMaterial(scene, record) : defaultLegacyMaterial('default'), images),
      );
    }
    for (const primitive of users) primitive.swap(standIn, built.get(name)!);
    standIn.dispose();
  }
  return document;
}

function hasEvenScale(node: Node): boolean {
  const [x, y, z] = node.getScale();
  return Math.abs(x - y) + Math.abs(x - z) <= 1e-4 * Math.abs(x);
}
