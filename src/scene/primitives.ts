import { Primitive, type Document, type PrimitiveTarget } from '@gltf-transform/core';

import {
  compact,
  countVertices,
  filterTriangles,
  pickValues,
  renumber,
  sequence,
  type Attributes,
  type Geometry,
} from '../mesh/geometry.js';
import { weld } from '../mesh/weld.js';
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

export function createPrimitive(document: Document, whole: Geometry): Primitive {
  const welded = weld(whole);
  const geometry = welded.indices.length > 0 ? welded : whole;
  const vertexCount = countVertices(geometry);
  const fill = <Owner extends Primitive | PrimitiveTarget>(owner: Owner, attributes: Attributes): Owner => {
    for (const [semantic, { size, values }] of attributes) {
      const array = semantic.startsWith('JOINTS_') ? new Uint16Array(values) : values.slice();
      owner.setAttribute(semantic, createAccessor(document, size, array));
    }
    return owner;
  };
  const indices = narrowIndices(geometry.indices, vertexCount);
  const primitive = fill(document.createPrimitive(), geometry.attributes);
  for (const target of geometry.targets) {
    // A target may not be empty, and every primitive of a mesh needs as many.
    const still: Attributes = new Map([['POSITION', { size: 3, values: new Float32Array(vertexCount * 3) }]]);
    primitive.addTarget(fill(document.createPrimitiveTarget(), target.size ? target : still));
  }
  return primitive.setIndices(createAccessor(document, 1, indices));
}

/** Positions and skin weights. Primitives may share a vertex buffer, of which each draws a little. */
export function readUsedVertices(primitive: Primitive): Geometry {
  const vertices = readVertices(primitive, (semantic) => /^(POSITION|JOINTS_|WEIGHTS_)/.test(semantic));
  const indices = primitive.getIndices()?.getArray();
  return indices
    ? compact({ ...vertices, indices: new Uint32Array(indices) })
    : { ...vertices, indices: sequence(primitive.getAttribute('POSITION')!.getCount()) };
}

/** Gives a primitive accessors of its own, if it draws under half of a vertex buffer. */
export function unshareVertices(document: Document, primitive: Primitive): void {
  const [old, count] = [primitive.getIndices(), primitive.listAttributes()[0]?.getCount() ?? 0];
  if (!old) return;
  const { sources, indices } = renumber(new Uint32Array(old.getArray()!), count);
  if (2 * sources.length > count) return;
  primitive.setIndices(createAccessor(document, 1, narrowIndices(indices, sources.length)));
  for (const owner of listAttributeOwners(primitive)) {
    for (const semantic of owner.listSemantics()) {
      const shared = owner.getAttribute(semantic)!;
      const own = createAccessor(
        document,
        shared.getElementSize(),
        pickValues(shared.getArray()!, shared.getElementSize(), sources) as Float32Array,
      );
      owner.setAttribute(semantic, own.setNormalized(shared.getNormalized()));
    }
  }
}

export const narrowIndices = (indices: Uint32Array, vertexCount: number): Uint16Array | Uint32Array =>
  vertexCount <= 0xffff ? new Uint16Array(indices) : indices.slice();
