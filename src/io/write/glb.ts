import { Format, Logger, NodeIO, type Document, type Extension, type GLTF } from '@gltf-transform/core';
import { RAW_MIME_TYPE } from '../../image/formats/raw.js';
import { DRACO, MESHOPT, QUANTIZATION } from '../../scene/accessors.js';
import { encodeRawAsPng } from '../../scene/materials/pixels.js';
import { bytesOf } from '../../scene/materials/texture-bytes.js';
import { assertPaths } from '../../support/arguments.js';
import { totalLength } from '../../support/bytes.js';
import { getOrCreate } from '../../support/collections.js';
import { BytesInterner } from '../../support/equal-bytes.js';
import { ConvertError } from '../../support/errors.js';
import { load, type Bytes } from '../../support/lazy-bytes.js';
import { formatBytes } from '../../support/text.js';
import { VERSION } from '../../support/version.js';
import { writeFileAtomically } from './atomic.js';
import type { MeshoptViews } from './meshopt-views.js';
import { SeparateViews } from './separate-views.js';

/** A GLB as the pieces that follow each other in the file. They are never joined, so the model is in memory once. */
export interface GlbLayout {
  json: GLTF.IGLTF;
  /** The bytes of each buffer view. Those of images come last. */
  views: Bytes[];
  chunks: Bytes[];
  byteLength: number;
}

const GLB_MAGIC = 0x46546c67;
const JSON_CHUNK = 0x4e4f534a;
const BINARY_CHUNK = 0x004e4942;
const MAX_GLB_BYTES = 2 ** 32 - 1;

/** Lays a document out under the home's accessor rules, and leaves it as it is. */
export async function layOutGlb(document: Document): Promise<GlbLayout> {
  const { json, views } = await serialize(document);
  await embedImages(document, json, views);

  const binary: Bytes[] = [];
  let binaryLength = 0;
  views.forEach((bytes, index) => {
    Object.assign(storedRangeOf(json.bufferViews![index]), { buffer: 0, byteOffset: binaryLength });
    binary.push(bytes, new Uint8Array(-bytes.length & 3));
    binaryLength += bytes.length + (-bytes.length & 3);
  });
  // Compressed views name a second buffer, which has no data: it is where a reader unpacks them.
  const unpacked = json.buffers?.filter(({ extensions }) => extensions?.[MESHOPT]) ?? [];
  json.buffers = binaryLength > 0 ? [{ byteLength: binaryLength }, ...unpacked] : undefined;

  const text = Buffer.from(JSON.stringify(json));
  const spaces = Buffer.alloc(-text.length & 3, ' ');
  const body = [words(text.length + spaces.length, JSON_CHUNK), text, spaces];
  const chunks = binaryLength > 0 ? [...body, words(binaryLength, BINARY_CHUNK), ...binary] : body;
  const byteLength = 12 + totalLength(chunks);
  if (byteLength > MAX_GLB_BYTES) {
    const message = `the output would be ${formatBytes(byteLength)}, and a GLB holds 4 GB. Lower -max-texture-size.`;
    throw new ConvertError('OUTPUT_TOO_LARGE', message);
  }
  return { json, views, chunks: [words(GLB_MAGIC, 2, byteLength), ...chunks], byteLength };
}

/** The document as a GLB in which every accessor is dense, has bounds, and has a buffer view of its own. */
export async function encodeGlb(document: Document): Promise<Uint8Array> {
  return Buffer.concat((await layOutGlb(document)).chunks.map(load));
}

/** Writes what `encodeGlb` returns. The file appears whole or not at all. */
export async function writeGlb(path: string, document: Document): Promise<void> {
  assertPaths({ path });
  await writeFileAtomically(path, (await layOutGlb(document)).chunks);
}

/** What the file takes without its images, with room for their entries in the JSON. */
export async function measureWithoutImages(document: Document): Promise<number> {
  const { json, views } = await serialize(document);
  return (
    totalLength(views) +
    4 * views.length +
    Buffer.byteLength(JSON.stringify(json)) +
    256 +
    600 * (json.textures?.length ?? 0) +
    16 * views.length
  );
}

const storedRangeOf = (view: GLTF.IBufferView): GLTF.IBufferView =>
  (view.extensions?.[MESHOPT] as GLTF.IBufferView | undefined) ?? view;

async function serialize(document: Document): Promise<Pick<GlbLayout, 'json' | 'views'>> {
  const hook = await attachViewWriter(document);
  try {
    const { json, resources } = await createWriter(document).writeJSON(document, { format: Format.GLTF });
    const views = (json.bufferViews ?? []).map((view) => {
      const { buffer, byteOffset = 0, byteLength } = view;
      return (
        hook.viewBytes.get(view) ?? resources[json.buffers![buffer].uri!].subarray(byteOffset, byteOffset + byteLength)
      );
    });

    if (document.hasExtension(MESHOPT) || document.hasExtension(DRACO)) restoreSlightTransforms(document, json);
    json.asset.generator = `wmr-convert ${VERSION}`;
    // An empty list of nodes is invalid, and an absent one is not.
    for (const scene of json.scenes ?? []) if (scene.nodes?.length === 0) Reflect.deleteProperty(scene, 'nodes');
    if (json.scenes) json.scene ??= 0;
    return { json, views };
  } finally {
    hook.dispose();
  }
}

/**
 * glTF-Transform leaves out a transform that is within 0.00001 of none. Under a large scale, or above a far mesh, that is
 * more than the error that compression states.
 */
function restoreSlightTransforms(document: Document, json: GLTF.IGLTF): void {
  for (const [index, node] of document.getRoot().listNodes().entries()) {
    const def = json.nodes![index];
    if (node.getTranslation().some((offset) => offset !== 0)) def.translation = node.getTranslation();
    if (node.getRotation().some((value, at) => at < 3 && value !== 0)) def.rotation = node.getRotation();
    if (node.getScale().some((factor) => factor !== 1)) def.scale = node.getScale();
  }
}

/** The hook that writes the accessors, in the form that the document's extensions ask for. */
async function attachViewWriter(document: Document): Promise<SeparateViews | MeshoptViews> {
  if (document.hasExtension(MESHOPT)) {
    await (
      await import('meshoptimizer/encoder')
    ).MeshoptEncoder.ready;
    return document.createExtension((await import('./meshopt-views.js')).MeshoptViews);
  }
  const compressed = document.hasExtension(DRACO)
    ? await (await import('./draco.js')).compressWithDraco(document)
    : undefined;
  const hook = document.createExtension(SeparateViews);
  if (compressed) hook.compressed = compressed;
  return hook;
}

/** It passes over the extensions that it is not given. Those of compression are the hook's to write. */
function createWriter(document: Document): NodeIO {
  const passedOver = document.hasExtension(MESHOPT) ? [DRACO, MESHOPT] : [DRACO, QUANTIZATION];
  const written = document
    .getRoot()
    .listExtensionsUsed()
    .filter(({ extensionName }) => !passedOver.includes(extensionName));
  return new NodeIO()
    .setLogger(new Logger(Logger.Verbosity.SILENT))
    .registerExtensions(written.map((extension) => extension.constructor as typeof Extension));
}

/** Moves the images into buffer views: each distinct one once, in order of first use, which a second run keeps. */
async function embedImages(document: Document, json: GLTF.IGLTF, views: Bytes[]): Promise<void> {
  const loose = json.images;
  if (!loose) return;
  const interner = new BytesInterner();
  const imageBytes: Bytes[] = [];
  for (const [index, texture] of document.getRoot().listTextures().entries()) {
    const isRaw = texture.getMimeType() === RAW_MIME_TYPE;
    if (isRaw) loose[index].mimeType = 'image/png';
    imageBytes.push(interner.intern(isRaw ? await encodeRawAsPng(texture) : bytesOf(texture)));
  }
  const bufferViews = (json.bufferViews ??= []);
  const images: GLTF.IImage[] = (json.images = []);
  const indexOfBytes = new Map<Bytes, number>();
  const embed = (index: number): number =>
    getOrCreate(indexOfBytes, imageBytes[index], () => {
      bufferViews.push({ buffer: 0, byteOffset: 0, byteLength: imageBytes[index].length });
      return images.push({ ...loose[index], uri: undefined, bufferView: views.push(imageBytes[index]) - 1 }) - 1;
    });
  for (const texture of json.textures ?? []) {
    for (const link of [texture, ...Object.values(texture.extensions ?? {})] as { source?: number }[]) {
      if (link.source !== undefined) link.source = embed(link.source);
    }
  }
  loose.forEach((_, index) => embed(index));
}

function words(...values: number[]): Buffer {
  const bytes = Buffer.alloc(values.length * 4);
  values.forEach((value, index) => bytes.writeUInt32LE(value, index * 4));
  return bytes;
}
