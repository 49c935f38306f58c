// How hard each pass searches. An error is a sum of squares over a block. A share is a multiple of the typical
// error, the mean over the run, so that time goes to the blocks that matter most to the image.
import { Quality } from '../options';

@unmanaged
export class Effort {
  /** The most that the typical error counts for, so that pure noise still gets a search. */
  typicalLimit: f32;

  /** Partitions are ranked for blocks whose error is above an error plus a share. */
  splitError: f32;
  alphaSplitError: f32;
  splitShare: f32;
  threeSubsetError: f32;
  threeSubsetShare: f32;
  /** How many partitions are ranked, a multiple of 4. The first ones are the most useful. */
  twoSubsetPartitions: i32;
  threeSubsetPartitions: i32;

  /** A block that has tried this many candidates, in this pass or earlier, tries no more. */
  maxTries: i32;
  /** A candidate is tried if its estimate times this, which is above 0 and grows with each try, wins by `gainShare`. */
  trust: f32;
  trustStep: f32;
  gainShare: f32;
  /** Its first fit starts from the likeliest of this many seeds. */
  firstSeeds: i32;

  /**
   * A candidate is refined if it would win by `rivalShare` after losing a part of its error along the axes.
   * That part is `baseHope` plus `rivalHope` times its mode's hope.
   */
  baseHope: f32;
  rivalHope: f32;
  rivalShare: f32;
  /** Of its lines, those are refined that could lose more than this share. */
  lineShare: f32;
  /** The plan for them, with seeds that no earlier pass has used. */
  firstSeed: i32;
  trials: i32;
  seeds: i32;
  nudges: i32;
}

/** The greatest `maxTries`. */
export const MAX_TRIES = 24;

/** Added to the typical error, so that a run that is all but lossless is not searched without end. */
export const LEAST_TYPICAL_ERROR: f32 = 0.4;

/** In such a run even small errors stand out, so `splitError` counts for no more than this share. */
export const SPLIT_ERROR_SHARE: f32 = 6.1;

/** For each mode, how much refining tends to gain. */
const HOPES = memory.data<f32>([0.63, 0.66, 0.8, 0.011, 0.4, 2.7, 1.7, 0.054]);

/** For each mode, by how many octaves its other estimates rise once one is tried, so that it crowds out no other. */
const FADES = memory.data<f32>([0.34, 0.1, 0.32, 0.28, 0.15, 0.35, 0.1, 0]);

export function hopeOf(mode: i32): f32 {
  return load<f32>(HOPES + mode * 4);
}

export function fadeOf(mode: i32): f32 {
  return load<f32>(FADES + mode * 4);
}

/** Each quality adds two passes. */
export function passCountOf(quality: Quality): i32 {
  return 2 * (quality + 1);
}

const EFFORTS = memory.data(6 * offsetof<Effort>(), 16);

export function effortOf(pass: i32): Effort {
  return changetype<Effort>(EFFORTS + pass * offsetof<Effort>());
}

function at<T>(pass: i32, fast1: T, fast2: T, normal1: T, normal2: T, best1: T, best2: T): T {
  if (pass < 2) return pass === 0 ? fast1 : fast2;
  if (pass < 4) return pass === 2 ? normal1 : normal2;
  return pass === 4 ? best1 : best2;
}

for (let pass = 0, unusedSeed = 0; pass < passCountOf(Quality.Best); pass++) {
  const effort = effortOf(pass);
  effort.typicalLimit = at<f32>(pass, 440, 4000, 4000, 4000, 400, 160);

  effort.splitError = at<f32>(pass, 86, 66, 21, 12, 0.5, 0.5);
  effort.alphaSplitError = at<f32>(pass, 300, 300, 200, 120, 2, 2);
  effort.splitShare = at<f32>(pass, 0.2, 0.87, 1.1, 0.43, 0.01, 0.01);
  effort.threeSubsetError = at<f32>(pass, 50, 540, 130, 130, 7.3, 27);
  effort.threeSubsetShare = at<f32>(pass, 2, 1.5, 1.1, 1.9, 0.74, 0.58);
  effort.twoSubsetPartitions = at<i32>(pass, 32, 32, 64, 32, 64, 64);
  effort.threeSubsetPartitions = at<i32>(pass, 0, 16, 64, 16, 64, 32);

  effort.maxTries = at<i32>(pass, 1, 4, 10, 4, 24, 21);
  effort.trust = at<f32>(pass, 0.8, 0.824, 0.545, 1.05, 0.182, 0.00697);
  effort.trustStep = at<f32>(pass, 0.02, 0.084, 0.018, 0.033, 0, 0);
  effort.gainShare = at<f32>(pass, 0.48, 0.7, 0.59, 0.023, 0.57, 0.19);
  effort.firstSeeds = at<i32>(pass, 1, 2, 2, 2, 2, 2);

  effort.baseHope = at<f32>(pass, 0, 0, 0.0058, 0.00045, 0.53, 0.18);
  effort.rivalHope = at<f32>(pass, 0, 0, 0.36, 0.055, 0.11, 0.1);
  effort.rivalShare = at<f32>(pass, 0, 0, 0.18, 0.002, 0.023, 0.000048);
  effort.lineShare = at<f32>(pass, 0, 0, 0.56, 0.14, 0.042, 0.0087);
  effort.trials = at<i32>(pass, 0, 0, 4, 4, 7, 12);
  effort.seeds = at<i32>(pass, 1, 1, 12, 4, 31, 12);
  effort.nudges = at<i32>(pass, 0, 0, 1, 0, 0, 1);
  effort.firstSeed = max(unusedSeed, effort.firstSeeds);
  unusedSeed = effort.firstSeed + effort.seeds;
}
