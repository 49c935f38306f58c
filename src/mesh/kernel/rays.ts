// Finds the triangle that a ray meets first, or that is nearest to a point. The triangle test is that of Möller and
// Trumbore, "Fast, Minimum Storage Ray/Triangle Intersection" (1997), on four triangles at once.
import { ANY_LAYER, cornerOf, kindOf, Model, SOLID, BACK_DRAWN, wordAt } from './model';
import { along, clamp, cross, dot } from './vector';

export const ANY_GROUP: u32 = 0xffffffff;
/** With `layers`: back faces count, whether or not they are drawn. */
export const BOTH_SIDES: u32 = BACK_DRAWN;
export const STACK_BYTES: usize = 4096;

/** Triangles overlap by this share, so that no ray slips between two. */
const OVERLAP: f32 = 1e-4;
/** A see-through triangle counts as this much nearer, so that it wins over the surface that it lies in. */
const LAYER_BIAS: f32 = 2e-5;
/** The step past a hit that leaves out its neighbours in the same surface. */
export const PAST_HIT: f32 = 4e-6;

// What was found.
export let hitTriangle: u32 = 0;
export let hitDistance: f32 = 0;
export let hitU: f32 = 0;
export let hitV: f32 = 0;
export let hitIsBack = false;

// Which triangles count.
let wantedLayers: u32 = ANY_LAYER;
let wantedGroup: u32 = ANY_GROUP;
let otherGroup: u32 = ANY_GROUP;
let leastRank: u32 = 0;
let stack: usize = 0;
/** The ray runs toward the viewer, who sees the other side of what it meets. Any hit ends it. */
let isSightLine = false;
/** Where it is set, each hit stores its distance there, by the triangle's number, and the ray goes on. */
let crossings: usize = 0;

/** What hid the last point is likely to hide the next. */
let lastLeaf: usize = 0;

/** Begins a run of searches in one model. */
export function useStack(memory: usize): void {
  lastLeaf = 0;
  stack = memory;
}

/** Later searches take only triangles of these layers and this group, and of at least this rank. */
export function lookFor(layers: u32, group: u32, rank: u32): void {
  wantedLayers = layers;
  wantedGroup = group;
  otherGroup = group;
  leastRank = rank;
}

/** After `lookFor`: what never moves counts too. */
export function lookAlsoForStill(): void {
  otherGroup = 0;
}

function isWanted(model: Model, triangle: u32): bool {
  return (
    (kindOf(model, triangle) & wantedLayers & ANY_LAYER) !== 0 &&
    (wantedGroup === ANY_GROUP ||
      wordAt(model.groups, triangle) === wantedGroup ||
      wordAt(model.groups, triangle) === otherGroup) &&
    (!leastRank || wordAt(model.ranks, triangle) >= leastRank)
  );
}

/** Pushes the children in `lanes`, the nearest last. The stack starts with the four distances. */
function pushChildren(node: usize, lanes: i32, distances: v128, top: usize): usize {
  const bottom = top;
  v128.store(stack, distances);
  for (; lanes; lanes &= lanes - 1, top += 8) {
    const lane = ctz(lanes) * 4;
    const distance = load<f32>(stack + lane);
    let at = top;
    for (; at > bottom && load<f32>(at - 4) < distance; at -= 8) store<u64>(at, load<u64>(at - 8));
    store<u32>(at, load<u32>(node + lane, 96));
    store<f32>(at, distance, 4);
  }
  return top;
}

function dot4(ax: v128, ay: v128, az: v128, bx: v128, by: v128, bz: v128): v128 {
  return f32x4.add(f32x4.add(f32x4.mul(ax, bx), f32x4.mul(ay, by)), f32x4.mul(az, bz));
}

/** a · b − c · d. */
function minor(a: v128, b: v128, c: v128, d: v128): v128 {
  return f32x4.sub(f32x4.mul(a, b), f32x4.mul(c, d));
}

/** Whether the ray meets a wanted triangle between two distances. */
export function trace(model: Model, origin: v128, direction: v128, near: f32, far: f32): bool {
  const tiny = f32x4.splat(1e-20);
  const inverse = f32x4.div(f32x4.splat(1), v128.bitselect(tiny, direction, f32x4.lt(f32x4.abs(direction), tiny)));
  const signs = i32x4.bitmask(inverse);
  const nearX: usize = signs & 1 ? 48 : 0;
  const nearY: usize = signs & 2 ? 64 : 16;
  const nearZ: usize = signs & 4 ? 80 : 32;
  const ox = f32x4.shuffle(origin, origin, 0, 0, 0, 0);
  const oy = f32x4.shuffle(origin, origin, 1, 1, 1, 1);
  const oz = f32x4.shuffle(origin, origin, 2, 2, 2, 2);
  const ix = f32x4.shuffle(inverse, inverse, 0, 0, 0, 0);
  const iy = f32x4.shuffle(inverse, inverse, 1, 1, 1, 1);
  const iz = f32x4.shuffle(inverse, inverse, 2, 2, 2, 2);
  const bottom = stack + 64;
  let top = bottom;
  let node = model.tree;
  hitDistance = far;
  while (true) {
    if (node & 1) {
      traceLeaf(model, node - 1, origin, direction, near);
      if (isSightLine && hitDistance < far) {
        lastLeaf = node - 1;
        return true;
      }
    } else {
      const enter = f32x4.pmax(
        f32x4.pmax(f32x4.mul(f32x4.sub(v128.load(node + nearX), ox), ix), f32x4.splat(near)),
        f32x4.pmax(
          f32x4.mul(f32x4.sub(v128.load(node + nearY), oy), iy),
          f32x4.mul(f32x4.sub(v128.load(node + nearZ), oz), iz),
        ),
      );
      const leave = f32x4.pmin(
        f32x4.pmin(f32x4.mul(f32x4.sub(v128.load(node + 48 - nearX), ox), ix), f32x4.splat(hitDistance + LAYER_BIAS)),
        f32x4.pmin(
          f32x4.mul(f32x4.sub(v128.load(node + 80 - nearY), oy), iy),
          f32x4.mul(f32x4.sub(v128.load(node + 112 - nearZ), oz), iz),
        ),
      );
      const lanes = i32x4.bitmask(f32x4.le(enter, f32x4.add(leave, f32x4.splat(1e-6))));
      if (lanes && !(lanes & (lanes - 1))) {
        node = load<u32>(node + ctz(lanes) * 4, 96);
        continue;
      }
      if (lanes) top = inline.always(pushChildren(node, lanes, enter, top));
    }
    do {
      if (top === bottom) return hitDistance < far;
      top -= 8;
    } while (load<f32>(top, 4) > hitDistance + LAYER_BIAS);
    node = load<u32>(top);
  }
}

/** Whether a wanted triangle hides a point from a viewer who is that far off in that direction. */
export function isHidden(model: Model, point: v128, direction: v128, far: f32): bool {
  isSightLine = true;
  hitDistance = far;
  if (lastLeaf) traceLeaf(model, lastLeaf, point, direction, PAST_HIT);
  const isMet = hitDistance < far || trace(model, point, direction, PAST_HIT, far);
  isSightLine = false;
  return isMet;
}

/** Stores, for each triangle that the Y axis passes through, the Y at which it does. */
export function crossYAxis(model: Model, stackRoom: usize, heights: usize): void {
  useStack(stackRoom);
  lookFor(ANY_LAYER | BOTH_SIDES, ANY_GROUP, 0);
  crossings = heights;
  trace(model, f32x4.splat(0), f32x4(0, 1, 0, 0), -1e15, 1e15);
  crossings = 0;
}

function traceLeaf(model: Model, leaf: usize, origin: v128, direction: v128, near: f32): void {
  const dx = f32x4.shuffle(direction, direction, 0, 0, 0, 0);
  const dy = f32x4.shuffle(direction, direction, 1, 1, 1, 1);
  const dz = f32x4.shuffle(direction, direction, 2, 2, 2, 2);
  const ax = v128.load(leaf, 48);
  const ay = v128.load(leaf, 64);
  const az = v128.load(leaf, 80);
  const bx = v128.load(leaf, 96);
  const by = v128.load(leaf, 112);
  const bz = v128.load(leaf, 128);
  const px = minor(dy, bz, dz, by);
  const py = minor(dz, bx, dx, bz);
  const pz = minor(dx, by, dy, bx);
  const scale = f32x4.div(f32x4.splat(1), dot4(ax, ay, az, px, py, pz));
  const sx = f32x4.sub(f32x4.shuffle(origin, origin, 0, 0, 0, 0), v128.load(leaf));
  const sy = f32x4.sub(f32x4.shuffle(origin, origin, 1, 1, 1, 1), v128.load(leaf, 16));
  const sz = f32x4.sub(f32x4.shuffle(origin, origin, 2, 2, 2, 2), v128.load(leaf, 32));
  const qx = minor(sy, az, sz, ay);
  const qy = minor(sz, ax, sx, az);
  const qz = minor(sx, ay, sy, ax);
  const u = f32x4.mul(dot4(sx, sy, sz, px, py, pz), scale);
  const v = f32x4.mul(dot4(dx, dy, dz, qx, qy, qz), scale);
  const least = f32x4.splat(-OVERLAP);
  let lanes = i32x4.bitmask(
    v128.and(v128.and(f32x4.ge(u, least), f32x4.ge(v, least)), f32x4.le(f32x4.add(u, v), f32x4.splat(1 + OVERLAP))),
  );
  if (!lanes) return;
  v128.store(stack, f32x4.mul(dot4(bx, by, bz, qx, qy, qz), scale));
  v128.store(stack, u, 16);
  v128.store(stack, v, 32);
  for (const backs = i32x4.bitmask(scale); lanes; lanes &= lanes - 1) {
    const lane = ctz(lanes);
    const triangle = load<u32>(leaf + lane * 4, 144);
    const kind = kindOf(model, triangle);
    const distance = load<f32>(stack + lane * 4) - (kind & SOLID ? 0 : LAYER_BIAS);
    const isBack = (((backs >> lane) & 1) !== 0) !== isSightLine;
    if (!(distance > near && distance < hitDistance) || (isBack && !((kind | wantedLayers) & BACK_DRAWN))) continue;
    if (!inline.always(isWanted(model, triangle))) continue;
    if (crossings) {
      store<f32>(crossings + triangle * 4, distance);
      continue;
    }
    hitTriangle = triangle;
    hitDistance = distance;
    hitU = load<f32>(stack + lane * 4, 16);
    hitV = load<f32>(stack + lane * 4, 32);
    hitIsBack = isBack;
  }
}

/** Makes the place where a ray meets the plane of a triangle the hit, kept inside the triangle. */
export function hitPlaneOf(model: Model, triangle: u32, origin: v128, direction: v128): void {
  const corner = cornerOf(model, triangle, 0);
  const a = f32x4.sub(cornerOf(model, triangle, 1), corner);
  const b = f32x4.sub(cornerOf(model, triangle, 2), corner);
  const s = f32x4.sub(origin, corner);
  const p = cross(direction, b);
  const q = cross(s, a);
  const scale: f32 = 1 / dot(a, p);
  hitTriangle = triangle;
  hitDistance = dot(b, q) * scale - (kindOf(model, triangle) & SOLID ? 0 : LAYER_BIAS);
  hitU = clamp(dot(s, p) * scale, 0, 1);
  hitV = clamp(dot(direction, q) * scale, 0, 1 - hitU);
  hitIsBack = scale < 0;
}

// The point of a triangle that `closestPoint` found.
export let closestU: f32 = 0;
export let closestV: f32 = 0;

/** The squared distance from `point` to the triangle with the corners 0, `a` and `b`. */
export function closestPoint(point: v128, a: v128, b: v128): f32 {
  const aa = dot(a, a);
  const ab = dot(a, b);
  const bb = dot(b, b);
  const pa = dot(point, a);
  const pb = dot(point, b);
  const scale: f32 = 1 / (aa * bb - ab * ab);
  let u = (bb * pa - ab * pb) * scale;
  let v = (aa * pb - ab * pa) * scale;
  if (!(u >= 0 && v >= 0 && u + v <= 1)) {
    // It lies on an edge. The three errors leave out the point's own length, which they share.
    const onA = clamp(pa / aa, 0, 1);
    const onB = clamp(pb / bb, 0, 1);
    const cc = aa - 2 * ab + bb;
    const pc = pb - pa - ab + aa;
    const onC = clamp(pc / cc, 0, 1);
    const errorA = onA * (onA * aa - 2 * pa);
    const errorB = onB * (onB * bb - 2 * pb);
    const errorC = aa - 2 * pa + onC * (onC * cc - 2 * pc);
    const isOnC = errorC < errorA && errorC < errorB;
    u = isOnC ? 1 - onC : errorA <= errorB ? onA : 0;
    v = isOnC ? onC : errorA <= errorB ? 0 : onB;
  }
  closestU = u;
  closestV = v;
  const gap = along(along(point, a, -u), b, -v);
  return dot(gap, gap);
}

/** Whether a wanted triangle is within `radius`. Unless `facing` is zero, it must have a side that faces that way. */
export function findNearest(model: Model, point: v128, facing: v128, radius: f32): bool {
  const x = f32x4.shuffle(point, point, 0, 0, 0, 0);
  const y = f32x4.shuffle(point, point, 1, 1, 1, 1);
  const z = f32x4.shuffle(point, point, 2, 2, 2, 2);
  const bottom = stack + 64;
  let best = radius * radius;
  store<u32>(bottom, model.tree);
  store<f32>(bottom, 0, 4);
  for (let top = bottom + 8; top > bottom;) {
    top -= 8;
    const node = load<u32>(top);
    if (load<f32>(top, 4) >= best) continue;
    if (node & 1) {
      best = searchLeaf(model, node - 1, point, facing, best);
      continue;
    }
    const dx = gapTo(x, node);
    const dy = gapTo(y, node + 16);
    const dz = gapTo(z, node + 32);
    const squares = dot4(dx, dy, dz, dx, dy, dz);
    top = pushChildren(node, i32x4.bitmask(f32x4.lt(squares, f32x4.splat(best))), squares, top);
  }
  hitDistance = sqrt(best);
  return best < radius * radius;
}

function gapTo(value: v128, lows: usize): v128 {
  const outside = f32x4.pmax(f32x4.sub(v128.load(lows), value), f32x4.sub(value, v128.load(lows, 48)));
  return f32x4.pmax(outside, f32x4.splat(0));
}

function searchLeaf(model: Model, leaf: usize, point: v128, facing: v128, best: f32): f32 {
  for (let lane: u32 = 0; lane < 4; lane++) {
    const triangle = wordAt(leaf + 144, lane);
    if (lane && triangle === wordAt(leaf + 144, lane - 1)) break;
    const corner = cornerOf(model, triangle, 0);
    const a = f32x4.sub(cornerOf(model, triangle, 1), corner);
    const b = f32x4.sub(cornerOf(model, triangle, 2), corner);
    const isBack = dot(cross(a, b), facing) < 0;
    if ((isBack && !(kindOf(model, triangle) & BACK_DRAWN)) || !isWanted(model, triangle)) continue;
    const square = closestPoint(f32x4.sub(point, corner), a, b);
    if (!(square < best)) continue;
    best = square;
    hitTriangle = triangle;
    hitU = closestU;
    hitV = closestV;
    hitIsBack = isBack;
  }
  return best;
}
