import { multiplyQuaternions, type vec4 } from '../../support/matrix.js';

/** Some players blend rotations along the chord, not the arc. Up to 30° apart, the two differ by under 0.04°. */
const MAX_TURN = Math.PI / 6;

/**
 * The keys to keep, so that interpolating between them stays within `tolerance` of every sample. From the last kept
 * key, each sample narrows the range of slopes that would pass it; a key is kept when the next falls outside.
 * Rotations are measured as turns from the kept key, in radians, along which a spherical blend runs straight.
 */
export function reduceKeys(
  times: Float32Array,
  values: Float32Array,
  tolerance: number,
  isRotation: boolean,
): number[] {
  const size = values.length / times.length;
  const [offsets, lowest, highest] = [0, 1, 2].map(() => new Float64Array(isRotation ? 3 : size));
  const kept: number[] = [];
  const keep = (key: number): void => {
    kept.push(key);
    lowest.fill(-Infinity);
    highest.fill(Infinity);
  };
  /** Fills `offsets`, and returns the time since the last kept key. */
  const measure = (key: number): number => {
    const from = kept.at(-1)!;
    if (isRotation) measureTurn(values, from, key, offsets);
    else for (let at = 0; at < size; at++) offsets[at] = values[key * size + at] - values[from * size + at];
    return times[key] - times[from];
  };

  keep(0);
  for (let key = 1; key < times.length; key++) {
    let span = measure(key);
    const strays = offsets.some((offset, at) => offset < lowest[at] * span || offset > highest[at] * span);
    if (key - 1 > kept.at(-1)! && (strays || (isRotation && Math.hypot(...offsets) > MAX_TURN))) {
      keep(key - 1);
      span = measure(key);
    }
    for (let at = 0; at < offsets.length; at++) {
      lowest[at] = Math.max(lowest[at], (offsets[at] - tolerance) / span);
      highest[at] = Math.min(highest[at], (offsets[at] + tolerance) / span);
    }
  }
  if (times.length > 1) keep(times.length - 1);
  return kept;
}

/** The axis of the turn between two keys, times its angle. */
function measureTurn(values: Float32Array, from: number, to: number, turn: Float64Array): void {
  const [a, b] = [from * 4, to * 4];
  const inverse: vec4 = [-values[a], -values[a + 1], -values[a + 2], values[a + 3]];
  const between = multiplyQuaternions(inverse, [values[b], values[b + 1], values[b + 2], values[b + 3]]);
  const sine = Math.hypot(between[0], between[1], between[2]);
  const factor = sine > 0 ? (2 * Math.atan2(sine, between[3])) / sine : 0;
  for (let axis = 0; axis < 3; axis++) turn[axis] = between[axis] * factor;
}
