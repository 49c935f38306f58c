import type { RowKernel } from './row-kernel.js';
import type { Size } from './size.js';
import { tapsFor, type Tap } from './taps.js';

/** Resamples an image that arrives a row at a time, so that no whole image is ever held as floats. */
export class RowResampler {
  readonly #inputs: [number, number];
  readonly #sum: number;
  readonly #columnTaps: number;
  readonly #rowTaps: Tap[];
  #received = 0;
  #finished = 0;
  #summed = 0;

  constructor(
    private readonly kernel: RowKernel,
    private readonly source: Size,
    private readonly target: Size,
  ) {
    // Two neighbouring target rows share at most two source rows.
    this.#inputs = [kernel.allocateFloatRow(source.width), kernel.allocateFloatRow(source.width)];
    this.#sum = kernel.allocateFloatRow(source.width);
    this.#rowTaps = tapsFor(source.height, target.height).list;
    const columnTaps = tapsFor(source.width, target.width).packed;
    this.#columnTaps = kernel.allocate(columnTaps.length);
    kernel.view(this.#columnTaps, columnTaps.length).set(columnTaps);
  }

  /** Where the next source row is to be written. */
  get input(): number {
    return this.#inputs[this.#received & 1];
  }

  /** Takes the row that was written to `input`. */
  accept(): void {
    this.#received++;
  }

  /** Writes the next target row to `output` and returns its number; -1 if it needs more source rows first. */
  emit(output: number): number {
    if (this.#finished === this.target.height) return -1;
    const { first, weights } = this.#rowTaps[this.#finished];
    for (; this.#summed < weights.length; this.#summed++) {
      const row = first + this.#summed;
      if (row >= this.#received) return -1;
      const weight = weights[this.#summed];
      this.kernel.run.accumulateRow(this.#inputs[row & 1], this.#sum, this.source.width, weight, this.#summed === 0);
    }
    this.kernel.run.filterRow(this.#sum, output, this.target.width, this.#columnTaps);
    this.#summed = 0;
    return this.#finished++;
  }
}
