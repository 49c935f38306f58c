// The first look at the blocks, four at a time: estimates for the modes of one subset, and what the ranking needs.
import { firstInt, mulAdd, square, storeColumns, toFloats } from '../lanes';
import { Batch, channelOf } from '../line/batch';
import { batchAt, batchCount, findAxes, loadGroup, measureGroup, scatterAt } from '../line/group';
import { acrossOf, deflate, Scatter } from '../line/scatter';
import { AlphaUse } from '../options';
import { hasTwoColors } from '../texels';
import { Block, blocksOf, planesOf } from './block';
import { activityOf, channelErrors, ExtraModel, lineErrors, wholeErrors } from './model';
import { SWAPPED_INDICES } from './modes';
import { HEADS_OFFSET, keysOffsetOf, labelOf, lowerHead, NO_KEY, toKeys } from './queue';

/** The addresses of the four blocks of a batch. */
const BLOCKS = memory.data(16, 16);

/** For mode 4, mode 4 with swapped indices, and mode 5: the keys with each channel as the separate one. */
const SPLIT_KEYS = memory.data(3 * 64, 16);

/** The greatest eigenvalue of the scatter matrix of two channels. */
function alongOfTwo(a: v128, b: v128, ab: v128): v128 {
  const half = f32x4.mul(f32x4.sub(a, b), f32x4.splat(0.5));
  return f32x4.add(f32x4.add(b, half), f32x4.sqrt(mulAdd(half, half, square(ab))));
}

/** The same of three. */
function alongOfThree(a: v128, b: v128, c: v128, ab: v128, ac: v128, bc: v128): v128 {
  const half = f32x4.mul(f32x4.add(f32x4.add(a, b), c), f32x4.splat(0.5));
  const minor = f32x4.sub(f32x4.mul(b, c), square(bc));
  const minors = f32x4.add(minor, f32x4.sub(f32x4.mul(a, f32x4.add(b, c)), mulAdd(ab, ab, square(ac))));
  const determinant = f32x4.sub(
    mulAdd(a, minor, f32x4.mul(f32x4.mul(ab, bc), f32x4.add(ac, ac))),
    mulAdd(b, square(ac), f32x4.mul(c, square(ab))),
  );
  // λ² − trace λ + minors − determinant / λ = 0. The last term is small, so its λ is taken as 0.7 trace.
  const product = f32x4.sub(minors, f32x4.div(determinant, mulAdd(half, f32x4.splat(1.4), f32x4.splat(1e-3))));
  return f32x4.add(half, f32x4.sqrt(f32x4.pmax(f32x4.sub(square(half), product), f32x4.splat(0))));
}

/**
 * Modes 4 and 5 in one rotation, whose separate channel has this variance and leaves `along` to the others.
 * No estimate is under `floor`, which can rule the rotation out.
 */
function estimateRotation(rotation: i32, total: v128, variance: v128, along: v128, active: v128, floor: v128): void {
  const activity = activityOf(variance);
  const others = f32x4.sub(active, activity);
  const across = f32x4.abs(f32x4.sub(f32x4.sub(total, variance), along));
  const mode4 = f32x4.add(
    lineErrors(4, across, along, others),
    channelErrors(ExtraModel.Mode4Separate, variance, activity),
  );
  const swapped = f32x4.add(
    lineErrors(ExtraModel.Mode4SwappedColor, across, along, others),
    channelErrors(ExtraModel.Mode4SwappedSeparate, variance, activity),
  );
  const mode5 = f32x4.add(
    lineErrors(5, across, along, others),
    channelErrors(ExtraModel.Mode5Separate, variance, activity),
  );
  const at = SPLIT_KEYS + rotation * 16;
  v128.store(at, toKeys(i32x4.max_s(mode4, floor), labelOf(4, rotation)));
  v128.store(at, toKeys(i32x4.max_s(swapped, floor), labelOf(4, rotation | SWAPPED_INDICES)), 64);
  v128.store(at, toKeys(i32x4.max_s(mode5, floor), labelOf(5, rotation)), 128);
}

/** Hands four rotations' keys to the blocks, and returns the least of them. */
function storeSplitKeys(keys: usize, offset: usize): v128 {
  const a = v128.load(keys);
  const b = v128.load(keys, 16);
  const c = v128.load(keys, 32);
  const d = v128.load(keys, 48);
  storeColumns(BLOCKS, offset, a, b, c, d);
  return i32x4.min_u(i32x4.min_u(a, b), i32x4.min_u(c, d));
}

function sumOf(batch: Batch, channel: i32): v128 {
  return channelOf(batch, channel).sum;
}

/** How many of the first channels are all but 0 throughout, or with `full` all but 255. */
function countFlat(batch: Batch, channelCount: i32, full: bool): v128 {
  let count = i32x4.splat(0);
  for (let channel = 0; channel < channelCount; channel++) {
    const gap = full ? f32x4.sub(f32x4.splat(16 * 255), sumOf(batch, channel)) : sumOf(batch, channel);
    count = i32x4.sub(count, f32x4.lt(gap, f32x4.splat(5)));
  }
  return toFloats(count);
}

function blockIn(lane: i32): Block {
  return load<Block>(BLOCKS + lane * 4);
}

function setNext(block: Block, key: i32): void {
  block.next = key;
  block.expected = reinterpret<f32>(key);
}

/** Writes the keys of modes 4 and 5 to `SPLIT_KEYS`. An opaque block has no use for a line in alpha. */
function estimateRotations(s: Scatter, active: v128, opaque: v128): void {
  const none = f32x4.splat(0);
  const noKeys = i32x4.splat(NO_KEY);
  if (i32x4.all_true(opaque)) {
    for (let kind = 0; kind < 3; kind++) v128.store(SPLIT_KEYS + kind * 64, noKeys);
    estimateRotation(1, s.total, s.xx, alongOfTwo(s.yy, s.zz, s.yz), active, none);
    estimateRotation(2, s.total, s.yy, alongOfTwo(s.xx, s.zz, s.xz), active, none);
    estimateRotation(3, s.total, s.zz, alongOfTwo(s.xx, s.yy, s.xy), active, none);
  } else {
    estimateRotation(
      0,
      s.total,
      s.ww,
      alongOfThree(s.xx, s.yy, s.zz, s.xy, s.xz, s.yz),
      active,
      v128.and(opaque, noKeys),
    );
    estimateRotation(1, s.total, s.xx, alongOfThree(s.yy, s.zz, s.ww, s.yz, s.yw, s.zw), active, none);
    estimateRotation(2, s.total, s.yy, alongOfThree(s.xx, s.zz, s.ww, s.xz, s.xw, s.zw), active, none);
    estimateRotation(3, s.total, s.zz, alongOfThree(s.xx, s.yy, s.ww, s.xy, s.xw, s.yw), active, none);
  }
}

/** Fills the blocks' queues from `SPLIT_KEYS` and the keys of mode 6. */
function startQueues(head6: v128): void {
  const head4 = i32x4.min_u(
    storeSplitKeys(SPLIT_KEYS, keysOffsetOf(4)),
    storeSplitKeys(SPLIT_KEYS + 64, keysOffsetOf(4) + 16),
  );
  const head5 = storeSplitKeys(SPLIT_KEYS + 128, keysOffsetOf(5));
  storeColumns(BLOCKS, HEADS_OFFSET + 16, head4, head5, head6, i32x4.splat(NO_KEY));
  const next = i32x4.min_u(i32x4.min_u(head4, head5), head6);
  setNext(blockIn(0), i32x4.extract_lane(next, 0));
  setNext(blockIn(1), i32x4.extract_lane(next, 1));
  setNext(blockIn(2), i32x4.extract_lane(next, 2));
  setNext(blockIn(3), i32x4.extract_lane(next, 3));
}

/** Two colours sit on the endpoints of mode 6, with no steps between to miss. Only texels on one line need the test. */
function favourTwoColors(across: v128, along: v128): void {
  for (let lanes = i32x4.bitmask(f32x4.lt(across, f32x4.mul(along, f32x4.splat(1e-5)))); lanes; lanes &= lanes - 1) {
    const block = blockIn(ctz(lanes));
    if (hasTwoColors(planesOf(block))) lowerHead(block, firstInt(toKeys(f32x4.splat(0.01), labelOf(6, 0))));
  }
}

function estimateBatch(batch: Batch, s: Scatter, channelCount: i32, alphaUse: AlphaUse): void {
  v128.store(BLOCKS, blocksOf(batch.lines));
  const opaque = channelCount === 3 ? i32x4.splat(-1) : f32x4.eq(sumOf(batch, 3), f32x4.splat(16 * 255));
  const active = f32x4.add(
    f32x4.add(activityOf(s.xx), activityOf(s.yy)),
    f32x4.add(activityOf(s.zz), v128.andnot(activityOf(s.ww), opaque)),
  );
  estimateRotations(s, active, opaque);

  // One p-bit cannot give both 0 and 255, which packed maps often hold side by side: a channel is off by one step.
  const zeros = countFlat(batch, channelCount, false);
  const mode6Clashes = f32x4.pmin(zeros, countFlat(batch, channelCount, true));
  const clashes = v128.bitselect(f32x4.pmin(zeros, countFlat(batch, 3, true)), mode6Clashes, opaque);
  const across = acrossOf(s);
  let mode6 = wholeErrors(6, across, s.along, active, mode6Clashes);
  if (alphaUse === AlphaUse.Coverage) {
    mode6 = v128.bitselect(wholeErrors(ExtraModel.Mode6Opaque, across, s.along, active, zeros), mode6, opaque);
  }
  startQueues(toKeys(mode6, labelOf(6, 0)));
  favourTwoColors(across, s.along);
  storeColumns(BLOCKS, offsetof<Block>('activeChannels'), active, clashes, s.total, across);
}

function storeAxis(batch: Batch, s: Scatter, offset: usize): void {
  v128.store(BLOCKS, blocksOf(batch.lines));
  storeColumns(BLOCKS, offset, s.x, s.z, s.y, s.w);
}

/** Looks at the blocks whose whole lines were added to the group. */
export function estimateGroup(alphaUse: AlphaUse): void {
  const channelCount = alphaUse === AlphaUse.Ignored ? 3 : 4;
  loadGroup(channelCount);
  measureGroup(channelCount);
  // The error off this axis is a small difference of large numbers, so it takes more steps than any other.
  findAxes(channelCount, 3);
  for (let index = 0; index < batchCount; index++) {
    estimateBatch(batchAt(index), scatterAt(index), channelCount, alphaUse);
    storeAxis(batchAt(index), scatterAt(index), offsetof<Block>('firstAxis'));
    deflate(scatterAt(index));
  }
  findAxes(channelCount, 1);
  for (let index = 0; index < batchCount; index++) {
    storeAxis(batchAt(index), scatterAt(index), offsetof<Block>('secondAxis'));
  }
}
