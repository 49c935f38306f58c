// Every BC1 and BC7 mode stores texels as steps along lines between quantised endpoints.
import { Subset } from './subset';

/** Which lowest bits two endpoints may have. A p-bit serves all channels. The first three values count the bits. */
export enum PBits {
  None,
  Shared,
  Each,
  /** Both are 1, which an opaque block needs for an alpha of 255. */
  Ones,
}

/** How a mode stores a line. Vectors have a float for each channel. */
@unmanaged
export class LineFormat {
  /** A byte for each index: its place from the low to the high endpoint, in 64ths. */
  weights: v128;
  /** From a value of 0 to 255 to its stored code, p-bit aside. */
  toCode: v128;
  maxCode: v128;
  /** A code times `codeStep`, plus the p-bit times `pStep`, rounded down, is its value: the top bits repeat. */
  codeStep: v128;
  pStep: v128;
  pBits: PBits;
  maxIndex: i32;
  /** Added to an interpolated value, in 64ths, before it is rounded down. */
  rounding: i32;
}

/** Rounded up to whole vectors. */
export const FORMAT_BYTES = (offsetof<LineFormat>() + 15) & ~15;

/** A line that is being fitted to a subset. */
@unmanaged
export class Line {
  /** The best fit so far: the low and high RGBA endpoint as 16-bit values, and a byte for each texel's index. */
  endpoints: v128;
  indices: v128;
  /** The squared error of the best fit. */
  error: i32;
  subset: Subset;
  format: LineFormat;
}

/** Rounded up to whole vectors. */
export const LINE_BYTES = (offsetof<Line>() + 15) & ~15;

export const NO_FIT = 1 << 28;

export function startLine(line: Line, subset: Subset, format: LineFormat): void {
  line.subset = subset;
  line.format = format;
  line.error = NO_FIT;
}

/** The weight of an index in 64ths. Rounding the even steps gives the tables of the specification. */
export function weightOf(index: i32, maxIndex: i32): i32 {
  return (index * 128 + maxIndex) / (2 * maxIndex);
}

/** Sets up a format whose endpoints have `bits` bits a channel, p-bit aside, and `greenBits` for green. */
export function defineFormat(at: usize, bits: i32, greenBits: i32, pBits: PBits, maxIndex: i32): LineFormat {
  const format = changetype<LineFormat>(at);
  for (let index = 0; index <= maxIndex; index++) store<u8>(at + index, weightOf(index, maxIndex));
  const codes = f32x4(<f32>(1 << bits), <f32>(1 << greenBits), <f32>(1 << bits), <f32>(1 << bits));
  const stride = f32x4.splat(pBits === PBits.None ? 1 : 2);
  const levels = f32x4.mul(codes, stride);
  const step = f32x4.div(f32x4.splat(256), levels);
  const one = f32x4.splat(1);
  format.pStep = f32x4.add(step, f32x4.div(step, levels));
  format.codeStep = f32x4.mul(format.pStep, stride);
  format.toCode = f32x4.div(f32x4.sub(levels, one), f32x4.mul(f32x4.splat(255), stride));
  format.maxCode = f32x4.sub(codes, one);
  format.pBits = pBits;
  format.maxIndex = maxIndex;
  format.rounding = 32;
  return format;
}
