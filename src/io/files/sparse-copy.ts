import { borrow, isLazy, type Bytes } from '../../support/lazy-bytes.js';

const PAGE_BYTES = 2 ** 16;
const MOST_PAGES_A_READ = 64;

/** A file in memory with only the parts that were asked for. The rest is zeros, to which the system gives no memory. */
export class SparseCopy {
  readonly bytes: Buffer;
  readonly #isMissing: Uint8Array;

  constructor(readonly source: Bytes) {
    const { length } = source;
    this.bytes = isLazy(source) ? Buffer.alloc(length) : Buffer.from(source.buffer, source.byteOffset, length);
    this.#isMissing = new Uint8Array(isLazy(source) ? Math.ceil(length / PAGE_BYTES) : 0).fill(1);
  }

  /** Makes `bytes` true from `start` to `end`, and returns up to where it is so. */
  fill(start: number, end: number): number {
    if (!isLazy(this.source)) return this.bytes.length;
    const endPage = Math.min(Math.ceil(end / PAGE_BYTES), this.#isMissing.length);
    for (let page = Math.floor(start / PAGE_BYTES); page < endPage; page++) {
      const first = page;
      if (!this.#isMissing[first]) continue;
      while (page + 1 < Math.min(endPage, first + MOST_PAGES_A_READ) && this.#isMissing[page + 1]) page++;
      const part = this.source.subarray(first * PAGE_BYTES, (page + 1) * PAGE_BYTES);
      borrow(part, (loaded) => this.bytes.set(loaded, first * PAGE_BYTES));
      this.#isMissing.fill(0, first, page + 1);
    }
    return Math.min(endPage * PAGE_BYTES, this.bytes.length);
  }

  subarray(start: number, end: number): Uint8Array {
    this.fill(start, end);
    const { buffer, byteOffset, length } = this.bytes.subarray(start, end);
    return new Uint8Array(buffer, byteOffset, length);
  }
}
