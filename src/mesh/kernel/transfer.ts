// Finds what the source shows at a point of the reduced mesh.
import { color, cover, emissive, normal, orm, shade } from './material';
import { CLEAR, DECAL, kindOf, Model, pointOn, SOLID, vertexOf, wordAt } from './model';
import {
  BOTH_SIDES,
  findNearest,
  hitDistance,
  hitIsBack,
  hitTriangle,
  hitU,
  hitV,
  lookFor,
  PAST_HIT,
  trace,
} from './rays';
import { along, clamp, dot, interpolate, lerp, loadVec3, normalize, sum3, times } from './vector';

const MAX_DECALS = 6;
/** The surface that a ray leaves is not in its way. */
const LIFT: f32 = 2e-5;
/** Rough metal scatters like paint, but loses some light to its own shadows. */
const ROUGH_METAL_ALBEDO: f32 = 0.55;

/** The mesh to bake onto, and where its values come from. */
@unmanaged
export class Transfer {
  source: Model;
  target: Model;
  normals: usize;
  /** For each triangle, the one of the source that it is a copy of; or 0, and rays decide. */
  originals: usize;
  /** How far from the target to look for the source. */
  reach: f32;
}

// What was found, as in material.ts.
export let seenColor = f32x4.splat(0);
export let seenEmissive = f32x4.splat(0);
export let seenOrm = f32x4.splat(0);
export let seenNormal = f32x4.splat(0);
/** A ray along the normal met one surface, with no decal on it. It is still the hit. */
export let isSeenBare = false;

export function normalOn(transfer: Transfer, triangle: u32, u: f32, v: f32): v128 {
  const target = transfer.target;
  const a = loadVec3(transfer.normals, vertexOf(target, triangle, 0));
  const b = loadVec3(transfer.normals, vertexOf(target, triangle, 1));
  return normalize(interpolate(a, b, loadVec3(transfer.normals, vertexOf(target, triangle, 2)), u, v));
}

/** How far out a ray may start: short of any other part of the target, which shows itself. */
export function measureClearance(transfer: Transfer, triangle: u32, u: f32, v: f32): f32 {
  const target = transfer.target;
  const reach = transfer.reach;
  if (transfer.originals) return 0;
  lookFor(SOLID | BOTH_SIDES, wordAt(target.groups, triangle), 0);
  const isBlocked = trace(
    target,
    pointOn(target, triangle, u, v),
    normalOn(transfer, triangle, u, v),
    LIFT * 10,
    2 * reach,
  );
  return isBlocked ? hitDistance * 0.5 : reach;
}

/** Finds what the source shows at a point of a triangle: along the normal, or else wherever it is nearest. */
export function look(transfer: Transfer, triangle: u32, u: f32, v: f32, up: v128, clearance: f32, width: f32): void {
  if (!lookAlongNormal(transfer, triangle, u, v, up, clearance, width)) lookNearby(transfer, triangle, u, v, up, width);
}

/** A solid shows its outermost surface, as it would to the eye. Leaves and panes lie too close together for that. */
export function lookAlongNormal(
  transfer: Transfer,
  triangle: u32,
  u: f32,
  v: f32,
  up: v128,
  clearance: f32,
  width: f32,
): bool {
  const source = transfer.source;
  const target = transfer.target;
  isSeenBare = false;
  if (transfer.originals) {
    shade(source, wordAt(transfer.originals, triangle), u, v, false, width);
    take();
    return true;
  }
  if (!(kindOf(target, triangle) & SOLID)) return false;
  lookFor(SOLID | DECAL, wordAt(target.groups, triangle), 0);
  const origin = along(pointOn(target, triangle, u, v), up, clearance);
  return lookThroughDecals(source, origin, f32x4.neg(up), clearance + transfer.reach, width);
}

function lookNearby(transfer: Transfer, triangle: u32, u: f32, v: f32, up: v128, width: f32): void {
  const source = transfer.source;
  const target = transfer.target;
  const point = pointOn(target, triangle, u, v);
  lookFor(kindOf(target, triangle) & SOLID ? SOLID : CLEAR, wordAt(target.groups, triangle), 0);
  const isNear = findNearest(source, point, up, 2 * transfer.reach);
  if (isNear || findNearest(source, point, f32x4.splat(0), 1e6))
    shade(source, hitTriangle, hitU, hitV, hitIsBack, width);
  take();
  if (!isNear) seenNormal = up;
}

function take(): void {
  seenColor = color;
  seenEmissive = emissive;
  seenOrm = orm;
  seenNormal = normal;
}

/** Whether the ray ends on a solid. */
function lookThroughDecals(source: Model, origin: v128, direction: v128, far: f32, width: f32): bool {
  let hidden: f32 = 0;
  for (let layer = 0, near: f32 = 0; layer <= MAX_DECALS && trace(source, origin, direction, near, far); layer++) {
    near = hitDistance + PAST_HIT;
    const isSolid = (kindOf(source, hitTriangle) & SOLID) !== 0;
    shade(source, hitTriangle, hitU, hitV, hitIsBack, width);
    const share: f32 = (1 - hidden) * (isSolid ? 1 : cover);
    if (hidden < 1e-3) take();
    else if (share > 0) putUnder(share / (hidden + share));
    hidden += share;
    if (hidden <= 0.999) continue;
    isSeenBare = layer === 0;
    return true;
  }
  // A decal that overhangs its surface still shows.
  return hidden > 0.5;
}

/**
 * Mixes the layer that was just shaded into those above it. A material has one highlight, so where a smooth layer meets
 * a rough one the smooth one keeps the highlight, and the rough one's becomes diffuse colour.
 */
function putUnder(share: f32): void {
  const gap = f32x4.extract_lane(orm, 1) - f32x4.extract_lane(seenOrm, 1);
  const dullAbove = clamp(-2 * gap - 0.2, 0, 1);
  const dullBelow = clamp(2 * gap - 0.2, 0, 1);
  const metalAbove = f32x4.extract_lane(seenOrm, 2);
  const metalBelow = f32x4.extract_lane(orm, 2);
  const above = times(seenColor, (1 - share) * (1 - metalAbove * dullAbove * (1 - ROUGH_METAL_ALBEDO)));
  const below = times(color, share * (1 - metalBelow * dullBelow * (1 - ROUGH_METAL_ALBEDO)));
  const shineAbove = sum3(above) * metalAbove * (1 - dullAbove);
  const shineBelow = sum3(below) * metalBelow * (1 - dullBelow);
  const highlightAbove: f32 = shineAbove + 0.12 * (1 - share) * (1 - dullAbove);
  const highlightBelow = shineBelow + 0.12 * share * (1 - dullBelow);
  const highlightShare = highlightBelow / (highlightAbove + highlightBelow + 1e-9);

  seenColor = f32x4.add(above, below);
  seenEmissive = lerp(seenEmissive, emissive, share);
  seenNormal = normalize(lerp(seenNormal, normal, highlightShare));
  const occlusion = f32x4.extract_lane(lerp(seenOrm, orm, share), 0);
  const roughness = f32x4.extract_lane(lerp(seenOrm, orm, highlightShare), 1);
  seenOrm = f32x4(occlusion, roughness, (shineAbove + shineBelow) / (sum3(seenColor) + 1e-6), 0);
}

function squareOf(a: v128): f32 {
  return dot(a, a) + f32x4.extract_lane(a, 3) * f32x4.extract_lane(a, 3);
}

/** How far what was just found is from these values, as the eye would weigh it. */
export function contrastTo(color: v128, orm: v128, normal: v128, emissive: v128): f32 {
  const colors =
    squareOf(f32x4.sub(f32x4.sqrt(seenColor), f32x4.sqrt(color))) + squareOf(f32x4.sub(seenEmissive, emissive));
  return colors + 0.3 * squareOf(f32x4.sub(seenOrm, orm)) + 0.3 * squareOf(f32x4.sub(seenNormal, normal));
}
