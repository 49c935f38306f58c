import { encodedSize } from '../formats.js';
import type { BlockFormat } from '../types.js';
import {
  DIMENSION_2D,
  DX10_HEADER_BYTES,
  DXGI_UNORM,
  FIELD,
  FORMAT_FLAG,
  fourCC,
  hasSrgbVariant,
  HEADER_BYTES,
  mipSide,
  type Dds,
} from './layout.js';

const FOUR_CC: Record<BlockFormat, string> = { bc1: 'DXT1', bc3: 'DXT5', bc4: 'ATI1', bc5: 'BC5U', bc7: 'DX10' };

/** Caps, height, width, pixel format, mip count and linear size are set. */
const FLAGS = 0xa1007;
const CAPS_TEXTURE = 0x1000;
const CAPS_MIPMAPPED = 0x401008;

function checkMips({ format, width, height, mips }: Dds): void {
  if (mips.length === 0) throw new RangeError('A DDS file needs at least one mip.');
  mips.forEach(({ length }, mip) => {
    const size = encodedSize(mipSide(width, mip), mipSide(height, mip), format);
    if (length === size) return;
    throw new RangeError(`Mip ${mip} of a ${width}×${height} ${format} texture has ${size} bytes, not ${length}.`);
  });
}

/** Only BC7 gets the DX10 header and with it the sRGB mark: more programs read the older header of the others. */
export function writeDds(dds: Dds): Uint8Array {
  checkMips(dds);
  const { format, srgb, width, height, mips } = dds;
  const extended = FOUR_CC[format] === 'DX10';
  let offset = extended ? DX10_HEADER_BYTES : HEADER_BYTES;
  const bytes = new Uint8Array(mips.reduce((size, mip) => size + mip.length, offset));
  const view = new DataView(bytes.buffer);
  const set = (field: keyof typeof FIELD, value: number): void => view.setUint32(FIELD[field], value, true);
  set('magic', fourCC('DDS '));
  set('size', HEADER_BYTES - 4);
  set('flags', FLAGS);
  set('height', height);
  set('width', width);
  set('linearSize', mips[0].length);
  set('depth', 1);
  set('mipCount', mips.length);
  set('formatSize', 32);
  set('formatFlags', FORMAT_FLAG.fourCC);
  set('fourCC', fourCC(FOUR_CC[format]));
  set('caps', mips.length > 1 ? CAPS_MIPMAPPED : CAPS_TEXTURE);
  if (extended) {
    set('dxgiFormat', DXGI_UNORM[format] + Number(srgb && hasSrgbVariant(format)));
    set('dimension', DIMENSION_2D);
    set('arraySize', 1);
  }
  for (const mip of mips) {
    bytes.set(mip, offset);
    offset += mip.length;
  }
  return bytes;
}
