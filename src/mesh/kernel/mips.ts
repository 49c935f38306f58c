// Halves an image as a graphics card does, by the mean of four texels.
import { storeColor } from '../../image/kernel/color';
import { storeTexel } from '../../image/kernel/data';
import { Mip } from './model';
import { decode } from './texture';
import { times } from './vector';

export const MIP_BAND_ROWS = 32;

export function halveBand(band: i32, scratch: usize, from: Mip, to: Mip, isColor: bool): void {
  for (let y = band * MIP_BAND_ROWS; y < min((band + 1) * MIP_BAND_ROWS, to.height); y++) {
    const fromWidth = from.width;
    const width = to.width;
    const upper = from.texels + 2 * y * fromWidth * 4;
    const lower = from.height > 1 ? upper + fromWidth * 4 : upper;
    const next = fromWidth > 1 ? 4 : 0;
    const row = to.texels + y * width * 4;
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
