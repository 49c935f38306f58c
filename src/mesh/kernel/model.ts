// The records that tracer/model.ts lays out in memory. A `usize` is the address of an array, or 0 where there is none.
import { cross, interpolate, loadVec3 } from './vector';

// The bits of a triangle's kind. One that is in no layer is neither drawn nor hit.
export const SOLID: u32 = 1;
/** It lies flat on a solid. */
export const DECAL: u32 = 2;
/** See-through, and standing free: glass and cut-outs. */
export const CLEAR: u32 = 4;
export const BACK_DRAWN: u32 = 8;
export const ANY_LAYER: u32 = SOLID | DECAL | CLEAR;

/** The group of what bends. */
export const DEFORMING: u32 = 0xffffff;

// Alpha modes.
export const OPAQUE: u32 = 0;
export const MASK: u32 = 1;
export const BLEND: u32 = 2;

@unmanaged
export class Model {
  vertexCount: u32;
  triangleCount: u32;
  positions: usize;
  indices: usize;
  // For each triangle: a byte and three words.
  kinds: usize;
  groups: usize;
  ranks: usize;
  /** The address of its `Shading`. */
  shadings: usize;
  tree: usize;
}

/** How some triangles are shaded. Its arrays start at vertex `firstVertex`. */
@unmanaged
export class Shading {
  firstVertex: u32;
  normals: usize;
  tangents: usize;
  colors: usize;
  color: v128;
  emissive: v128;
  /** The strength of occlusion, roughness and metallic. */
  orm: v128;
  normalScale: f32;
  cutoff: f32;
  alphaMode: u32;
  isUnlit: bool;
  colorMap: TextureMap | null;
  roughnessMap: TextureMap | null;
  normalMap: TextureMap | null;
  emissiveMap: TextureMap | null;
  occlusionMap: TextureMap | null;
  /** Floats: the sheen's colour, the coat and its roughness, and then eight of the sheen's excess. */
  layers: usize;
}

@unmanaged
export class Mip {
  texels: usize;
  width: i32;
  height: i32;
}

@unmanaged
export class TextureMap {
  uvs: usize;
  /** Six floats: the columns of the matrix from a vertex's UV to the image. */
  transform: usize;
  /** The largest, which the others follow. */
  mips: Mip;
  mipCount: i32;
  wrapU: u32;
  wrapV: u32;
  isNearest: bool;
}

export function shadingOf(model: Model, triangle: u32): Shading {
  return changetype<Shading>(wordAt(model.shadings, triangle));
}

export function wordAt(array: usize, index: u32): u32 {
  return load<u32>(array + index * 4);
}

export function kindOf(model: Model, triangle: u32): u32 {
  return load<u8>(model.kinds + triangle);
}

export function vertexOf(model: Model, triangle: u32, corner: u32): u32 {
  return load<u32>(model.indices + triangle * 12 + corner * 4);
}

export function cornerOf(model: Model, triangle: u32, corner: u32): v128 {
  return loadVec3(model.positions, vertexOf(model, triangle, corner));
}

/** The point with weights `u` and `v` for the second and third corner. */
export function pointOn(model: Model, triangle: u32, u: f32, v: f32): v128 {
  return interpolate(cornerOf(model, triangle, 0), cornerOf(model, triangle, 1), cornerOf(model, triangle, 2), u, v);
}

/** Square to the triangle, and twice as long as its area. */
export function faceVector(model: Model, triangle: u32): v128 {
  const a = cornerOf(model, triangle, 0);
  return cross(f32x4.sub(cornerOf(model, triangle, 1), a), f32x4.sub(cornerOf(model, triangle, 2), a));
}
