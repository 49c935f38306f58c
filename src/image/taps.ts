import { getOrCreate } from '../support/collections.js';

/** The run of source texels that make one target texel. The weights sum to 1. */
export interface Tap {
  first: number;
  weights: number[];
}

export interface Taps {
  list: Tap[];
  /** In the layout that the kernel's `filterRow` reads. */
  packed: Uint8Array;
}

/** A model's images mostly have a few sizes, and their mips share the rest. */
const MOST_REMEMBERED = 64;
const remembered = new Map<string, Taps>();

export function tapsFor(sourceLength: number, targetLength: number): Taps {
  if (remembered.size > MOST_REMEMBERED) remembered.clear();
  return getOrCreate(remembered, `${sourceLength} ${targetLength}`, () => {
    const list = computeTaps(sourceLength, targetLength);
    return { list, packed: packTaps(list) };
  });
}

/**
 * Averages by area, which cannot ring and never reaches across a wrapped edge. Rounding up to whole blocks goes by
 * area too, so that a palette keeps its colours; only a real enlargement is interpolated.
 */
function computeTaps(sourceLength: number, targetLength: number): Tap[] {
  const tapOf = targetLength > sourceLength + 3 ? linearTap : areaTap;
  return Array.from({ length: targetLength }, (_, index) => tapOf(index, sourceLength, targetLength));
}

function areaTap(index: number, sourceLength: number, targetLength: number): Tap {
  // In units of 1 / targetLength source texels, every boundary is a whole number.
  const start = index * sourceLength;
  const end = start + sourceLength;
  const first = Math.floor(start / targetLength);
  const weights: number[] = [];
  for (let edge = first * targetLength; edge < end; edge += targetLength) {
    weights.push((Math.min(edge + targetLength, end) - Math.max(edge, start)) / sourceLength);
  }
  return { first, weights };
}

function linearTap(index: number, sourceLength: number, targetLength: number): Tap {
  const center = Math.min(Math.max(((index + 0.5) * sourceLength) / targetLength - 0.5, 0), sourceLength - 1);
  const first = Math.floor(center);
  const fraction = center - first;
  return { first, weights: fraction > 0 ? [1 - fraction, fraction] : [1] };
}

function packTaps(taps: Tap[]): Uint8Array {
  const words = new Uint32Array(taps.reduce((sum, { weights }) => sum + 2 + weights.length, 0));
  const floats = new Float32Array(words.buffer);
  let at = 0;
  for (const { first, weights } of taps) {
    words[at++] = first;
    words[at++] = weights.length;
    for (const weight of weights) floats[at++] = weight;
  }
  return new Uint8Array(words.buffer);
}
