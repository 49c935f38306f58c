// The mode table of the Khronos Data Format Specification, chapter "BPTC".
import { PBits } from '../line/format';

@unmanaged
export class Mode {
  subsetCount: u8;
  partitionBits: u8;
  /** Rotation and index selection. */
  variantBits: u8;
  colorBits: u8;
  alphaBits: u8;
  pBits: u8;
  indexBits: u8;
  secondIndexBits: u8;
}

// prettier-ignore
const MODES = memory.data<u8>([
  3, 4, 0, 4, 0, <u8>PBits.Each, 3, 0,
  2, 6, 0, 6, 0, <u8>PBits.Shared, 3, 0,
  3, 6, 0, 5, 0, <u8>PBits.None, 2, 0,
  2, 6, 0, 7, 0, <u8>PBits.Each, 2, 0,
  1, 0, 3, 5, 6, <u8>PBits.None, 2, 3,
  1, 0, 2, 7, 8, <u8>PBits.None, 2, 2,
  1, 0, 0, 7, 7, <u8>PBits.Each, 4, 0,
  2, 6, 0, 5, 5, <u8>PBits.Each, 2, 0,
]);

/** In a variant: the colour line has the second indices, and the separate channel the first. */
export const SWAPPED_INDICES = 4;

export function modeOf(number: i32): Mode {
  return changetype<Mode>(MODES + number * offsetof<Mode>());
}

/** The channel that has a line of its own in modes 4 and 5. */
export function separateChannelOf(variant: i32): i32 {
  return (variant + 3) & 3;
}

/** Swaps alpha with the separate channel in each RGBA group of bytes. */
export function rotate(bytes: v128, variant: i32): v128 {
  const orders = memory.data<u32>([0x03020100, 0x00020103, 0x01020300, 0x02030100]);
  const order = i8x16.add(v128.load32_splat(orders + (variant & 3) * 4), i32x4(0, 0x04040404, 0x08080808, 0x0c0c0c0c));
  return i8x16.swizzle(bytes, order);
}
