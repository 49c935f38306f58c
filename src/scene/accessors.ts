import {
  MathUtils,
  Primitive,
  type Accessor,
  type Document,
  type GLTF,
  type PrimitiveTarget,
} from '@gltf-transform/core';

export const DRACO = 'KHR_draco_mesh_compression';
export const MESHOPT = 'EXT_meshopt_compression';
export const QUANTIZATION = 'KHR_mesh_quantization';

/** An accessor's values, dequantised. For a float accessor this is its own array, not a copy. */
export function readFloats(accessor: Accessor): Float32Array<ArrayBuffer> {
  const array = accessor.getArray() ?? new Float32Array(0);
  if (array instanceof Float32Array) return array as Float32Array<ArrayBuffer>;
  const floats = new Float32Array(array);
  if (accessor.getNormalized()) {
    const componentType = accessor.getComponentType();
    for (let at = 0; at < floats.length; at++) floats[at] = MathUtils.decodeNormalizedInt(floats[at], componentType);
  }
  return floats;
}

export function writeFloats(accessor: Accessor, values: Float32Array<ArrayBuffer>): Accessor {
  return accessor.setArray(values).setNormalized(false);
}

export function listPrimitives(document: Document): Primitive[] {
  const meshes = document.getRoot().listMeshes();
  return [...new Set(meshes.flatMap((mesh) => mesh.listPrimitives()))];
}

/** A primitive and its morph targets: everything of it that has attributes. */
export function listAttributeOwners(primitive: Primitive): (Primitive | PrimitiveTarget)[] {
  return [primitive, ...primitive.listTargets()];
}

/** A primitive's indices, made up where it has none. */
export function readIndices(primitive: Primitive): ArrayLike<number> {
  const vertexCount = primitive.getAttribute('POSITION')?.getCount() ?? 0;
  return primitive.getIndices()?.getArray() ?? Uint32Array.from({ length: vertexCount }, (_, index) => index);
}

export function countTriangles(primitive: Primitive): number {
  const corners = (primitive.getIndices() ?? primitive.getAttribute('POSITION'))?.getCount() ?? 0;
  const mode = primitive.getMode();
  if (mode === Primitive.Mode.TRIANGLES) return Math.floor(corners / 3);
  return mode > Primitive.Mode.TRIANGLES ? Math.max(corners - 2, 0) : 0;
}

const TYPES: Record<number, GLTF.AccessorType> = { 1: 'SCALAR', 2: 'VEC2', 3: 'VEC3', 4: 'VEC4', 16: 'MAT4' };

export function createAccessor(
  document: Document,
  size: number,
  values: Float32Array | Uint16Array | Uint32Array,
): Accessor {
  const buffer = document.getRoot().listBuffers()[0] ?? document.createBuffer();
  return document
    .createAccessor('', buffer)
    .setType(TYPES[size])
    .setArray(values as Float32Array<ArrayBuffer>);
}
