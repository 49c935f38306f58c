// How the texels of a batch spread around their mean, and along which axis.
import { dotAdd, mulAdd, square, toFloats } from '../lanes';
import { Batch, channelOf, firstPair, hasPair, nextPair } from './batch';

/** Each field has a float for each line. The channels are called x, y, z and w. */
@unmanaged
export class Scatter {
  /** The scatter matrix: the covariance times the count. */
  xx: v128;
  yy: v128;
  zz: v128;
  ww: v128;
  xy: v128;
  xz: v128;
  xw: v128;
  yz: v128;
  yw: v128;
  zw: v128;
  /** The main axis, of length 1, or 0 if the texels are equal. */
  x: v128;
  y: v128;
  z: v128;
  w: v128;
  /** Squared distances from the mean, summed: in all, and along the axis. */
  total: v128;
  along: v128;
}

/** The two products are integers under 2²⁴, so their difference is exact. */
function centre(products: v128, firstSum: v128, secondSum: v128, count: v128, inverse: v128): v128 {
  return f32x4.mul(f32x4.sub(f32x4.mul(toFloats(products), count), f32x4.mul(firstSum, secondSum)), inverse);
}

export function measureScatter(scatter: Scatter, batch: Batch, channelCount: i32): void {
  const zero = i32x4.splat(0);
  let xx = zero;
  let xy = zero;
  let yy = zero;
  let xz = zero;
  let yz = zero;
  let zz = zero;
  let pair = firstPair(batch);
  do {
    const x = pair.first;
    xx = dotAdd(x, x, xx);
    if (channelCount < 2) continue;
    const y = pair.second;
    xy = dotAdd(x, y, xy);
    yy = dotAdd(y, y, yy);
    if (channelCount < 3) continue;
    const z = pair.third;
    xz = dotAdd(x, z, xz);
    yz = dotAdd(y, z, yz);
    zz = dotAdd(z, z, zz);
  } while (hasPair(batch, (pair = nextPair(pair))));
  const count = batch.count;
  const inverse = batch.perCount;
  const sumX = channelOf(batch, 0).sum;
  const sumY = channelCount > 1 ? channelOf(batch, 1).sum : zero;
  const sumZ = channelCount > 2 ? channelOf(batch, 2).sum : zero;
  scatter.xx = centre(xx, sumX, sumX, count, inverse);
  scatter.xy = centre(xy, sumX, sumY, count, inverse);
  scatter.yy = centre(yy, sumY, sumY, count, inverse);
  scatter.xz = centre(xz, sumX, sumZ, count, inverse);
  scatter.yz = centre(yz, sumY, sumZ, count, inverse);
  scatter.zz = centre(zz, sumZ, sumZ, count, inverse);
  if (channelCount > 3) measureFourth(scatter, batch, inverse);
  else scatter.xw = scatter.yw = scatter.zw = scatter.ww = zero;
}

/** A loop of its own, as ten sums and four values would not fit in the registers of x64. */
function measureFourth(scatter: Scatter, batch: Batch, inverse: v128): void {
  let xw = i32x4.splat(0);
  let yw = xw;
  let zw = xw;
  let ww = xw;
  let pair = firstPair(batch);
  do {
    const w = pair.fourth;
    xw = dotAdd(pair.first, w, xw);
    yw = dotAdd(pair.second, w, yw);
    zw = dotAdd(pair.third, w, zw);
    ww = dotAdd(w, w, ww);
  } while (hasPair(batch, (pair = nextPair(pair))));
  const sumW = channelOf(batch, 3).sum;
  scatter.xw = centre(xw, channelOf(batch, 0).sum, sumW, batch.count, inverse);
  scatter.yw = centre(yw, channelOf(batch, 1).sum, sumW, batch.count, inverse);
  scatter.zw = centre(zw, channelOf(batch, 2).sum, sumW, batch.count, inverse);
  scatter.ww = centre(ww, sumW, sumW, batch.count, inverse);
}

function dot3(a: v128, b: v128, c: v128, x: v128, y: v128, z: v128): v128 {
  return mulAdd(a, x, mulAdd(b, y, f32x4.mul(c, z)));
}

/** Starts the axis as the row of the channel that varies most. */
export function guessAxis(s: Scatter, channelCount: i32): void {
  s.total = f32x4.add(f32x4.add(s.xx, s.yy), f32x4.add(s.zz, s.ww));
  const second = f32x4.gt(s.yy, s.xx);
  const third = f32x4.gt(s.zz, f32x4.pmax(s.xx, s.yy));
  s.x = v128.bitselect(s.xz, v128.bitselect(s.xy, s.xx, second), third);
  s.y = v128.bitselect(s.yz, v128.bitselect(s.yy, s.xy, second), third);
  s.z = v128.bitselect(s.zz, v128.bitselect(s.yz, s.xz, second), third);
  s.w = f32x4.splat(0);
  if (channelCount < 4) return;
  const fourth = f32x4.gt(s.ww, f32x4.pmax(f32x4.pmax(s.xx, s.yy), s.zz));
  s.w = v128.bitselect(s.ww, v128.bitselect(s.zw, v128.bitselect(s.yw, s.xw, second), third), fourth);
  s.x = v128.bitselect(s.xw, s.x, fourth);
  s.y = v128.bitselect(s.yw, s.y, fourth);
  s.z = v128.bitselect(s.zw, s.z, fourth);
}

/** One step of power iteration, from an axis of any length to one of length 1. */
export function improveAxis(s: Scatter, channelCount: i32): void {
  const oldX = s.x;
  const oldY = s.y;
  const oldZ = s.z;
  let before = dot3(oldX, oldY, oldZ, oldX, oldY, oldZ);
  let x = dot3(s.xx, s.xy, s.xz, oldX, oldY, oldZ);
  let y = dot3(s.xy, s.yy, s.yz, oldX, oldY, oldZ);
  let z = dot3(s.xz, s.yz, s.zz, oldX, oldY, oldZ);
  let w = s.w;
  if (channelCount > 3) {
    before = mulAdd(w, w, before);
    x = mulAdd(s.xw, w, x);
    y = mulAdd(s.yw, w, y);
    z = mulAdd(s.zw, w, z);
    w = mulAdd(s.ww, w, dot3(s.xw, s.yw, s.zw, oldX, oldY, oldZ));
  }
  const tiny = f32x4.splat(1e-9);
  const length = f32x4.sqrt(mulAdd(w, w, dot3(x, y, z, x, y, z)));
  const divisor = f32x4.add(length, tiny);
  s.along = f32x4.div(length, f32x4.add(f32x4.sqrt(before), tiny));
  const inverse = f32x4.div(f32x4.splat(1), divisor);
  s.x = f32x4.mul(x, inverse);
  s.y = f32x4.mul(y, inverse);
  s.z = f32x4.mul(z, inverse);
  s.w = f32x4.mul(w, inverse);
}

export function acrossOf(scatter: Scatter): v128 {
  return f32x4.abs(f32x4.sub(scatter.total, scatter.along));
}

/** Takes the main axis out of the matrix, whose main axis is then the second one. */
export function deflate(s: Scatter): void {
  const minus = f32x4.neg(s.along);
  const x = f32x4.mul(s.x, minus);
  const y = f32x4.mul(s.y, minus);
  const z = f32x4.mul(s.z, minus);
  s.xx = mulAdd(x, s.x, s.xx);
  s.xy = mulAdd(x, s.y, s.xy);
  s.xz = mulAdd(x, s.z, s.xz);
  s.xw = mulAdd(x, s.w, s.xw);
  s.yy = mulAdd(y, s.y, s.yy);
  s.yz = mulAdd(y, s.z, s.yz);
  s.yw = mulAdd(y, s.w, s.yw);
  s.zz = mulAdd(z, s.z, s.zz);
  s.zw = mulAdd(z, s.w, s.zw);
  s.ww = mulAdd(square(s.w), minus, s.ww);
}
