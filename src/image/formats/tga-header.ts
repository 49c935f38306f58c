export interface TgaHeader {
  width: number;
  height: number;
  kind: 'palette' | 'color' | 'grey';
  runLength: boolean;
  bitsPerPixel: number;
  alphaBits: number;
  rightToLeft: boolean;
  topDown: boolean;
  palette: { offset: number; first: number; length: number; bits: number };
  pixelOffset: number;
}

const KINDS = [undefined, 'palette', 'color', 'grey'] as const;
const COLOR_DEPTHS = [15, 16, 24, 32];

/** Undefined unless every field is one that a TGA file can hold. */
export function readTgaHeader(bytes: Uint8Array): TgaHeader | undefined {
  if (bytes.length <= 18) return undefined;
  const word = (at: number): number => bytes[at] | (bytes[at + 1] << 8);
  const [idLength, hasPalette, type] = bytes;
  const [bitsPerPixel, descriptor] = [bytes[16], bytes[17]];
  const kind = KINDS[type & ~8];
  if (!kind || hasPalette > 1 || descriptor >> 6 || (descriptor & 15) > 8) return undefined;
  if (!(kind === 'color' ? COLOR_DEPTHS : [8, 16]).includes(bitsPerPixel)) return undefined;

  const palette = { offset: 18 + idLength, first: word(3), length: hasPalette ? word(5) : 0, bits: bytes[7] };
  if (kind === 'palette' && !(palette.length > 0 && COLOR_DEPTHS.includes(palette.bits))) return undefined;
  return {
    width: word(12),
    height: word(14),
    kind,
    runLength: type >= 8,
    bitsPerPixel,
    alphaBits: descriptor & 15,
    rightToLeft: (descriptor & 16) !== 0,
    topDown: (descriptor & 32) !== 0,
    palette,
    pixelOffset: palette.offset + palette.length * Math.ceil(palette.bits / 8),
  };
}
