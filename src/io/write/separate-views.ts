import {
  Accessor,
  BufferUtils,
  Extension,
  PropertyType,
  WriterContext,
  type GLTF,
  type Primitive,
  type TypedArray,
} from '@gltf-transform/core';
import { DRACO } from '../../scene/accessors.js';
import { conformedArray, listAccessorRoles } from '../../scene/conform-accessors.js';
import { listUsed } from '../../scene/prune.js';
import { memoize } from '../../support/collections.js';

const NAME = 'WMR_separate_views';

export interface CompressedPrimitive {
  bytes: Uint8Array;
  /** Draco's number for each attribute. */
  ids: Record<string, number>;
  accessors: Map<string, Omit<GLTF.IAccessor, 'count'>>;
  vertexCount: number;
  indexCount: number;
}

/**
 * Not a glTF extension, but the only hook into glTF-Transform's writer; it leaves no trace in the file.
 * It writes each accessor in a type that the home reads, with bounds and a buffer view of its own, and keeps the bytes
 * where they are, uncopied. The document is not changed.
 */
export class SeparateViews extends Extension {
  static override readonly EXTENSION_NAME = NAME;
  override readonly extensionName = NAME;
  override readonly prewriteTypes = [PropertyType.ACCESSOR];

  readonly viewBytes = new Map<GLTF.IBufferView, Uint8Array>();
  compressed = new Map<Primitive, CompressedPrimitive>();

  read(): this {
    return this;
  }

  override prewrite(context: WriterContext): this {
    const { json } = context.jsonDoc;
    const roles = listAccessorRoles(this.document);
    const used = listUsed(this.document, [PropertyType.ACCESSOR]);
    const isCompressed = (parent: unknown): boolean => this.compressed.has(parent as Primitive);
    for (const accessor of this.document.getRoot().listAccessors()) {
      const users =
        this.compressed.size > 0
          ? accessor.listParents().filter(({ propertyType }) => propertyType !== PropertyType.ROOT)
          : undefined;
      if (!used.has(accessor) || users?.every(isCompressed)) {
        // The writer passes over an accessor that has a number.
        context.accessorIndexMap.set(accessor, -1);
        continue;
      }
      const values = conformedArray(accessor, roles.get(accessor));
      const bufferView = this.#addView(
        json,
        BufferUtils.toView(values),
        WriterContext.USAGE_TO_TARGET[context.getAccessorUsage(accessor)],
      );
      const def = {
        ...context.createPropertyDef(accessor),
        bufferView,
        count: accessor.getCount(),
        ...describeAccessor(accessor, values),
      };
      context.accessorIndexMap.set(accessor, json.accessors!.push(def) - 1);
    }
    return this;
  }

  write(context: WriterContext): this {
    const { json } = context.jsonDoc;
    const definitionOf = memoize((compressed: CompressedPrimitive) => this.#define(json, compressed));
    for (const [mesh, index] of context.meshIndexMap) {
      mesh.listPrimitives().forEach((primitive, n) => {
        const compressed = this.compressed.get(primitive);
        const def = json.meshes![index].primitives[n];
        if (!compressed) return;
        const { extensions, ...accessors } = definitionOf(compressed);
        Object.assign(def, accessors, { extensions: { ...def.extensions, ...extensions } });
      });
    }
    declareExtensions(json, NAME, this.compressed.size > 0 ? [DRACO] : []);
    return this;
  }

  #define(
    json: GLTF.IGLTF,
    { bytes, ids, accessors, vertexCount, indexCount }: CompressedPrimitive,
  ): GLTF.IMeshPrimitive {
    const add = (def: GLTF.IAccessor): number => json.accessors!.push(def) - 1;
    const componentType =
      vertexCount > 0xffff ? Accessor.ComponentType.UNSIGNED_INT : Accessor.ComponentType.UNSIGNED_SHORT;
    return {
      indices: add({ type: 'SCALAR', componentType, count: indexCount, min: [0], max: [vertexCount - 1] }),
      attributes: Object.fromEntries(
        [...accessors].map(([semantic, def]) => [semantic, add({ ...def, count: vertexCount })]),
      ),
      extensions: { [DRACO]: { bufferView: this.#addView(json, bytes), attributes: ids } },
    };
  }

  #addView(json: GLTF.IGLTF, bytes: Uint8Array, target?: number): number {
    const view: GLTF.IBufferView = { buffer: 0, byteOffset: 0, byteLength: bytes.length, target };
    this.viewBytes.set(view, bytes);
    return json.bufferViews!.push(view) - 1;
  }
}

/** Takes a hook's own name out of the lists of extensions, and puts in those that its views require. */
export function declareExtensions(json: GLTF.IGLTF, hook: string, required: string[]): void {
  json.extensionsUsed = [...required, ...(json.extensionsUsed ?? []).filter((name) => name !== hook)].sort();
  json.extensionsRequired = [...required, ...(json.extensionsRequired ?? [])].sort();
}

const COMPONENT_TYPES: Record<string, GLTF.AccessorComponentType> = {
  Int8Array: 5120,
  Uint8Array: 5121,
  Int16Array: 5122,
  Uint16Array: 5123,
  Uint32Array: 5125,
  Float32Array: 5126,
};

/** For an accessor that is written with these values in place of its own. */
export function describeAccessor(accessor: Accessor, values: TypedArray): Omit<GLTF.IAccessor, 'count'> {
  const componentType = COMPONENT_TYPES[values.constructor.name];
  const normalized = (accessor.getNormalized() && componentType !== COMPONENT_TYPES.Float32Array) || undefined;
  return { type: accessor.getType(), componentType, normalized, ...boundsOf(values, accessor.getElementSize()) };
}

export function boundsOf(values: TypedArray, size: number): { min: number[]; max: number[] } {
  const bounds = { min: [] as number[], max: [] as number[] };
  for (let component = 0; component < size; component++) {
    let min = Infinity;
    let max = -Infinity;
    for (let at = component; at < values.length; at += size) {
      if (values[at] < min) min = values[at];
      if (values[at] > max) max = values[at];
    }
    bounds.min.push(min);
    bounds.max.push(max);
  }
  return bounds;
}
