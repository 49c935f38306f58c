// Ranks all partitions at once, in the plane of the block's two main axes.
//
// With each texel as a complex number z in that plane, a subset's two eigenvalues are (T ± |D|) / 2, where
// T = Σ|z|² − |Σz|² / n and D = Σz² − (Σz)² / n. So a subset needs only Σz and Σz²: one vector.
import { dotFloats, firstFloat, highHalves, lowHalves, mulAdd, square, sumFloats, toFloats, toInts } from '../lanes';
import { zipHigh, zipLow } from '../lanes';
import { deflateSubset, findAxis, Subset, SUBSET_BYTES } from '../line/subset';
import { projectRow, toDirection } from '../texels';
import { membersOf } from './partitions';

const AXIS_SCALE: f32 = 8192;

/** For each row and each of the 16 sets of its texels: Σz and Σz². */
const ROW_SUMS = memory.data(4 * 16 * 16, 16);

/** For 64 partitions of the five subsets (two of two, three of three): where the four row sums are, and 1 / n. */
const ROW_OFFSETS = memory.data(5 * 64 * 4, 16);
const INVERSE_COUNTS = memory.data(5 * 64 * 4, 16);

/** For each partition, summed over its subsets: T, and |D|. */
export const TRACES = memory.data(64 * 4, 16);
export const GAPS = memory.data(64 * 4, 16);

const remainder = changetype<Subset>(memory.data(SUBSET_BYTES, 16));

for (let entry = 0; entry < 5 * 64; entry++) {
  const members = entry < 128 ? membersOf(2, entry & 63, entry >> 6) : membersOf(3, entry & 63, (entry >> 6) - 2);
  for (let row = 0; row < 4; row++) store<u8>(ROW_OFFSETS + entry * 4 + row, ((members >> (row * 4)) & 15) * 16);
  store<f32>(INVERSE_COUNTS + entry * 4, 1 / <f32>popcnt(members));
}

function storeFourSums(at: usize, base: v128, first: v128, second: v128, both: v128): void {
  v128.store(at, base);
  v128.store(at, f32x4.add(base, first), 16);
  v128.store(at, f32x4.add(base, second), 32);
  v128.store(at, f32x4.add(base, both), 48);
}

function sumRow(at: usize, u: v128, v: v128): void {
  const real = f32x4.sub(square(u), square(v));
  const imaginary = f32x4.mul(f32x4.add(u, u), v);
  const texel0 = lowHalves(zipLow(u, v), zipLow(real, imaginary));
  const texel1 = highHalves(zipLow(u, v), zipLow(real, imaginary));
  const texel2 = lowHalves(zipHigh(u, v), zipHigh(real, imaginary));
  const texel3 = highHalves(zipHigh(u, v), zipHigh(real, imaginary));
  const both = f32x4.add(texel0, texel1);
  storeFourSums(at, f32x4.splat(0), texel0, texel1, both);
  storeFourSums(at + 64, texel2, texel0, texel1, both);
  storeFourSums(at + 128, texel3, texel0, texel1, both);
  storeFourSums(at + 192, f32x4.add(texel2, texel3), texel0, texel1, both);
}

let planeScatter: f32 = 0;

/** Lays the block's texels in the plane. Returns the squared error that the plane leaves out. */
export function projectToPlane(whole: Subset): f32 {
  deflateSubset(remainder, whole);
  findAxis(remainder);
  const scale = f32x4.splat(AXIS_SCALE);
  const unscale = f32x4.splat(1 / AXIS_SCALE);
  const first = toInts(f32x4.mul(whole.axis, scale));
  // Without a second axis, what the iteration finds is rounding noise.
  const second = whole.across > whole.along * 1e-4 ? toInts(f32x4.mul(remainder.axis, scale)) : i32x4.splat(0);
  const firstMean = dotFloats(toFloats(first), whole.mean);
  const secondMean = dotFloats(toFloats(second), whole.mean);
  let scatter = f32x4.splat(0);
  for (let row = 0; row < 4; row++) {
    const u = f32x4.mul(f32x4.sub(toFloats(projectRow(row, toDirection(first))), firstMean), unscale);
    const v = f32x4.mul(f32x4.sub(toFloats(projectRow(row, toDirection(second))), secondMean), unscale);
    scatter = f32x4.add(scatter, mulAdd(u, u, square(v)));
    sumRow(ROW_SUMS + row * 256, u, v);
  }
  planeScatter = firstFloat(sumFloats(scatter));
  return abs(whole.along + whole.across - planeScatter);
}

function sumSubset(offsets: usize): v128 {
  return f32x4.add(
    f32x4.add(v128.load(load<u8>(offsets), ROW_SUMS), v128.load(load<u8>(offsets, 1), ROW_SUMS + 256)),
    f32x4.add(v128.load(load<u8>(offsets, 2), ROW_SUMS + 512), v128.load(load<u8>(offsets, 3), ROW_SUMS + 768)),
  );
}

/** |D| of four subsets. */
function gapOf(u: v128, v: v128, real: v128, imaginary: v128, inverse: v128): v128 {
  const x = f32x4.sub(real, f32x4.mul(f32x4.sub(square(u), square(v)), inverse));
  const y = f32x4.sub(imaginary, f32x4.mul(f32x4.mul(f32x4.add(u, u), v), inverse));
  return f32x4.sqrt(mulAdd(x, x, square(y)));
}

/** Measures the partitions from `first` to `end`, four at a time. */
export function measurePartitions(subsetCount: i32, first: i32, end: i32): void {
  const total = sumSubset(memory.data<u8>([240, 240, 240, 240]));
  const firstTable: usize = subsetCount === 2 ? 0 : 512;
  const lastTable = firstTable + (subsetCount - 1) * 256;
  for (let group = <usize>first * 4; group < <usize>end * 4; group += 16) {
    // The first subset is what the others leave of the total, whose Σz is 0.
    let restU = f32x4.splat(0);
    let restV = restU;
    let restReal = v128.shuffle<u32>(total, total, 2, 2, 2, 2);
    let restImaginary = v128.shuffle<u32>(total, total, 3, 3, 3, 3);
    let between = restU;
    let gaps = restU;
    for (let table = lastTable; table > firstTable; table -= 256) {
      const offsets = ROW_OFFSETS + table + group;
      const a = sumSubset(offsets);
      const b = sumSubset(offsets + 4);
      const c = sumSubset(offsets + 8);
      const d = sumSubset(offsets + 12);
      const u = lowHalves(zipLow(a, b), zipLow(c, d));
      const v = highHalves(zipLow(a, b), zipLow(c, d));
      const real = lowHalves(zipHigh(a, b), zipHigh(c, d));
      const imaginary = highHalves(zipHigh(a, b), zipHigh(c, d));
      const inverse = v128.load(table + group, INVERSE_COUNTS);
      between = mulAdd(mulAdd(u, u, square(v)), inverse, between);
      gaps = f32x4.add(gaps, gapOf(u, v, real, imaginary, inverse));
      restU = f32x4.sub(restU, u);
      restV = f32x4.sub(restV, v);
      restReal = f32x4.sub(restReal, real);
      restImaginary = f32x4.sub(restImaginary, imaginary);
    }
    const inverse = v128.load(firstTable + group, INVERSE_COUNTS);
    between = mulAdd(mulAdd(restU, restU, square(restV)), inverse, between);
    v128.store(group, f32x4.sub(f32x4.splat(planeScatter), between), TRACES);
    v128.store(group, f32x4.add(gaps, gapOf(restU, restV, restReal, restImaginary, inverse)), GAPS);
  }
}
