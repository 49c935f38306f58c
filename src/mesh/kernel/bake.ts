// Paints the texels of an atlas with what the source shows there.
import { storeColor } from '../../image/kernel/color';
import { storeTexel } from '../../image/kernel/data';
import { interpolateVec4 } from './material';
import { faceVector, kindOf, Model, pointOn, shadingOf, SOLID, vertexOf, wordAt } from './model';
import { measureOpenness } from './occlusion';

import { closestPoint, closestU, closestV, hitDistance, hitTriangle, hitU, hitV, STACK_BYTES, useStack } from './rays';
import {
  contrastTo,
  isSeenBare,
  look,
  lookAlongNormal,
  measureClearance,
  normalOn,
  seenColor,
  seenEmissive,
  seenNormal,
  seenOrm,
  Transfer,
} from './transfer';
import { along, clamp, cross, dot, normalize, saturate, sum3, times } from './vector';

export const BAKE_BAND_ROWS = 16;
/** Texels this near to a triangle get values of their own; bilinear filtering reads them. */
const RIM: f32 = 0.99;

/** The width of a sample in a source's map, as a share of a texel's. The atlas is filtered again when it is drawn. */
const FOOTPRINT: f32 = 0.8;
/** A map's own edges get no further rays, so a texel's first sample is wide enough to average them. */
const FIRST_FOOTPRINT: f32 = 1.3;
/** What is in the way changes slowly, so squares of texels with this side share their clearance. */
const CLEARANCE_SIDE = 3;
/** Faces whose normals have a greater cosine are one smooth surface. */
const SMOOTH_COSINE: f32 = 0.7;

@unmanaged
export class Atlas {
  size: i32;
  triangleCount: u32;
  triangles: usize;
  /** In texels. */
  uvs: usize;
  tangents: usize;
  // Images.
  color: usize;
  orm: usize;
  normal: usize;
  emissive: usize;
  /** A byte a texel, set where it was painted. */
  painted: usize;
  /** A texel that differs from its neighbours by this much, squared, gets more rays. */
  contrast: f32;
  /** With any rays, ambient occlusion is found where the source has no map of it. */
  shadeRays: u32;
  shadeReach: f32;
}

/** One texel of a band. */
@unmanaged
class Texel {
  /** The squared distance to the nearest triangle, its number, and the weights of the nearest point. */
  gap: f32;
  triangle: u32;
  u: f32;
  v: f32;
  /** What the source shows at that point. */
  color: v128;
  orm: v128;
  normal: v128;
  emissive: v128;
  /** Where it shows one bare surface that has maps: that surface's normal, `Shading`, component and height. Else 0. */
  face: v128;
  shading: usize;
  rank: u32;
  height: f32;
  /** On the model. */
  width: f32;
  clearance: f32;
  openness: f32;
  isQueued: u32;
  /** The next in the queue for more rays, or 0. */
  next: usize;
}

export const BAKE_TEXEL_BYTES: usize = offsetof<Texel>();
let queue: usize = 0;

/**
 * Each texel gets one ray. Where that differs from a neighbour's it gets four more, and where those differ too, so do
 * the texels around it. So a line that is met once is followed, though it passes between the middles of the others.
 * `scratch` needs, beside the stack, 16 bytes and then a `Texel` for each of the band.
 */
export function bakeBand(band: i32, scratch: usize, transfer: Transfer, atlas: Atlas): void {
  useStack(scratch);
  const top = band * BAKE_BAND_ROWS;
  const rows = min(BAKE_BAND_ROWS, atlas.size - top);
  const spare = scratch + STACK_BYTES;
  const texels = spare + 16;
  for (let n = 0; n < rows * atlas.size; n++) texelAt(texels, n).gap = RIM * RIM;
  for (let n: u32 = 0; n < atlas.triangleCount; n++)
    claimTexels(transfer, atlas, wordAt(atlas.triangles, n), top, top + rows, texels);

  queue = 0;
  for (let y = 0; y < rows; y++) bakeRow(transfer, atlas, top, y, texels, spare);
  while (queue) {
    const texel = changetype<Texel>(queue);
    const n = <i32>((queue - texels) / BAKE_TEXEL_BYTES);
    queue = texel.next;
    if (!refineTexel(transfer, atlas, texel, top * atlas.size + n, spare)) continue;
    const x = n % atlas.size;
    const y = n / atlas.size;
    for (let row = max(y - 1, 0); row <= min(y + 1, rows - 1); row++)
      for (let column = max(x - 1, 0); column <= min(x + 1, atlas.size - 1); column++)
        enqueue(texelAt(texels, row * atlas.size + column));
  }
}

function texelAt(texels: usize, n: i32): Texel {
  return changetype<Texel>(texels + n * BAKE_TEXEL_BYTES);
}

function isClaimed(texel: Texel): bool {
  return texel.gap < RIM * RIM;
}

function enqueue(texel: Texel): void {
  // The rim of a chart is hardly read.
  if (!(texel.gap < 0.1) || texel.isQueued) return;
  texel.isQueued = 1;
  texel.next = queue;
  queue = changetype<usize>(texel);
}

function bakeRow(transfer: Transfer, atlas: Atlas, top: i32, y: i32, texels: usize, spare: usize): void {
  // Without further rays, and in a copy of the source's triangles, a map's edges are treated as any others.
  const footprint = transfer.originals || atlas.contrast === Infinity ? FOOTPRINT : FIRST_FOOTPRINT;
  let clearance: f32 = 0;
  for (let x = 0, age = 0, last: u32 = -1; x < atlas.size; x++, age++) {
    const n = y * atlas.size + x;
    const texel = texelAt(texels, n);
    store<u8>(atlas.painted + top * atlas.size + n, <u8>isClaimed(texel));
    if (!isClaimed(texel)) continue;
    const triangle = texel.triangle;
    if (triangle !== last || age >= CLEARANCE_SIDE) {
      const above = texelAt(texels, n - atlas.size);
      const isShared = y % CLEARANCE_SIDE !== 0 && isClaimed(above) && above.triangle === triangle;
      clearance = isShared ? above.clearance : measureClearance(transfer, triangle, texel.u, texel.v);
      last = triangle;
      age = 0;
    }
    const up = normalOn(transfer, triangle, texel.u, texel.v);
    texel.width = measureTexelWidth(transfer, atlas, triangle);
    look(transfer, triangle, texel.u, texel.v, up, clearance, footprint * texel.width);
    noteSurface(transfer.source, texel, clearance);
    texel.color = seenColor;
    texel.orm = seenOrm;
    texel.normal = seenNormal;
    texel.emissive = seenEmissive;
    texel.clearance = clearance;
    texel.isQueued = 0;
    texel.openness = atlas.shadeRays && isSolid(transfer, texel) ? measureShade(transfer.source, atlas, up) : 1;
    paintTexel(
      transfer,
      atlas,
      texel,
      top * atlas.size + n,
      weighByAlpha(transfer, texel, seenColor),
      seenOrm,
      seenNormal,
      seenEmissive,
      spare,
    );
    if (x > 0) compareWith(atlas, texel, texelAt(texels, n - 1));
    if (y > 0) compareWith(atlas, texel, texelAt(texels, n - atlas.size));
  }
}

function noteSurface(source: Model, texel: Texel, clearance: f32): void {
  texel.shading = 0;
  if (!isSeenBare) return;
  const shading = shadingOf(source, hitTriangle);
  if (!shading.colorMap && !shading.normalMap && !shading.roughnessMap) return;
  texel.shading = changetype<usize>(shading);
  texel.face = normalize(faceVector(source, hitTriangle));
  texel.rank = wordAt(source.ranks, hitTriangle);
  texel.height = clearance - hitDistance;
}

/** Then any contrast between them is that of a map, whose mips have already averaged it. */
function areOnOneSurface(texel: Texel, other: Texel): bool {
  return (
    texel.shading !== 0 &&
    texel.shading === other.shading &&
    texel.rank === other.rank &&
    abs(texel.height - other.height) < texel.width &&
    dot(texel.face, other.face) > SMOOTH_COSINE
  );
}

/** `texel` is the one that was just looked at. */
function compareWith(atlas: Atlas, texel: Texel, other: Texel): void {
  if (!isClaimed(other) || areOnOneSurface(texel, other) || contrastToTexel(other) < atlas.contrast) return;
  enqueue(texel);
  enqueue(other);
}

function uvOf(transfer: Transfer, atlas: Atlas, triangle: u32, corner: u32): v128 {
  return v128.load64_zero(atlas.uvs + vertexOf(transfer.target, triangle, corner) * 8);
}

function claimTexels(transfer: Transfer, atlas: Atlas, triangle: u32, top: i32, bottom: i32, texels: usize): void {
  const a = uvOf(transfer, atlas, triangle, 0);
  const b = uvOf(transfer, atlas, triangle, 1);
  const c = uvOf(transfer, atlas, triangle, 2);
  const low = i32x4.trunc_sat_f32x4_s(f32x4.sub(f32x4.pmin(a, f32x4.pmin(b, c)), f32x4.splat(RIM - 0.5)));
  const high = i32x4.trunc_sat_f32x4_s(f32x4.add(f32x4.pmax(a, f32x4.pmax(b, c)), f32x4.splat(RIM + 0.5)));
  const right = min(i32x4.extract_lane(high, 0), atlas.size);
  for (let y = max(i32x4.extract_lane(low, 1), top); y < min(i32x4.extract_lane(high, 1), bottom); y++) {
    for (let x = max(i32x4.extract_lane(low, 0), 0); x < right; x++) {
      const claim = texels + ((y - top) * atlas.size + x) * BAKE_TEXEL_BYTES;
      if (load<f32>(claim) < 1e-6) continue;
      const middle = f32x4(<f32>x + 0.5, <f32>y + 0.5, 0, 0);
      const square = closestPoint(f32x4.sub(middle, a), f32x4.sub(b, a), f32x4.sub(c, a));
      if (square < load<f32>(claim))
        v128.store(claim, i32x4.replace_lane(f32x4(square, 0, closestU, closestV), 1, triangle));
    }
  }
}

function contrastToTexel(texel: Texel): f32 {
  return contrastTo(texel.color, texel.orm, texel.normal, texel.emissive);
}

/** At the point of the source that was just found, on the side that faces `up`. */
function measureShade(source: Model, atlas: Atlas, up: v128): f32 {
  if (shadingOf(source, hitTriangle).occlusionMap) return 1;
  const face = normalize(faceVector(source, hitTriangle));
  const point = pointOn(source, hitTriangle, hitU, hitV);
  const normal = normalize(along(seenNormal, face, dot(face, up) < 0 ? -0.5 : 0.5));
  return measureOpenness(
    source,
    point,
    normal,
    wordAt(source.groups, hitTriangle),
    atlas.shadeReach,
    atlas.shadeRays,
    f32x4(1, 0, 0, 0),
  );
}

function isSolid(transfer: Transfer, texel: Texel): bool {
  return (kindOf(transfer.target, texel.triangle) & SOLID) !== 0;
}

/** As `storeColor` takes it. */
function weighByAlpha(transfer: Transfer, texel: Texel, color: v128): v128 {
  const alpha: f32 = isSolid(transfer, texel) ? 1 : f32x4.extract_lane(color, 3);
  return times(f32x4.replace_lane(color, 3, 1), alpha + 1.0 / 4096);
}

/** One over twice a triangle's area in texels, with its sign. */
function measurePerTexel(transfer: Transfer, atlas: Atlas, triangle: u32): f32 {
  const first = uvOf(transfer, atlas, triangle, 0);
  const toB = f32x4.sub(uvOf(transfer, atlas, triangle, 1), first);
  const area = f32x4.extract_lane(cross(toB, f32x4.sub(uvOf(transfer, atlas, triangle, 2), first)), 2);
  return abs(area) > 1e-4 ? 1 / area : 0;
}

function measureTexelWidth(transfer: Transfer, atlas: Atlas, triangle: u32): f32 {
  const face = faceVector(transfer.target, triangle);
  return sqrt(sqrt(dot(face, face)) * abs(measurePerTexel(transfer, atlas, triangle)));
}

/** Paints a texel again, with four more rays. Returns whether any of those differed from the first. */
function refineTexel(transfer: Transfer, atlas: Atlas, texel: Texel, at: i32, spare: usize): bool {
  const triangle = texel.triangle;
  const toB = f32x4.sub(uvOf(transfer, atlas, triangle, 1), uvOf(transfer, atlas, triangle, 0));
  const toC = f32x4.sub(uvOf(transfer, atlas, triangle, 2), uvOf(transfer, atlas, triangle, 0));
  const perTexel = measurePerTexel(transfer, atlas, triangle);
  const width: f32 = 0.5 * FOOTPRINT * texel.width;
  const up = normalOn(transfer, triangle, texel.u, texel.v);

  let color = weighByAlpha(transfer, texel, texel.color);
  let orm = texel.orm;
  let normal = texel.normal;
  let emissive = texel.emissive;
  let samples: f32 = 1;
  let isMixed = false;
  for (let n = 0; n < 4; n++) {
    // With the middle, one in each fifth of the texel's width and of its height.
    const offset = times(n & 2 ? f32x4(-0.2, 0.4, 0, 0) : f32x4(0.4, 0.2, 0, 0), n & 1 ? -perTexel : perTexel);
    const u = clamp(texel.u + f32x4.extract_lane(cross(offset, toC), 2), 0, 1);
    const v = clamp(texel.v + f32x4.extract_lane(cross(toB, offset), 2), 0, 1 - u);
    if (!isSolid(transfer, texel)) look(transfer, triangle, u, v, up, texel.clearance, width);
    // Where the ray misses a solid, the nearest point would be much the same as that of the middle.
    else if (!lookAlongNormal(transfer, triangle, u, v, up, texel.clearance, width)) continue;
    samples++;
    color = f32x4.add(color, weighByAlpha(transfer, texel, seenColor));
    orm = f32x4.add(orm, seenOrm);
    normal = f32x4.add(normal, seenNormal);
    emissive = f32x4.add(emissive, seenEmissive);
    if (contrastToTexel(texel) >= 2 * atlas.contrast) isMixed = true;
  }
  const share: f32 = 1 / samples;
  paintTexel(transfer, atlas, texel, at, times(color, share), times(orm, share), normal, times(emissive, share), spare);
  return isMixed;
}

function paintTexel(
  transfer: Transfer,
  atlas: Atlas,
  texel: Texel,
  at: i32,
  color: v128,
  orm: v128,
  normal: v128,
  emissive: v128,
  spare: usize,
): void {
  v128.store(spare, color);
  storeColor(spare, atlas.color + at * 4, 1);
  v128.store(spare, f32x4.replace_lane(saturate(emissive), 3, 1));
  storeColor(spare, atlas.emissive + at * 4, 1);
  storeTexel(atlas.orm + at * 4, f32x4.replace_lane(f32x4.mul(orm, f32x4(255 * texel.openness, 255, 255, 0)), 3, 255));
  const reflectsNothing = sum3(color) === 0 && sum3(orm) > 2.9999;
  const up = normalOn(transfer, texel.triangle, texel.u, texel.v);
  const bump = reflectsNothing
    ? f32x4(0, 0, 1, 0)
    : toTangentSpace(transfer, atlas, texel.triangle, texel.u, texel.v, up, normal);
  storeTexel(atlas.normal + at * 4, f32x4.replace_lane(along(f32x4.splat(127.51), bump, 127.5), 3, 255));
}

/** The inverse of what a shader does with the interpolated frame, which is not quite square. */
function toTangentSpace(transfer: Transfer, atlas: Atlas, triangle: u32, u: f32, v: f32, up: v128, normal: v128): v128 {
  const target = transfer.target;
  const a = vertexOf(target, triangle, 0);
  const stored = interpolateVec4(atlas.tangents, a, vertexOf(target, triangle, 1), vertexOf(target, triangle, 2), u, v);
  const tangent = normalize(stored);
  const side = normalize(cross(up, tangent));
  const across = cross(side, up);
  const x = dot(normal, across) / max<f32>(dot(tangent, across), 0.1);
  const y = f32x4.extract_lane(stored, 3) < 0 ? -dot(normal, side) : dot(normal, side);
  const z = dot(normal, up) - x * dot(tangent, up);
  // Only X and Y are stored, so Z cannot point inward.
  return normalize(f32x4(x, y, max<f32>(z, 0.05 * sqrt(dot(normal, normal)) + 1e-6), 0));
}
