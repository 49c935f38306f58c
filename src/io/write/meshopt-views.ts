/**
 * Writes accessors with `EXT_meshopt_compression`. glTF-Transform's writer chooses lossy filters by a track's path alone,
 * which bends splines and coarsens far motion. Here only normals and tangents lose anything.
 */
import {
  Accessor,
  BufferUtils,
  Extension,
  Primitive,
  PropertyType,
  WriterContext,
  type GLTF,
  type TypedArray,
} from '@gltf-transform/core';
import { MeshoptEncoder } from 'meshoptimizer/encoder';
import { concatenate } from '../../mesh/geometry.js';
import { MESHOPT, QUANTIZATION, readFloats } from '../../scene/accessors.js';
import { conformedArray } from '../../scene/conform-accessors.js';
import { listUsed } from '../../scene/prune.js';
import { groupBy } from '../../support/collections.js';
import { declareExtensions, describeAccessor } from './separate-views.js';

const NAME = 'WMR_meshopt_views';
const { ARRAY_BUFFER, ELEMENT_ARRAY_BUFFER } = WriterContext.BufferViewUsage;

/** The exponential filter stores a float as a signed mantissa of 24 bits, below a signed exponent of 8. */
const MANTISSA_BITS = 24;
/** The extension's specification allows exponents from -100 to 100. */
const MOST_EXPONENT = 100;

/** An accessor as the codec takes it. */
interface Stream {
  accessor: Accessor;
  /** What it is used for. Streams of one role resemble each other, and so compress better together. */
  role: string;
  usage: string;
  mode: 'ATTRIBUTES' | 'TRIANGLES' | 'INDICES';
  filter?: 'OCTAHEDRAL' | 'EXPONENTIAL';
  byteStride: number;
  bytes: Uint8Array;
  def: Omit<GLTF.IAccessor, 'count'>;
}

/** A hook into glTF-Transform's writer, as `SeparateViews` is. `MeshoptEncoder.ready` must have been awaited. */
export class MeshoptViews extends Extension {
  static override readonly EXTENSION_NAME = NAME;
  override readonly extensionName = NAME;
  override readonly prewriteTypes = [PropertyType.ACCESSOR];

  readonly viewBytes = new Map<GLTF.IBufferView, Uint8Array>();
  /** The length of the second buffer, which has no data: it is where a reader unpacks the views. */
  #unpackedLength = 0;

  read(): this {
    return this;
  }

  override prewrite(context: WriterContext): this {
    const used = listUsed(this.document, [PropertyType.ACCESSOR]);
    const accessors = this.document.getRoot().listAccessors();
    // The writer passes over an accessor that has a number.
    for (const accessor of accessors) context.accessorIndexMap.set(accessor, -1);
    const streams = accessors
      .filter((accessor) => used.has(accessor))
      .map((accessor) => this.#prepare(accessor, context.getAccessorUsage(accessor)));
    const views = groupBy(streams, ({ role, mode, filter, byteStride }) => [role, mode, filter, byteStride].join());
    for (const alike of views.values()) this.#addView(context, alike);
    return this;
  }

  write({ jsonDoc: { json } }: WriterContext): this {
    const isUsed = this.#unpackedLength > 0;
    declareExtensions(json, NAME, isUsed ? [MESHOPT] : []);
    if (isUsed)
      (json.buffers ??= []).push({ byteLength: this.#unpackedLength, extensions: { [MESHOPT]: { fallback: true } } });
    return this;
  }

  #prepare(accessor: Accessor, usage: string): Stream {
    const role = this.#roleOf(accessor);
    const stream = { accessor, role, usage, mode: 'ATTRIBUTES' } as const;
    if ((role === 'NORMAL' || role === 'TANGENT') && this.document.hasExtension(QUANTIZATION)) {
      const def = { type: accessor.getType(), componentType: Accessor.ComponentType.BYTE, normalized: true };
      return { ...stream, filter: 'OCTAHEDRAL', byteStride: 4, bytes: encodeDirections(accessor), def };
    }

    const values = conformedArray(accessor, usage === ELEMENT_ARRAY_BUFFER ? 'indices' : role);
    const { min, max, ...typed } = describeAccessor(accessor, values);
    const plain = {
      ...stream,
      byteStride: accessor.getElementSize() * values.BYTES_PER_ELEMENT,
      bytes: BufferUtils.toView(values),
      def: /POSITION|input/.test(role) ? { ...typed, min, max } : typed,
    };
    if (usage === ELEMENT_ARRAY_BUFFER) return { ...plain, mode: isTriangleList(accessor) ? 'TRIANGLES' : 'INDICES' };
    const filtered = encodeOnGrid(values);
    return filtered ? { ...plain, filter: 'EXPONENTIAL', bytes: filtered } : plain;
  }

  /** Such as `NORMAL`, `target NORMAL` or `input`; all of them, if it has several. */
  #roleOf(accessor: Accessor): string {
    const roles = this.document
      .getGraph()
      .listParentEdges(accessor)
      .filter((edge) => edge.getParent().propertyType !== PropertyType.ROOT)
      .map((edge) => {
        const name = String(edge.getAttributes().key ?? edge.getName());
        return edge.getParent().propertyType === PropertyType.PRIMITIVE_TARGET ? `target ${name}` : name;
      });
    return [...new Set(roles)].sort().join();
  }

  #addView(context: WriterContext, streams: Stream[]): void {
    const { json } = context.jsonDoc;
    const { usage, mode, filter, byteStride } = streams[0];
    let byteLength = 0;
    for (const { accessor, def, bytes } of streams) {
      const place = { bufferView: json.bufferViews!.length, byteOffset: byteLength || undefined };
      const whole = { ...context.createPropertyDef(accessor), ...place, count: accessor.getCount(), ...def };
      context.accessorIndexMap.set(accessor, json.accessors!.push(whole) - 1);
      byteLength += bytes.length;
    }

    const count = byteLength / byteStride;
    const packed = MeshoptEncoder.encodeGltfBuffer(
      concatenate(streams.map(({ bytes }) => bytes)),
      count,
      byteStride,
      mode,
    );
    const view: GLTF.IBufferView = {
      buffer: 1,
      byteOffset: this.#unpackedLength,
      byteLength,
      byteStride: usage === ARRAY_BUFFER ? byteStride : undefined,
      target: WriterContext.USAGE_TO_TARGET[usage],
      extensions: { [MESHOPT]: { buffer: 0, byteLength: packed.length, byteStride, count, mode, filter } },
    };
    json.bufferViews!.push(view);
    this.viewBytes.set(view, packed);
    this.#unpackedLength += BufferUtils.padNumber(byteLength);
  }
}

/** The codec for triangles may rotate their corners, which would change any other kind of primitive. */
function isTriangleList(indices: Accessor): boolean {
  const users = indices.listParents().filter((parent) => parent instanceof Primitive);
  return indices.getCount() % 3 === 0 && users.every((user) => user.getMode() === Primitive.Mode.TRIANGLES);
}

function encodeDirections(accessor: Accessor): Uint8Array {
  const values = readFloats(accessor);
  const size = accessor.getElementSize();
  const padded = new Float32Array(4 * accessor.getCount());
  for (let at = 0; at < values.length; at++) padded[4 * Math.floor(at / size) + (at % size)] = values[at];
  return MeshoptEncoder.encodeFilterOct(padded, accessor.getCount(), 4, 8);
}

/**
 * Floats that are all multiples of one power of two, as whole numbers beside that exponent. This loses nothing, and
 * compresses as integers do. Undefined for other values.
 */
function encodeOnGrid(values: TypedArray): Uint8Array | undefined {
  if (!(values instanceof Float32Array)) return undefined;
  let largest = 0;
  for (let at = 0; at < values.length; at++) largest = Math.max(largest, Math.abs(values[at]));
  const finest = largest > 0 ? Math.floor(Math.log2(largest)) + 2 - MANTISSA_BITS : 0;

  const words = new Int32Array(values.length);
  const scale = 2 ** -finest;
  let usedBits = 0;
  for (let at = 0; at < values.length; at++) {
    words[at] = values[at] * scale;
    if (words[at] !== values[at] * scale) return undefined;
    usedBits |= words[at];
  }
  const spareBits = usedBits === 0 ? 0 : 31 - Math.clz32(usedBits & -usedBits);
  const exponent = finest + spareBits;
  if (Math.abs(exponent) > MOST_EXPONENT) return undefined;
  for (let at = 0; at < words.length; at++)
    words[at] = (exponent << MANTISSA_BITS) | ((words[at] >> spareBits) & (2 ** MANTISSA_BITS - 1));
  return BufferUtils.toView(words as unknown as TypedArray);
}
