// How hard each pass searches. An error is a sum of squares over a block. A share is a multiple of the typical
// error, the mean over the run so far, so that time goes to the blocks that matter most to the image.
import { Quality } from '../options';

@unmanaged
export class Effort {
  /** The most candidates that leave the queue, those of earlier passes included. */
  maxTries: i32;
  /** A candidate is tried if its estimate times this, which grows with each try, beats the best by `gainShare`. */
  trust: f32;
  trustStep: f32;
  gainShare: f32;
  /** Then each mode not yet fitted gets one try, if its estimate is under this many times the best error. */
  outsiderRatio: f32;
  /** The most that the typical error counts for, so that pure noise still gets a search. */
  typicalLimit: f32;
  /** Scales the typical error for blocks with alpha, which have fewer candidates to pay for. */
  alphaScale: f32;

  /** Partitions are ranked for blocks whose error is above an error plus a share. */
  splitError: f32;
  alphaSplitError: f32;
  splitShare: f32;
  threeSubsetError: f32;
  threeSubsetShare: f32;
  /** How many partitions are ranked, a multiple of 16. The first ones are the most useful. */
  twoSubsetPartitions: i32;
  threeSubsetPartitions: i32;

  /** A candidate is refined if losing this part of its error along the axes, and a margin, would make it the best. */
  rivalHope: f32;
  rivalMargin: f32;
  /** A line gets more seeds if the error that it could lose is above this error plus this share. */
  reseedError: f32;
  reseedShare: f32;
  /** Seeds that are fitted, with 0 for no refinement at all, and further ones of which only the likeliest is. */
  seeds: i32;
  screenedSeeds: i32;
  /** Above this share a line is also settled and nudged. */
  polishShare: f32;
  polishRounds: i32;
}

/** The best pass's tries from the queue. */
const MAX_TRIES = 11;

/** Those, and an outsider for each mode. */
export const MAX_FITS = MAX_TRIES + 8;

const EFFORTS = memory.data(3 * offsetof<Effort>(), 16);

export function effortOf(quality: Quality): Effort {
  return changetype<Effort>(EFFORTS + quality * offsetof<Effort>());
}

function pick<T>(quality: Quality, fast: T, normal: T, best: T): T {
  return quality === Quality.Fast ? fast : quality === Quality.Normal ? normal : best;
}

for (let quality = Quality.Fast; quality <= Quality.Best; quality++) {
  const effort = effortOf(quality);
  effort.maxTries = pick<i32>(quality, 5, 6, MAX_TRIES);
  effort.trust = pick<f32>(quality, 0.8, 0.68, 0);
  effort.trustStep = pick<f32>(quality, 0.02, 0.023, 0);
  effort.gainShare = pick<f32>(quality, 0.48, 0.26, 0.25);
  effort.outsiderRatio = pick<f32>(quality, 0, 0, 8);
  effort.typicalLimit = pick<f32>(quality, 1500, 1500, 80);
  effort.alphaScale = pick<f32>(quality, 1, 0.5, 0.8);

  effort.splitError = pick<f32>(quality, 19, 14, 0.5);
  effort.alphaSplitError = pick<f32>(quality, 240, 120, 2);
  effort.splitShare = pick<f32>(quality, 1.2, 0.56, 0.01);
  effort.threeSubsetError = pick<f32>(quality, 0, 50, 48);
  effort.threeSubsetShare = pick<f32>(quality, 0, 1.3, 0.5);
  effort.twoSubsetPartitions = pick<i32>(quality, 32, 64, 64);
  effort.threeSubsetPartitions = pick<i32>(quality, 0, 32, 64);

  effort.rivalHope = pick<f32>(quality, 0, 0.17, 0.44);
  effort.rivalMargin = pick<f32>(quality, 0, 0, 3.5);
  effort.reseedError = pick<f32>(quality, 0, 0.55, 0.3);
  effort.reseedShare = pick<f32>(quality, 0, 0.17, 0.017);
  effort.seeds = pick<i32>(quality, 0, 4, 18);
  effort.screenedSeeds = pick<i32>(quality, 0, 16, 0);
  effort.polishShare = pick<f32>(quality, 0, 1.5, 0.42);
  effort.polishRounds = pick<i32>(quality, 0, 1, 1);
}
