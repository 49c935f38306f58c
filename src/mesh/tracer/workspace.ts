import { readFileSync } from 'node:fs';
import { setImmediate } from 'node:timers/promises';
import { getOrCreate } from '../../support/collections.js';
import { ConvertError } from '../../support/errors.js';
import { WorkerPool } from '../../support/pool.js';
import { instantiate, SHIFT_TASK, workShift, type Kernel, type Shift } from './worker.js';

const PAGE_BYTES = 65536;
/** As in kernel/asconfig.json. */
const PAGES = { initial: 4, maximum: 65536 };
/** More threads than this gain little, and each needs scratch memory. */
const MAX_THREADS = 16;

/** The calling thread works this long at a time, so that progress shows and an abort is heard. */
const SLICE_MS = 100;

interface Instance {
  memory: WebAssembly.Memory;
  kernel: Kernel;
}

let compiled: WebAssembly.Module | undefined;
/** Shared memory is freed only once every thread has collected its garbage, so it is used again instead. */
const spareInstances: Instance[] = [];

function createInstance(): Instance {
  compiled ??= new WebAssembly.Module(readFileSync(new URL('../kernel.wasm', import.meta.url)));
  const memory = new WebAssembly.Memory({ ...PAGES, shared: true });
  const kernel = instantiate(compiled, memory);
  kernel.start();
  return { memory, kernel };
}

/** For a record's field of type `f32`. */
export const floatBits = (value: number): number => new Uint32Array(Float32Array.of(value).buffer)[0];

/** The memory that the kernel's threads share, handed out like a stack. Addresses are plain numbers. */
export class Workspace {
  #end: number;
  readonly #stored = new Map<ArrayBufferView, number>();

  private constructor(
    private readonly instance: Instance,
    private readonly pool: WorkerPool,
  ) {
    this.#end = instance.kernel.heapBase();
  }

  static async use<Result>(pool: WorkerPool, work: (workspace: Workspace) => Promise<Result>): Promise<Result> {
    const instance = spareInstances.pop() ?? createInstance();
    const result = await work(new Workspace(instance, pool));
    // Not after a failure, when a worker may still be writing to it.
    spareInstances.push(instance);
    return result;
  }

  /** For work on the calling thread alone, by `call`. */
  static useNow<Result>(work: (workspace: Workspace) => Result): Result {
    const instance = spareInstances.pop() ?? createInstance();
    const result = work(new Workspace(instance, new WorkerPool(1)));
    spareInstances.push(instance);
    return result;
  }

  /** Frees, when `work` ends, all that it allocated. */
  async scope<Result>(work: () => Promise<Result>): Promise<Result> {
    const start = this.#end;
    const result = await work();
    this.freeFrom(start);
    return result;
  }

  freeFrom(address: number): void {
    this.#end = Math.ceil(address / 16) * 16;
    for (const [array, start] of this.#stored) if (start >= address) this.#stored.delete(array);
  }

  /** The bytes are not cleared. The kernel may read a vector past their end. */
  allocate(byteLength: number): number {
    const { memory } = this.instance;
    const start = this.#end;
    this.#end += Math.ceil(byteLength / 16) * 16 + 16;
    if (this.#end > PAGES.maximum * PAGE_BYTES) {
      const remedy = 'Lower -max-texture-size, or split the model or reduce it in your modelling tool first.';
      throw new ConvertError('INPUT_TOO_LARGE', `reducing this model would take over 4 GB of memory. ${remedy}`);
    }
    const lacking = this.#end - memory.buffer.byteLength;
    // In large steps, since each one sets off a garbage collection. Pages that are not reached take no memory.
    const pages = memory.buffer.byteLength / PAGE_BYTES;
    if (lacking > 0)
      memory.grow(Math.min(Math.ceil(lacking / PAGE_BYTES) + Math.max(pages, 2048), PAGES.maximum - pages));
    return start;
  }

  /** The address of a copy, which is made once. Nothing has the address 0. */
  store(array: ArrayBufferView | undefined): number {
    if (!array) return 0;
    return getOrCreate(this.#stored, array, () => {
      const address = this.allocate(array.byteLength);
      this.bytes(address, array.byteLength).set(new Uint8Array(array.buffer, array.byteOffset, array.byteLength));
      return address;
    });
  }

  /** One of the kernel's unmanaged classes. */
  storeRecord(...fields: number[]): number {
    const address = this.allocate(4 * fields.length);
    this.words(address, fields.length).set(fields);
    return address;
  }

  bytes(address: number, count: number): Uint8Array {
    return new Uint8Array(this.instance.memory.buffer, address, count);
  }

  words(address: number, count: number): Uint32Array {
    return new Uint32Array(this.instance.memory.buffer, address, count);
  }

  floats(address: number, count: number): Float32Array {
    return new Float32Array(this.instance.memory.buffer, address, count);
  }

  call(name: string, ...args: number[]): number {
    return this.instance.kernel[name](...args) >>> 0;
  }

  /** Calls `name(item, scratch, ...args)` for each item. This thread works too, so it never waits for one to start. */
  async run(name: string, count: number, scratchBytes: number, ...args: number[]): Promise<void> {
    const start = this.#end;
    const { memory, kernel } = this.instance;
    const next = new Int32Array(new SharedArrayBuffer(4));
    const [own, ...others] = Array.from(
      { length: Math.max(Math.min(this.pool.threads, count, MAX_THREADS), 1) },
      (): Shift => ({ module: compiled!, memory, name, count, next, scratch: this.allocate(scratchBytes), args }),
    );
    await new Promise<void>((resolve, reject) => {
      let left = count;
      const finish = (done: number): void => void ((left -= done) === 0 && resolve());
      for (const shift of others) this.pool.run(SHIFT_TASK, shift).then(finish, reject);
      const work = async (): Promise<void> => {
        do {
          await setImmediate();
          this.pool.signal?.throwIfAborted();
          finish(workShift(own, kernel, performance.now() + SLICE_MS));
        } while (Atomics.load(next, 0) < count);
      };
      work().catch((error: unknown) => {
        // The other threads then find nothing left.
        Atomics.store(next, 0, count);
        reject(error);
      });
    });
    this.#end = start;
  }
}
