// What a worker thread loads to encode with Basis Universal.
import type { Quality, RgbaImage } from '../types.js';
import { loadBasis, type BasisEncoder } from './basis.js';

export interface BasisJob {
  image: RgbaImage;
  mode: 'etc1s' | 'uastc';
  isSrgb: boolean;
  quality?: Quality;
}

const EFFORTS: Record<Quality, number> = { fast: 0, normal: 1, best: 2 };
/** The size of ETC1S's codebooks, from 1 to 255. */
const ETC1S_LEVELS: Record<Quality, number> = { fast: 160, normal: 200, best: 255 };
const RAW_RGBA = 0;
/** Beyond the size of the pixels, which no encoding reaches. */
const HEADER_ROOM = 65_536;

/** A KTX2 file. The package's own `encode` would print its progress to the standard output. */
export async function encodeBasis(job: BasisJob): Promise<Uint8Array> {
  const { data, width, height } = job.image;
  const encoder = new (await loadBasis()).BasisEncoder();
  try {
    configure(encoder, job);
    const target = new Uint8Array(data.length + HEADER_ROOM);
    const length = encoder.setSliceSourceImage(0, data, width, height, RAW_RGBA) && encoder.encode(target);
    if (!length) throw new Error(`Basis Universal could not encode ${width} × ${height} texels as ${job.mode}`);
    return target.slice(0, length);
  } finally {
    encoder.delete();
  }
}

function configure(encoder: BasisEncoder, { mode, isSrgb, quality = 'normal' }: BasisJob): void {
  encoder.setStatusOutput(false);
  encoder.setCreateKTX2File(true);
  encoder.setUASTC(mode === 'uastc');
  encoder.setPerceptual(isSrgb);
  encoder.setKTX2AndBasisSRGBTransferFunc(isSrgb);
  // The mips of ETC1S share its codebooks, and the encoder takes none but its own.
  encoder.setMipGen(mode === 'etc1s');
  encoder.setMipSRGB(isSrgb);
  if (mode === 'uastc') {
    encoder.setKTX2UASTCSupercompression(true);
    encoder.setPackUASTCFlags(EFFORTS[quality]);
  } else {
    encoder.setETC1SCompressionLevel(EFFORTS[quality]);
    encoder.setQualityLevel(ETC1S_LEVELS[quality]);
  }
}

export const BASIS_TASK = { moduleUrl: import.meta.url, name: 'encodeBasis', run: encodeBasis };
