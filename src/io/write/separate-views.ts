import {
  BufferUtils,
  Extension,
  PropertyType,
  WriterContext,
  type Accessor,
  type GLTF,
  type Texture,
} from '@gltf-transform/core';
import { BytesInterner } from '../../support/bytes.js';

const NAME = 'WMR_separate_views';

/**
 * Not a glTF extension, but the only hook into glTF-Transform's writer; it leaves no trace in the file.
 * It gives each accessor bounds and a buffer view of its own, and keeps the bytes where they are, uncopied.
 * Extensions run in order of name, so this one comes after Draco and takes the accessors that Draco left.
 */
export class SeparateViews extends Extension {
  static override readonly EXTENSION_NAME = NAME;
  override readonly extensionName = NAME;
  override readonly prewriteTypes = [PropertyType.ACCESSOR];

  readonly viewBytes = new Map<GLTF.IBufferView, Uint8Array>();
  /** For each of the file's images, in order; equal ones are the same object. */
  imageBytes: Uint8Array[] = [];

  read(): this {
    return this;
  }

  override prewrite(context: WriterContext): this {
    const { accessors = [], bufferViews = [] } = context.jsonDoc.json;
    for (const accessor of this.document.getRoot().listAccessors()) {
      if (context.accessorIndexMap.has(accessor)) continue;
      const bytes = BufferUtils.toView(accessor.getArray()!);
      const target = WriterContext.USAGE_TO_TARGET[context.getAccessorUsage(accessor)];
      const view: GLTF.IBufferView = { buffer: 0, byteOffset: 0, byteLength: bytes.length, target };
      this.viewBytes.set(view, bytes);
      const def: GLTF.IAccessor = {
        ...context.createPropertyDef(accessor),
        bufferView: bufferViews.push(view) - 1,
        type: accessor.getType(),
        componentType: accessor.getComponentType(),
        count: accessor.getCount(),
        normalized: accessor.getNormalized() || undefined,
      };
      context.accessorIndexMap.set(accessor, accessors.push(def) - 1);
    }
    return this;
  }

  write(context: WriterContext): this {
    const { json } = context.jsonDoc;
    for (const [accessor, index] of context.accessorIndexMap) Object.assign(json.accessors![index], boundsOf(accessor));
    for (const { indices, attributes, extensions } of json.meshes?.flatMap((mesh) => mesh.primitives) ?? []) {
      // Draco numbers the vertices anew.
      if (!extensions?.KHR_draco_mesh_compression) continue;
      Object.assign(json.accessors![indices!], { min: [0], max: [json.accessors![attributes.POSITION].count - 1] });
    }

    const interner = new BytesInterner();
    const bytesOf = (texture: Texture): Uint8Array => interner.intern(texture.getImage() ?? new Uint8Array(0));
    this.imageBytes = this.document.getRoot().listTextures().map(bytesOf);
    json.extensionsUsed = json.extensionsUsed?.filter((name) => name !== NAME);
    return this;
  }
}

function boundsOf(accessor: Accessor): { min: number[]; max: number[] } {
  const values = accessor.getArray()!;
  const size = accessor.getElementSize();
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
