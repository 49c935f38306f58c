import type { Texture } from '@gltf-transform/core';
import type { Quality } from '../../codec/types.js';
import { makeMipChains, type MipRequest } from '../../image/mip-chains.js';
import type { SourceImage } from '../../image/source.js';
import { sum } from '../../support/collections.js';
import type { StageOptions } from '../../support/findings.js';
import type { WorkerPool } from '../../support/pool.js';
import type { TextureFormat } from '../../targets/texture-formats/format.js';

/** An image to make, and the texture that gets it. */
export interface TextureOutput extends MipRequest {
  format: TextureFormat;
  texture: Texture;
  /** A PNG or JPEG that holds just this. */
  original?: SourceImage;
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
  const { quality, onEncoded } = options;
  const pool = options.pool.forWork(sum(outputs, ({ format, size }) => format.estimateSeconds?.(size, quality) ?? 0));
  const estimates = new Map<TextureOutput, number | undefined>();
  // A couple of outputs more than threads, so that the encoders never wait for a decoder.
  await makeMipChains(outputs, options.pool.threads + 2, async (output, mipAt) => {
    const { format, texture, original } = output;
    const encoded = await format.encode({ mipAt, original }, { pool, quality, measuresPsnr: !!onEncoded });
    texture.setImage(encoded.bytes).setMimeType(encoded.mimeType);
    estimates.set(output, encoded.estimatedPsnr);
    if (encoded.psnr !== undefined) onEncoded?.(texture, encoded.psnr);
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
