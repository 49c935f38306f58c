import { PropertyType, type Accessor, type Document } from '@gltf-transform/core';
import { listAttributeOwners, listPrimitives, readFloats, writeFloats } from './accessors.js';
import { removeExtension, removeUnused } from './prune.js';

/**
 * Leaves only the accessor types that the home reads, dense and in one buffer: indices of 16 or 32 bits, and floats
 * for everything but four-component colours, joints, weights and rotations.
 */
export function conformAllAccessors(document: Document): void {
  removeUnused(document, [PropertyType.ACCESSOR]);
  const primitives = listPrimitives(document);
  const indices = new Set(primitives.map((primitive) => primitive.getIndices()));
  const tangents = new Set(primitives.flatMap(listAttributeOwners).map((owner) => owner.getAttribute('TANGENT')));

  for (const accessor of document.getRoot().listAccessors()) {
    accessor.setSparse(false);
    if (indices.has(accessor)) widenIndices(accessor);
    else if (accessor.getType() !== 'VEC4' || tangents.has(accessor)) writeFloats(accessor, readFloats(accessor));
  }
  removeExtension(document, 'KHR_mesh_quantization');
  useOneBuffer(document);
}

function widenIndices(accessor: Accessor): void {
  const array = accessor.getArray();
  // 65535 restarts a strip, so it cannot be a 16-bit index.
  if (array instanceof Uint16Array && array.includes(65535)) accessor.setArray(new Uint32Array(array));
  else if (array?.BYTES_PER_ELEMENT === 1) accessor.setArray(new Uint16Array(array));
}

function useOneBuffer(document: Document): void {
  const root = document.getRoot();
  const [buffer = document.createBuffer(), ...others] = root.listBuffers();
  for (const accessor of root.listAccessors()) if (accessor.getBuffer() !== buffer) accessor.setBuffer(buffer);
  for (const other of others) other.dispose();
}
