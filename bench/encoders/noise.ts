/** A repeatable value from 0 to 1 for each point of an integer lattice. */
export function hash(x: number, y: number, seed: number): number {
  let bits = Math.imul(x, 0x27d4eb2d) ^ Math.imul(y, 0x165667b1) ^ Math.imul(seed + 1, 0x9e3779b1);
  bits = Math.imul(bits ^ (bits >>> 15), 0x85ebca6b);
  bits = Math.imul(bits ^ (bits >>> 13), 0xc2b2ae35);
  return ((bits ^ (bits >>> 16)) >>> 0) / 2 ** 32;
}

export function mix(from: number, to: number, share: number): number {
  return from + (to - from) * share;
}

/** 0 up to `from`, 1 beyond `to`, and smooth between. */
export function ramp(value: number, from: number, to: number): number {
  const share = Math.min(1, Math.max(0, (value - from) / (to - from)));
  return share * share * (3 - 2 * share);
}

/** Roughly normal, with mean 0 and deviation 1, and independent for each texel. */
export function grain(x: number, y: number, seed: number): number {
  return 2 * (hash(x, y, seed) + hash(x, y, seed + 100) + hash(x, y, seed + 200) - 1.5);
}

function smoothNoise(x: number, y: number, seed: number): number {
  const left = Math.floor(x);
  const top = Math.floor(y);
  const across = ramp(x - left, 0, 1);
  const upper = mix(hash(left, top, seed), hash(left + 1, top, seed), across);
  const lower = mix(hash(left, top + 1, seed), hash(left + 1, top + 1, seed), across);
  return 2 * mix(upper, lower, ramp(y - top, 0, 1)) - 1;
}

/** Detail at every scale from `size` texels down, each octave `falloff` times as strong as the last. */
export function clouds(x: number, y: number, size: number, falloff: number, seed: number): number {
  let sum = 0;
  for (let strength = 1 - falloff; size > 1; size /= 2, strength *= falloff) {
    sum += strength * smoothNoise(x / size, y / size, seed++);
  }
  return sum;
}

export interface Cell {
  /** The seeds of the nearest and the second nearest cell. */
  id: number;
  neighbour: number;
  /** Roughly the distance in texels to the border between them. */
  border: number;
}

/** Irregular cells about `size` texels wide. */
export function cellAt(x: number, y: number, size: number, seed: number): Cell {
  let nearest = { id: 0, distance: Infinity };
  let second = nearest;
  for (let place = 0; place < 9; place++) {
    const column = Math.floor(x / size) + (place % 3) - 1;
    const row = Math.floor(y / size) + Math.floor(place / 3) - 1;
    const across = (column + hash(column, row, seed)) * size - x;
    const down = (row + hash(column, row, seed + 1)) * size - y;
    const site = { id: column * 1000 + row, distance: Math.sqrt(across * across + down * down) };
    if (site.distance < second.distance) second = site.distance < nearest.distance ? nearest : site;
    if (site.distance < nearest.distance) nearest = site;
  }
  return { id: nearest.id, neighbour: second.id, border: (second.distance - nearest.distance) / 2 };
}
