// After Castaño, "Computing Alpha Mipmaps" (2010): averaging thins out cut-out shapes unless alpha is rescaled.
import type { RgbaImage } from '../codec/types.js';

/** Keeps texels on their side of the cutoff through the error of block compression. */
const MARGIN = 4;

/** How many of these RGBA texels an alpha test at `cutoff` (0 to 1) draws. */
export function countDrawn(texels: Uint8Array, cutoff: number): number {
  const least = leastDrawnAlpha(cutoff);
  let drawn = 0;
  for (let at = 3; at < texels.length; at += 4) if (texels[at] >= least) drawn++;
  return drawn;
}

/** Remaps alpha in place until the test draws `coverage` of the texels. Alpha 0 and 255 stay as they are. */
export function restoreCoverage(image: RgbaImage, cutoff: number, coverage: number): void {
  const least = leastDrawnAlpha(cutoff);
  const texels = image.width * image.height;
  // However small the mip, a shape does not vanish.
  let wanted = Math.max(Math.round(coverage * texels), coverage > 0 ? 1 : 0);
  if (least < 1 || least > 255 || countDrawn(image.data, cutoff) === wanted) return;

  const histogram = alphaHistogram(image);
  let threshold = 255;
  while (threshold > 1 && histogram[threshold] < wanted) wanted -= histogram[threshold--];
  const drawn = Math.min(least + MARGIN, 255);
  const hidden = Math.max(least - 1 - MARGIN, 0);

  // A regular pattern blurs to one value, so only a share of the texels at the threshold may be drawn.
  const tiedShare = threshold === 255 ? 1 : wanted / histogram[threshold];
  let owed = 0.5;
  const { data } = image;
  for (let at = 3; at < data.length; at += 4) {
    const alpha = data[at];
    if (alpha > threshold) data[at] = Math.round(drawn + ((alpha - threshold) * (255 - drawn)) / (255 - threshold));
    else if (alpha < threshold) data[at] = Math.round((alpha * hidden) / threshold);
    else if ((owed += tiedShare) < 1) data[at] = hidden;
    else {
      data[at] = alpha === 255 ? 255 : drawn;
      owed--;
    }
  }
}

function leastDrawnAlpha(cutoff: number): number {
  return Math.ceil(cutoff * 255 - 1e-4);
}

function alphaHistogram({ data }: RgbaImage): Uint32Array {
  const histogram = new Uint32Array(256);
  for (let at = 3; at < data.length; at += 4) histogram[data[at]]++;
  return histogram;
}
