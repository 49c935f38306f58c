import { readFileSync } from 'node:fs';

/** The exports of kernel/index.ts. Rows are byte offsets into `memory`. */
interface RowOperations {
  memory: WebAssembly.Memory;
  heapBase(): number;
  addAlpha(rgb: number, rgba: number, count: number): void;
  expandColor(bytes: number, floats: number, count: number, weighted: boolean): void;
  expandData(bytes: number, floats: number, count: number): void;
  expandNormal(bytes: number, floats: number, count: number, scale: number, twoChannel: boolean): void;
  storeColor(floats: number, bytes: number, count: number): void;
  storeData(floats: number, bytes: number, count: number): void;
  storeNormal(floats: number, bytes: number, count: number): void;
  accumulateRow(row: number, sum: number, count: number, weight: number, first: boolean): void;
  filterRow(source: number, target: number, count: number, taps: number): void;
}

const PAGE_BYTES = 65536;
let loaded: RowOperations | undefined;

/** The kernel with an empty scratch memory. Each one reuses the memory of the last, so use it synchronously. */
export class RowKernel {
  readonly run: RowOperations = (loaded ??= new WebAssembly.Instance(
    new WebAssembly.Module(readFileSync(new URL('./kernel.wasm', import.meta.url))),
  ).exports as unknown as RowOperations);

  #end = this.run.heapBase();

  allocate(byteLength: number): number {
    const start = this.#end;
    this.#end += Math.ceil(byteLength / 16) * 16;
    const lacking = this.#end - this.run.memory.buffer.byteLength;
    if (lacking > 0) this.run.memory.grow(Math.ceil(lacking / PAGE_BYTES));
    return start;
  }

  allocateFloatRow(width: number): number {
    return this.allocate((width + 3) * 16);
  }

  /** Valid until the next allocation. */
  view(offset: number, byteLength: number): Uint8Array {
    return new Uint8Array(this.run.memory.buffer, offset, byteLength);
  }
}
