import { readFileSync } from 'node:fs';

interface KernelExports {
  memory: { buffer: ArrayBuffer };
  texelRows(): number;
  blockRun(): number;
  runLength(): number;
  encodeRun(count: number, format: number, quality: number, alphaUse: number): void;
  decodeRun(count: number, format: number): void;
}

// Node's type definitions leave WebAssembly to the DOM library.
declare const WebAssembly: {
  Module: new (bytes: Uint8Array) => object;
  Instance: new (module: object) => { exports: KernelExports };
};

/** The WebAssembly codecs. They work on one horizontal run of blocks at a time, so their memory never grows. */
export interface Kernel extends Pick<KernelExports, 'encodeRun' | 'decodeRun'> {
  /** The most texels that a run spans. */
  runWidth: number;
  /** The four rows of RGBA texels of a run. */
  rows: Uint8Array[];
  blocks: Uint8Array;
}

let kernel: Kernel | undefined;

export function loadKernel(): Kernel {
  if (kernel) return kernel;
  const module = new WebAssembly.Module(readFileSync(new URL('kernel.wasm', import.meta.url)));
  const { memory, texelRows, blockRun, runLength, encodeRun, decodeRun } = new WebAssembly.Instance(module).exports;
  const runWidth = runLength() * 4;
  const rows = [0, 1, 2, 3].map((row) => new Uint8Array(memory.buffer, texelRows() + row * runWidth * 4, runWidth * 4));
  const blocks = new Uint8Array(memory.buffer, blockRun(), runLength() * 16);
  return (kernel = { runWidth, rows, blocks, encodeRun, decodeRun });
}
