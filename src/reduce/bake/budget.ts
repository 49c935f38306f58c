/** Shares out the GPU memory for baked maps among the levels. */
import { sum } from '../../support/collections.js';
import { measureGpuBytes, type Atlas } from './materials.js';

export const MAX_ATLASES = 4;
/** Of an atlas's texels, about this share lies on triangles. */
export const COVERED = 0.5;
/** With the default `-max-texture-size`; it grows with the square of that. */
const BYTES_AT_512 = 6_000_000;
/** Each level is seen at about half the size of the one before. */
const LEVEL_SHARES = [16, 4, 1];
/** Colour, ORM and normal at a byte each, with mips. */
const BYTES_PER_TEXEL = 4;

export interface Allowance {
  level: number;
  /** The longest side of an atlas. */
  size: number;
  atlases: number;
  texels: number;
  bytes: number;
}

export class AtlasBudget {
  #bytes: number;
  readonly #atlasesOfLevel: number[] = [];

  /** `textureSize` is the longest side of a DDS. */
  constructor(
    readonly textureSize: number,
    private readonly levelCount: number,
  ) {
    this.#bytes = BYTES_AT_512 * (textureSize / 512) ** 2;
  }

  /** What a level does not spend goes to those after it. */
  allowanceFor(level: number): Allowance {
    const size = Math.max(Math.floor(this.textureSize / 4) * 4, 4);
    const shares = level < this.levelCount ? LEVEL_SHARES.slice(level, this.levelCount) : [1];
    const bytes = (Math.max(this.#bytes, 0) * shares[0]) / sum(shares, (share) => share);
    return {
      level,
      size,
      atlases: MAX_ATLASES - (this.#atlasesOfLevel[level] ?? 0),
      bytes,
      texels: Math.min((MAX_ATLASES * size * size) / 2 ** level, bytes / BYTES_PER_TEXEL),
    };
  }

  spend(level: number, atlases: Atlas[]): void {
    this.#bytes -= sum(atlases, measureGpuBytes);
    this.#atlasesOfLevel[level] = (this.#atlasesOfLevel[level] ?? 0) + atlases.length;
  }
}

/** Four atlases hold about as many texels as one image of twice their side, and take them from only part of it. */
export const sourceSizeFor = (textureSize: number): number => Math.max(2048, 2 * textureSize);
