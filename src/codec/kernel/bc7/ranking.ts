// Ranks a block's partitions, four at a time, in the plane of its two main axes.
//
// With each texel as a complex number z in that plane, a subset's two eigenvalues are (T ± |D|) / 2, where
// T = Σ|z|² − |Σz|² / n and D = Σz² − (Σz)² / n. So a subset needs only Σz and Σz²: one vector.
import { column0, column1, column2, column3, firstInt, lane2, lane3, mulAdd, square } from '../lanes';
import { countPatches } from '../texels';
import { Block } from './block';
import { FEW_COLORS_SHARE, modelOf, OFF_PLANE_SHARE } from './model';
import { modeOf } from './modes';
import { membersOf } from './partitions';
import { planeScatter, planeSums, projectToPlane, sumSubset } from './plane';
import { keysOf, labelOf, lowerHead, NO_KEY, storeKeys, toKeys } from './queue';

// The five subsets of a partition's number, as offsets into the next two tables.
const FIRST_OF_TWO = 0;
const SECOND_OF_TWO = 256;
const FIRST_OF_THREE = 512;
const SECOND_OF_THREE = 768;
const THIRD_OF_THREE = 1024;

/** For each of those and 64 partitions: the bytes for `sumSubset`, and 1 / n. */
const ROW_OFFSETS = memory.data(5 * 64 * 4, 16);
const INVERSE_COUNTS = memory.data(5 * 64 * 4, 16);

/** For each partition, summed over its subsets: T, and |D|. */
const TRACES = memory.data(64 * 4, 16);
const GAPS = memory.data(64 * 4, 16);

/** The sums of the second subsets of three, then of the third. */
const SUBSET_SUMS = memory.data(2 * 1024, 16);

for (let entry = 0; entry < 5 * 64; entry++) {
  const members = entry < 128 ? membersOf(2, entry & 63, entry >> 6) : membersOf(3, entry & 63, (entry >> 6) - 2);
  for (let row = 0; row < 4; row++) store<u8>(ROW_OFFSETS + entry * 4 + row, ((members >> (row * 4)) & 15) * 16);
  store<f32>(INVERSE_COUNTS + entry * 4, 1 / <f32>popcnt(members));
}

/** |Σz|² / n of four subsets. */
function shiftOf(u: v128, v: v128, inverse: v128): v128 {
  return f32x4.mul(mulAdd(u, u, square(v)), inverse);
}

/** |D| of four subsets. */
function gapOf(u: v128, v: v128, real: v128, imaginary: v128, inverse: v128): v128 {
  const x = f32x4.sub(real, f32x4.mul(f32x4.sub(square(u), square(v)), inverse));
  const y = f32x4.sub(imaginary, f32x4.mul(f32x4.mul(f32x4.add(u, u), v), inverse));
  return f32x4.sqrt(mulAdd(x, x, square(y)));
}

/** Measures the partitions of two subsets from `first` to `end`, four at a time. */
function measureTwoSubsets(first: i32, end: i32): void {
  const totalReal = lane2(planeSums);
  const totalImaginary = lane3(planeSums);
  const scatter = f32x4.splat(planeScatter);
  let group = <usize>first * 4;
  do {
    const offsets = ROW_OFFSETS + SECOND_OF_TWO + group;
    const a = sumSubset(offsets);
    const b = sumSubset(offsets + 4);
    const c = sumSubset(offsets + 8);
    const d = sumSubset(offsets + 12);
    // The other subset has the opposite Σz, and so the same square of it.
    const u = column0(a, b, c, d);
    const v = column1(a, b, c, d);
    const real = column2(a, b, c, d);
    const imaginary = column3(a, b, c, d);
    const inverse = v128.load(group, INVERSE_COUNTS + SECOND_OF_TWO);
    const restInverse = v128.load(group, INVERSE_COUNTS + FIRST_OF_TWO);
    const between = f32x4.mul(mulAdd(u, u, square(v)), f32x4.add(inverse, restInverse));
    const restGap = gapOf(u, v, f32x4.sub(totalReal, real), f32x4.sub(totalImaginary, imaginary), restInverse);
    v128.store(group, f32x4.sub(scatter, between), TRACES);
    v128.store(group, f32x4.add(gapOf(u, v, real, imaginary, inverse), restGap), GAPS);
  } while ((group += 16) < <usize>end * 4);
}

/** Sets the sums of one subset of each partition of three aside, a vector for each of the four numbers. */
function sumOneOfThree(sums: usize, table: usize, first: i32, end: i32): void {
  let group = <usize>first * 4;
  do {
    const offsets = ROW_OFFSETS + table + group;
    const a = sumSubset(offsets);
    const b = sumSubset(offsets + 4);
    const c = sumSubset(offsets + 8);
    const d = sumSubset(offsets + 12);
    v128.store(sums + group * 4, column0(a, b, c, d));
    v128.store(sums + group * 4, column1(a, b, c, d), 16);
    v128.store(sums + group * 4, column2(a, b, c, d), 32);
    v128.store(sums + group * 4, column3(a, b, c, d), 48);
  } while ((group += 16) < <usize>end * 4);
}

function measureThreeSubsets(first: i32, end: i32): void {
  sumOneOfThree(SUBSET_SUMS, SECOND_OF_THREE, first, end);
  sumOneOfThree(SUBSET_SUMS + 1024, THIRD_OF_THREE, first, end);
  const totalReal = lane2(planeSums);
  const totalImaginary = lane3(planeSums);
  const scatter = f32x4.splat(planeScatter);
  let group = <usize>first * 4;
  do {
    const at = SUBSET_SUMS + group * 4;
    const u1 = v128.load(at);
    const v1 = v128.load(at, 16);
    const real1 = v128.load(at, 32);
    const imaginary1 = v128.load(at, 48);
    const inverse1 = v128.load(group, INVERSE_COUNTS + SECOND_OF_THREE);
    const gap1 = gapOf(u1, v1, real1, imaginary1, inverse1);
    const u2 = v128.load(at, 1024);
    const v2 = v128.load(at, 1024 + 16);
    const real2 = v128.load(at, 1024 + 32);
    const imaginary2 = v128.load(at, 1024 + 48);
    const inverse2 = v128.load(group, INVERSE_COUNTS + THIRD_OF_THREE);
    const gap2 = gapOf(u2, v2, real2, imaginary2, inverse2);
    // The first subset is what the others leave of the total, whose Σz is 0. The sign of its Σz does not matter.
    const u0 = f32x4.add(u1, u2);
    const v0 = f32x4.add(v1, v2);
    const real0 = f32x4.sub(totalReal, f32x4.add(real1, real2));
    const imaginary0 = f32x4.sub(totalImaginary, f32x4.add(imaginary1, imaginary2));
    const inverse0 = v128.load(group, INVERSE_COUNTS + FIRST_OF_THREE);
    const between = f32x4.add(
      f32x4.add(shiftOf(u1, v1, inverse1), shiftOf(u2, v2, inverse2)),
      shiftOf(u0, v0, inverse0),
    );
    v128.store(group, f32x4.sub(scatter, between), TRACES);
    v128.store(group, f32x4.add(f32x4.add(gap1, gap2), gapOf(u0, v0, real0, imaginary0, inverse0)), GAPS);
  } while ((group += 16) < <usize>end * 4);
}

/** Queues a mode's best partitions from `first` to `end`, which have just been measured: two in each lane. */
function queuePartitions(block: Block, patches: i32, mode: i32, first: i32, end: i32): void {
  const model = modelOf(mode);
  // A subset of two colours has them at its endpoints, with no steps between to miss.
  const along = model.along * (patches <= 2 * <i32>modeOf(mode).subsetCount ? FEW_COLORS_SHARE : 1);
  const traceFactor = f32x4.splat((along + model.across) / 2);
  const gapFactor = f32x4.splat((along - model.across) / 2);
  const offPlane = abs(block.scatter - planeScatter) * OFF_PLANE_SHARE;
  const base = f32x4.splat(
    offPlane * model.across + block.activeChannels * model.rounding + block.clashes * model.clash,
  );
  let labels = i32x4.add(labelOf(mode, first), i32x4(0, 1, 2, 3));
  let least = first === 0 ? i32x4.splat(NO_KEY) : v128.load(keysOf(block, mode));
  let next = first === 0 ? least : v128.load(keysOf(block, mode), 16);
  let group = <usize>first * 4;
  do {
    const keys = toKeys(
      mulAdd(v128.load(group, TRACES), traceFactor, mulAdd(v128.load(group, GAPS), gapFactor, base)),
      labels,
    );
    next = i32x4.min_u(next, i32x4.max_u(least, keys));
    least = i32x4.min_u(least, keys);
    labels = i32x4.add(labels, i32x4.splat(4));
  } while ((group += 16) < <usize>end * 4);
  lowerHead(block, firstInt(storeKeys(block, mode, least, next)));
}

/** Ranks the partitions of two and of three subsets up to these, as far as the block has not yet. */
export function rankPartitions(block: Block, endOfTwo: i32, endOfThree: i32): void {
  projectToPlane(block);
  const patches = countPatches(block.texels);
  const firstOfTwo = <i32>block.rankedOfTwo;
  if (firstOfTwo < endOfTwo) {
    measureTwoSubsets(firstOfTwo, endOfTwo);
    queuePartitions(block, patches, block.opaque ? 3 : 7, firstOfTwo, endOfTwo);
    if (block.opaque) queuePartitions(block, patches, 1, firstOfTwo, endOfTwo);
    block.rankedOfTwo = <u8>endOfTwo;
  }
  const firstOfThree = <i32>block.rankedOfThree;
  if (firstOfThree < endOfThree) {
    measureThreeSubsets(firstOfThree, endOfThree);
    // Mode 0 has only the first 16.
    if (firstOfThree < 16) queuePartitions(block, patches, 0, firstOfThree, min(endOfThree, 16));
    queuePartitions(block, patches, 2, firstOfThree, endOfThree);
    block.rankedOfThree = <u8>endOfThree;
  }
}
