// Finds the pixels at which one sees through a reduced model, where its source is solid. Depths are stored as one over
// the depth, so the background is 0.
import { ANY_LAYER, Model, SOLID, wordAt } from './model';
import { addTriangles, beginPicture, CAMERA_BYTES, cullBehindPicture, drawFaces } from './raster';
import { times } from './vector';

/** What shows from this many times as far as the source's surface is seen through a hole. So is the background. */
const FURTHER: f32 = 2;
/** A face that is no nearer than this only touches the surface from inside. */
const FLUSH: f32 = 1.0002;

/**
 * Stores, for each pixel of one view, the furthest depth within `margin` pixels, since an outline may move that far.
 * A pixel that is covered, but has the background that near, gets −1. After those come the faces that the pixels show.
 */
export function drawSolidDepths(
  view: u32,
  scratch: usize,
  model: Model,
  cameras: usize,
  size: i32,
  margin: i32,
  pictures: usize,
): void {
  const spare = drawFaces(model, cameras + view * CAMERA_BYTES, size, SOLID, scratch);
  const picture = pictures + view * size * size * 8;
  const row = size * 4;
  copyPixels(spare, picture + size * row, size * row);
  for (let y = 0; y < size; y++) takeLeast(scratch + y * row, spare + y * row, size, 4, margin);
  for (let y = 0; y < size; y++) {
    takeLeast(spare + y * row, picture + y * row, size, row, min(margin, min(y, size - 1 - y)));
    markOutline(scratch + y * row, picture + y * row, size);
  }
}

/** For one row, the least of each value and those up to `margin` steps of `step` bytes away. */
function takeLeast(from: usize, to: usize, size: i32, step: i32, margin: i32): void {
  // Along a row, this keeps the reads inside it. The pixels at its ends are left as background.
  const skipped = step === 4 ? 4 * ((margin + 3) >> 2) : 0;
  for (let x = 0; x < size; x += 4) {
    let least = f32x4.splat(0);
    if (x >= skipped && x < size - skipped) {
      least = v128.load(from + x * 4);
      for (let n = -margin; n <= margin; n++) least = f32x4.pmin(least, v128.load(from + x * 4 + n * step));
    }
    v128.store(to + x * 4, least);
  }
}

function markOutline(depths: usize, least: usize, size: i32): void {
  const zero = f32x4.splat(0);
  for (let at = 0; at < size * 4; at += 16) {
    const isOutline = v128.and(f32x4.gt(v128.load(depths + at), zero), f32x4.eq(v128.load(least + at), zero));
    v128.store(least + at, v128.bitselect(f32x4.splat(-1), v128.load(least + at), isOutline));
  }
}

/**
 * Adds one view's holes to the counts of the source's triangles that show there. The count before the first of those gets
 * the pixels that the source covers. Whole numbers add up the same in any order.
 */
export function countHoles(
  view: u32,
  scratch: usize,
  model: Model,
  cameras: usize,
  size: i32,
  growth: f32,
  pictures: usize,
  counts: usize,
): void {
  beginPicture(model, cameras + view * CAMERA_BYTES, size, scratch);
  addTriangles(model, 0, model.triangleCount, SOLID, growth);
  const bytes = size * size * 4;
  const picture = pictures + view * bytes * 2;
  let covered = 0;
  for (let at = 0; at < bytes; at += 16) {
    const expected = v128.load(picture + at);
    covered += popcnt(i32x4.bitmask(f32x4.ne(expected, f32x4.splat(0))));
    let lanes = i32x4.bitmask(f32x4.lt(times(v128.load(scratch + at), FURTHER), expected));
    for (; lanes; lanes &= lanes - 1)
      atomic.add<u32>(counts + ((wordAt(picture + bytes + at, ctz(lanes)) + 1) >> 1) * 4, 1);
  }
  atomic.add<u32>(counts, covered);
}

/**
 * For one view of a model whose triangles from `first` on are to be left out: adds to two counts of each of those the
 * pixels that would be holes without it, and those that would show something close behind it. The two counts after the
 * last triangle's get the pixels that are covered. `scratch` needs 5 more bytes a pixel than `drawFaces` does.
 */
export function countMissedPixels(
  view: u32,
  scratch: usize,
  model: Model,
  cameras: usize,
  size: i32,
  growth: f32,
  first: u32,
  counts: usize,
): void {
  const bytes = size * size * 4;
  const tiles = scratch + bytes;
  const depths = tiles + size * size;
  beginPicture(model, cameras + view * CAMERA_BYTES, size, depths);
  addTriangles(model, 0, first, SOLID, growth);
  atomic.add<u32>(counts + (model.triangleCount - first) * 8, copyPixels(depths, scratch, bytes));
  cullBehindPicture(tiles);
  tallyPixels(addTriangles(model, first, model.triangleCount, ANY_LAYER, 0), depths, scratch, bytes, first, counts);
}

/** Returns how many are not the background's. */
function copyPixels(from: usize, to: usize, bytes: usize): u32 {
  let covered = 0;
  for (let at: usize = 0; at < bytes; at += 16) {
    v128.store(to + at, v128.load(from + at));
    covered += popcnt(i32x4.bitmask(i32x4.ne(v128.load(from + at), i32x4.splat(0))));
  }
  return covered;
}

function tallyPixels(faces: usize, depths: usize, without: usize, bytes: usize, first: u32, counts: usize): void {
  for (let at: usize = 0; at < bytes; at += 16) {
    let lanes = i32x4.bitmask(i32x4.gt_u(v128.load(faces + at), i32x4.splat(2 * first)));
    for (; lanes; lanes &= lanes - 1) {
      const lane = ctz(lanes);
      const nearer = load<f32>(depths + at + lane * 4) / load<f32>(without + at + lane * 4);
      const count = counts + (((wordAt(faces + at, lane) - 1) >> 1) - first) * 8;
      if (nearer > FLUSH) atomic.add<u32>(nearer > FURTHER ? count : count + 4, 1);
    }
  }
}
