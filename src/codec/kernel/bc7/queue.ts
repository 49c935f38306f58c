// The candidates of a block that wait to be fitted, least estimated error first.
// A key is the estimate as a float, with a label of mode and shape in place of its nine lowest bits.
import { firstInt, leastOf } from '../lanes';

const KEYS = memory.data(256 * 4, 16);
const EMPTY = -1;

let end: usize = 0;
let least = EMPTY;

export function clearQueue(): void {
  end = KEYS;
  least = EMPTY;
}

export function labelOf(mode: i32, shape: i32): v128 {
  return i32x4.splat((mode << 6) | shape);
}

export function toKeys(estimates: v128, labels: v128): v128 {
  return v128.or(v128.and(estimates, i32x4.splat(0x7ffffe00)), labels);
}

/** Where the caller may write keys, a multiple of 16 of them, before it calls `commitKeys`. */
export function queueEnd(): usize {
  return end;
}

export function commitKeys(count: i32, leastKeys: v128): void {
  end += count * 4;
  least = min<u32>(least, firstInt(leastOf(leastKeys)));
}

/** Not a number once the queue is empty, so that every comparison fails. */
export function nextEstimate(): f32 {
  return reinterpret<f32>(least);
}

export function nextMode(): i32 {
  return (least >> 6) & 7;
}

export function nextShape(): i32 {
  return least & 63;
}

function replaceKeys(at: usize, key: v128, replacement: v128): v128 {
  const keys = v128.bitselect(replacement, v128.load(at), i32x4.eq(v128.load(at), key));
  v128.store(at, keys);
  return keys;
}

function replaceNext(replacement: v128): void {
  const key = i32x4.splat(least);
  let rest = i32x4.splat(EMPTY);
  for (let at = KEYS; at < end; at += 64) {
    const first = i32x4.min_u(replaceKeys(at, key, replacement), replaceKeys(at + 16, key, replacement));
    const second = i32x4.min_u(replaceKeys(at + 32, key, replacement), replaceKeys(at + 48, key, replacement));
    rest = i32x4.min_u(rest, i32x4.min_u(first, second));
  }
  least = firstInt(leastOf(rest));
}

export function dropNext(): void {
  replaceNext(i32x4.splat(EMPTY));
}

/** Keeps the next candidate for a later pass, under a closer estimate. */
export function requeueNext(estimate: f32): void {
  replaceNext(toKeys(f32x4.splat(estimate), labelOf(nextMode(), nextShape())));
}

/** Makes a mode's best candidate the next one, until it is dropped. */
export function favourMode(mode: i32): void {
  const modeBits = labelOf(7, 0);
  const wanted = labelOf(mode, 0);
  let rest = i32x4.splat(EMPTY);
  for (let at = KEYS; at < end; at += 16) {
    rest = i32x4.min_u(rest, v128.or(v128.load(at), i32x4.ne(v128.and(v128.load(at), modeBits), wanted)));
  }
  least = firstInt(leastOf(rest));
}
