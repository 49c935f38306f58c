// What a worker thread loads. Every import here delays its start.

export type Kernel = Record<string, (...args: number[]) => number>;

/** One thread's part in a job: it takes items until none is left. */
export interface Shift {
  module: WebAssembly.Module;
  memory: WebAssembly.Memory;
  name: string;
  count: number;
  /** The next item, in memory that all the threads share. */
  next: Int32Array;
  scratch: number;
  args: number[];
}

export function instantiate(module: WebAssembly.Module, memory: WebAssembly.Memory): Kernel {
  return new WebAssembly.Instance(module, { env: { memory } }).exports as Kernel;
}

/** Returns how many items it did. It takes no new one after `deadline`, a `performance.now()`. */
export function workShift(
  { module, memory, name, count, next, scratch, args }: Shift,
  kernel?: Kernel,
  deadline?: number,
): number {
  let done = 0;
  for (let item; (item = Atomics.add(next, 0, 1)) < count;) {
    (kernel ??= instantiate(module, memory))[name](item, scratch, ...args);
    done++;
    if (deadline && performance.now() > deadline) break;
  }
  return done;
}

export const SHIFT_TASK = { moduleUrl: import.meta.url, name: 'workShift', run: workShift };
