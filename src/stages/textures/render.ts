import type { Texture } from '@gltf-transform/core';
import { writeDds } from '../../codec/dds/write.js';
import { encodeMips } from '../../codec/encode-mips.js';
import type { Quality } from '../../codec/types.js';
import { encodeJpeg, encodePng, encodeWebp } from '../../image/encode.js';
import { encodeJpegIfSmaller } from '../../image/encode-smaller.js';
import { estimateEncodeSeconds } from '../../image/encoder-threads.js';
import { estimatePsnr, measurePsnr } from '../../image/fidelity.js';
import { makeMipChains, type MipRequest } from '../../image/mip-chains.js';
import { mipSizes } from '../../image/size.js';
import { isOpaque } from '../../image/source.js';
import type { Encoding } from '../../scene/materials/packings.js';
import { release } from '../../support/bytes.js';
import { sum } from '../../support/collections.js';
import type { StageOptions } from '../../support/findings.js';
import type { WorkerPool } from '../../support/pool.js';

/** `smaller` is a JPEG where that is close to the image and smaller than its PNG. */
export type ImageFormat = 'png' | 'jpeg' | 'smaller' | 'webp';

/** An image to make, and the texture that gets it. An `Encoding` asks for a DDS. */
export interface TextureOutput extends MipRequest {
  format: Encoding | ImageFormat;
  texture: Texture;
}

export interface RenderOptions extends StageOptions {
  pool: WorkerPool;
  quality?: Quality;
  /** Receives each new DDS texture, with the PSNR of its top mip in dB. Without it, that is not measured. */
  onEncoded?: (dds: Texture, psnr: number) => void;
  /** Called as each output is done. */
  onRendered?: () => void;
}

/** In dB. Photographs and painted maps stay over 35. */
const POOR_PSNR = 25;

export async function render(outputs: TextureOutput[], options: RenderOptions): Promise<void> {
  const texels = sum(outputs, ({ format, size }) => (typeof format === 'string' ? 0 : size.width * size.height));
  const pool = options.pool.forWork(estimateEncodeSeconds(texels, options.quality));
  const estimates = new Map<TextureOutput, number>();
  // A couple of outputs more than threads, so that the encoders never wait for a decoder.
  await makeMipChains(outputs, options.pool.threads + 2, async (output, mipAt) => {
    const { format, texture, size } = output;
    const top = mipAt(0);
    if (format === 'webp') {
      const isColor = output.recipe.some(
        (channel) => typeof channel !== 'number' && channel.layer.filter.kind === 'color',
      );
      texture.setImage(await encodeWebp(top, !isOpaque(top), isColor)).setMimeType('image/webp');
    } else if (typeof format === 'string') {
      const keepAlpha = !isOpaque(top);
      const encode = { png: undefined, jpeg: encodeJpeg, smaller: encodeJpegIfSmaller }[keepAlpha ? 'png' : format];
      const jpeg = await encode?.(top);
      texture.setImage(jpeg ?? (await encodePng(top, keepAlpha))).setMimeType(jpeg ? 'image/jpeg' : 'image/png');
    } else {
      const mips = mipSizes(size).map((_, mip) => (mip ? mipAt(mip) : top));
      const blocks = await encodeMips(
        mips,
        { format: format.format, alpha: format.alpha, quality: options.quality },
        pool,
      );
      texture.setImage(writeDds({ format: format.format, srgb: format.srgb, ...size, mips: blocks }));
      estimates.set(output, estimatePsnr(top, blocks[0], format));
      options.onEncoded?.(texture, measurePsnr(top, blocks[0], format));
      blocks.forEach(release);
    }
    options.onRendered?.();
  });

  for (const output of outputs.filter((each) => estimates.get(each)! < POOR_PSNR)) {
    const value = Math.round(estimates.get(output)!);
    options.onFinding?.({
      code: 'TEXTURE_DEGRADED',
      severity: 'warning',
      place: `texture "${output.texture.getName()}"`,
      message: `block compression changes its colours visibly (about ${value} dB): neighbouring texels differ too much`,
      value,
      limit: POOR_PSNR,
      remedy: 'enlarge it so that each colour covers 4 × 4 texels, and raise -max-texture-size to match',
    });
  }
}
