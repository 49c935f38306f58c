import type { RgbaImage } from '../codec/types.js';
import { pickEvenly } from '../support/collections.js';

const SAMPLED_ROWS = 128;

/** The mean squared difference between an image and its next mip, from some of its rows: what halving it would lose. */
export function measureDetail(fine: RgbaImage, coarse: RgbaImage): number {
  const rows = pickEvenly([...new Array(fine.height).keys()], SAMPLED_ROWS);
  let total = 0;
  for (const y of rows) {
    const coarseRow = Math.floor((y * coarse.height) / fine.height) * coarse.width;
    for (let x = 0; x < fine.width; x++) {
      const from = 4 * (y * fine.width + x);
      const to = 4 * (coarseRow + Math.floor((x * coarse.width) / fine.width));
      for (let channel = 0; channel < 4; channel++)
        total += (fine.data[from + channel] - coarse.data[to + channel]) ** 2;
    }
  }
  return total / rows.length / fine.width;
}
