/** Stirs a 32-bit word into a hash. It also stands in for random numbers, as output must not vary between runs. */
export function mix(hash: number, word: number): number {
  const product = Math.imul(hash ^ word, 0x9e3779b1);
  return Math.imul(product ^ (product >>> 15), 0x85ebca6b) ^ (product >>> 13);
}

/** A fixed number from 0 to 1 for each pair of seeds. */
export const scatter = (a: number, b: number = 0): number => (mix(mix(0x2545f491, a), b) >>> 0) / 2 ** 32;

/** A small integer for the cube of a grid that a point lies in. The point starts at `at`. */
export function hashCube(values: ArrayLike<number>, at: number, side: number): number {
  let hash = 1;
  for (let axis = 0; axis < 3; axis++) hash = mix(hash, Math.floor(values[at + axis] / side));
  return hash >> 1;
}
