/** From a glTF's JSON to a Document that later stages can trust. */
import { Logger, NodeIO, type Document, type Extension, type GLTF } from '@gltf-transform/core';
import { ALL_EXTENSIONS } from '@gltf-transform/extensions';
import { HOME_EXTENSIONS } from '../../extensions/index.js';
import { DRACO } from '../../scene/accessors.js';
import { bytesOf, toTextureImage } from '../../scene/materials/texture-bytes.js';
import { totalLength } from '../../support/bytes.js';
import { groupBy } from '../../support/collections.js';
import { isLazy, load, type Bytes } from '../../support/lazy-bytes.js';
import type { ModelFiles } from '../files/model-files.js';
import { repairDocument } from '../repair/repair-document.js';
import { checkAccessors, loadViews } from './buffers.js';
import { loadClips } from './clips.js';
import { checkVersion, type Container } from './container.js';
import { checkHierarchy } from './hierarchy.js';
import { cleanJson, MESHOPT_EXTENSIONS } from './schema.js';
import { loadImages, type LoadedImage } from './textures.js';

/** The extension that a texture of each type needs, to be written as it is. */
const EXTENSION_OF_TYPE: Record<string, string> = {
  'image/webp': 'EXT_texture_webp',
  'image/avif': 'EXT_texture_avif',
  'image/ktx2': 'KHR_texture_basisu',
  'image/vnd-ms.dds': 'MSFT_texture_dds',
};

export async function readGltf(container: Container, files: ModelFiles): Promise<Document> {
  checkVersion(container.json);
  const clean = cleanJson(container.json, files.report);
  const { json } = clean;
  checkHierarchy(json, files.report);
  const views = await loadViews(json, container.binary, files);
  checkAccessors(json, views);
  loadClips(json, views, files);
  const images = await loadImages(clean, views, files);
  detachImages([...images.values()]);

  const gone = [...MESHOPT_EXTENSIONS, ...Object.values(EXTENSION_OF_TYPE)];
  const needed = [...images.values()].flatMap(({ mimeType }) => EXTENSION_OF_TYPE[mimeType] ?? []);
  json.extensionsUsed = [...json.extensionsUsed!.filter((name) => !gone.includes(name)), ...needed];
  json.extensionsRequired = json.extensionsRequired!.filter((name) => json.extensionsUsed!.includes(name));

  const document = await toDocument(json, views, images);
  repairDocument(document, files.report);
  return document;
}

/**
 * Accessors are copied on reading, so an image that is a view into the file keeps all geometry in memory twice.
 * Where images are the smaller part of a file, they are copied too, and the file can go.
 */
function detachImages(images: LoadedImage[]): void {
  for (const [file, inside] of groupBy(images, ({ bytes }) => (isLazy(bytes) ? undefined : bytes.buffer))) {
    if (!file || totalLength(inside.map(({ bytes }) => bytes)) > file.byteLength / 2) continue;
    for (const image of inside) image.bytes = new Uint8Array(load(image.bytes));
  }
}

async function toDocument(json: GLTF.IGLTF, views: Bytes[], images: Map<number, LoadedImage>): Promise<Document> {
  // Each view and image becomes a resource of its own, so none is copied. `__` marks a URI that is not kept.
  const resources: Record<string, Uint8Array> = { __unused: new Uint8Array() };
  const add = (uri: string, bytes: Bytes): string => ((resources[uri] = toTextureImage(bytes)), uri);
  const loaded = views.map((bytes) => (isLazy(bytes) ? new Uint8Array() : bytes));
  json.buffers = loaded.map((bytes, index) => ({ uri: add(`__view${index}`, bytes), byteLength: bytes.length }));
  json.bufferViews = json.bufferViews?.map(({ byteStride }, buffer) => {
    return { buffer, byteLength: loaded[buffer].length, byteStride };
  });
  json.images = json.images?.map(({ name, extras, extensions }, index) => {
    const image = images.get(index);
    const uri = image ? add(`__image${index}`, image.bytes) : '__unused';
    return { name, extras, extensions, uri, mimeType: image?.mimeType ?? '' };
  });
  // A camera without its numbers is left out later, with a warning.
  for (const camera of json.cameras ?? []) camera[camera.type] ??= {} as never;

  const io = new NodeIO().setLogger(new Logger(Logger.Verbosity.SILENT));
  const extensions: (typeof Extension)[] = [...ALL_EXTENSIONS, ...HOME_EXTENSIONS];
  io.registerExtensions(extensions.filter(({ EXTENSION_NAME }) => EXTENSION_NAME !== DRACO));
  if (json.extensionsUsed!.includes(DRACO)) {
    const { DracoReader, dracoDependencies } = await import('./draco.js');
    io.registerExtensions([DracoReader]).registerDependencies(await dracoDependencies());
  }
  const document = await io.readJSON({ json, resources: resources as Record<string, Uint8Array<ArrayBuffer>> });
  document.disposeExtension(DRACO);

  const root = document.getRoot();
  const uris = new Map([...images.values()].map(({ bytes, uri }) => [bytes, uri]));
  for (const texture of root.listTextures()) {
    // Setting a URI also sets the MIME type that its extension claims.
    const mimeType = texture.getMimeType();
    if (mimeType) texture.setURI(uris.get(bytesOf(texture)) ?? '').setMimeType(mimeType);
    else texture.dispose();
  }
  const [buffer = document.createBuffer(), ...others] = root.listBuffers();
  for (const accessor of root.listAccessors()) accessor.setBuffer(buffer);
  for (const other of others) other.dispose();
  return document;
}
