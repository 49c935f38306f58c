// BC1, and the colour half of BC3: one line with 5:6:5 endpoints. Khronos Data Format Specification, chapter "S3TC".
import { joinIndices } from './lanes';
import { nudgeLine, reseedLine, settleLine } from './line/fit';
import { placeTexels } from './line/places';
import { seedIndices } from './line/seeds';
import { solveEndpoints } from './line/endpoints';
import { assignIndices } from './line/indices';
import { defineFormat, FORMAT_BYTES, Line, LINE_BYTES, LineFormat, PBits, startLine } from './line/line';
import { findAxis, measureSubset, Subset, SUBSET_BYTES } from './line/subset';
import { Quality } from './options';
import { planeBytes, RGB } from './texels';

const FOUR_COLORS = defineFormat(memory.data(FORMAT_BYTES, 16), 5, 6, PBits.None, 3);
const THREE_COLORS = defineFormat(memory.data(FORMAT_BYTES, 16), 5, 6, PBits.None, 2);
// Decoders differ in how they round thirds and halves. These values lie between rounding down and to the nearest.
FOUR_COLORS.rounding = 16;
THREE_COLORS.rounding = 16;

const subset = changetype<Subset>(memory.data(SUBSET_BYTES, 16));
const fourColorLine = changetype<Line>(memory.data(LINE_BYTES, 16));
const threeColorLine = changetype<Line>(memory.data(LINE_BYTES, 16));
const PALETTE = memory.data(16, 16);

const TRANSPARENT_BLOCK: u64 = 0xffffffff00000000;

function fit(line: Line, format: LineFormat, quality: Quality): void {
  startLine(line, subset, format);
  assignIndices(line, solveEndpoints(line, seedIndices(line, 0)));
  if (quality === Quality.Fast || line.error === 0) return;
  reseedLine(line, 2, 8);
  settleLine(line, 2);
  if (quality === Quality.Normal) return;
  reseedLine(line, 24, 0);
  settleLine(line, 4);
  nudgeLine(line, 4);
}

function to565(endpoint: u64): u32 {
  return <u32>(((endpoint & 0xf8) << 8) | (((endpoint >> 16) & 0xfc) << 3) | ((endpoint >> 35) & 0x1f));
}

/** The order of the endpoints tells the two kinds of block apart: the greater comes first for four colours. */
function pack(block: usize, line: Line): void {
  const low = to565(i64x2.extract_lane(line.endpoints, 0));
  const high = to565(i64x2.extract_lane(line.endpoints, 1));
  const fourColors = line.format === FOUR_COLORS;
  const turned = fourColors ? low < high : low > high;
  const steps = turned ? i8x16.sub(i8x16.splat(<i8>line.format.maxIndex), line.indices) : line.indices;
  const codeOfStep = low === high ? 0 : fourColors ? 0x01030200 : 0x010200;
  const codes = v128.bitselect(i8x16.swizzle(i32x4.splat(codeOfStep), steps), i8x16.splat(3), subset.mask);
  store<u32>(block, turned ? high | (low << 16) : low | (high << 16));
  store<u32>(block, <u32>joinIndices(codes, 2), 4);
}

/** BC3 has no three-colour blocks. With `punchThrough`, texels whose alpha is under 128 become transparent. */
export function encodeBc1(block: usize, quality: Quality, threeColors: bool, punchThrough: bool): void {
  const members = punchThrough ? i8x16.bitmask(planeBytes(3)) : 0xffff;
  if (members === 0) {
    store<u64>(block, TRANSPARENT_BLOCK);
    return;
  }
  measureSubset(subset, members, RGB);
  findAxis(subset);
  placeTexels(subset);
  const opaque = members === 0xffff;
  const both = opaque && threeColors && quality !== Quality.Fast;
  if (opaque) fit(fourColorLine, FOUR_COLORS, quality);
  if (!opaque || both) fit(threeColorLine, THREE_COLORS, quality);
  pack(block, !opaque || (both && threeColorLine.error < fourColorLine.error) ? threeColorLine : fourColorLine);
}

function expand(code: u32, bits: u32): u32 {
  return (code << (8 - bits)) | (code >> (2 * bits - 8));
}

function from565(color: u32): u32 {
  return expand(color >> 11, 5) | (expand((color >> 5) & 63, 6) << 8) | (expand(color & 31, 5) << 16) | 0xff000000;
}

export function decodeBc1(block: usize, texels: usize, stride: usize, threeColors: bool): void {
  store<u32>(PALETTE, from565(load<u16>(block)));
  store<u32>(PALETTE, from565(load<u16>(block, 2)), 4);
  const fourColors = !threeColors || load<u16>(block) > load<u16>(block, 2);
  for (let channel = PALETTE; channel < PALETTE + 4; channel++) {
    const first = <u32>load<u8>(channel);
    const second = <u32>load<u8>(channel, 4);
    store<u8>(channel, fourColors ? (2 * first + second) / 3 : (first + second) / 2, 8);
    store<u8>(channel, fourColors ? (first + 2 * second) / 3 : 0, 12);
  }
  for (let texel: u32 = 0; texel < 16; texel++) {
    const code = (load<u32>(block, 4) >> (texel * 2)) & 3;
    store<u32>(texels + (texel >> 2) * stride + (texel & 3) * 4, load<u32>(PALETTE + code * 4));
  }
}
