// Halves an image as a graphics card does, by the mean of four texels.
import { storeColor } from '../../image/kernel/color';
import { storeTexel } from '../../image/kernel/data';
import { decode } from './texture';
import { times } from './vector';

const BAND_ROWS = 32;

/** `from` and `to` are each the address of the texels, a width and a height. */
export function halveBand(band: i32, scratch: usize, from: usize, to: usize, isColor: bool): void {
  for (let y = band * BAND_ROWS; y < min((band + 1) * BAND_ROWS, load<i32>(to, 8)); y++) {
    const fromWidth = load<i32>(from, 4);
    const width = load<i32>(to, 4);
    const upper = load<u32>(from) + 2 * y * fromWidth * 4;
    const lower = load<i32>(from, 8) > 1 ? upper + fromWidth * 4 : upper;
    const next = fromWidth > 1 ? 4 : 0;
    const row = load<u32>(to) + y * width * 4;
    for (let x = 0; x < width; x++) {
      const above = f32x4.add(
        inline.always(decode(upper + x * 8, isColor)),
        inline.always(decode(upper + x * 8 + next, isColor)),
      );
      const below = f32x4.add(
        inline.always(decode(lower + x * 8, isColor)),
        inline.always(decode(lower + x * 8 + next, isColor)),
      );
      const mean = times(f32x4.add(above, below), 0.25);
      if (isColor) {
        v128.store(scratch, f32x4.replace_lane(mean, 3, 1));
        inline.always(storeColor(scratch, row + x * 4, 1));
        store<u8>(row + x * 4, <u8>(f32x4.extract_lane(mean, 3) * 255 + 0.5), 3);
      } else storeTexel(row + x * 4, times(mean, 255));
    }
  }
}
