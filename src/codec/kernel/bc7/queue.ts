// The candidates of a block that wait to be fitted: up to eight for each mode, and the least of each mode apart.
// A key is the estimated error as a float, with the mode and the shape in place of its nine lowest bits.
import { firstInt, leastOf, toInts } from '../lanes';
import { Block, QUEUE_OFFSET } from './block';

const LABEL_BITS = 0x1ff;

/** An empty place: far above any error, so that it is never tried, and with room to rise. */
export const NO_KEY = 0x60000000;

export const HEADS_OFFSET = QUEUE_OFFSET;

export function keysOffsetOf(mode: i32): usize {
  return QUEUE_OFFSET + 32 + mode * 32;
}

export function keysOf(block: Block, mode: i32): usize {
  return changetype<usize>(block) + keysOffsetOf(mode);
}

export function labelOf(mode: i32, shape: i32): v128 {
  return i32x4.splat((mode << 6) | shape);
}

export function toKeys(estimates: v128, labels: v128): v128 {
  return v128.or(v128.and(estimates, i32x4.splat(0x7fffffff ^ LABEL_BITS)), labels);
}

export function estimateOf(key: i32): f32 {
  return reinterpret<f32>(key);
}

export function modeOfKey(key: i32): i32 {
  return (key >> 6) & 7;
}

export function shapeOfKey(key: i32): i32 {
  return key & 63;
}

function headsOf(block: Block): usize {
  return changetype<usize>(block) + HEADS_OFFSET;
}

/** Gives a mode a lower least key than it had. */
export function lowerHead(block: Block, key: i32): void {
  store<i32>(headsOf(block) + modeOfKey(key) * 4, key);
  block.next = min(block.next, key);
}

/** Stores a mode's keys, and returns the least in every lane. */
export function storeKeys(block: Block, mode: i32, first: v128, second: v128): v128 {
  v128.store(keysOf(block, mode), first);
  v128.store(keysOf(block, mode), second, 16);
  return leastOf(i32x4.min_u(first, second));
}

function replaceKey(keys: v128, key: v128, replacement: v128): v128 {
  return v128.bitselect(replacement, keys, i32x4.eq(keys, key));
}

/** Takes the next key out, and multiplies the other estimates of its mode by about 2 to the power of `octaves`. */
export function dropNext(block: Block, octaves: f32): void {
  const mode = modeOfKey(block.next);
  const key = i32x4.splat(block.next);
  const none = i32x4.splat(NO_KEY);
  const shift = i32x4.shl(toInts(f32x4.splat(octaves * 16384)), 9);
  const first = i32x4.add(replaceKey(v128.load(keysOf(block, mode)), key, none), shift);
  const second = i32x4.add(replaceKey(v128.load(keysOf(block, mode), 16), key, none), shift);
  const head = storeKeys(block, mode, first, second);
  const firstHeads = replaceKey(v128.load(headsOf(block)), key, head);
  const lastHeads = replaceKey(v128.load(headsOf(block), 16), key, head);
  v128.store(headsOf(block), firstHeads);
  v128.store(headsOf(block), lastHeads, 16);
  block.next = firstInt(leastOf(i32x4.min_u(firstHeads, lastHeads)));
}

/** Empties the places that the first estimates do not fill. */
export function clearQueue(block: Block): void {
  const none = i32x4.splat(NO_KEY);
  v128.store(changetype<usize>(block), none, HEADS_OFFSET);
  v128.store(keysOf(block, 5), none, 16);
  v128.store(keysOf(block, 6), none);
  v128.store(keysOf(block, 6), none, 16);
}
