import { setImmediate } from 'node:timers/promises';

/**
 * Starts `work` on each item in order, while the weights of the running items add up to at most 1; a heavier item
 * runs alone. After a failure nothing more starts, and the earliest item's error is thrown once the rest have ended.
 */
export async function forEachLimited<Item>(
  items: Iterable<Item>,
  weightOf: (item: Item) => number,
  work: (item: Item) => Promise<void>,
): Promise<void> {
  const running = new Set<Promise<void>>();
  const failures: { order: number; error: unknown }[] = [];
  let load = 0;
  let started = 0;
  for (const item of items) {
    const weight = weightOf(item);
    while (running.size > 0 && load + weight > 1 + 1e-9) await Promise.race(running);
    if (failures.length > 0) break;
    const order = started++;
    load += weight;
    const task: Promise<void> = work(item)
      .catch((error: unknown) => void failures.push({ order, error }))
      .then(() => {
        load -= weight;
        running.delete(task);
      });
    running.add(task);
  }
  await Promise.all(running);
  if (failures.length > 0) throw failures.sort((a, b) => a.order - b.order)[0].error;
}

/** Throws the signal's reason if it is aborted. It first lets timers and sockets run, since they are what aborts one. */
export async function heed(signal: AbortSignal | undefined): Promise<void> {
  if (signal) await setImmediate();
  signal?.throwIfAborted();
}
