/** One way to store a texture. Each file beside this one holds those of one kind of image. */
import type { Quality, RgbaImage } from '../../codec/types.js';
import type { ImageKind } from '../../image/resize.js';
import { mipSizes, type Size } from '../../image/size.js';
import type { SourceImage } from '../../image/source.js';
import type { WorkerPool } from '../../support/pool.js';

export interface TextureFormat {
  /** Differs between any two formats that give different bytes. */
  name: string;
  mimeType: string;
  /** The size at which it stores an image whose longer side may be `maxSize`. */
  sizeFor(source: Size, maxSize: number): Size;
  /** In the file, for a usual image. */
  estimateBytes(size: Size): number;
  /** Whether that holds for any image, so that a budget need not encode one to know. */
  isEstimateExact?: boolean;
  /** With its mips. */
  gpuBytes(size: Size): number;
  /** Roughly, on the pool's threads. Absent where the encoder has threads of its own. */
  estimateSeconds?(size: Size, quality?: Quality): number;
  encode(image: ImageToEncode, options: EncodeOptions): Promise<EncodedImage>;
}

export interface ImageToEncode {
  mipAt(mip: number): RgbaImage;
  /** The PNG or JPEG that it was read from, if that has the same size and channels. */
  original?: SourceImage;
}

export interface EncodeOptions {
  pool: WorkerPool;
  quality?: Quality;
  /** Asks for `psnr`, which takes time. */
  measuresPsnr?: boolean;
}

export interface EncodedImage {
  bytes: Uint8Array;
  /** That of the format, or PNG or JPEG where the image needs it. */
  mimeType: string;
  /** In dB, of the top mip of a DDS: from a sample, and from all of it. */
  estimatedPsnr?: number;
  psnr?: number;
}

/** What is known of an image before it is decoded. */
export interface ImageUse {
  kind: ImageKind;
  size: Size;
  isSrgb: boolean;
  /** Each texel is a colour of its own, as in a palette or pixel art. */
  isExact: boolean;
  /** It holds baked light, whose soft gradients are seen magnified. */
  isLit?: boolean;
  /** An alpha test reads it. */
  isCutout: boolean;
  quality: Quality;
  /** Whether the file is likely to hold all its images in their best formats. */
  hasRoom: boolean;
}

/** The format for an image, and then perhaps a smaller one that it gives way to where the file is too large. */
export type FormatChoice = (use: ImageUse) => TextureFormat[];

export const countTexels = ({ width, height }: Size): number => width * height;

/** A PNG, JPEG or WebP is uploaded as four bytes a texel, and gets its mips then. */
export const rgbaGpuBytes = (size: Size): number => Math.round((countTexels(size) * 4 * 4) / 3);

export const listMips = ({ mipAt }: ImageToEncode, top: RgbaImage = mipAt(0)): RgbaImage[] =>
  mipSizes(top).map((_, mip) => (mip ? mipAt(mip) : top));
