/** Small functions from which the samples' textures are painted. */

export const mix = (a: number[], b: number[], share: number): number[] =>
  a.map((value, at) => value + (b[at] - value) * share);
export const wave = (turns: number): number => Math.cos(2 * Math.PI * turns);

export function ramp(from: number, to: number, value: number): number {
  const t = Math.min(Math.max((value - from) / (to - from), 0), 1);
  return t * t * (3 - 2 * t);
}

/** Smooth noise from 0 to 1 that wraps around in `u`. */
export function noise(u: number, v: number, cells: number): number {
  const lattice = (x: number, y: number): number => {
    let hash = Math.imul(x % cells, 0x27d4eb2d) ^ Math.imul(y + cells, 0x165667b1);
    hash = Math.imul(hash ^ (hash >>> 15), 0x2c1b3c6d);
    return ((hash ^ (hash >>> 13)) >>> 0) / 2 ** 32;
  };
  const [x, y] = [Math.floor(u * cells), Math.floor(v * cells)];
  const row = (at: number): number[] => mix([lattice(x, at)], [lattice(x + 1, at)], ramp(0, 1, u * cells - x));
  return mix(row(y), row(y + 1), ramp(0, 1, v * cells - y))[0];
}
