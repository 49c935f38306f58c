// The block codecs, in AssemblyScript.
import { decodeBc1, finishBc1, queueBc1 } from './bc1';
import { encodeBc4 } from './bc4/encode';
import { decodeBc4 } from './bc4/palette';
import { decodeBc7 } from './bc7/decode';
import { finishBc7, queueBc7 } from './bc7/encode';
import { AlphaUse, Format, Quality } from './options';
import { BLOCK_RUN, RUN_LENGTH, STRIDE, TEXEL_ROWS } from './run';
import { makeOpaque, planeOf, PLANES_BYTES, repeatsPrevious, splitPlanes } from './texels';

const OPAQUE: u32 = 0xff000000;
const PLANES = memory.data(PLANES_BYTES, 16);

/** The blocks of the run that equal the one before them. */
const REPEATS = memory.data(RUN_LENGTH * 4);

/** One of the four rows of RGBA texels, each as wide as a full run. */
export function texelRow(row: i32): usize {
  return TEXEL_ROWS + row * STRIDE;
}

export function blockRun(): usize {
  return BLOCK_RUN;
}

function blockBytesOf(format: Format): usize {
  return format === Format.Bc1 || format === Format.Bc4 ? 8 : 16;
}

/** BC4 is encoded at once. Colour waits for the rest of the run, to be fitted with it. */
function startBlock(block: usize, texels: usize, format: Format, quality: Quality, alphaUse: AlphaUse): void {
  if (format === Format.Bc7) return queueBc7(block, texels);
  if (format === Format.Bc1) return queueBc1(block, texels, quality, true, alphaUse === AlphaUse.Coverage);
  splitPlanes(PLANES, texels);
  encodeBc4(block, planeOf(PLANES, format === Format.Bc3 ? 3 : 0), quality);
  if (format === Format.Bc5) encodeBc4(block + 8, planeOf(PLANES, 1), quality);
  if (format === Format.Bc3) queueBc1(block + 8, texels, quality, false, false);
}

export function encodeRun(count: i32, format: Format, quality: Quality, alphaUse: AlphaUse): void {
  const blockBytes = blockBytesOf(format);
  let repeatsEnd = REPEATS;
  for (let index = 0; index < count; index++) {
    const block = BLOCK_RUN + index * blockBytes;
    const texels = TEXEL_ROWS + index * 16;
    if (alphaUse === AlphaUse.Ignored) makeOpaque(texels);
    if (index > 0 && repeatsPrevious(texels)) {
      store<usize>(repeatsEnd, block);
      repeatsEnd += 4;
    } else {
      startBlock(block, texels, format, quality, alphaUse);
    }
  }
  if (format === Format.Bc7) finishBc7(count, quality, alphaUse);
  if (format === Format.Bc1 || format === Format.Bc3) finishBc1(quality);
  for (let repeat = REPEATS; repeat < repeatsEnd; repeat += 4) {
    const block = load<usize>(repeat);
    store<u64>(block, load<u64>(block - blockBytes));
    if (blockBytes === 16) store<u64>(block, load<u64>(block - 8), 8);
  }
}

function decodeBlock(block: usize, texels: usize, format: Format): void {
  if (format === Format.Bc7) {
    decodeBc7(block, texels, STRIDE);
  } else if (format === Format.Bc1) {
    decodeBc1(block, texels, STRIDE, true);
  } else if (format === Format.Bc3) {
    decodeBc1(block + 8, texels, STRIDE, false);
    decodeBc4(block, texels + 3, STRIDE);
  } else {
    for (let row = 0; row < 4; row++) v128.store(texels + row * STRIDE, i32x4.splat(OPAQUE));
    decodeBc4(block, texels, STRIDE);
    decodeBc4(format === Format.Bc5 ? block + 8 : block, texels + 1, STRIDE);
    if (format === Format.Bc4) decodeBc4(block, texels + 2, STRIDE);
  }
}

export function decodeRun(count: i32, format: Format): void {
  for (let index = 0; index < count; index++) {
    decodeBlock(BLOCK_RUN + index * blockBytesOf(format), TEXEL_ROWS + index * 16, format);
  }
}
