// Ways to fit a line. Each keeps the line's best fit so far, so none can make it worse.
import { sumInts } from '../lanes';
import { solveEndpoints } from './endpoints';
import { assignIndices } from './indices';
import { Line } from './line';
import { nudgeEndpoints } from './nudge';
import { likeliestSeed, SEED_COUNT, seedIndices } from './seeds';

const TRIALS = memory.data(SEED_COUNT * 16, 16);

/** 16-bit hashes of the last sixteen distinct trials. */
const SEEN = memory.data(32, 16);

function forgetTrials(): void {
  v128.store(SEEN, i16x8.splat(0));
  v128.store(SEEN, i16x8.splat(0), 16);
}

/** Says whether a trial is new, and remembers it. A rare false match only skips a trial. */
function isNewTrial(trial: v128): bool {
  const sum = sumInts(i32x4.dot_i16x8_s(trial, i16x8(30011, 12347, 23459, 7919, 17393, 28657, 4583, 20201)));
  const hash = v128.shuffle<u16>(sum, sum, 0, 0, 0, 0, 0, 0, 0, 0);
  const newer = v128.load(SEEN);
  const older = v128.load(SEEN, 16);
  v128.store(SEEN, v128.shuffle<u16>(newer, hash, 1, 2, 3, 4, 5, 6, 7, 8));
  v128.store(SEEN, v128.shuffle<u16>(older, newer, 1, 2, 3, 4, 5, 6, 7, 8), 16);
  return !v128.any_true(v128.or(i16x8.eq(newer, hash), i16x8.eq(older, hash)));
}

function addTrial(end: usize, line: Line, seed: i32): usize {
  const indices = v128.and(seedIndices(line, seed), line.subset.mask);
  v128.store(end, indices);
  return end + <usize>isNewTrial(indices) * 16;
}

/**
 * Fits the line from the seeds after the first: `count` of them, then the likeliest of the next `screened`.
 * Each step runs for all trials before the next, so that their latencies overlap.
 */
export function reseedLine(line: Line, count: i32, screened: i32): void {
  forgetTrials();
  isNewTrial(v128.and(seedIndices(line, 0), line.subset.mask));
  let end = TRIALS;
  for (let seed = 1; seed <= count; seed++) end = addTrial(end, line, seed);
  if (screened > 0) end = addTrial(end, line, likeliestSeed(line, count + 1, min(count + 1 + screened, SEED_COUNT)));
  for (let trial = TRIALS; trial < end; trial += 16) v128.store(trial, solveEndpoints(line, v128.load(trial)));
  for (let trial = TRIALS; trial < end; trial += 16) assignIndices(line, v128.load(trial));
}

/** Alternates between endpoints and indices while the error falls. */
export function settleLine(line: Line, rounds: i32): void {
  for (let round = 0; round < rounds && line.error > 0; round++) {
    const endpoints = solveEndpoints(line, line.indices);
    if (!v128.any_true(v128.xor(endpoints, line.endpoints)) || !assignIndices(line, endpoints)) return;
  }
}

/** Moves the endpoints to neighbouring codes while the error falls. */
export function nudgeLine(line: Line, rounds: i32): void {
  for (let round = 0; round < rounds && line.error > 0; round++) {
    const endpoints = nudgeEndpoints(line);
    if (!v128.any_true(v128.xor(endpoints, line.endpoints)) || !assignIndices(line, endpoints)) return;
  }
}
