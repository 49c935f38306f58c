// Eight lists of the blocks or candidates that a step has picked. Which are wanted is as good as random, so picking
// has no branch: it always writes, and only then counts or not.
import { RUN_LENGTH } from '../run';
import { MAX_TRIES } from './effort';

const LIST_BYTES = RUN_LENGTH * MAX_TRIES * 4 + 64;
const LISTS = memory.data(8 * LIST_BYTES, 64);
const COUNTS = memory.data(8 * 4, 4);

export function pick<T>(list: i32, record: T, wanted: bool): void {
  const count = load<i32>(COUNTS + list * 4);
  store<T>(LISTS + list * LIST_BYTES + count * 4, record);
  store<i32>(COUNTS + list * 4, count + <i32>wanted);
}

/** Returns how many were picked. They can be read until the next `pick`, which starts the list anew. */
export function takePicked(list: i32): i32 {
  const count = load<i32>(COUNTS + list * 4);
  store<i32>(COUNTS + list * 4, 0);
  return count;
}

export function picked<T>(list: i32, index: i32): T {
  return load<T>(LISTS + list * LIST_BYTES + index * 4);
}
