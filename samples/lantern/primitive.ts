import type { Accessor, Document, GLTF, Primitive } from '@gltf-transform/core';
import type { Geometry } from './shape.js';

/** The document must have a buffer. */
export function createPrimitive(document: Document, { positions, normals, uvs, indices }: Geometry): Primitive {
  const accessor = (type: GLTF.AccessorType, values: number[]): Accessor =>
    document
      .createAccessor('', document.getRoot().listBuffers()[0])
      .setType(type)
      .setArray(type === 'SCALAR' ? new Uint16Array(values) : new Float32Array(values));
  return document
    .createPrimitive()
    .setAttribute('POSITION', accessor('VEC3', positions))
    .setAttribute('NORMAL', accessor('VEC3', normals))
    .setAttribute('TEXCOORD_0', accessor('VEC2', uvs))
    .setIndices(accessor('SCALAR', indices));
}
