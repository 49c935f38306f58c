// The partition and anchor tables of the Khronos Data Format Specification, chapter "BPTC".
// Each has three runs of 64 partitions: the second of two subsets, the second of three, and the third of three.
import { defineSubset, Subset, SUBSET_BYTES } from '../line/subset';
import { ALL_TEXELS } from '../texels';

/** Bit i is set if texel i is in the subset. */
const MEMBERS = memory.data<u16>([
  0xcccc, 0x8888, 0xeeee, 0xecc8, 0xc880, 0xfeec, 0xfec8, 0xec80, 0xc800, 0xffec, 0xfe80, 0xe800, 0xffe8, 0xff00,
  0xfff0, 0xf000, 0xf710, 0x008e, 0x7100, 0x08ce, 0x008c, 0x7310, 0x3100, 0x8cce, 0x088c, 0x3110, 0x6666, 0x366c,
  0x17e8, 0x0ff0, 0x718e, 0x399c, 0xaaaa, 0xf0f0, 0x5a5a, 0x33cc, 0x3c3c, 0x55aa, 0x9696, 0xa55a, 0x73ce, 0x13c8,
  0x324c, 0x3bdc, 0x6996, 0xc33c, 0x9966, 0x0660, 0x0272, 0x04e4, 0x4e40, 0x2720, 0xc936, 0x936c, 0x39c6, 0x639c,
  0x9336, 0x9cc6, 0x817e, 0xe718, 0xccf0, 0x0fcc, 0x7744, 0xee22, 0x08cc, 0x8cc8, 0xcc80, 0xec00, 0x3300, 0x00cc,
  0xff00, 0xcccc, 0x0f00, 0x0ff0, 0x00f0, 0x4444, 0x6666, 0x2222, 0x136c, 0x008c, 0x36c8, 0x08ce, 0x3330, 0xf000,
  0x00ee, 0x8888, 0x22c0, 0x4430, 0x0c22, 0x0344, 0x6996, 0x9960, 0x0330, 0x0066, 0xc22c, 0x8c00, 0x1300, 0xc400,
  0x004c, 0x2222, 0x00f0, 0x2492, 0x2942, 0xc30c, 0xc03c, 0x00aa, 0xaa00, 0x3030, 0xc0c0, 0x9090, 0xa00a, 0xaaa0,
  0x0aaa, 0xe0e0, 0x7070, 0x6660, 0x0ee0, 0x0770, 0x0666, 0x6600, 0x0066, 0x0cc0, 0x0330, 0x6000, 0x8080, 0x1010,
  0x000a, 0x08ce, 0xf600, 0x7300, 0x3310, 0x00ce, 0xcc00, 0xcc00, 0x00cc, 0x3300, 0xf000, 0xf000, 0xff00, 0x8888,
  0x8888, 0xcccc, 0xec80, 0x7310, 0xc800, 0x3100, 0xccc0, 0x0ccc, 0xee00, 0x7700, 0xcc00, 0x3300, 0x00cc, 0xfc88,
  0x0660, 0x6600, 0xc88c, 0xf900, 0x0cc0, 0x7310, 0xec80, 0x08ce, 0xec80, 0x4444, 0x0f00, 0x4924, 0x4294, 0x0c30,
  0x03c0, 0xff00, 0x5500, 0xcccc, 0x0c0c, 0x6666, 0x0ff0, 0x5550, 0xf000, 0x0e0e, 0x8888, 0x9990, 0xe00e, 0x8888,
  0xf000, 0x9900, 0xff00, 0xc00c, 0xcccc, 0x9000, 0x0808, 0xeeee, 0xfff0, 0x7310,
]);

const ANCHORS = memory.data<u8>([
  15, 15, 15, 15, 15, 15, 15, 15, 15, 15, 15, 15, 15, 15, 15, 15, 15, 2, 8, 2, 2, 8, 8, 15, 2, 8, 2, 2, 8, 8, 2, 2, 15,
  15, 6, 8, 2, 8, 15, 15, 2, 8, 2, 2, 2, 15, 15, 6, 6, 2, 6, 8, 15, 15, 2, 2, 15, 15, 15, 15, 15, 2, 2, 15, 3, 3, 15,
  15, 8, 3, 15, 15, 8, 8, 6, 6, 6, 5, 3, 3, 3, 3, 8, 15, 3, 3, 6, 10, 5, 8, 8, 6, 8, 5, 15, 15, 8, 15, 3, 5, 6, 10, 8,
  15, 15, 3, 15, 5, 15, 15, 15, 15, 3, 15, 5, 5, 5, 8, 5, 10, 5, 10, 8, 13, 15, 12, 3, 3, 15, 8, 8, 3, 15, 15, 3, 8, 15,
  15, 15, 15, 15, 15, 15, 8, 15, 8, 15, 3, 15, 8, 15, 8, 3, 15, 6, 10, 15, 15, 10, 8, 15, 3, 15, 10, 10, 8, 9, 10, 6,
  15, 8, 15, 3, 6, 6, 8, 15, 3, 15, 15, 15, 15, 15, 15, 15, 15, 15, 15, 3, 15, 15, 8,
]);

/** The texels of one subset, a bit each. */
export function membersOf(subsetCount: i32, partition: i32, subset: i32): i32 {
  if (subsetCount === 1) return ALL_TEXELS;
  const first = MEMBERS + ((subsetCount - 2) * 64 + partition) * 2;
  if (subset > 0) return load<u16>(first + (subset - 1) * 128);
  return ALL_TEXELS ^ load<u16>(first) ^ (subsetCount === 3 ? <i32>load<u16>(first, 128) : 0);
}

/** The texel whose index is stored without its top bit. */
export function anchorOf(subsetCount: i32, partition: i32, subset: i32): i32 {
  return subset === 0 ? 0 : load<u8>(ANCHORS + (subsetCount + subset - 3) * 64 + partition);
}

/** For 64 partitions, the two subsets of two and then the three of three. */
const SUBSETS = memory.data(5 * 64 * SUBSET_BYTES, 16);

export function subsetOf(subsetCount: i32, partition: i32, subset: i32): Subset {
  return changetype<Subset>(SUBSETS + (((subsetCount - 2) * 2 + subset) * 64 + partition) * SUBSET_BYTES);
}

for (let count = 2; count <= 3; count++) {
  for (let entry = 0; entry < count * 64; entry++) {
    const subset = subsetOf(count, entry & 63, entry >> 6);
    defineSubset(changetype<usize>(subset), membersOf(count, entry & 63, entry >> 6));
  }
}
