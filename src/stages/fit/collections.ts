export function memoize<Key, Value>(compute: (key: Key) => Value): (key: Key) => Value {
  const known = new Map<Key, Value>();
  return (key) => {
    if (!known.has(key)) known.set(key, compute(key));
    return known.get(key)!;
  };
}

/** Numbers things in the order it first sees them, so that objects can be part of a string key. */
export function createNumbering(): (thing: unknown) => number {
  let next = 0;
  return memoize(() => next++);
}

export function groupBy<Item, Key>(items: Iterable<Item>, keyOf: (item: Item) => Key): Map<Key, Item[]> {
  const groups = new Map<Key, Item[]>();
  for (const item of items) {
    const key = keyOf(item);
    if (!groups.get(key)?.push(item)) groups.set(key, [item]);
  }
  return groups;
}

export function sum<Item>(items: Iterable<Item>, valueOf: (item: Item) => number): number {
  let total = 0;
  for (const item of items) total += valueOf(item);
  return total;
}

/** The first item of the highest score. There must be one. */
export function maxBy<Item>(items: Iterable<Item>, scoreOf: (item: Item) => number): Item {
  let best: Item | undefined;
  let bestScore = -Infinity;
  for (const item of items) {
    const score = scoreOf(item);
    if (best === undefined || score > bestScore) [best, bestScore] = [item, score];
  }
  return best!;
}

/** Stirs a 32-bit word into a hash. It also stands in for random numbers, as output must not vary between runs. */
export function mix(hash: number, word: number): number {
  const product = Math.imul(hash ^ word, 0x9e3779b1);
  return Math.imul(product ^ (product >>> 15), 0x85ebca6b) ^ (product >>> 13);
}

/** A fixed number from 0 to 1 for each pair of seeds. */
export const scatter = (a: number, b: number = 0): number => (mix(mix(0x2545f491, a), b) >>> 0) / 2 ** 32;
