// The records of a light bake, which src/light/ lays out. "Light" is irradiance over π: what a white surface gives off.
import { BOTH_SIDES, ANY_GROUP, lookAlsoForStill, lookFor } from '../rays';
import { faceVector, Model, pointOn, cornerOf, shadingOf, vertexOf, wordAt } from '../model';
import { along, clamp, cross, dot, interpolate, length, loadVec3, normalize, times } from '../vector';

/** In place of a sample's number. */
export const NONE: u32 = 0x7fffffff;

@unmanaged
export class LightScene {
  model: Model;
  hasMovers: bool;
  /** X and Y in its chart, for each corner of each triangle. */
  corners: usize;
  /** For each face, the address of its `Sheet`, or 0. Face 2n is the front of triangle n, and 2n + 1 its back. */
  sheets: usize;
  /** For each node of each sheet's grid, its sample or `NONE`. */
  nodes: usize;
  samples: usize;
  sampleCount: u32;
  /** For each sample, those to its right, left, below and above. Where it sees none, the link is to itself. */
  links: usize;
  /** For each sample, a vector: its colour, and the share of its scouts that met the inside of a solid. */
  albedos: usize;
  /** Rays start this far off their surface. */
  lift: f32;
  /** And up to this much further, where light grazes a facet of something round. */
  mostBulge: f32;
}

/** One side of a chart, with a grid of nodes from edge to edge. */
@unmanaged
export class Sheet {
  triangles: usize;
  triangleCount: u32;
  isBack: bool;
  columns: i32;
  rows: i32;
  firstNode: u32;
  /** From the chart to the grid. */
  scaleX: f32;
  scaleY: f32;
  /** The most that its nodes lie apart. */
  spacing: f32;
  /** About how many samples the filter averages on it. It is huge where noise does not matter. */
  support: f32;
}

/** A place on a surface at which light is measured. */
@unmanaged
export class Sample {
  /** Lifted off the surface. */
  point: v128;
  normal: v128;
  /** The triangle's own normal. */
  flat: v128;
  /** How far above the triangle the smooth surface lies that its normals describe. */
  bulge: f32;
  triangle: u32;
  sheet: Sheet;
  /** In its sheet. */
  node: u32;
}

export const SAMPLE_BYTES: usize = offsetof<Sample>();

export function sampleAt(scene: LightScene, index: u32): Sample {
  return changetype<Sample>(scene.samples + index * SAMPLE_BYTES);
}

export function vectorAt(array: usize, index: u32): v128 {
  return v128.load(array + index * 16);
}

/** Later rays take these layers, from both sides. A part that moves is lit at rest, and casts nothing on others. */
export function lookFrom(scene: LightScene, triangle: u32, layers: u32): void {
  lookFor(layers | BOTH_SIDES, scene.hasMovers ? wordAt(scene.model.groups, triangle) : ANY_GROUP, 0);
  lookAlsoForStill();
}

/** Where a point of a triangle lies in its chart, in X and Y. */
export function chartPointOf(scene: LightScene, triangle: u32, u: f32, v: f32): v128 {
  const at = scene.corners + triangle * 24;
  return interpolate(v128.load64_zero(at), v128.load64_zero(at, 8), v128.load64_zero(at, 16), u, v);
}

/** Each edge that is nearer than `inset` pushes a point's weights away. `perArea` is the normal over twice the area. */
function moveInside(weights: v128, a: v128, b: v128, c: v128, perArea: v128, inset: f32): v128 {
  const ofA = cross(perArea, f32x4.sub(c, b));
  const ofB = cross(perArea, f32x4.sub(a, c));
  const ofC = cross(perArea, f32x4.sub(b, a));
  const heights = f32x4.div(f32x4.splat(1), f32x4.sqrt(f32x4(dot(ofA, ofA), dot(ofB, ofB), dot(ofC, ofC), 1)));
  const lacking = f32x4.pmax(f32x4.sub(f32x4(inset, inset, inset, 0), f32x4.mul(weights, heights)), f32x4.splat(0));
  const shares = f32x4.mul(lacking, heights);
  const push = along(
    along(times(ofA, f32x4.extract_lane(shares, 0)), ofB, f32x4.extract_lane(shares, 1)),
    ofC,
    f32x4.extract_lane(shares, 2),
  );
  const change = f32x4(dot(ofA, push), dot(ofB, push), dot(ofC, push), 0);
  // In a sliver, it stops halfway to the other side.
  const room = f32x4.div(times(f32x4.abs(weights), 0.5), f32x4.pmax(f32x4.splat(1e-20), f32x4.neg(change)));
  const limits = v128.bitselect(room, f32x4.splat(1), f32x4.lt(change, f32x4.splat(0)));
  const limit = min(min(f32x4.extract_lane(limits, 0), f32x4.extract_lane(limits, 1)), f32x4.extract_lane(limits, 2));
  return along(weights, change, clamp(limit, 0, 1));
}

/** Fills a sample for a point, moved `inset` inside its triangle: the very edge may lie in the wall that meets it. */
export function locate(scene: LightScene, sample: Sample, triangle: u32, u: f32, v: f32, inset: f32): void {
  const model = scene.model;
  const a = cornerOf(model, triangle, 0);
  const b = cornerOf(model, triangle, 1);
  const c = cornerOf(model, triangle, 2);
  const face = faceVector(model, triangle);
  const doubleArea = length(face);
  const front = doubleArea > 0 ? times(face, 1 / doubleArea) : f32x4(0, 1, 0, 0);
  if (doubleArea > 0) {
    const weights = moveInside(f32x4(1 - u - v, u, v, 0), a, b, c, times(front, 1 / doubleArea), inset);
    u = f32x4.extract_lane(weights, 1);
    v = f32x4.extract_lane(weights, 2);
  }
  const point = pointOn(model, triangle, u, v);
  const side: f32 = sample.sheet.isBack ? -1 : 1;
  sample.triangle = triangle;
  sample.flat = times(front, side);
  sample.normal = sample.flat;
  sample.point = along(point, sample.flat, scene.lift);
  sample.bulge = 0;

  const shading = shadingOf(model, triangle);
  if (!shading.normals) return;
  const atA = loadVec3(shading.normals, vertexOf(model, triangle, 0) - shading.firstVertex);
  const atB = loadVec3(shading.normals, vertexOf(model, triangle, 1) - shading.firstVertex);
  const atC = loadVec3(shading.normals, vertexOf(model, triangle, 2) - shading.firstVertex);
  const smooth = normalize(interpolate(atA, atB, atC, u, v));
  if (!(dot(smooth, front) > 0.1)) return;
  sample.normal = times(smooth, side);
  // Hanika, "Hacking the Shadow Terminator" (2021).
  const depths = f32x4(dot(f32x4.sub(a, point), atA), dot(f32x4.sub(b, point), atB), dot(f32x4.sub(c, point), atC), 0);
  sample.bulge = min(dot(f32x4.pmax(times(depths, side), f32x4.splat(0)), f32x4(1 - u - v, u, v, 0)), scene.mostBulge);
}
