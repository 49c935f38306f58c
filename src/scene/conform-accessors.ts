import { PropertyType, type Accessor, type Document, type TypedArray } from '@gltf-transform/core';
import { listAttributeOwners, listPrimitives, QUANTIZATION, readFloats } from './accessors.js';
import { removeExtension, removeUnused } from './prune.js';

/**
 * Leaves only the accessor types that the home reads, dense and in one buffer: indices of 16 or 32 bits, and floats
 * for everything but four-component colours, joints, weights and rotations.
 */
export function conformAllAccessors(document: Document): void {
  removeUnused(document, [PropertyType.ACCESSOR]);
  const roles = listAccessorRoles(document);
  for (const accessor of document.getRoot().listAccessors()) {
    const values = conformedArray(accessor.setSparse(false), roles.get(accessor));
    if (values !== accessor.getArray() || values instanceof Float32Array)
      accessor.setArray(values).setNormalized(false);
  }
  removeExtension(document, QUANTIZATION);
  useOneBuffer(document);
}

/** The roles that decide an accessor's type beside its shape. */
export function listAccessorRoles(document: Document): Map<Accessor | null, string> {
  const primitives = listPrimitives(document);
  return new Map([
    ...primitives.map((primitive) => [primitive.getIndices(), 'indices'] as const),
    ...primitives.flatMap(listAttributeOwners).map((owner) => [owner.getAttribute('TANGENT'), 'TANGENT'] as const),
  ]);
}

/** An accessor's values in a type that the home reads; its own array where that is one. */
export function conformedArray(accessor: Accessor, role: string | undefined): TypedArray {
  const array = accessor.getArray()!;
  if (role !== 'indices') return accessor.getType() === 'VEC4' && role !== 'TANGENT' ? array : readFloats(accessor);
  // 65535 restarts a strip, so it cannot be a 16-bit index.
  if (array instanceof Uint16Array && array.includes(65535)) return new Uint32Array(array);
  return array.BYTES_PER_ELEMENT === 1 ? new Uint16Array(array) : array;
}

function useOneBuffer(document: Document): void {
  const root = document.getRoot();
  const [buffer = document.createBuffer(), ...others] = root.listBuffers();
  for (const accessor of root.listAccessors()) if (accessor.getBuffer() !== buffer) accessor.setBuffer(buffer);
  for (const other of others) other.dispose();
}
