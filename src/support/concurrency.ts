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
