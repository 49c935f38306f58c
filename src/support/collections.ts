/** `Map.groupBy`, which Node 20 lacks. */
export function groupBy<Item, Key>(items: Iterable<Item>, keyOf: (item: Item) => Key): Map<Key, Item[]> {
  const groups = new Map<Key, Item[]>();
  for (const item of items) getOrCreate(groups, keyOf(item), () => []).push(item);
  return groups;
}

/** A Map or a WeakMap. */
interface Lookup<Key, Value> {
  has(key: Key): boolean;
  get(key: Key): Value | undefined;
  set(key: Key, value: Value): unknown;
}

export function getOrCreate<Key, Value>(map: Lookup<Key, Value>, key: Key, create: () => Value): Value {
  if (!map.has(key)) map.set(key, create());
  return map.get(key)!;
}

export function memoize<Key, Value>(compute: (key: Key) => Value): (key: Key) => Value {
  const known = new Map<Key, Value>();
  return (key) => getOrCreate(known, key, () => compute(key));
}

/** Numbers things in the order it first sees them, so that objects can be part of a string key. */
export function createNumbering(): (thing: unknown) => number {
  let next = 0;
  return memoize(() => next++);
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

/** At most `count` of the items, evenly spaced, with the first and the last. */
export function pickEvenly<Item>(items: ArrayLike<Item>, count: number): Item[] {
  const length = Math.min(items.length, Math.floor(count));
  return Array.from({ length }, (_, n) => items[Math.round((n * (items.length - 1)) / Math.max(length - 1, 1))]);
}

/** The fields that have a value, so that spreading them hides no others. */
export function withoutUndefined<Fields extends object>(fields: Fields): Partial<Fields> {
  return Object.fromEntries(Object.entries(fields).filter(([, value]) => value !== undefined)) as Partial<Fields>;
}
