// Writes a fitted candidate as the 128 bits of a block.
import { joinIndices, swapHalves } from '../lanes';
import { endpointsOf, Line, spreadOver } from '../line/line';
import { RGB } from '../texels';
import { Candidate, lineOf } from './candidate';
import { modeOf, rotate, SWAPPED_INDICES } from './modes';
import { anchorOf } from './partitions';

// The line that `orient` has just read, in the block's order of texels and channels.
let lineIndices = i8x16.splat(0);
let lineEndpoints = i8x16.splat(0);

/** The anchor's index has no top bit. Where it would need one, the line is turned round. */
function orient(line: Line, anchor: i32): void {
  const maxIndex = i8x16.splat(<i8>line.format.maxIndex);
  const anchorIndex = i8x16.swizzle(spreadOver(line, line.indices), i8x16.splat(<i8>anchor));
  const turned = i8x16.gt_s(i8x16.add(anchorIndex, anchorIndex), maxIndex);
  const endpoints = endpointsOf(line);
  lineIndices = spreadOver(line, v128.xor(line.indices, v128.and(maxIndex, turned)));
  lineEndpoints = v128.bitselect(swapHalves(endpoints), endpoints, turned);
}

function dropBit(bits: u64, position: i32): u64 {
  const below = ((<u64>1) << position) - 1;
  return (bits & below) | ((bits >> 1) & ~below);
}

/** The codes of the low and high endpoint side by side, in a 32-bit lane for each channel. */
function joinCodes(endpoints: v128, bits: i32): v128 {
  const codes = i16x8.shr_u(endpoints, 8 - bits);
  return v128.or(i32x4.extend_low_i16x8_u(codes), i32x4.shl(i32x4.extend_high_i16x8_u(codes), bits));
}

function fieldOf(lane: i32): u64 {
  return <u64>(<u32>lane);
}

/** Writes `head`, three colour fields and `tail` from bit 0 up, and ends the block with `indices`. */
function writeBlock(
  block: usize,
  head: u64,
  headBits: i32,
  fields: v128,
  fieldBits: i32,
  tail: u64,
  indices: u64,
  indexBits: i32,
): void {
  const redGreen = fieldOf(i32x4.extract_lane(fields, 0)) | (fieldOf(i32x4.extract_lane(fields, 1)) << fieldBits);
  const rest = fieldOf(i32x4.extract_lane(fields, 2)) | (tail << fieldBits);
  const restAt = headBits + 2 * fieldBits;
  const low = head | (redGreen << headBits) | (restAt < 64 ? rest << restAt : 0);
  const high = (redGreen >> (64 - headBits)) | (restAt < 64 ? rest >> (64 - restAt) : rest << (restAt - 64));
  store<u64>(block, low);
  store<u64>(block, high | (indices << (64 - indexBits)), 8);
}

/** An opaque block's lines leave alpha out, so its codes are set to their maximum here. */
function withAlpha(endpoints: v128, channels: i32): v128 {
  return v128.or(endpoints, i64x2.splat(channels > RGB ? 0 : 0x00ff000000000000));
}

function packSubsets(block: usize, candidate: Candidate): void {
  const mode = modeOf(candidate.mode);
  const count = candidate.lineCount;
  const bits = <i32>mode.colorBits;
  const indexBits = <i32>mode.indexBits;
  const pBitsPerLine = <i32>mode.pBits;
  let fields = i32x4.splat(0);
  let indices = fields;
  let pBits = 0;
  let anchors = 0;
  for (let subset = 0; subset < count; subset++) {
    const line = lineOf(candidate, subset);
    const anchor = anchorOf(count, candidate.shape, subset);
    orient(line, anchor);
    anchors |= 1 << anchor;
    fields = v128.or(fields, i32x4.shl(joinCodes(withAlpha(lineEndpoints, line.channels), bits), subset * 2 * bits));
    indices = v128.or(indices, lineIndices);
    const lowest = i16x8.bitmask(i16x8.shl(lineEndpoints, 8 + bits));
    pBits |= (((lowest & 1) | ((lowest >> 3) & 2)) & ((1 << pBitsPerLine) - 1)) << (subset * pBitsPerLine);
  }
  let joined = joinIndices(indices, indexBits);
  for (let dropped = 0; anchors; anchors &= anchors - 1) {
    joined = dropBit(joined, (ctz(anchors) + 1) * indexBits - ++dropped);
  }
  const fieldBits = count * 2 * bits;
  const tail = mode.alphaBits ? fieldOf(i32x4.extract_lane(fields, 3)) | ((<u64>pBits) << fieldBits) : <u64>pBits;
  const head = ((candidate.shape << 1) | 1) << candidate.mode;
  writeBlock(
    block,
    head,
    candidate.mode + 1 + mode.partitionBits,
    fields,
    fieldBits,
    tail,
    joined,
    16 * indexBits - count,
  );
}

function packSeparate(block: usize, candidate: Candidate): void {
  const mode = modeOf(candidate.mode);
  const variant = candidate.shape;
  const color = lineOf(candidate, 0);
  const separate = lineOf(candidate, 1);
  orient(color, 0);
  const colorIndices = lineIndices;
  const colorEndpoints = lineEndpoints;
  orient(separate, 0);
  const merged = withAlpha(v128.or(colorEndpoints, lineEndpoints), color.channels | separate.channels);
  const endpoints = i16x8.extend_low_i8x16_u(rotate(i8x16.narrow_i16x8_u(merged, merged), variant));
  const swapped = (variant & SWAPPED_INDICES) !== 0;
  const secondBits = <i32>mode.secondIndexBits;
  const first = dropBit(joinIndices(swapped ? lineIndices : colorIndices, 2), 1);
  const second = dropBit(joinIndices(swapped ? colorIndices : lineIndices, secondBits), secondBits - 1);
  const tail = fieldOf(i32x4.extract_lane(joinCodes(endpoints, mode.alphaBits), 3)) | (first << (2 * mode.alphaBits));
  const head = ((variant << 1) | 1) << candidate.mode;
  writeBlock(
    block,
    head,
    8,
    joinCodes(endpoints, mode.colorBits),
    2 * mode.colorBits,
    tail,
    second,
    16 * secondBits - 1,
  );
}

export function packCandidate(candidate: Candidate): void {
  const block = candidate.block.output;
  if (modeOf(candidate.mode).secondIndexBits) packSeparate(block, candidate);
  else packSubsets(block, candidate);
}

/** Mode 5 with one colour index for all texels, and alpha at its low endpoint. */
export function packSolid(block: usize, endpoints: v128, alpha: u32): void {
  const everyIndexOne: u64 = 0x2aaaaaab;
  writeBlock(block, 1 << 5, 8, joinCodes(endpoints, 7), 14, (<u64>(alpha * 0x101)) | (everyIndexOne << 16), 0, 31);
}
