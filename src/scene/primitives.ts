import { Primitive, type Document, type PrimitiveTarget } from '@gltf-transform/core';
import { addBackFaces } from '../mesh/back-faces.js';
import { countVertices, filterTriangles, sequence, type Attributes, type Geometry } from '../mesh/geometry.js';
import { memoize } from '../support/collections.js';
import { countTriangles, createAccessor, listAttributeOwners, readFloats } from './accessors.js';

export function hasTriangles(primitive: Primitive): boolean {
  return primitive.getAttribute('POSITION') !== null && countTriangles(primitive) > 0;
}

/** A function that gives each primitive's geometry, reading what is shared only once. */
export function createGeometryReader(): (primitive: Primitive) => Geometry {
  const floatsOf = memoize(readFloats);
  return memoize((primitive) => ({
    ...readVertices(primitive, () => true, floatsOf),
    indices: readTriangles(primitive),
  }));
}

/** The attributes and morph targets whose semantics are wanted, as floats. */
export function readVertices(
  primitive: Primitive,
  isWanted: (semantic: string) => boolean,
  floatsOf: typeof readFloats = readFloats,
): Omit<Geometry, 'indices'> {
  const [attributes, ...targets] = listAttributeOwners(primitive).map(
    (owner): Attributes =>
      new Map(
        owner
          .listSemantics()
          .filter(isWanted)
          .map((semantic) => {
            const accessor = owner.getAttribute(semantic)!;
            return [semantic, { size: accessor.getElementSize(), values: floatsOf(accessor) }];
          }),
      ),
  );
  return { attributes, targets };
}

export function readTriangles(primitive: Primitive): Uint32Array {
  const vertexCount = primitive.getAttribute('POSITION')!.getCount();
  const corners = primitive.getIndices()?.getArray() ?? sequence(vertexCount);
  const mode = primitive.getMode();
  const indices = new Uint32Array(countTriangles(primitive) * 3);
  if (mode === Primitive.Mode.TRIANGLES) {
    indices.set(corners.subarray(0, indices.length));
  } else {
    for (let n = 0; n * 3 < indices.length; n++) {
      const order = mode === Primitive.Mode.TRIANGLE_FAN ? [n + 1, n + 2, 0] : [n, n + 1 + (n % 2), n + 2 - (n % 2)];
      order.forEach((from, corner) => (indices[n * 3 + corner] = corners[from]));
    }
  }
  return filterTriangles(indices, (at) => Math.max(indices[at], indices[at + 1], indices[at + 2]) < vertexCount);
}

export function createPrimitive(document: Document, source: Geometry): Primitive {
  const geometry = addBackFaces(source);
  const vertexCount = countVertices(geometry);
  const fill = <Owner extends Primitive | PrimitiveTarget>(owner: Owner, attributes: Attributes): Owner => {
    for (const [semantic, { size, values }] of attributes) {
      const array = semantic.startsWith('JOINTS_') ? new Uint16Array(values) : values.slice();
      owner.setAttribute(semantic, createAccessor(document, size, array));
    }
    return owner;
  };
  const indices = vertexCount <= 0xffff ? new Uint16Array(geometry.indices) : geometry.indices.slice();
  const primitive = fill(document.createPrimitive(), geometry.attributes);
  for (const target of geometry.targets) {
    // A target may not be empty, and every primitive of a mesh needs as many.
    const still: Attributes = new Map([['POSITION', { size: 3, values: new Float32Array(vertexCount * 3) }]]);
    primitive.addTarget(fill(document.createPrimitiveTarget(), target.size ? target : still));
  }
  return primitive.setIndices(createAccessor(document, 1, indices));
}
