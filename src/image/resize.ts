import type { RgbaImage } from '../codec/types.js';
import { measureCoverage, restoreCoverage } from './coverage.js';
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
  const kernel = new RowKernel();
  const resamplers = sizes.map((size, level) => new RowResampler(kernel, sizes[level - 1] ?? image, size));
  const widest = Math.max(image.width, ...sizes.map(({ width }) => width));
  const lastRow = kernel.allocateFloatRow(widest);
  const byteRow = kernel.allocate((widest + 3) * 4);
  const stride = image.data.length / image.height;
  const isRgb = stride === image.width * 3;
  const sourceRow = isRgb ? kernel.allocate((image.width + 4) * 4) : byteRow;
  const sourceBytes = kernel.view(sourceRow, stride);
  const resultBytes = sizes.map(({ width }) => kernel.view(byteRow, width * 4));
  const { expand, store } = rowConverters(kernel, filter);
  const results = sizes.map(({ width, height }) => ({ width, height, data: new Uint8Array(width * height * 4) }));

  const passDown = (level: number): void => {
    const { width, data } = results[level];
    const next: RowResampler | undefined = resamplers[level + 1];
    resamplers[level].accept();
    for (;;) {
      const floats = next?.input ?? lastRow;
      const y = resamplers[level].emit(floats);
      if (y < 0) return;
      store(floats, byteRow, width);
      data.set(resultBytes[level], y * width * 4);
      if (next) passDown(level + 1);
    }
  };
  for (let y = 0; y < image.height; y++) {
    sourceBytes.set(new Uint8Array(image.data.buffer, image.data.byteOffset + y * stride, stride));
    if (isRgb) kernel.run.addAlpha(sourceRow, byteRow, image.width);
    expand(byteRow, resamplers[0].input, image.width);
    passDown(0);
  }

  if (filter.kind === 'color' && filter.cutoff !== undefined && !isRgb) {
    const coverage = measureCoverage(image, filter.cutoff);
    for (const result of results) restoreCoverage(result, filter.cutoff, coverage);
  }
  return results;
}

export function resizeImage(image: RgbaImage, width: number, height: number, kind: ImageKind): RgbaImage {
  const [resized] = resampleChain(image, [{ width, height }], defaultFilter(kind));
  if (kind === 'normal') makeOpaque(resized);
  return resized;
}

type RowConverter = (from: number, to: number, count: number) => void;

function rowConverters({ run }: RowKernel, filter: Filter): { expand: RowConverter; store: RowConverter } {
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
