/** Loads a glTF's buffers, and makes sure that nothing reaches past their ends. */
import { Accessor, type GLTF } from '@gltf-transform/core';
import { memoize } from '../../support/collections.js';
import { ConvertError } from '../../support/errors.js';
import { isLazy, load, type Bytes } from '../../support/lazy-bytes.js';
import { formatCount } from '../../support/text.js';
import { invalid, label, quoted, truncated } from '../faults.js';
import { describeImpostor } from '../files/identify.js';
import { decodeDataUri } from '../files/data-uri.js';
import type { ModelFiles } from '../files/model-files.js';
import { SparseCopy } from '../files/sparse-copy.js';
import { enforceLimit } from '../limits.js';
import { isObject } from './container.js';
import { MESHOPT_EXTENSIONS } from './schema.js';

export interface Range {
  buffer: number;
  byteOffset?: number;
  byteLength: number;
}

interface MeshoptView extends Range {
  byteStride: number;
  count: number;
  mode: string;
  filter?: string;
}

/**
 * The bytes of each buffer view, with meshopt compression undone. A buffer that no view uses is not read, and only a
 * view that is nothing but an image can be lazy.
 */
export async function loadViews(json: GLTF.IGLTF, binary: Bytes | undefined, files: ModelFiles): Promise<Bytes[]> {
  const bufferAt = memoize((index: number) => new SparseCopy(loadBuffer(json.buffers![index], index, binary, files)));
  const slice = (range: Range, place: string): Bytes => sliceBuffer(bufferAt(range.buffer).source, range, json, place);
  const loadRange = (range: Range, place: string): Uint8Array => {
    const { byteOffset = 0 } = range;
    return bufferAt(range.buffer).subarray(byteOffset, byteOffset + slice(range, place).length);
  };

  let imageViews: Set<number | undefined> | undefined;
  const mayStay = (range: Range, index: number): boolean =>
    isLazy(bufferAt(range.buffer).source) && (imageViews ??= listImageViews(json)).has(index);
  const views: Bytes[] = [];
  let decodedBytes = 0;
  for (const [index, view] of (json.bufferViews ?? []).entries()) {
    const place = label('buffer view', index, view.name);
    const packed = MESHOPT_EXTENSIONS.map((name) => view.extensions?.[name] as MeshoptView).find(Boolean);
    decodedBytes += packed ? packed.count * packed.byteStride : 0;
    enforceLimit('decodedBytes', decodedBytes, `${place} brings the decompressed data to`, 'bytes');
    if (packed) views.push(await decodeMeshopt(loadRange(packed, place), packed, place));
    else views.push(mayStay(view, index) ? slice(view, place) : loadRange(view, place));
  }
  return views;
}

function listImageViews({ images = [], ...rest }: GLTF.IGLTF): Set<number | undefined> {
  const views = new Set(images.map(({ bufferView }) => bufferView));
  for (const { bufferView } of views.size > 0 ? listViewUsers(rest) : []) views.delete(bufferView);
  return views;
}

/** Whatever names a buffer view under the key `bufferView`. */
export function listViewUsers(json: object): { bufferView: number }[] {
  const users: { bufferView: number }[] = [];
  const visit = (value: unknown): void => {
    if (typeof value !== 'object' || value === null) return;
    if (isObject(value) && typeof value.bufferView === 'number') users.push(value as { bufferView: number });
    for (const [key, item] of Object.entries(value)) if (key !== 'extras') visit(item);
  };
  visit(json);
  return users;
}

export function sliceBuffer(bytes: Bytes, range: Range, json: GLTF.IGLTF, place: string): Bytes {
  const end = (range.byteOffset ?? 0) + range.byteLength;
  if (end <= bytes.length) return bytes.subarray(end - range.byteLength, end);
  const { uri, byteLength: declared } = json.buffers![range.buffer];
  const name = label('buffer', range.buffer, uri && !/^data:/i.test(uri) ? uri : undefined);
  if (end <= declared) {
    throw truncated(`${name} is cut off: it has ${formatCount(bytes.length)} of ${formatCount(declared)} bytes`);
  }
  throw invalid(`${place} ends at byte ${formatCount(end)}, but ${name} has ${formatCount(bytes.length)}`);
}

export function loadBuffer(def: GLTF.IBuffer, index: number, binary: Bytes | undefined, files: ModelFiles): Bytes {
  const role = `buffer ${index}`;
  if (!def.uri) {
    if (!binary || index > 0) throw invalid(`${role} has no uri, and the file holds no binary chunk for it`);
    return binary;
  }
  const bytes = decodeDataUri(def.uri) ?? files.readData({ role, reference: def.uri, isUri: true }).bytes;
  const what = bytes.length !== def.byteLength && describeImpostor(bytes);
  // A buffer may be longer than it says, and two bytes of vertex data can look like a short signature.
  if (what && (bytes.length < def.byteLength || /pointer|web page/.test(what))) {
    throw new ConvertError('RESOURCE_INVALID', `${role} ${quoted(def.uri)} is ${what}.`);
  }
  return bytes;
}

async function decodeMeshopt(source: Uint8Array, view: MeshoptView, place: string): Promise<Uint8Array> {
  const { count, byteStride, mode, filter = 'NONE' } = view;
  const strides = { NONE: [byteStride], EXPONENTIAL: [byteStride], QUATERNION: [8] }[filter] ?? [4, 8];
  const isSound =
    mode === 'ATTRIBUTES'
      ? byteStride > 0 && byteStride <= 256 && byteStride % 4 === 0 && strides.includes(byteStride)
      : [2, 4].includes(byteStride) && filter === 'NONE' && (mode === 'INDICES' || count % 3 === 0);
  // No stream packs better than this, so a larger count is a lie that would only waste memory.
  const isPlausible = count * byteStride <= source.length * 4096;
  const corrupt = invalid(`${place}: its meshopt data is corrupt`);
  if (!isSound || !isPlausible) throw corrupt;

  const { MeshoptDecoder } = await import('meshoptimizer/decoder');
  await MeshoptDecoder.ready;
  const decoded = new Uint8Array(count * byteStride);
  try {
    MeshoptDecoder.decodeGltfBuffer(decoded, count, byteStride, source, mode, filter);
  } catch {
    throw corrupt;
  }
  return decoded;
}

/** Checks each accessor against its buffer view and the limits, before any of them is allocated. */
export function checkAccessors(json: GLTF.IGLTF, views: Bytes[]): void {
  const primitives = (json.meshes ?? []).flatMap((mesh) => mesh.primitives ?? []);
  const fromDraco = new Set(
    primitives
      .filter((primitive) => primitive.extensions?.KHR_draco_mesh_compression)
      .flatMap((primitive) => [primitive.indices, ...Object.values(primitive.attributes)]),
  );
  let total = 0;
  json.accessors?.forEach((def, index) => {
    const place = label('accessor', index, def.name);
    const fit = (view: number, offset: number, count: number, size: number): void => {
      const stride = json.bufferViews![view].byteStride ?? size;
      if (stride < size) throw invalid(`${place} has elements of ${size} bytes, but a stride of ${stride}`);
      const needed = count === 0 ? 0 : offset + (count - 1) * stride + size;
      if (needed <= views[view].length) return;
      throw invalid(
        `${place} has a count of ${formatCount(count)}, which needs ${formatCount(needed)} bytes, ` +
          `but buffer view ${view} has ${formatCount(views[view].length)}`,
      );
    };

    const size = Accessor.getElementSize(def.type) * Accessor.getComponentSize(def.componentType);
    if (def.bufferView !== undefined) fit(def.bufferView, def.byteOffset ?? 0, def.count, size);
    const isBacked = def.bufferView !== undefined || fromDraco.has(index);
    enforceLimit(isBacked ? 'accessorElements' : 'unbackedElements', def.count, `${place} has`, 'elements');
    enforceLimit('decodedBytes', (total += def.count * size), `${place} brings the model's data to`, 'bytes');
    if (def.componentType >= Accessor.ComponentType.UNSIGNED_INT) delete def.normalized;
    if (!def.sparse) return;

    // glTF-Transform would take a missing offset from the accessor.
    const { count, indices, values } = def.sparse;
    const indexSize = Accessor.getComponentSize(indices.componentType as GLTF.AccessorComponentType);
    fit(indices.bufferView, (indices.byteOffset ??= 0), count, indexSize);
    fit(values.bufferView, (values.byteOffset ??= 0), count, size);
    const { buffer, byteOffset, length } = load(views[indices.bufferView]);
    const bytes = Buffer.from(buffer, byteOffset, length);
    for (let at = 0; at < count; at++) {
      const target = bytes.readUIntLE(indices.byteOffset + at * indexSize, indexSize);
      if (target >= def.count) throw invalid(`${place} has ${def.count} elements, but a sparse index of ${target}`);
    }
  });
}
