import { BLOCK_FORMATS, type BlockFormat } from '../types.js';
import { DXGI_UNORM, FIELD, FORMAT_FLAG, fourCC, hasSrgbVariant } from './layout.js';
import type { MaskedFormat } from './masked.js';

export type PixelFormat =
  | { kind: 'blocks'; format: BlockFormat; srgb: boolean }
  | ({ kind: 'masked' } & MaskedFormat)
  | { kind: 'other'; name: string };

export type FieldReader = (field: keyof typeof FIELD) => number;

const LEGACY_FORMATS = new Map<number, BlockFormat>([
  [fourCC('DXT1'), 'bc1'],
  [fourCC('DXT5'), 'bc3'],
  [fourCC('ATI1'), 'bc4'],
  [fourCC('BC4U'), 'bc4'],
  [fourCC('ATI2'), 'bc5'],
  [fourCC('BC5U'), 'bc5'],
]);

const DXGI_MASKED: (MaskedFormat & { numbers: number[] })[] = [
  { numbers: [24], texelBytes: 4, masks: [0x3ff, 0xffc00, 0x3ff00000, 0xc0000000] },
  { numbers: [27, 28, 29], texelBytes: 4, masks: [0xff, 0xff00, 0xff0000, 0xff000000] },
  { numbers: [35], texelBytes: 4, masks: [0xffff, 0xffff0000, 0, 0] },
  { numbers: [48, 49], texelBytes: 2, masks: [0xff, 0xff00, 0, 0] },
  { numbers: [56], texelBytes: 2, masks: [0xffff, 0xffff, 0xffff, 0] },
  { numbers: [60, 61], texelBytes: 1, masks: [0xff, 0xff, 0xff, 0] },
  { numbers: [65], texelBytes: 1, masks: [0, 0, 0, 0xff] },
  { numbers: [85], texelBytes: 2, masks: [0xf800, 0x7e0, 0x1f, 0] },
  { numbers: [86], texelBytes: 2, masks: [0x7c00, 0x3e0, 0x1f, 0x8000] },
  { numbers: [87, 90, 91], texelBytes: 4, masks: [0xff0000, 0xff00, 0xff, 0xff000000] },
  { numbers: [88, 92, 93], texelBytes: 4, masks: [0xff0000, 0xff00, 0xff, 0] },
  { numbers: [115], texelBytes: 2, masks: [0xf00, 0xf0, 0xf, 0xf000] },
];

function fromDxgi(number: number): PixelFormat {
  for (const format of BLOCK_FORMATS) {
    const variant = number - DXGI_UNORM[format];
    const srgb = variant === 1 && hasSrgbVariant(format);
    if (variant === -1 || variant === 0 || srgb) return { kind: 'blocks', format, srgb };
  }
  const masked = DXGI_MASKED.find(({ numbers }) => numbers.includes(number));
  return masked ? { kind: 'masked', ...masked } : { kind: 'other', name: `DXGI format ${number}` };
}

function fromFourCC(code: number): PixelFormat {
  const format = LEGACY_FORMATS.get(code);
  if (format) return { kind: 'blocks', format, srgb: false };
  const text = String.fromCharCode(...[0, 8, 16, 24].map((shift) => (code >>> shift) & 0xff));
  return { kind: 'other', name: `format ${/^[\w ]+$/.test(text) ? text.trim() : code}` };
}

function fromMasks(field: FieldReader): PixelFormat {
  const flags = field('formatFlags');
  const bits = field('bitCount');
  if (![8, 16, 24, 32].includes(bits)) return { kind: 'other', name: `${bits} bits a texel` };
  const masked = { kind: 'masked', texelBytes: bits / 8 } as const;
  const alpha = flags & (FORMAT_FLAG.alpha | FORMAT_FLAG.alphaOnly) ? field('alphaMask') : 0;
  const red = field('redMask');
  if (flags & FORMAT_FLAG.rgb) return { ...masked, masks: [red, field('greenMask'), field('blueMask'), alpha] };
  if (flags & FORMAT_FLAG.luminance) {
    // Some writers, Pillow among them, give masks that lie outside the texel.
    if (red === 0 || red >= 2 ** bits) return { ...masked, masks: [0xff, 0xff, 0xff, bits === 16 ? 0xff00 : 0] };
    return { ...masked, masks: [red, red, red, alpha < 2 ** bits ? alpha : 0xff00] };
  }
  if (flags & FORMAT_FLAG.alphaOnly) return { ...masked, masks: [0, 0, 0, alpha] };
  return { kind: 'other', name: 'a palette, YUV or signed format' };
}

export function hasDx10Header(field: FieldReader): boolean {
  return (field('formatFlags') & FORMAT_FLAG.fourCC) !== 0 && field('fourCC') === fourCC('DX10');
}

export function readPixelFormat(field: FieldReader): PixelFormat {
  if (hasDx10Header(field)) return fromDxgi(field('dxgiFormat'));
  return field('formatFlags') & FORMAT_FLAG.fourCC ? fromFourCC(field('fourCC')) : fromMasks(field);
}
