import type { Texture } from '@gltf-transform/core';
import { encodeMips, writeDds } from '../../codec/index.js';
import type { Quality, RgbaImage } from '../../codec/types.js';
import { estimateEncodeSeconds } from '../../image/encoder-threads.js';
import { measurePsnr } from '../../image/fidelity.js';
import { makeMipChains, type MipRequest } from '../../image/mip-chains.js';
import { encodePng } from '../../image/png.js';
import { isOpaque } from '../../image/source.js';
import type { Encoding } from '../../scene/materials/packings.js';
import type { WorkerPool } from '../../support/pool.js';

/** One recipe, and what is to be made of its pixels. */
export interface TextureOutput extends MipRequest {
  /** Textures that get the top mip as a PNG. */
  fallbacks: Set<Texture>;
  dds?: { texture: Texture; encoding: Encoding };
}

export interface RenderOptions {
  pool: WorkerPool;
  quality?: Quality;
  /** Receives each new DDS texture, with the PSNR of its top mip in dB. Without it, that is not measured. */
  onEncoded?: (dds: Texture, psnr: number) => void;
  /** Called as each job ends. */
  onRendered?: () => void;
}

export async function render(outputs: TextureOutput[], options: RenderOptions): Promise<void> {
  const texels = outputs.reduce((sum, { dds, size }) => sum + (dds ? size.width * size.height : 0), 0);
  const pool = options.pool.forWork(estimateEncodeSeconds(texels, options.quality));
  // A couple of jobs more than threads, so that the encoders never wait for a decoder.
  await makeMipChains(outputs, options.pool.threads + 2, async (output, mips) => {
    await Promise.all([renderFallbacks(output, mips[0]), renderDds(output, mips, { ...options, pool })]);
    options.onRendered?.();
  });
}

async function renderFallbacks({ fallbacks }: TextureOutput, pixels: RgbaImage): Promise<void> {
  if (fallbacks.size === 0) return;
  const png = await encodePng(pixels, !isOpaque(pixels));
  for (const texture of fallbacks) texture.setImage(png).setMimeType('image/png');
}

async function renderDds({ dds }: TextureOutput, mips: RgbaImage[], options: RenderOptions): Promise<void> {
  if (!dds) return;
  const { format, srgb, alpha } = dds.encoding;
  const { width, height } = mips[0];
  const blocks = await encodeMips(mips, { format, alpha, quality: options.quality }, options.pool);
  dds.texture.setImage(writeDds({ format, srgb, width, height, mips: blocks }));
  options.onEncoded?.(dds.texture, measurePsnr(mips[0], blocks[0], dds.encoding));
}
