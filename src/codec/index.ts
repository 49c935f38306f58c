export { decodeBlocks, encodeBlocks } from './blocks.js';
export type { Dds } from './dds/layout.js';
export { decodeDds, isDds, readDds } from './dds/read.js';
export { writeDds } from './dds/write.js';
export { encodeMips } from './encode-mips.js';
export { psnr } from './psnr.js';
export { BLOCK_FORMATS, QUALITIES } from './types.js';
export type { AlphaUse, BlockFormat, EncodeOptions, Quality, RgbaImage } from './types.js';
