// How hard each quality searches. An error is a sum of squares over a block. A share is a multiple of the typical error,
// the mean over the run so far, so that time goes to the blocks that matter most to the image.
import { Quality } from '../options';

export const MAX_TRIES = 14;

@unmanaged
class Effort {
  /** The most candidates that leave the queue. */
  maxTries: i32;
  /** A candidate is tried if its estimate times this, which grows with each try, beats the best by `gainShare`. */
  trust: f32;
  trustStep: f32;
  gainShare: f32;
  /** The same, for the closer estimate made once a partition's subsets are measured. */
  recheckTrust: f32;
  /** Scales the estimated cost of rounding endpoints, much of which a wide search avoids. */
  roundingTrust: f32;
  /** Under this estimate, one subset is fitted first, as the result may make partitions needless. */
  earlyFitError: f32;

  /** Partitions are ranked for blocks whose error is above an error plus a share. */
  splitError: f32;
  splitShare: f32;
  alphaSplitError: f32;
  alphaSplitShare: f32;
  threeSubsetError: f32;
  threeSubsetShare: f32;
  /** How many partitions are ranked, a multiple of 16. The first ones are the most useful. */
  twoSubsetPartitions: i32;
  threeSubsetPartitions: i32;

  /** Candidates up to this ratio and margin above the best are refined. */
  rivalRatio: f32;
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

export const effort = changetype<Effort>(memory.data(offsetof<Effort>(), 16));

function pick<T>(quality: Quality, fast: T, normal: T, best: T): T {
  return quality === Quality.Fast ? fast : quality === Quality.Normal ? normal : best;
}

export function setEffort(quality: Quality): void {
  effort.maxTries = pick<i32>(quality, 4, 7, MAX_TRIES);
  effort.trust = pick<f32>(quality, 0.85, 0.72, 0.24);
  effort.trustStep = pick<f32>(quality, 0.02, 0.027, 0.021);
  effort.gainShare = pick<f32>(quality, 0.9, 0.4, 0.08);
  effort.recheckTrust = pick<f32>(quality, 0.76, 0.76, 0.29);
  effort.roundingTrust = pick<f32>(quality, 1, 1, 0.43);
  effort.earlyFitError = pick<f32>(quality, 0, 2.4, 280);

  effort.splitError = pick<f32>(quality, 11, 6, 0.5);
  effort.splitShare = pick<f32>(quality, 1, 0.4, 0.01);
  effort.alphaSplitError = pick<f32>(quality, 240, 120, 2);
  effort.alphaSplitShare = pick<f32>(quality, 2, 0.05, 0.02);
  effort.threeSubsetError = pick<f32>(quality, 0, 50, 10);
  effort.threeSubsetShare = pick<f32>(quality, 0, 1.3, 0.26);
  effort.twoSubsetPartitions = pick<i32>(quality, 32, 64, 64);
  effort.threeSubsetPartitions = pick<i32>(quality, 0, 32, 64);

  effort.rivalRatio = pick<f32>(quality, 1, 1.2, 1.42);
  effort.rivalMargin = pick<f32>(quality, 0, 0, 12);
  effort.reseedError = pick<f32>(quality, 0, 0.55, 0.3);
  effort.reseedShare = pick<f32>(quality, 0, 0.17, 0.017);
  effort.seeds = pick<i32>(quality, 0, 4, 20);
  effort.screenedSeeds = pick<i32>(quality, 0, 12, 0);
  effort.polishShare = pick<f32>(quality, 0, 1.9, 0.37);
  effort.polishRounds = pick<i32>(quality, 0, 1, 2);
}
