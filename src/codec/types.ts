/** Four bytes a texel, rows from the top. */
export interface RgbaImage {
  width: number;
  height: number;
  data: Uint8Array;
}

export const BLOCK_FORMATS = ['bc1', 'bc3', 'bc4', 'bc5', 'bc7'] as const;
export type BlockFormat = (typeof BLOCK_FORMATS)[number];

export const QUALITIES = ['fast', 'normal', 'best'] as const;
export type Quality = (typeof QUALITIES)[number];

/**
 * What the alpha channel means to whoever reads the texture.
 * - `ignored`: nothing reads it, so the encoder spends no bits on it. It decodes as 254 or 255.
 * - `coverage`: transparency. A block that is fully opaque decodes to 255 exactly.
 * - `data`: a fourth channel like the others.
 */
export type AlphaUse = (typeof ALPHA_USES)[number];
export const ALPHA_USES = ['ignored', 'coverage', 'data'] as const;

export interface EncodeOptions {
  format: BlockFormat;
  /** Default `normal`. */
  quality?: Quality;
  /** Default `coverage`. */
  alpha?: AlphaUse;
}
