/**
 * `EXT_texture_webp`. Lossy WebP always halves the resolution of its chroma, which mixes the channels of a data map, so
 * such a map is a JPEG or a nearly lossless WebP unless it comes to no harm.
 */
import type { RgbaImage } from '../../codec/types.js';
import { encodeWebp, type WebpMode } from '../../image/encode.js';
import { encodeDataJpeg, keepsData } from '../../image/encode-data.js';
import { estimatePngBytes } from '../../image/encode-smaller.js';
import { sizeWithin } from '../../image/size.js';
import { isOpaque } from '../../image/source.js';
import { countTexels, rgbaGpuBytes, type EncodedImage, type FormatChoice, type TextureFormat } from './format.js';
import { JPEG } from './jpeg.js';
import { pickSmallest } from './smallest.js';

const MIME_TYPE = 'image/webp';
/** Up to this many texels an image costs little without loss. */
const SMALL_TEXELS = 128 * 128;
/** Beyond this many, the nearly lossless encoder takes seconds, and seldom wins. */
const NEAR_LOSSLESS_TEXELS = 1024 * 1024;
/** A lossless WebP is rarely under this share of the PNG. */
const LEAST_SHARE_OF_PNG = 0.3;

async function asWebp(image: RgbaImage, mode: WebpMode): Promise<EncodedImage> {
  return { bytes: await encodeWebp(image, !isOpaque(image), mode), mimeType: MIME_TYPE };
}

async function losslessIfSmaller(image: RgbaImage, lossy: EncodedImage): Promise<EncodedImage> {
  if (LEAST_SHARE_OF_PNG * (await estimatePngBytes(image)) > lossy.bytes.length) return lossy;
  const lossless = await asWebp(image, 'lossless');
  return lossless.bytes.length <= lossy.bytes.length ? lossless : lossy;
}

function webp(name: string, bytesATexel: number, encode: TextureFormat['encode']): TextureFormat {
  const estimateBytes: TextureFormat['estimateBytes'] = (size) => bytesATexel * countTexels(size);
  return { name, mimeType: MIME_TYPE, sizeFor: sizeWithin, estimateBytes, gpuBytes: rgbaGpuBytes, encode };
}

const LOSSLESS = webp('lossless webp', 0.5, ({ mipAt }) => asWebp(mipAt(0), 'lossless'));

function lossy(mode: 'color' | 'data' | 'gradients'): TextureFormat {
  return webp(`lossy ${mode} webp`, 0.08, async ({ mipAt }) => {
    const top = mipAt(0);
    return losslessIfSmaller(top, await asWebp(top, mode));
  });
}

/** The smallest of the encodings that keep each channel. */
function channelsApart(kind: 'data' | 'normal'): TextureFormat {
  return webp(`${kind} webp`, 0.15, async (image) => {
    const top = image.mipAt(0);
    const jpeg = isOpaque(top) ? await encodeDataJpeg(top, kind) : undefined;
    const candidates = jpeg ? [{ bytes: jpeg.bytes, mimeType: JPEG.mimeType }] : [];
    if (!jpeg || jpeg.isSmooth) {
      const smallest = await asWebp(top, 'data');
      if (await keepsData(top, smallest.bytes, kind)) return losslessIfSmaller(top, smallest);
    }
    if (!jpeg || countTexels(top) <= NEAR_LOSSLESS_TEXELS) candidates.push(await asWebp(top, 'nearLossless'));
    return losslessIfSmaller(top, pickSmallest(image, candidates));
  });
}

export const chooseWebp: FormatChoice = ({ kind, size, isExact, isLit }) => {
  if (isExact) return [LOSSLESS];
  const smallest = lossy(kind === 'color' ? kind : 'data');
  if (countTexels(size) <= SMALL_TEXELS) return [LOSSLESS, smallest];
  if (isLit) return [lossy('gradients'), smallest];
  return kind === 'color' ? [smallest] : [channelsApart(kind), smallest];
};
