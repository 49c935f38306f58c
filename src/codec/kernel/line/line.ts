import { LineFormat } from './format';
import { Subset } from './subset';

/** A line through some texels of a block in some channels, and its best fit so far. */
@unmanaged
export class Line {
  /** A byte for each texel, in the subset's order: where it lies along the main axis, and its index. */
  places: v128;
  indices: v128;
  /** For each channel that counts, a byte for the low endpoint and one for the high. */
  endpoints: u64;
  /** The sum of squared errors. */
  error: i32;
  /** Squared distances from the main axis, summed: about the error that no line can remove. */
  across: f32;

  planes: usize;
  subset: Subset;
  format: LineFormat;
  /** A bit for each channel that counts. */
  channels: i32;
  /** The next line that waits with this one. */
  next: usize;
}

export const LINE_BYTES = 80;

export const NO_FIT = 1 << 28;

/** For each set of channels, a swizzle from a line's endpoints to 16-bit RGBA values, low then high. */
const SPREADS = memory.data(16 * 16, 16);

for (let channels = 0; channels < 16; channels++) {
  const spread = SPREADS + channels * 16;
  v128.store(spread, i8x16.splat(-1));
  for (let rest = channels, at = 0; rest; rest &= rest - 1, at += 2) {
    store<u8>(spread + ctz(rest) * 2, at);
    store<u8>(spread + ctz(rest) * 2, at + 1, 8);
  }
}

export function startLine(line: Line, planes: usize, subset: Subset, channels: i32, format: LineFormat): void {
  line.error = NO_FIT;
  line.planes = planes;
  line.subset = subset;
  line.format = format;
  line.channels = channels;
}

/** The low and the high RGBA endpoint as 16-bit values, with 0 in channels that do not count. */
export function endpointsOf(line: Line): v128 {
  return i8x16.swizzle(i64x2.splat(line.endpoints), v128.load(SPREADS + line.channels * 16));
}

/** A byte for each texel of the block, with 0 outside the subset. */
export function spreadOver(line: Line, bytes: v128): v128 {
  return i8x16.swizzle(bytes, line.subset.scatter);
}
