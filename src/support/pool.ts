import { availableParallelism } from 'node:os';
import type { Tinypool } from 'tinypool';
import { assertSignal } from './arguments.js';
import { heed } from './concurrency.js';

/** A function that can run on another thread. It must be exported from `moduleUrl` as `name`. */
export interface Task<Input, Output> {
  moduleUrl: string;
  name: string;
  run: (input: Input) => Output | Promise<Output>;
}

/** A worker takes about 0.15 s of processor time to start and to compile its code. */
const WORTH_STARTING_SECONDS = 0.3;

/**
 * Worker threads that start with the first task, so a model without textures never pays for them.
 * A pool of one thread runs its tasks on the calling thread.
 */
export class WorkerPool {
  /** Shared with the pools that `until` makes of it. */
  #started: { workers?: Promise<Tinypool> } = {};
  #signal?: AbortSignal;

  readonly threads: number;

  constructor(threads: number = availableParallelism()) {
    // Far more threads than cores would only take memory.
    this.threads = Math.min(threads, 4 * availableParallelism());
  }

  async run<Input, Output>(task: Task<Input, Output>, input: Input): Promise<Output> {
    if (this.#signal) await heed(this.#signal);
    if (this.threads <= 1) return task.run(input);
    const workers = await this.#start();
    this.#signal?.throwIfAborted();
    return workers.run(input, { filename: task.moduleUrl, name: task.name }) as Promise<Output>;
  }

  /** This pool, or the calling thread where starting the workers would take longer than they save. */
  forWork(estimatedSeconds: number): WorkerPool {
    return this.#started.workers || estimatedSeconds > WORTH_STARTING_SECONDS
      ? this
      : new WorkerPool(1).until(this.#signal);
  }

  /** The same threads, for work that takes no more tasks once the signal is aborted. */
  until(signal: AbortSignal | undefined): WorkerPool {
    if (!signal) return this;
    const pool = new WorkerPool(this.threads);
    [pool.#started, pool.#signal] = [this.#started, signal];
    return pool;
  }

  get signal(): AbortSignal | undefined {
    return this.#signal;
  }

  async close(): Promise<void> {
    const workers = this.#started.workers;
    this.#started.workers = undefined;
    await (await workers)?.destroy();
  }

  #start(): Promise<Tinypool> {
    // A second task waits at each worker, so that it does not sit idle while a message goes round.
    this.#started.workers ??= import('tinypool').then(
      ({ Tinypool }) =>
        new Tinypool({ minThreads: this.threads, maxThreads: this.threads, concurrentTasksPerWorker: 2 }),
    );
    return this.#started.workers;
  }
}

export interface PoolOptions {
  /** How many threads encode; by default, one a core. The output does not depend on it. */
  threads?: number;
  /** A pool to use, and leave open, in place of a new one. */
  pool?: WorkerPool;
  /** Stops the work, which then throws the signal's reason. */
  signal?: AbortSignal;
}

export async function withPool<Result>(
  options: PoolOptions,
  use: (pool: WorkerPool) => Promise<Result>,
): Promise<Result> {
  const { signal } = options;
  assertSignal(signal);
  const pool = options.pool ?? new WorkerPool(options.threads);
  let closing: Promise<void> | undefined;
  const close = (): void => void (closing ??= options.pool ? undefined : pool.close());
  signal?.addEventListener('abort', close);
  try {
    signal?.throwIfAborted();
    return await use(pool.until(signal));
  } catch (error) {
    // The tasks of a pool that is closed fail in their own ways.
    signal?.throwIfAborted();
    throw error;
  } finally {
    signal?.removeEventListener('abort', close);
    close();
    await closing;
  }
}
