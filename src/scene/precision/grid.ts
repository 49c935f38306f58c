/**
 * Compression rounds floats to multiples of a power of two, the step. Such values are floats still, so no node has to
 * scale them back; equal values stay equal across accessors; and a second conversion moves nothing further.
 */

/** The largest power of two that is no more than `most`. For 0 it is 0, the step that leaves values as they are. */
export const stepWithin = (most: number): number => (most > 0 ? 2 ** Math.floor(Math.log2(most)) : 0);

/** A copy of the values, rounded. */
export function snap(values: Float32Array, step: number): Float32Array<ArrayBuffer> {
  const snapped = values.slice();
  if (step === 0 || step === Infinity) return snapped;
  // Adding 0 turns -0 into 0.
  for (let at = 0; at < values.length; at++) snapped[at] = Math.round(values[at] / step) * step + 0;
  return snapped;
}
