import { readFileSync } from 'node:fs';

/** The exports of kernel/index.ts. Rows are byte offsets into `memory`. */
interface RowOperations {
  memory: WebAssembly.Memory;
  heapBase(): number;
  unfilterRow(filter: number, stored: number, above: number, row: number, length: number, texelBytes: number): boolean;
  filterPaethRow(row: number, above: number, stored: number, count: number, channels: number): void;
  widenToRgba(row: number, rgba: number, count: number, channels: number, sampleBytes: number): void;
  copyChannel(source: number, from: number, target: number, to: number, count: number): void;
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
let compiled: WebAssembly.Module | undefined;
const idle: RowOperations[] = [];

function instantiate(): RowOperations {
  compiled ??= new WebAssembly.Module(readFileSync(new URL('./kernel.wasm', import.meta.url)));
  return new WebAssembly.Instance(compiled).exports as unknown as RowOperations;
}

/** The kernel with a scratch memory of its own, which may hold what an earlier user left. */
export class RowKernel {
  readonly run: RowOperations = idle.pop() ?? instantiate();

  #end = this.run.heapBase();

  allocate(byteLength: number): number {
    const start = this.#end;
    this.#end += Math.ceil(byteLength / 16) * 16;
    const lacking = this.#end - this.run.memory.buffer.byteLength;
    if (lacking > 0) this.run.memory.grow(Math.ceil(lacking / PAGE_BYTES));
    return start;
  }

  /** With the room after it that the kernel's last step may touch. */
  allocateByteRow(byteLength: number): number {
    return this.allocate(byteLength + 16);
  }

  allocateFloatRow(width: number): number {
    return this.allocate((width + 3) * 16);
  }

  /** Valid until the next allocation. */
  view(offset: number, byteLength: number): Uint8Array {
    return new Uint8Array(this.run.memory.buffer, offset, byteLength);
  }

  /** Hands the memory on to the next user. */
  close(): void {
    idle.push(this.run);
  }
}
