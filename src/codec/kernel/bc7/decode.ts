import { PBits, weightOf } from '../line/format';
import { modeOf, rotate, SWAPPED_INDICES } from './modes';
import { anchorOf, membersOf } from './partitions';

/** RGBA bytes of the low and high endpoint of up to three subsets. */
const ENDPOINTS = memory.data(24, 16);
const SUBSETS = memory.data(16);
/** The weight of each texel by its first index, then by its second. */
const WEIGHTS = memory.data(32);

let unreadLow: u64 = 0;
let unreadHigh: u64 = 0;

function take(bits: i32): i32 {
  const value = (<i32>unreadLow) & ((1 << bits) - 1);
  unreadLow = (unreadLow >> bits) | ((unreadHigh << 1) << (63 - bits));
  unreadHigh >>= bits;
  return value;
}

function readEndpoints(number: i32): void {
  const mode = modeOf(number);
  const count = <i32>mode.subsetCount * 2;
  for (let channel = 0; channel < 4; channel++) {
    const bits = channel < 3 ? mode.colorBits : mode.alphaBits;
    for (let end = 0; end < count; end++) store<u8>(ENDPOINTS + end * 4 + channel, take(bits));
  }
  const extra = mode.pBits === PBits.None ? 0 : 1;
  let pBit = 0;
  for (let end = 0; end < count; end++) {
    if (mode.pBits !== PBits.Shared || end % 2 === 0) pBit = take(extra);
    for (let channel = 0; channel < 4; channel++) {
      const at = ENDPOINTS + end * 4 + channel;
      const bits = <i32>(channel < 3 ? mode.colorBits : mode.alphaBits);
      const top = (((<i32>load<u8>(at)) << extra) | pBit) << (8 - bits - extra);
      store<u8>(at, bits === 0 ? 255 : top | (top >> (bits + extra)));
    }
  }
}

function readWeights(weights: usize, bits: i32, anchors: i32): void {
  for (let texel = 0; texel < 16; texel++) {
    store<u8>(weights + texel, weightOf(take(bits - ((anchors >> texel) & 1)), (1 << bits) - 1));
  }
}

/** Marks each texel's subset, and returns a bit for each anchor. */
function markSubsets(subsetCount: i32, partition: i32): i32 {
  let anchors = 0;
  for (let subset = 0; subset < subsetCount; subset++) {
    anchors |= 1 << anchorOf(subsetCount, partition, subset);
    for (let rest = membersOf(subsetCount, partition, subset); rest; rest &= rest - 1) {
      store<u8>(SUBSETS + ctz(rest), subset);
    }
  }
  return anchors;
}

export function decodeBc7(block: usize, texels: usize, stride: usize): void {
  unreadLow = load<u64>(block);
  unreadHigh = load<u64>(block, 8);
  const number = <i32>ctz(unreadLow);
  if (number > 7) {
    // The reserved mode decodes as transparent black.
    for (let row: usize = 0; row < 4; row++) v128.store(texels + row * stride, i32x4.splat(0));
    return;
  }
  const mode = modeOf(number);
  take(number + 1);
  const anchors = markSubsets(mode.subsetCount, take(mode.partitionBits));
  const variant = take(mode.variantBits);
  readEndpoints(number);
  readWeights(WEIGHTS, mode.indexBits, anchors);
  const second = mode.secondIndexBits ? WEIGHTS + 16 : WEIGHTS;
  if (mode.secondIndexBits) readWeights(second, mode.secondIndexBits, anchors);
  const colorWeights = variant & SWAPPED_INDICES ? second : WEIGHTS;
  const alphaWeights = variant & SWAPPED_INDICES ? WEIGHTS : second;
  for (let texel: usize = 0; texel < 16; texel++) {
    const ends = ENDPOINTS + <usize>load<u8>(SUBSETS + texel) * 8;
    const low = v128.load8x8_u(ends);
    const span = i16x8.sub(v128.load8x8_u(ends, 4), low);
    const weights = i16x8.replace_lane(i16x8.splat(load<u8>(colorWeights + texel)), 3, load<u8>(alphaWeights + texel));
    const color = i16x8.add(low, i16x8.shr_s(i16x8.add(i16x8.mul(span, weights), i16x8.splat(32)), 6));
    const bytes = rotate(i8x16.narrow_i16x8_u(color, color), variant);
    store<i32>(texels + (texel >> 2) * stride + (texel & 3) * 4, i32x4.extract_lane(bytes, 0));
  }
}
