// Draws which face of a model shows at each pixel of a square picture.
import { ANY_LAYER, cornerOf, kindOf, Model, BACK_DRAWN, vertexOf } from './model';
import { along, clamp, cross, dot, FAR, lerp, loadVec3, normalize, times } from './vector';

/** Spans reach this far past an edge, so that rounding leaves no hole between two triangles. */
const SEAM: f32 = 1e-3;

/** A back face loses to the front face that it meets at a silhouette. */
const BACK_NEARNESS: f32 = 1 - 1e-4;

// A camera is four vectors: the eye, then right, down and forward. Right and down are 1 at the picture's edge at depth 1.
let camera: usize = 0;
let size: i32 = 0;
let depths: usize = 0;
let faces: usize = 0;
let nearPlane: f32 = 0;

/** From the eye through the middle of a pixel. */
export function rayThrough(x: i32, y: i32): v128 {
  const right = v128.load(camera, 16);
  const down = v128.load(camera, 32);
  const step: f32 = 2 / (<f32>size * dot(right, right));
  const middle = <f32>size * 0.5 - 0.5;
  return normalize(
    along(along(v128.load(camera, 48), right, (<f32>x - middle) * step), down, (<f32>y - middle) * step),
  );
}

function toCamera(point: v128): v128 {
  const offset = f32x4.sub(point, v128.load(camera));
  const depth = dot(offset, v128.load(camera, 48));
  return f32x4(dot(offset, v128.load(camera, 16)), dot(offset, v128.load(camera, 32)), depth, 0);
}

/** X and Y in pixels, whose middles are whole numbers; one over the depth; and how far before the near plane it is. */
function project(point: v128): v128 {
  const depth = f32x4.extract_lane(point, 2);
  const half = <f32>size * 0.5;
  const place = along(f32x4.splat(half - 0.5), point, half / depth);
  return f32x4.replace_lane(f32x4.replace_lane(place, 2, 1 / depth), 3, depth - nearPlane);
}

/**
 * Returns the address of the pixels: 0, or 1 plus twice the triangle's number plus 1 for its back.
 * With `isDithered`, a triangle covers only the share of its pixels that its opacity gives.
 * `memory` needs 8 bytes a pixel and 16 a vertex.
 */
export function drawFaces(model: Model, view: usize, side: i32, isDithered: bool, memory: usize): usize {
  camera = view;
  size = side;
  nearPlane = load<f32>(view, 12);
  depths = memory;
  faces = memory + side * side * 4;
  const projected = faces + side * side * 4;
  clear(depths, side * side * 8);
  // In runs, because WebAssembly moves to optimised code only between calls.
  for (let first: u32 = 0; first < model.vertexCount; first += 4096)
    projectVertices(model, first, min<u32>(first + 4096, model.vertexCount), projected);
  for (let first: u32 = 0; first < model.triangleCount; first += 4096)
    drawTriangles(model, first, min<u32>(first + 4096, model.triangleCount), projected, isDithered);
  return faces;
}

/** `memory.fill` goes a byte at a time in shared memory. */
export function clear(start: usize, bytes: usize): void {
  for (let at = start; at < start + bytes; at += 16) v128.store(at, i32x4.splat(0));
}

function projectVertices(model: Model, first: u32, last: u32, projected: usize): void {
  const eye = v128.load(camera);
  const byX = f32x4(load<f32>(camera, 16), load<f32>(camera, 32), load<f32>(camera, 48), 0);
  const byY = f32x4(load<f32>(camera, 20), load<f32>(camera, 36), load<f32>(camera, 52), 0);
  const byZ = f32x4(load<f32>(camera, 24), load<f32>(camera, 40), load<f32>(camera, 56), 0);
  for (let vertex = first; vertex < last; vertex++) {
    const offset = f32x4.sub(loadVec3(model.positions, vertex), eye);
    const flat = along(times(byX, f32x4.extract_lane(offset, 0)), byY, f32x4.extract_lane(offset, 1));
    v128.store(projected + vertex * 16, inline.always(project(along(flat, byZ, f32x4.extract_lane(offset, 2)))));
  }
}

function drawTriangles(model: Model, first: u32, last: u32, projected: usize, isDithered: bool): void {
  const edge = f32x4.splat(<f32>(size - 1));
  for (let triangle = first; triangle < last; triangle++) {
    const a = v128.load(projected + vertexOf(model, triangle, 0) * 16);
    const b = v128.load(projected + vertexOf(model, triangle, 1) * 16);
    const c = v128.load(projected + vertexOf(model, triangle, 2) * 16);
    const low = f32x4.pmin(a, f32x4.pmin(b, c));
    const high = f32x4.pmax(a, f32x4.pmax(b, c));
    if (f32x4.extract_lane(low, 3) < 0) {
      if (f32x4.extract_lane(high, 3) > 0) drawClipped(model, triangle, isDithered);
      continue;
    }
    // Most triangles of a heavy model lie between the middles of pixels.
    const isEmpty = f32x4.gt(f32x4.ceil(f32x4.pmax(low, f32x4.splat(0))), f32x4.pmin(high, edge));
    if (!(i32x4.bitmask(isEmpty) & 3)) fill(model, triangle, a, b, c, isDithered);
  }
}

/** For a triangle that the near plane cuts. */
function drawClipped(model: Model, triangle: u32, isDithered: bool): void {
  let first = f32x4.splat(0);
  let previous = first;
  let count = 0;
  for (let step: u32 = 0; step < 6; step++) {
    const from = toCamera(cornerOf(model, triangle, step >> 1));
    const to = toCamera(cornerOf(model, triangle, ((step >> 1) + 1) % 3));
    const before = f32x4.extract_lane(from, 2) - nearPlane;
    const after = f32x4.extract_lane(to, 2) - nearPlane;
    if (step & 1 ? before < 0 === after < 0 : before < 0) continue;
    const point = project(step & 1 ? lerp(from, to, before / (before - after)) : from);
    if (count === 0) first = point;
    if (count++ >= 2) fill(model, triangle, first, previous, point, isDithered);
    previous = point;
  }
}

function fill(model: Model, triangle: u32, a: v128, b: v128, c: v128, isDithered: bool): void {
  const toB = f32x4.sub(b, a);
  const toC = f32x4.sub(c, a);
  const plane = cross(toB, toC);
  const area = f32x4.extract_lane(plane, 2);
  const kind = kindOf(model, triangle);
  // Y runs down, so a front face turns clockwise.
  const isBack = area > 0;
  if (!(kind & ANY_LAYER) || (isBack ? !(kind & BACK_DRAWN) : !(area < 0))) return;

  // Each edge gives an X for a Y, and is either the left or the right end of a span.
  const xs = f32x4.shuffle(f32x4.shuffle(a, b, 0, 4, 0, 0), c, 0, 1, 4, 0);
  const ys = f32x4.shuffle(f32x4.shuffle(a, b, 1, 5, 1, 1), c, 0, 1, 5, 0);
  const rises = f32x4.sub(f32x4.shuffle(ys, ys, 1, 2, 0, 1), ys);
  const slopes = f32x4.div(f32x4.sub(f32x4.shuffle(xs, xs, 1, 2, 0, 1), xs), rises);
  const isLeft = f32x4.lt(times(rises, area), f32x4.splat(0));
  const isRight = f32x4.gt(times(rises, area), f32x4.splat(0));
  const edge = <f32>(size - 1);
  const top = ceil(clamp(f32x4.extract_lane(f32x4.pmin(a, f32x4.pmin(b, c)), 1), 0, edge + 1));
  const bottom = clamp(f32x4.extract_lane(f32x4.pmax(a, f32x4.pmax(b, c)), 1), -1, edge);

  const depthByX = -f32x4.extract_lane(plane, 0) / area;
  const depthByY = -f32x4.extract_lane(plane, 1) / area;
  const nearness: f32 = isBack ? BACK_NEARNESS : 1;
  const nearest = f32x4.splat(f32x4.extract_lane(f32x4.pmax(a, f32x4.pmax(b, c)), 2));
  const face = i32x4.splat(triangle * 2 + <u32>isBack + 1);
  const opacity: u32 = isDithered ? load<u8>(model.opacities + triangle) : 255;
  for (let y = top; y <= bottom; y++) {
    const ends = f32x4.add(xs, f32x4.mul(slopes, f32x4.sub(f32x4.splat(y), ys)));
    let lefts = v128.bitselect(ends, f32x4.splat(0), isLeft);
    let rights = v128.bitselect(ends, f32x4.splat(FAR), isRight);
    lefts = f32x4.pmax(lefts, f32x4.shuffle(lefts, lefts, 2, 2, 1, 1));
    rights = f32x4.pmin(rights, f32x4.shuffle(rights, rights, 2, 2, 1, 1));
    const left = ceil(
      clamp(f32x4.extract_lane(f32x4.pmax(lefts, f32x4.shuffle(lefts, lefts, 1, 1, 1, 1)), 0) - SEAM, 0, FAR),
    );
    const right = clamp(
      f32x4.extract_lane(f32x4.pmin(rights, f32x4.shuffle(rights, rights, 1, 1, 1, 1)), 0) + SEAM,
      -1,
      edge,
    );
    if (left > right) continue;
    const start = f32x4.extract_lane(a, 2) + depthByY * (y - f32x4.extract_lane(a, 1));
    let pixel = (<i32>y * size + <i32>left) * 4;
    let columns = f32x4.add(f32x4.splat(left), f32x4(0, 1, 2, 3));
    for (let x = left; x <= right; x += 4, pixel += 16) {
      const offsets = f32x4.sub(columns, f32x4.shuffle(a, a, 0, 0, 0, 0));
      // The plane of a triangle seen edge on is badly known, so it may come no nearer than its corners.
      const depth = times(f32x4.pmin(along(f32x4.splat(start), offsets, depthByX), nearest), nearness);
      const old = v128.load(depths + pixel);
      let wins = v128.and(f32x4.ge(depth, old), f32x4.le(columns, f32x4.splat(right)));
      if (opacity < 255) wins = v128.and(wins, i32x4.lt_s(dither(pixel, triangle), i32x4.splat(opacity)));
      v128.store(depths + pixel, v128.bitselect(depth, old, wins));
      v128.store(faces + pixel, v128.bitselect(face, v128.load(faces + pixel), wins));
      columns = f32x4.add(columns, f32x4.splat(4));
    }
  }
}

/** A byte of noise for each of four pixels. */
function dither(pixel: i32, triangle: u32): v128 {
  const seeds = i32x4.add(i32x4.splat(pixel + triangle * 0x632be5ab), i32x4(0, 4, 8, 12));
  const mixed = i32x4.mul(seeds, i32x4.splat(0x9e3779b1));
  return i32x4.shr_u(i32x4.mul(v128.xor(mixed, i32x4.shr_u(mixed, 15)), i32x4.splat(0x85ebca6b)), 24);
}
