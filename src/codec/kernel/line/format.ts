// Every BC1 and BC7 mode stores texels as steps along lines between quantised endpoints.

/** Which lowest bits two endpoints may have. A p-bit serves all channels. The first three values count the bits. */
export enum PBits {
  None,
  Shared,
  Each,
  /** Both are 1, which an opaque block needs for an alpha of 255. */
  Ones,
}

/** How one channel of an endpoint is stored. Each field has the same float in all lanes. */
@unmanaged
export class Grid {
  /** From a value of 0 to 255 to its stored code, p-bit aside. */
  toCode: v128;
  /** Just under half above the greatest code, so that both ways of rounding it give that code. */
  limit: v128;
  /** A code times `codeStep`, plus the p-bit times `pStep`, rounded down, is its value: the top bits repeat. */
  codeStep: v128;
  pStep: v128;
}

/** How a mode stores a line. A grid for each channel follows it in memory. */
@unmanaged
export class LineFormat {
  /** A byte for each index: its place from the low to the high endpoint, in 64ths. */
  weights: v128;
  channelCount: i32;
  pBits: PBits;
  maxIndex: i32;
  /** Added to an interpolated value, in 64ths, before it is rounded down. */
  rounding: i32;
  /** For each number of texel pairs, the first of the lines that wait to be fitted. */
  waiting: v128;
  moreWaiting: v128;
}

export const FORMAT_BYTES = offsetof<LineFormat>() + 4 * offsetof<Grid>();

/** All formats lie in a row: 17 of BC7, and 2 of BC1. */
export const FORMATS = memory.data(19 * FORMAT_BYTES, 16);
export let formatsEnd = FORMATS;

export function gridOf(format: LineFormat, channel: i32): Grid {
  return changetype<Grid>(changetype<usize>(format) + offsetof<LineFormat>() + channel * offsetof<Grid>());
}

/** The weight of an index in 64ths. Rounding the even steps gives the tables of the specification. */
export function weightOf(index: i32, maxIndex: i32): i32 {
  return (index * 128 + maxIndex) / (2 * maxIndex);
}

/** Gives a channel's endpoints `bits` bits, p-bit aside. */
export function defineGrid(format: LineFormat, channel: i32, bits: i32): void {
  const grid = gridOf(format, channel);
  const codes = <f32>(1 << bits);
  const stride: f32 = format.pBits === PBits.None ? 1 : 2;
  const levels = codes * stride;
  const step = (<f32>256 + <f32>256 / levels) / levels;
  grid.toCode = f32x4.splat((levels - 1) / (255 * stride));
  grid.limit = f32x4.splat(codes - 0.51);
  grid.codeStep = f32x4.splat(step * stride);
  grid.pStep = f32x4.splat(step);
}

export function defineFormat(channelCount: i32, bits: i32, pBits: PBits, maxIndex: i32): LineFormat {
  const format = changetype<LineFormat>(formatsEnd);
  for (let index = 0; index <= maxIndex; index++) store<u8>(formatsEnd + index, weightOf(index, maxIndex));
  formatsEnd += FORMAT_BYTES;
  format.channelCount = channelCount;
  format.pBits = pBits;
  format.maxIndex = maxIndex;
  format.rounding = 32;
  for (let channel = 0; channel < channelCount; channel++) defineGrid(format, channel, bits);
  return format;
}
