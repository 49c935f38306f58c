import type { RgbaImage } from '../codec/types.js';
import { resampleChain, type Filter } from './resize.js';
import { mipSizes } from './size.js';
import { LINEAR_OF_BYTE } from './srgb.js';

export type Wrap = 'repeat' | 'mirror' | 'clamp';

export interface SamplerState {
  wrapU: Wrap;
  wrapV: Wrap;
  srgb: boolean;
  /** Whether magnified texels show as squares. */
  nearest: boolean;
}

const FRACTION_OF_BYTE = Float32Array.from({ length: 256 }, (_, byte) => byte / 255);

/** An image with its mips, which are made when first asked for. */
export class MipPyramid {
  #lower?: RgbaImage[];

  constructor(
    readonly top: RgbaImage,
    private readonly filter: Filter,
  ) {}

  mip(level: number): RgbaImage {
    if (level <= 0 || Math.max(this.top.width, this.top.height) === 1) return this.top;
    this.#lower ??= resampleChain(this.top, mipSizes(this.top).slice(1), this.filter);
    return this.#lower[Math.min(level, this.#lower.length) - 1];
  }
}

/** Reads an image as a graphics card does: bilinear, from the mip that suits, and colour in linear light. */
export class TextureSampler {
  /** The last sample, from 0 to 1. */
  readonly texel = new Float64Array(4);
  readonly #decode: Float32Array;
  readonly #side: number;

  constructor(
    private readonly image: MipPyramid,
    private readonly state: SamplerState,
  ) {
    this.#decode = state.srgb ? LINEAR_OF_BYTE : FRACTION_OF_BYTE;
    this.#side = Math.sqrt(image.top.width * image.top.height);
  }

  /** `footprint` is the width of the sampled spot in UV units; 0 reads the full-size image. */
  sample(u: number, v: number, footprint: number): Float64Array {
    const level = Math.max(31 - Math.clz32(Math.min(footprint * this.#side * 1.25, 1 << 30)), 0);
    const { width, height, data } = this.image.mip(level);
    const { wrapU, wrapV, nearest } = this.state;
    const x = nearest && level === 0 ? Math.floor(u * width) : u * width - 0.5;
    const y = nearest && level === 0 ? Math.floor(v * height) : v * height - 0.5;
    const left = Math.floor(x);
    const top = Math.floor(y);
    const across = x - left || 0;
    const down = y - top || 0;
    const x0 = wrapTexel(left, width, wrapU) * 4;
    const x1 = wrapTexel(left + 1, width, wrapU) * 4;
    const y0 = wrapTexel(top, height, wrapV) * width * 4;
    const y1 = wrapTexel(top + 1, height, wrapV) * width * 4;
    for (let channel = 0; channel < 4; channel++) {
      const decode = channel < 3 ? this.#decode : FRACTION_OF_BYTE;
      const upper = decode[data[y0 + x0 + channel]] * (1 - across) + decode[data[y0 + x1 + channel]] * across;
      const lower = decode[data[y1 + x0 + channel]] * (1 - across) + decode[data[y1 + x1 + channel]] * across;
      this.texel[channel] = upper + (lower - upper) * down;
    }
    return this.texel;
  }
}

function wrapTexel(texel: number, size: number, wrap: Wrap): number {
  if (texel >= 0 && texel < size) return texel;
  if (wrap === 'clamp') return texel > 0 ? size - 1 : 0;
  const period = wrap === 'mirror' ? 2 * size : size;
  const place = ((texel % period) + period) % period || 0;
  return place < size ? place : period - 1 - place;
}
