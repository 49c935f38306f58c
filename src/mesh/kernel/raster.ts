// Draws which face of a model shows at each pixel of a square picture.
import { cornerOf, kindOf, Model, BACK_DRAWN, vertexOf } from './model';
import { along, clamp, cross, dot, lerp, loadVec3, normalize, times } from './vector';

/** Spans reach this far past an edge, so that rounding leaves no hole between two triangles. */
const SEAM: f32 = 1e-3;

/** A back face loses to the front face that it meets at a silhouette. */
const BACK_NEARNESS: f32 = 1 - 1e-4;

// A camera is four vectors: the eye, then right, down and forward. Right and down are 1 at the picture's edge at depth 1.
export const CAMERA_BYTES: usize = 64;
let camera: usize = 0;
let size: i32 = 0;
let depths: usize = 0;
let faces: usize = 0;
let nearPlane: f32 = 0;
let drawnLayers: u32 = 0;
let grown: f32 = 0;
/** For each tile of 4 × 4 pixels, its furthest depth. 0 where the picture has no tiles. */
let tiles: usize = 0;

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
 * `memory` needs 8 bytes a pixel, 16 a vertex and 16 KiB, and then starts with one over each pixel's depth.
 */
export function drawFaces(model: Model, view: usize, side: i32, layers: u32, memory: usize): usize {
  beginPicture(model, view, side, memory);
  return addTriangles(model, 0, model.triangleCount, layers, 0);
}

/** The two steps of `drawFaces`, for a picture that is drawn in parts. */
export function beginPicture(model: Model, view: usize, side: i32, memory: usize): void {
  camera = view;
  size = side;
  nearPlane = load<f32>(view, 12);
  depths = memory;
  tiles = 0;
  faces = memory + side * side * 4;
  const projected = faces + side * side * 4;
  clear(depths, side * side * 8);
  // In runs, because WebAssembly moves to optimised code only between calls.
  for (let first: u32 = 0; first < model.vertexCount; first += 4096)
    projectVertices(model, first, min<u32>(first + 4096, model.vertexCount), projected);
}

/** Each triangle grows by `growth` pixels all round, which closes the cracks that are too fine to see. */
export function addTriangles(model: Model, first: u32, last: u32, layers: u32, growth: f32): usize {
  grown = growth;
  drawnLayers = layers;
  for (; first < last; first += 4096)
    drawTriangles(model, first, min<u32>(first + 4096, last), faces + size * size * 4);
  return faces;
}

/** From here on, a triangle that lies behind all that has been drawn costs little. `memory` needs a byte for four pixels, and 16 more. */
export function cullBehindPicture(memory: usize): void {
  tiles = memory;
  const row = size * 4;
  for (let y = 0; y < size; y += 4) {
    for (let at = depths + y * row, end = at + row; at < end; at += 16, memory += 4) {
      const upper = f32x4.pmin(v128.load(at), v128.load(at + row));
      let least = f32x4.pmin(upper, f32x4.pmin(v128.load(at + 2 * row), v128.load(at + 3 * row)));
      least = f32x4.pmin(least, f32x4.shuffle(least, least, 2, 3, 0, 1));
      v128.store32_lane(memory, f32x4.pmin(least, f32x4.shuffle(least, least, 1, 0, 1, 0)), 0);
    }
  }
}

/** Whether every tile between two pixels is nearer than a depth, which is in all four lanes. */
function isCovered(low: v128, high: v128, depth: v128): bool {
  const from = i32x4.shr_s(i32x4.trunc_sat_f32x4_s(low), 2);
  const to = i32x4.shr_s(i32x4.trunc_sat_f32x4_s(high), 2);
  const right = i32x4.extract_lane(to, 0);
  for (let y = i32x4.extract_lane(from, 1); y <= i32x4.extract_lane(to, 1); y++) {
    for (let x = i32x4.extract_lane(from, 0); x <= right; x += 4) {
      const lanes = (2 << min(right - x, 3)) - 1;
      if (i32x4.bitmask(f32x4.le(v128.load(tiles + y * size + x * 4), depth)) & lanes) return false;
    }
  }
  return true;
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

function drawTriangles(model: Model, first: u32, last: u32, projected: usize): void {
  // Most triangles face away, or lie between the middles of pixels. They are sorted out with no branch to mispredict.
  const edge = f32x4.splat(<f32>(size - 1));
  const growth = f32x4.splat(grown);
  const queue = projected + model.vertexCount * 16;
  let end = queue;
  for (let triangle = first; triangle < last; triangle++) {
    const a = v128.load(projected + vertexOf(model, triangle, 0) * 16);
    const b = v128.load(projected + vertexOf(model, triangle, 1) * 16);
    const c = v128.load(projected + vertexOf(model, triangle, 2) * 16);
    const low = f32x4.pmin(a, f32x4.pmin(b, c));
    const high = f32x4.pmax(a, f32x4.pmax(b, c));
    if (f32x4.extract_lane(low, 3) < 0) {
      if (f32x4.extract_lane(high, 3) > 0) drawClipped(model, triangle);
      continue;
    }
    const start = f32x4.ceil(f32x4.pmax(f32x4.sub(low, growth), f32x4.splat(0)));
    const isEmpty = f32x4.gt(start, f32x4.pmin(f32x4.add(high, growth), edge));
    const toC = f32x4.sub(c, a);
    const products = f32x4.mul(f32x4.sub(b, a), f32x4.shuffle(toC, toC, 1, 0, 2, 3));
    const isFront = f32x4.extract_lane(products, 0) < f32x4.extract_lane(products, 1);
    const kind = kindOf(model, triangle);
    const isDrawn = ((<u32>isFront) | (kind / BACK_DRAWN)) & (<u32>((kind & drawnLayers) !== 0));
    store<u32>(end, triangle);
    end += 4 * (isDrawn & (<u32>!(i32x4.bitmask(isEmpty) & 3)));
  }
  for (let next = queue; next < end; next += 4) {
    const triangle = load<u32>(next);
    const a = v128.load(projected + vertexOf(model, triangle, 0) * 16);
    const b = v128.load(projected + vertexOf(model, triangle, 1) * 16);
    const c = v128.load(projected + vertexOf(model, triangle, 2) * 16);
    const low = f32x4.ceil(f32x4.pmax(f32x4.sub(f32x4.pmin(a, f32x4.pmin(b, c)), growth), f32x4.splat(0)));
    const most = f32x4.pmax(a, f32x4.pmax(b, c));
    const high = f32x4.pmin(f32x4.add(most, growth), edge);
    if (tiles && inline.always(isCovered(low, high, f32x4.shuffle(most, most, 2, 2, 2, 2)))) continue;
    if (f32x4.extract_lane(f32x4.sub(high, low), 0) < 4) inline.always(fillNarrow(triangle, a, b, c, low, high));
    else fill(model, triangle, a, b, c);
  }
}

/** For a triangle that the near plane cuts. */
function drawClipped(model: Model, triangle: u32): void {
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
    if (count++ >= 2) fill(model, triangle, first, previous, point);
    previous = point;
  }
}

/** Most triangles are at most four pixels wide. One vector covers a row of them, so there are no spans to find. */
function fillNarrow(triangle: u32, a: v128, b: v128, c: v128, low: v128, high: v128): void {
  const plane = inline.always(cross(f32x4.sub(b, a), f32x4.sub(c, a)));
  const area = f32x4.extract_lane(plane, 2);
  if (!(abs(area) > 0)) return;
  // For each edge, a value that is positive inside: at the first pixel, and its steps along X and Y.
  const xs = f32x4.shuffle(f32x4.shuffle(a, b, 0, 4, 0, 0), c, 0, 1, 4, 0);
  const ys = f32x4.shuffle(f32x4.shuffle(a, b, 1, 5, 1, 1), c, 0, 1, 5, 0);
  const turn = copysign<f32>(1, area);
  const byX = times(f32x4.sub(ys, f32x4.shuffle(ys, ys, 1, 2, 0, 1)), turn);
  const byY = times(f32x4.sub(f32x4.shuffle(xs, xs, 1, 2, 0, 1), xs), turn);
  const lengths = f32x4.sqrt(f32x4.add(f32x4.mul(byX, byX), f32x4.mul(byY, byY)));
  const across = f32x4.mul(byX, f32x4.sub(f32x4.shuffle(low, low, 0, 0, 0, 0), xs));
  const down = f32x4.mul(byY, f32x4.sub(f32x4.shuffle(low, low, 1, 1, 1, 1), ys));
  let edges = along(f32x4.add(across, down), lengths, grown + SEAM);
  const steps = f32x4(0, 1, 2, 3);
  const first = times(steps, f32x4.extract_lane(byX, 0));
  const second = times(steps, f32x4.extract_lane(byX, 1));
  const third = times(steps, f32x4.extract_lane(byX, 2));
  const columns = f32x4.sub(f32x4.splat(f32x4.extract_lane(f32x4.sub(high, low), 0)), steps);

  const slopes = times(plane, -1 / area);
  const offset = f32x4.mul(slopes, f32x4.sub(low, a));
  const start = f32x4.extract_lane(a, 2) + f32x4.extract_lane(offset, 0) + f32x4.extract_lane(offset, 1);
  let row = along(f32x4.splat(start), steps, f32x4.extract_lane(slopes, 0));
  const nearest = f32x4.splat(f32x4.extract_lane(f32x4.pmax(a, f32x4.pmax(b, c)), 2));
  const nearness = select<f32>(BACK_NEARNESS, 1, area > 0);
  const face = i32x4.splat(triangle * 2 + <u32>(area > 0) + 1);
  const corner = i32x4.trunc_sat_f32x4_s(low);
  let pixel = (i32x4.extract_lane(corner, 1) * size + i32x4.extract_lane(corner, 0)) * 4;
  for (let y = f32x4.extract_lane(low, 1); y <= f32x4.extract_lane(high, 1); y++, pixel += size * 4) {
    let inside = f32x4.pmin(columns, f32x4.add(first, f32x4.shuffle(edges, edges, 0, 0, 0, 0)));
    inside = f32x4.pmin(inside, f32x4.add(second, f32x4.shuffle(edges, edges, 1, 1, 1, 1)));
    inside = f32x4.pmin(inside, f32x4.add(third, f32x4.shuffle(edges, edges, 2, 2, 2, 2)));
    inline.always(drawPixels(pixel, times(f32x4.pmin(row, nearest), nearness), face, f32x4.ge(inside, f32x4.splat(0))));
    edges = f32x4.add(edges, byY);
    row = f32x4.add(row, f32x4.shuffle(slopes, slopes, 1, 1, 1, 1));
  }
}

function drawPixels(pixel: i32, depth: v128, face: v128, isInside: v128): void {
  const old = v128.load(depths + pixel);
  const wins = v128.and(f32x4.ge(depth, old), isInside);
  v128.store(depths + pixel, v128.bitselect(depth, old, wins));
  v128.store(faces + pixel, v128.bitselect(face, v128.load(faces + pixel), wins));
}

function fill(model: Model, triangle: u32, a: v128, b: v128, c: v128): void {
  const toB = f32x4.sub(b, a);
  const toC = f32x4.sub(c, a);
  const plane = cross(toB, toC);
  const area = f32x4.extract_lane(plane, 2);
  const kind = kindOf(model, triangle);
  // Y runs down, so a front face turns clockwise.
  const isBack = area > 0;
  if (!(kind & drawnLayers) || (isBack ? !(kind & BACK_DRAWN) : !(area < 0))) return;

  // Each edge gives an X for a Y, and is either the left or the right end of a span.
  const xs = f32x4.shuffle(f32x4.shuffle(a, b, 0, 4, 0, 0), c, 0, 1, 4, 0);
  const ys = f32x4.shuffle(f32x4.shuffle(a, b, 1, 5, 1, 1), c, 0, 1, 5, 0);
  const rises = f32x4.sub(f32x4.shuffle(ys, ys, 1, 2, 0, 1), ys);
  const slopes = f32x4.div(f32x4.sub(f32x4.shuffle(xs, xs, 1, 2, 0, 1), xs), rises);
  const isLeft = f32x4.lt(times(rises, area), f32x4.splat(0));
  const isRight = f32x4.gt(times(rises, area), f32x4.splat(0));
  const edge = <f32>(size - 1);
  const low = f32x4.sub(f32x4.pmin(a, f32x4.pmin(b, c)), f32x4.splat(grown + SEAM));
  const high = f32x4.add(f32x4.pmax(a, f32x4.pmax(b, c)), f32x4.splat(grown + SEAM));
  const top = ceil(clamp(f32x4.extract_lane(low, 1), 0, edge + 1));
  const bottom = clamp(f32x4.extract_lane(high, 1), -1, edge);
  const leftmost = f32x4.splat(max<f32>(f32x4.extract_lane(low, 0), 0));
  const rightmost = f32x4.splat(min<f32>(f32x4.extract_lane(high, 0), edge));
  const shifts = along(f32x4.splat(SEAM), f32x4.sqrt(f32x4.add(f32x4.mul(slopes, slopes), f32x4.splat(1))), grown);
  const starts = f32x4.add(xs, v128.bitselect(f32x4.neg(shifts), shifts, isLeft));

  const depthByX = -f32x4.extract_lane(plane, 0) / area;
  const depthByY = -f32x4.extract_lane(plane, 1) / area;
  const nearness: f32 = isBack ? BACK_NEARNESS : 1;
  const nearest = f32x4.splat(f32x4.extract_lane(f32x4.pmax(a, f32x4.pmax(b, c)), 2));
  const face = i32x4.splat(triangle * 2 + <u32>isBack + 1);
  for (let y = top; y <= bottom; y++) {
    const ends = f32x4.add(starts, f32x4.mul(slopes, f32x4.sub(f32x4.splat(y), ys)));
    let lefts = f32x4.pmax(leftmost, v128.bitselect(ends, leftmost, isLeft));
    let rights = f32x4.pmin(rightmost, v128.bitselect(ends, rightmost, isRight));
    lefts = f32x4.pmax(lefts, f32x4.shuffle(lefts, lefts, 2, 2, 1, 1));
    rights = f32x4.pmin(rights, f32x4.shuffle(rights, rights, 2, 2, 1, 1));
    const left = ceil(f32x4.extract_lane(f32x4.pmax(lefts, f32x4.shuffle(lefts, lefts, 1, 1, 1, 1)), 0));
    const right = f32x4.extract_lane(f32x4.pmin(rights, f32x4.shuffle(rights, rights, 1, 1, 1, 1)), 0);
    if (!(left <= right)) continue;
    const start = f32x4.extract_lane(a, 2) + depthByY * (y - f32x4.extract_lane(a, 1));
    let pixel = (<i32>y * size + <i32>left) * 4;
    let columns = f32x4.add(f32x4.splat(left), f32x4(0, 1, 2, 3));
    for (let x = left; x <= right; x += 4, pixel += 16) {
      const offsets = f32x4.sub(columns, f32x4.shuffle(a, a, 0, 0, 0, 0));
      // The plane of a triangle seen edge on is badly known, so it may come no nearer than its corners.
      const depth = times(f32x4.pmin(along(f32x4.splat(start), offsets, depthByX), nearest), nearness);
      inline.always(drawPixels(pixel, depth, face, f32x4.le(columns, f32x4.splat(right))));
      columns = f32x4.add(columns, f32x4.splat(4));
    }
  }
}
