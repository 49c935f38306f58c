import { Primitive, type Accessor, type TypedArray } from '@gltf-transform/core';
import { pickValues } from '../mesh/geometry.js';
import { listAttributeOwners } from './accessors.js';
import { isBlended } from './materials/variants.js';
import { narrowIndices } from './primitives.js';

/** So few vertices fit in any cache. */
const FEW_VERTICES = 32;

/**
 * Orders triangles for the vertex cache, and vertices for fetching. Blended triangles keep their order, which is how
 * they are layered. The goal `size` favours a compressor. It is for indexed triangle lists that we built:
 * a primitive that shares an accessor is passed over.
 */
export async function orderForGpu(primitives: Primitive[], goal: 'speed' | 'size' = 'speed'): Promise<void> {
  const accessorsOf = (primitive: Primitive): Accessor[] =>
    listAttributeOwners(primitive).flatMap((owner) => owner.listAttributes());
  const isOwn = (accessor: Accessor | null): boolean => accessor?.listParents().length === 2;
  const chosen = primitives.filter(
    (primitive) =>
      primitive.getMode() === Primitive.Mode.TRIANGLES &&
      (primitive.getAttribute('POSITION')?.getCount() ?? 0) > FEW_VERTICES &&
      [primitive.getIndices(), ...accessorsOf(primitive)].every(isOwn),
  );
  if (chosen.length === 0) return;
  const { MeshoptEncoder } = await import('meshoptimizer/encoder');
  await MeshoptEncoder.ready;

  for (const primitive of chosen) {
    const indices = new Uint32Array(primitive.getIndices()!.getArray()!);
    const [places, count] = MeshoptEncoder.reorderMesh(indices, !isBlended(primitive), goal === 'size');
    const sources = new Uint32Array(count);
    for (let vertex = 0; vertex < places.length; vertex++) if (places[vertex] < count) sources[places[vertex]] = vertex;
    primitive.getIndices()!.setArray(narrowIndices(indices, count) as TypedArray);
    for (const accessor of new Set(accessorsOf(primitive)))
      accessor.setArray(pickValues(accessor.getArray()!, accessor.getElementSize(), sources));
  }
}
