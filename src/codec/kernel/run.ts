// The blocks that one call works on. The host fills one of the two buffers, and reads the other.

export const RUN_LENGTH = 512;

/** A little longer than a row, or the four rows would compete for the same sets of the cache. */
export const STRIDE = RUN_LENGTH * 16 + 64;

/** Four rows of RGBA texels. */
export const TEXEL_ROWS = memory.data(4 * STRIDE, 64);
export const BLOCK_RUN = memory.data(RUN_LENGTH * 16, 64);
