// A block's texels as complex numbers z in the plane of its two main axes, with its mean at 0.
import { column0, column1, column2, column3, dotAdd, firstFloat, lane0, lane1, lane2, lane3, mulAdd } from '../lanes';
import { square, sumFloats, toFloats, toInts } from '../lanes';
import { STRIDE } from '../run';
import { Block } from './block';

const AXIS_SCALE: f32 = 8192;

/** For each row and each of the 16 sets of its texels: Σz and Σz². */
const ROW_SUMS = memory.data(4 * 16 * 16, 16);

/** The texels' places on the two axes. */
const PLACES = memory.data(4 * 32, 16);

function storeFourSums(at: usize, base: v128, first: v128, second: v128, both: v128): void {
  v128.store(at, base);
  v128.store(at, f32x4.add(base, first), 16);
  v128.store(at, f32x4.add(base, second), 32);
  v128.store(at, f32x4.add(base, both), 48);
}

function sumRow(at: usize, u: v128, v: v128): void {
  const real = f32x4.sub(square(u), square(v));
  const imaginary = f32x4.mul(f32x4.add(u, u), v);
  const texel0 = column0(u, v, real, imaginary);
  const texel1 = column1(u, v, real, imaginary);
  const texel2 = column2(u, v, real, imaginary);
  const texel3 = column3(u, v, real, imaginary);
  const both = f32x4.add(texel0, texel1);
  storeFourSums(at, f32x4.splat(0), texel0, texel1, both);
  storeFourSums(at + 64, texel2, texel0, texel1, both);
  storeFourSums(at + 128, texel3, texel0, texel1, both);
  storeFourSums(at + 192, f32x4.add(texel2, texel3), texel0, texel1, both);
}

/** Of the whole block: Σ|z|², and its Σz and Σz². */
export let planeScatter: f32 = 0;
export let planeSums = f32x4.splat(0);

/** Lays the block's texels in the plane. Comes before its partitions are measured. */
export function projectToPlane(block: Block): void {
  const scale = f32x4.splat(AXIS_SCALE);
  // Without a second axis, what the iteration finds is rounding noise.
  const secondScale = f32x4.splat(block.across > block.scatter * 1e-4 ? AXIS_SCALE : 0);
  const axes = i16x8.narrow_i32x4_s(
    toInts(f32x4.mul(block.firstAxis, scale)),
    toInts(f32x4.mul(block.secondAxis, secondScale)),
  );
  let sumU = f32x4.splat(0);
  let sumV = sumU;
  for (let row = 0; row < 4; row++) {
    const texels = v128.load(block.texels + row * STRIDE);
    const redBlue = v128.and(texels, i16x8.splat(0xff));
    const greenAlpha = i16x8.shr_u(texels, 8);
    const u = toFloats(dotAdd(redBlue, lane0(axes), i32x4.dot_i16x8_s(greenAlpha, lane1(axes))));
    const v = toFloats(dotAdd(redBlue, lane2(axes), i32x4.dot_i16x8_s(greenAlpha, lane3(axes))));
    v128.store(PLACES + row * 32, u);
    v128.store(PLACES + row * 32, v, 16);
    sumU = f32x4.add(sumU, u);
    sumV = f32x4.add(sumV, v);
  }
  const meanU = f32x4.mul(sumFloats(sumU), f32x4.splat(1.0 / 16));
  const meanV = f32x4.mul(sumFloats(sumV), f32x4.splat(1.0 / 16));
  const unscale = f32x4.splat(1 / AXIS_SCALE);
  let scatter = f32x4.splat(0);
  for (let row = 0; row < 4; row++) {
    const u = f32x4.mul(f32x4.sub(v128.load(PLACES + row * 32), meanU), unscale);
    const v = f32x4.mul(f32x4.sub(v128.load(PLACES + row * 32, 16), meanV), unscale);
    scatter = f32x4.add(scatter, mulAdd(u, u, square(v)));
    sumRow(ROW_SUMS + row * 256, u, v);
  }
  planeScatter = firstFloat(sumFloats(scatter));
  planeSums = sumSubset(memory.data<u8>([240, 240, 240, 240]));
}

/** Σz and Σz² of the texels that four bytes name: for each row, 16 times a bit for each texel. */
export function sumSubset(offsets: usize): v128 {
  return f32x4.add(
    f32x4.add(v128.load(load<u8>(offsets), ROW_SUMS), v128.load(load<u8>(offsets, 1), ROW_SUMS + 256)),
    f32x4.add(v128.load(load<u8>(offsets, 2), ROW_SUMS + 512), v128.load(load<u8>(offsets, 3), ROW_SUMS + 768)),
  );
}
