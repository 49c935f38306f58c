// The row filters of the PNG specification, section 9. Each byte is stored as its difference from a prediction, which
// is made from the texels to its left, above it, and above that left one.

const SUB = 1;
const UP = 2;
const AVERAGE = 3;
const PAETH = 4;

/**
 * Turns a stored row into `row`, for texels of up to 8 bytes. All three rows need room for 16 more bytes.
 * False for a filter that does not exist.
 */
export function unfilterRow(
  filter: i32,
  stored: usize,
  above: usize,
  row: usize,
  length: usize,
  texelBytes: usize,
): bool {
  const lowBytes = i16x8.splat(255);
  let left = i16x8.splat(0);
  if (filter === SUB) {
    for (let at: usize = 0; at < length; at += texelBytes) {
      left = i8x16.add(left, v128.load64_zero(stored + at));
      v128.store64_lane(row + at, left, 0);
    }
  } else if (filter === UP) {
    for (let at: usize = 0; at < length; at += 16) {
      v128.store(row + at, i8x16.add(v128.load(stored + at), v128.load(above + at)));
    }
  } else if (filter === AVERAGE) {
    // The instruction rounds a mean up, and PNG rounds it down. On inverted bytes the two agree.
    let inverted = v128.not(left);
    for (let at: usize = 0; at < length; at += texelBytes) {
      const mean = i8x16.avgr_u(inverted, v128.not(v128.load64_zero(above + at)));
      inverted = i8x16.sub(mean, v128.load64_zero(stored + at));
      v128.store64_lane(row + at, v128.not(inverted), 0);
    }
  } else if (filter === PAETH) {
    let corner = i16x8.splat(0);
    for (let at: usize = 0; at < length; at += texelBytes) {
      const up = v128.load8x8_u(above + at);
      left = v128.and(
        i16x8.add(inline.always(nearestToPlane(left, up, corner)), v128.load8x8_u(stored + at)),
        lowBytes,
      );
      corner = up;
      v128.store64_lane(row + at, i8x16.narrow_i16x8_u(left, left), 0);
    }
  } else memory.copy(row, stored, length);
  return filter <= PAETH;
}

/**
 * Stores a row of RGBA with the Paeth filter, as 3 or 4 channels. Both source rows need a texel of zeros before them,
 * and all three need room for 16 more bytes.
 */
export function filterPaethRow(row: usize, above: usize, stored: usize, count: usize, channels: usize): void {
  const rgb = i8x16(0, 2, 4, 8, 10, 12, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0);
  const picks = channels === 3 ? rgb : i8x16(0, 2, 4, 6, 8, 10, 12, 14, 0, 0, 0, 0, 0, 0, 0, 0);
  store<u8>(stored, PAETH);
  for (let x: usize = 0; x < count; x += 2) {
    const here = row + x * 4;
    const up = above + x * 4;
    const predicted = inline.always(
      nearestToPlane(v128.load8x8_u(here - 4), v128.load8x8_u(up), v128.load8x8_u(up - 4)),
    );
    v128.store64_lane(stored + 1 + x * channels, i8x16.swizzle(i16x8.sub(v128.load8x8_u(here), predicted), picks), 0);
  }
}

/** The neighbour that is nearest to left + up - corner; on a tie, the first of them. */
function nearestToPlane(left: v128, up: v128, corner: v128): v128 {
  const down = i16x8.sub(up, corner);
  const toLeft = i16x8.abs(down);
  const toUp = i16x8.abs(i16x8.sub(left, corner));
  const toCorner = i16x8.abs(i16x8.add(left, i16x8.sub(down, corner)));
  const other = v128.bitselect(corner, up, i16x8.gt_s(toUp, toCorner));
  return v128.bitselect(other, left, i16x8.gt_s(toLeft, i16x8.min_s(toUp, toCorner)));
}
