import { writeDds } from '../../codec/dds/write.js';
import { encodeMips } from '../../codec/encode-mips.js';
import { DDS_MIME_TYPE } from '../../extensions/msft-texture-dds.js';
import { estimateEncodeSeconds } from '../../image/encoder-threads.js';
import { estimatePsnr, measurePsnr } from '../../image/fidelity.js';
import { blockAlignedSize, chainBytes, type Size } from '../../image/size.js';
import type { Encoding } from '../../scene/materials/packings.js';
import { release } from '../../support/bytes.js';
import { countTexels, listMips, type TextureFormat } from './format.js';

const HEADER_BYTES = 148;

export const ddsBytes = (size: Size): number => HEADER_BYTES + chainBytes(size);

/** BC7 or BC5, with mips. */
export function dds(encoding: Encoding): TextureFormat {
  const { format, srgb, alpha } = encoding;
  return {
    name: `dds ${format} ${srgb} ${alpha}`,
    mimeType: DDS_MIME_TYPE,
    sizeFor: blockAlignedSize,
    estimateBytes: ddsBytes,
    isEstimateExact: true,
    gpuBytes: chainBytes,
    estimateSeconds: (size, quality) => estimateEncodeSeconds(countTexels(size), quality),
    async encode(image, { pool, quality, measuresPsnr }) {
      const mips = listMips(image);
      const [top] = mips;
      const blocks = await encodeMips(mips, { format, alpha, quality }, pool);
      const encoded = {
        bytes: writeDds({ format, srgb, width: top.width, height: top.height, mips: blocks }),
        mimeType: DDS_MIME_TYPE,
        estimatedPsnr: estimatePsnr(top, blocks[0], encoding),
        psnr: measuresPsnr ? measurePsnr(top, blocks[0], encoding) : undefined,
      };
      blocks.forEach(release);
      return encoded;
    },
  };
}
