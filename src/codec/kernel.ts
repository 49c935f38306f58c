import { readFileSync } from 'node:fs';

interface KernelExports {
  memory: { buffer: ArrayBuffer };
  texelRow(row: number): number;
  blockRun(): number;
  encodeRun(count: number, format: number, quality: number, alphaUse: number): void;
  decodeRun(count: number, format: number): void;
}

// Node's type definitions leave WebAssembly to the DOM library.
declare const WebAssembly: {
  Module: new (bytes: Uint8Array) => object;
  Instance: new (module: object) => { exports: KernelExports };
};

/** The most texels that the rows of a run hold: four for each block of `RUN_LENGTH` in kernel/run.ts. */
export const RUN_WIDTH = 2048;

/** The WebAssembly codecs. They work on one run of blocks at a time, so their memory never grows. */
export interface Kernel extends Pick<KernelExports, 'encodeRun' | 'decodeRun'> {
  /** The four rows of RGBA texels of a run. */
  rows: Uint8Array[];
  blocks: Uint8Array;
}

let kernel: Kernel | undefined;

export function loadKernel(): Kernel {
  if (kernel) return kernel;
  const module = new WebAssembly.Module(readFileSync(new URL('kernel.wasm', import.meta.url)));
  const { memory, texelRow, blockRun, encodeRun, decodeRun } = new WebAssembly.Instance(module).exports;
  const rows = [0, 1, 2, 3].map((row) => new Uint8Array(memory.buffer, texelRow(row), RUN_WIDTH * 4));
  const blocks = new Uint8Array(memory.buffer, blockRun(), RUN_WIDTH * 4);
  return (kernel = { rows, blocks, encodeRun, decodeRun });
}
