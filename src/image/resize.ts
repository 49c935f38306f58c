import type { RgbaImage } from '../codec/types.js';
import { countDrawn, restoreCoverage } from './coverage.js';
import { RowKernel } from './row-kernel.js';
import { RowResampler } from './row-resampler.js';
import type { Size } from './size.js';
import { makeOpaque } from './source.js';

export const IMAGE_KINDS = ['color', 'data', 'normal'] as const;
export type ImageKind = (typeof IMAGE_KINDS)[number];

/** How an image's texels are averaged. */
export type Filter =
  /** In linear light. With `alpha` it weights the colour, else the result is opaque. `cutoff` keeps coverage. */
  | { kind: 'color'; alpha: boolean; cutoff?: number }
  /** Each channel as a plain number. */
  | { kind: 'data' }
  /** As unit vectors, XY times `scale`. The result's alpha is the roughness that averaging took out. */
  | { kind: 'normal'; scale: number; twoChannel: boolean };

export function defaultFilter(kind: ImageKind): Filter {
  if (kind === 'color') return { kind, alpha: true };
  return kind === 'normal' ? { kind, scale: 1, twoChannel: false } : { kind };
}

/** Resamples to each size in turn, each from the one before and without rounding in between. It takes RGB too. */
export function resampleChain(image: RgbaImage, sizes: Size[], filter: Filter): RgbaImage[] {
  const { buffer, byteOffset, length } = image.data;
  const stride = length / image.height;
  const resampler = new ChainResampler(image, sizes, filter);
  for (let y = 0; y < image.height; y++) resampler.addRow(new Uint8Array(buffer, byteOffset + y * stride, stride));
  return resampler.finish();
}

/** {@link resampleChain} for an image that arrives a row at a time. */
export class ChainResampler {
  readonly #kernel = new RowKernel();
  readonly #resamplers: RowResampler[];
  readonly #results: RgbaImage[];
  readonly #convert: RowConverters;
  readonly #lastRow: number;
  readonly #byteRow: number;
  readonly #rgbRow: number;
  readonly #memory: Uint8Array;
  readonly #resultRows: Uint8Array[];
  readonly #cutoff?: number;
  #drawn = 0;

  constructor(
    private readonly source: Size,
    sizes: Size[],
    filter: Filter,
  ) {
    const kernel = this.#kernel;
    this.#resamplers = sizes.map((size, level) => new RowResampler(kernel, sizes[level - 1] ?? source, size));
    this.#results = sizes.map(({ width, height }) => ({ width, height, data: new Uint8Array(width * height * 4) }));
    this.#convert = rowConverters(kernel, filter);
    const widest = Math.max(source.width, ...sizes.map(({ width }) => width));
    this.#lastRow = kernel.allocateFloatRow(widest);
    this.#byteRow = kernel.allocateByteRow(widest * 4);
    this.#rgbRow = kernel.allocateByteRow(source.width * 3);
    this.#memory = new Uint8Array(kernel.run.memory.buffer);
    this.#resultRows = sizes.map(({ width }) => kernel.view(this.#byteRow, width * 4));
    this.#cutoff = filter.kind === 'color' ? filter.cutoff : undefined;
  }

  /** RGB or RGBA. */
  addRow(row: Uint8Array): void {
    const { width } = this.source;
    const isRgb = row.length === width * 3;
    this.#memory.set(row, isRgb ? this.#rgbRow : this.#byteRow);
    if (isRgb) this.#kernel.run.widenToRgba(this.#rgbRow, this.#byteRow, width, 3, 1);
    if (this.#cutoff !== undefined) this.#drawn += isRgb ? width : countDrawn(row, this.#cutoff);
    this.#convert.expand(this.#byteRow, this.#resamplers[0].input, width);
    this.#passDown(0);
  }

  finish(): RgbaImage[] {
    this.#kernel.close();
    if (this.#cutoff === undefined) return this.#results;
    const coverage = this.#drawn / (this.source.width * this.source.height);
    for (const result of this.#results) restoreCoverage(result, this.#cutoff, coverage);
    return this.#results;
  }

  #passDown(level: number): void {
    const { width, data } = this.#results[level];
    const next: RowResampler | undefined = this.#resamplers[level + 1];
    this.#resamplers[level].accept();
    for (;;) {
      const floats = next?.input ?? this.#lastRow;
      const y = this.#resamplers[level].emit(floats);
      if (y < 0) return;
      this.#convert.store(floats, this.#byteRow, width);
      data.set(this.#resultRows[level], y * width * 4);
      if (next) this.#passDown(level + 1);
    }
  }
}

export function resizeImage(image: RgbaImage, width: number, height: number, kind: ImageKind): RgbaImage {
  const [resized] = resampleChain(image, [{ width, height }], defaultFilter(kind));
  if (kind === 'normal') makeOpaque(resized);
  return resized;
}

type RowConverter = (from: number, to: number, count: number) => void;
type RowConverters = Record<'expand' | 'store', RowConverter>;

function rowConverters({ run }: RowKernel, filter: Filter): RowConverters {
  switch (filter.kind) {
    case 'color':
      return { expand: (from, to, count) => run.expandColor(from, to, count, filter.alpha), store: run.storeColor };
    case 'data':
      return { expand: run.expandData, store: run.storeData };
    case 'normal':
      return {
        expand: (from, to, count) => run.expandNormal(from, to, count, filter.scale, filter.twoChannel),
        store: run.storeNormal,
      };
  }
}
