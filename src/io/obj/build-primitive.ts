import type { Document, GLTF, Primitive } from '@gltf-transform/core';
import { toLinear } from '../../image/srgb.js';
import { clamp01 } from '../legacy-material/legacy-material.js';
import { NumberList } from './number-list.js';
import { NONE, type ObjModel, type FaceGroup } from './parse-obj.js';
import { triangulate } from './polygons.js';

/** OBJ indexes positions, UVs and normals apart; glTF needs one vertex for each combination. */
export function buildPrimitive(
  document: Document,
  model: ObjModel,
  { faces }: FaceGroup,
  faceNormals: Float32Array,
): Primitive {
  const [corners, starts] = [model.corners.items, model.faceStarts.items];
  let cornerCount = 0;
  for (const face of faces.items.subarray(0, faces.length)) cornerCount += starts[face + 1] - starts[face];

  // An open hash table of vertices, each known by the first corner that has it.
  const table = new Int32Array(2 ** Math.ceil(Math.log2(cornerCount * 1.5))).fill(NONE);
  const vertices = new NumberList(Int32Array);
  const vertexOf = (corner: number): number => {
    const [position, uv, normal] = [corners[corner * 3], corners[corner * 3 + 1], corners[corner * 3 + 2]];
    const hash = Math.imul(position, 0x9e3779b1) + Math.imul(uv, 0x85ebca6b) + Math.imul(normal, 0xc2b2ae35);
    for (let slot = hash ^ (hash >>> 15); ; slot++) {
      const vertex = table[(slot &= table.length - 1)];
      if (vertex === NONE) {
        vertices.push(corner * 3);
        return (table[slot] = vertices.length - 1);
      }
      const at = vertices.items[vertex];
      if (corners[at] === position && corners[at + 1] === uv && corners[at + 2] === normal) return vertex;
    }
  };
  const indices = new NumberList(Int32Array);
  for (const face of faces.items.subarray(0, faces.length)) {
    for (const corner of triangulate(model, face, faceNormals)) indices.push(vertexOf(starts[face] + corner));
  }

  const [buffer] = document.getRoot().listBuffers();
  const primitive = document.createPrimitive();
  const used = vertices.items.subarray(0, vertices.length);
  const gather = (
    semantic: string,
    type: GLTF.AccessorType,
    field: number,
    read: (index: number, axis: number) => number,
  ): void => {
    const size = type === 'VEC2' ? 2 : 3;
    const array = new Float32Array(used.length * size);
    for (let at = 0; at < array.length; at++)
      array[at] = read(corners[used[Math.floor(at / size)] + field] * size, at % size);
    primitive.setAttribute(semantic, document.createAccessor('', buffer).setType(type).setArray(array));
  };
  const { positions, normals, uvs, colors } = model;
  gather('POSITION', 'VEC3', 0, (at, axis) => positions.items[at + axis]);
  gather('NORMAL', 'VEC3', 2, (at, axis) => {
    const [x, y, z] = [normals.items[at], normals.items[at + 1], normals.items[at + 2]];
    return normals.items[at + axis] / Math.sqrt(x * x + y * y + z * z);
  });
  if (used.some((at) => corners[at + 1] !== NONE)) {
    gather('TEXCOORD_0', 'VEC2', 1, (at, axis) => (at < 0 ? 0 : axis === 0 ? uvs.items[at] : 1 - uvs.items[at + 1]));
  }
  const hasColor = (at: number): boolean => at < colors.length && !Number.isNaN(colors.items[at]);
  if (used.some((at) => hasColor(corners[at] * 3))) {
    // Scanners and modelling tools write vertex colours in sRGB, and glTF holds linear ones.
    gather('COLOR_0', 'VEC3', 0, (at, axis) => (hasColor(at) ? toLinear(clamp01(colors.items[at + axis])) : 1));
  }
  const array = (used.length < 0xffff ? Uint16Array : Uint32Array).from(indices.items.subarray(0, indices.length));
  return primitive.setIndices(document.createAccessor('', buffer).setArray(array));
}
