// Fits many lines at once. Lines wait until `fitLines` sorts them into batches of one format and a like size.
// A line keeps its best fit so far, so no plan can make it worse, and its result does not depend on its batch.
import { loadFits, storeFits, storePlaces } from './batch';
import { roundEndpoints } from './endpoints';
import { FORMAT_BYTES, FORMATS, formatsEnd, LineFormat } from './format';
import { addToGroup, batchAt, batchCount, findAxes, loadGroup, measureGroup, scatterAt } from './group';
import { assignIndices, drawLine } from './indices';
import { solveEndpoints, sumWeights } from './least-squares';
import { Line, NO_FIT } from './line';
import { nudgeEndpoints } from './nudge';
import { placeTexels, projectTexels } from './places';
import { acrossOf } from './scatter';
import { rateSeeds, reuseBestIndices, sowNextSeed, sowSeed } from './seeds';

/** What to try on each line. */
@unmanaged
export class Plan {
  /** Seeds are taken in order from this one. Lines have been fitted before unless it is 0. */
  firstSeed: i32;
  /** Of this many seeds, the likeliest few are tried. A batch has room to rate `MAX_RATINGS`. */
  seeds: i32;
  trials: i32;
  /** Then the best indices get their endpoints by trial, this many times. */
  nudges: i32;
}

function waitingList(format: LineFormat, pairCount: i32): usize {
  return changetype<usize>(format) + offsetof<LineFormat>('waiting') + (pairCount - 1) * 4;
}

export function queueLine(line: Line): void {
  const list = waitingList(line.format, (line.subset.count + 1) >> 1);
  line.next = load<usize>(list);
  store<Line>(list, line);
}

function startFits(channelCount: i32): void {
  measureGroup(channelCount);
  findAxes(channelCount, 1);
  for (let index = 0; index < batchCount; index++) {
    const batch = batchAt(index);
    batch.error = i32x4.splat(NO_FIT);
    batch.across = acrossOf(scatterAt(index));
    projectTexels(batch, scatterAt(index), channelCount);
  }
  for (let index = 0; index < batchCount; index++) placeTexels(batchAt(index));
  for (let index = 0; index < batchCount; index++) storePlaces(batchAt(index));
}

/** From weights to endpoints, and from those to indices. */
function runTrial(format: LineFormat, nudged: bool): void {
  for (let index = 0; index < batchCount; index++) sumWeights(batchAt(index), format.channelCount);
  for (let index = 0; index < batchCount; index++) solveEndpoints(batchAt(index), format.channelCount);
  for (let index = 0; index < batchCount; index++) {
    if (nudged) nudgeEndpoints(batchAt(index), format);
    else roundEndpoints(batchAt(index), format);
  }
  for (let index = 0; index < batchCount; index++) drawLine(batchAt(index), format);
  for (let index = 0; index < batchCount; index++) assignIndices(batchAt(index), format);
}

function trySeeds(format: LineFormat, plan: Plan): void {
  const rated = plan.seeds > plan.trials;
  for (let trial = 0; trial < plan.trials; trial++) {
    for (let index = 0; index < batchCount; index++) {
      if (rated && trial === 0) rateSeeds(batchAt(index), format, plan.firstSeed, plan.seeds);
      if (rated) sowNextSeed(batchAt(index), format, plan.seeds);
      else sowSeed(batchAt(index), format, plan.firstSeed + trial);
    }
    runTrial(format, false);
  }
}

function fitGroup(format: LineFormat, plan: Plan): void {
  loadGroup(format.channelCount);
  if (plan.firstSeed === 0) startFits(format.channelCount);
  else for (let index = 0; index < batchCount; index++) loadFits(batchAt(index));
  trySeeds(format, plan);
  for (let round = 0; round < plan.nudges; round++) {
    for (let index = 0; index < batchCount; index++) reuseBestIndices(batchAt(index), format);
    runTrial(format, true);
  }
  for (let index = 0; index < batchCount; index++) storeFits(batchAt(index));
}

/** Fits every line that waits. */
export function fitLines(plan: Plan): void {
  for (let at = FORMATS; at < formatsEnd; at += FORMAT_BYTES) {
    const format = changetype<LineFormat>(at);
    if (!v128.any_true(v128.or(format.waiting, format.moreWaiting))) continue;
    for (let pairCount = 8; pairCount > 0; pairCount--) {
      for (let line = load<usize>(waitingList(format, pairCount)); line; line = changetype<Line>(line).next) {
        if (addToGroup(changetype<Line>(line))) fitGroup(format, plan);
      }
    }
    fitGroup(format, plan);
    format.waiting = format.moreWaiting = i32x4.splat(0);
  }
}
