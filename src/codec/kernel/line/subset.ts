import { ALL_TEXELS } from '../texels';

/** Some of a block's texels. A line holds only those, with no gaps, so that a small subset costs little. */
@unmanaged
export class Subset {
  /** Swizzles from the block's order to the line's, and back. Other texels become 0. */
  gather: v128;
  scatter: v128;
  count: i32;
}

export const SUBSET_BYTES = 48;

/** `members` has a bit for each texel, and at least one. */
export function defineSubset(at: usize, members: i32): Subset {
  const subset = changetype<Subset>(at);
  subset.gather = subset.scatter = i8x16.splat(-1);
  subset.count = popcnt(members);
  for (let rank = 0; members; members &= members - 1, rank++) {
    // Of each four bytes, the even ones make one pair of a batch, and the odd ones the next.
    const slot = (rank & 12) | ((rank & 1) << 1) | ((rank >> 1) & 1);
    store<u8>(at + slot, ctz(members), offsetof<Subset>('gather'));
    store<u8>(at + ctz(members), slot, offsetof<Subset>('scatter'));
  }
  return subset;
}

export const WHOLE_BLOCK = defineSubset(memory.data(SUBSET_BYTES, 16), ALL_TEXELS);
