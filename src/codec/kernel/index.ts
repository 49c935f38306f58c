// The block codecs, in AssemblyScript. The host fills one of two buffers, calls a function, and reads the other.
import { decodeBc1, encodeBc1 } from './bc1';
import { encodeBc4 } from './bc4/encode';
import { decodeBc4 } from './bc4/palette';
import { decodeBc7 } from './bc7/decode';
import { encodeBc7, startBc7Run } from './bc7/encode';
import { encodeSolidBc7 } from './bc7/solid';
import { firstInt, lane0 } from './lanes';
import { AlphaUse, Format, Quality } from './options';
import { loadTexels } from './texels';

const RUN_LENGTH = 128;
const STRIDE = RUN_LENGTH * 16;
const TEXEL_ROWS = memory.data(4 * STRIDE, 16);
const BLOCK_RUN = memory.data(RUN_LENGTH * 16, 16);
const OPAQUE: u32 = 0xff000000;

/** Four rows of RGBA texels, each as wide as a full run. */
export function texelRows(): usize {
  return TEXEL_ROWS;
}

export function blockRun(): usize {
  return BLOCK_RUN;
}

/** The most blocks that one call takes. */
export function runLength(): i32 {
  return RUN_LENGTH;
}

function blockBytesOf(format: Format): usize {
  return format === Format.Bc1 || format === Format.Bc4 ? 8 : 16;
}

function repeatsPrevious(texels: usize): bool {
  let changes = i32x4.splat(0);
  for (let row = texels; row < texels + 4 * STRIDE; row += STRIDE) {
    changes = v128.or(changes, v128.xor(v128.load(row), v128.load(row - 16)));
  }
  return !v128.any_true(changes);
}

function encodeBlock(block: usize, texels: usize, format: Format, quality: Quality, alphaUse: AlphaUse): void {
  const forced = i32x4.splat(alphaUse === AlphaUse.Ignored ? OPAQUE : 0);
  const row0 = v128.or(v128.load(texels), forced);
  const row1 = v128.or(v128.load(texels, STRIDE), forced);
  const row2 = v128.or(v128.load(texels, 2 * STRIDE), forced);
  const row3 = v128.or(v128.load(texels, 3 * STRIDE), forced);
  const changes = v128.or(
    v128.or(v128.xor(row0, lane0(row0)), v128.xor(row0, row1)),
    v128.or(v128.xor(row0, row2), v128.xor(row0, row3)),
  );
  if (format === Format.Bc7 && !v128.any_true(changes)) {
    encodeSolidBc7(block, firstInt(row0));
    return;
  }
  loadTexels(row0, row1, row2, row3);
  if (format === Format.Bc7) {
    encodeBc7(block, quality, alphaUse, (texels - TEXEL_ROWS) >> 4);
  } else if (format === Format.Bc1) {
    encodeBc1(block, quality, true, alphaUse === AlphaUse.Coverage);
  } else if (format === Format.Bc3) {
    encodeBc4(block, 3, quality);
    encodeBc1(block + 8, quality, false, false);
  } else {
    encodeBc4(block, 0, quality);
    if (format === Format.Bc5) encodeBc4(block + 8, 1, quality);
  }
}

export function encodeRun(count: i32, format: Format, quality: Quality, alphaUse: AlphaUse): void {
  const blockBytes = blockBytesOf(format);
  startBc7Run();
  for (let index = 0; index < count; index++) {
    const block = BLOCK_RUN + index * blockBytes;
    const texels = TEXEL_ROWS + index * 16;
    // An 8-byte block copies 8 bytes too many, into the place of the next.
    if (index > 0 && repeatsPrevious(texels)) v128.store(block, v128.load(block - blockBytes));
    else encodeBlock(block, texels, format, quality, alphaUse);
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
