import { AsyncLocalStorage } from 'node:async_hooks';
import { readFileSync } from 'node:fs';
import { setImmediate } from 'node:timers/promises';
import { ConvertError } from '../../support/errors.js';
import { WorkerPool } from '../../support/pool.js';
import { LAYOUTS, PAGES, PARAMETERS, type Functions, type Records } from './kernel.generated.js';
import { writeRecord, type Pointer } from './records.js';
import { instantiate, SHIFT_TASK, workShift, type Kernel, type Shift } from './worker.js';

const PAGE_BYTES = 65536;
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

/** The functions that do one item of a job each: they take the item's number, and then their thread's `scratch`. */
export type JobName = {
  [Name in keyof Functions]: 'scratch' extends keyof Functions[Name] ? Name : never;
}[keyof Functions];
export type JobArguments<Name extends JobName> = Omit<Functions[Name], 'run' | 'band' | 'view' | 'scratch'>;

export interface Job {
  items: number;
  /** For each thread. */
  scratchBytes: number;
  onProgress?: (done: number, total: number) => void;
}

interface Scope {
  start: number;
}

/**
 * The memory that the kernel's threads share, handed out like a stack. So only the innermost open scope may use it:
 * work that runs beside a scope, and not inside it, throws.
 */
export class Workspace {
  #end: number;
  /** From the outermost in. With none, the workspace has been given back. */
  #open: Scope[];
  /** The scope that the running code was started in. */
  readonly #caller = new AsyncLocalStorage<Scope>();

  private constructor(
    private readonly instance: Instance,
    private readonly pool: WorkerPool,
  ) {
    this.#end = instance.kernel.heapBase();
    this.#open = [{ start: this.#end }];
  }

  static async use<Result>(pool: WorkerPool, work: (workspace: Workspace) => Promise<Result>): Promise<Result> {
    const workspace = new Workspace(spareInstances.pop() ?? createInstance(), pool);
    try {
      return workspace.#giveBack(await work(workspace));
    } finally {
      workspace.#caller.disable();
    }
  }

  /** For work on the calling thread alone, by `call`. */
  static useNow<Result>(work: (workspace: Workspace) => Result): Result {
    const workspace = new Workspace(spareInstances.pop() ?? createInstance(), new WorkerPool(1));
    return workspace.#giveBack(work(workspace));
  }

  /** Not after a failure, when a worker may still be writing to the memory. */
  #giveBack<Result>(result: Result): Result {
    this.#assertInnermost();
    this.#open = [];
    spareInstances.push(this.instance);
    return result;
  }

  #assertInnermost(): void {
    if (this.#open.length === 0) throw new Error('A workspace was used after its work had ended.');
    if ((this.#caller.getStore() ?? this.#open[0]) !== this.#open.at(-1))
      throw new Error('A workspace was used beside one of its open scopes. Await each scope before going on.');
  }

  /** Frees, when `work` ends, all that it allocated. */
  async scope<Result>(work: () => Promise<Result>): Promise<Result> {
    this.#assertInnermost();
    const scope: Scope = { start: this.#end };
    this.#open.push(scope);
    return this.#caller.run(scope, async () => {
      const result = await work();
      this.freeFrom(scope.start);
      this.#open.pop();
      return result;
    });
  }

  /** Frees the end of what the present scope has allocated. */
  freeFrom(address: number): void {
    this.#assertInnermost();
    if (address < this.#open.at(-1)!.start || address > this.#end)
      throw new Error('A scope of a workspace can free only what it has allocated.');
    this.#end = Math.ceil(address / 16) * 16;
  }

  /** The bytes are not cleared. The kernel may read a vector past their end. */
  allocate(byteLength: number): number {
    this.#assertInnermost();
    const { memory } = this.instance;
    const start = this.#end;
    this.#end += Math.ceil(byteLength / 16) * 16 + 16;
    if (this.#end > PAGES.maximum * PAGE_BYTES) {
      const remedy = 'Lower -max-texture-size, or split the model or reduce it in your modelling tool first.';
      throw new ConvertError('INPUT_TOO_LARGE', `working on this model would take over 4 GB of memory. ${remedy}`);
    }
    const lacking = this.#end - memory.buffer.byteLength;
    // In large steps, since each one sets off a garbage collection. Pages that are not reached take no memory.
    const pages = memory.buffer.byteLength / PAGE_BYTES;
    if (lacking > 0)
      memory.grow(Math.min(Math.ceil(lacking / PAGE_BYTES) + Math.max(pages, 2048), PAGES.maximum - pages));
    return start;
  }

  /** The address of a new copy. Later changes to the array do not reach it: change it through `bytes` and its like. */
  store(array: ArrayBufferView): number {
    const address = this.allocate(array.byteLength);
    this.bytes(address, array.byteLength).set(new Uint8Array(array.buffer, array.byteOffset, array.byteLength));
    return address;
  }

  /** Lays out one of the kernel's records, or several in a row. */
  storeRecord<Name extends keyof Records>(name: Name, records: Records[Name] | Records[Name][]): Pointer<Name> {
    const layout = LAYOUTS[name];
    const list = [records].flat() as object[];
    const address = this.allocate(layout.bytes * list.length);
    list.forEach((record, n) => {
      const view = new DataView(this.instance.memory.buffer, address + n * layout.bytes, layout.bytes);
      writeRecord(view, layout, record, (value) => this.#toNumber(value));
    });
    return address as Pointer<Name>;
  }

  #toNumber(value: unknown): number {
    return ArrayBuffer.isView(value) ? this.store(value) : Number(value ?? 0);
  }

  #toNumbers(names: string[], values: object): number[] {
    return names.map((name) => this.#toNumber((values as Record<string, unknown>)[name]));
  }

  #bufferFor(address: number, byteLength: number): ArrayBufferLike {
    if (this.#open.length === 0 || address + byteLength > this.#end)
      throw new Error('Memory of a workspace was used after it had been freed.');
    return this.instance.memory.buffer;
  }

  bytes(address: number, count: number): Uint8Array {
    return new Uint8Array(this.#bufferFor(address, count), address, count);
  }

  words(address: number, count: number): Uint32Array {
    return new Uint32Array(this.#bufferFor(address, 4 * count), address, count);
  }

  floats(address: number, count: number): Float32Array {
    return new Float32Array(this.#bufferFor(address, 4 * count), address, count);
  }

  /** Calls a function of the kernel on this thread. */
  call<Name extends keyof Functions>(name: Name, args: Functions[Name]): number {
    this.#assertInnermost();
    return this.instance.kernel[name](...this.#toNumbers(PARAMETERS[name], args)) >>> 0;
  }

  /** Calls a function for each item of a job. This thread works too, so it never waits for another to start. */
  run<Name extends JobName>(name: Name, job: Job, values: JobArguments<Name>): Promise<void> {
    const { items: count, scratchBytes, onProgress } = job;
    const { memory, kernel } = this.instance;
    return this.scope(() => {
      const args = this.#toNumbers(PARAMETERS[name].slice(2), values);
      const next = new Int32Array(new SharedArrayBuffer(4));
      const [own, ...others] = Array.from(
        { length: Math.max(Math.min(this.pool.threads, count, MAX_THREADS), 1) },
        (): Shift => ({ module: compiled!, memory, name, count, next, scratch: this.allocate(scratchBytes), args }),
      );
      return new Promise<void>((resolve, reject) => {
        let left = count;
        const finish = (done: number): void => void ((left -= done) === 0 && resolve());
        for (const shift of others) this.pool.run(SHIFT_TASK, shift).then(finish, reject);
        const work = async (): Promise<void> => {
          do {
            await setImmediate();
            this.pool.signal?.throwIfAborted();
            const done = workShift(own, kernel, performance.now() + SLICE_MS);
            onProgress?.(Math.min(Atomics.load(next, 0), count), count);
            finish(done);
          } while (Atomics.load(next, 0) < count);
        };
        work().catch((error: unknown) => {
          // The other threads then find nothing left.
          Atomics.store(next, 0, count);
          reject(error);
        });
      });
    });
  }
}
