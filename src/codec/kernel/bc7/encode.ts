// The BC7 search: estimate every candidate, fit the few that may win, and refine the best of those.
// Each quality is one more pass that carries on from the last, so a higher quality is never worse on any block.
import { NO_FIT } from '../line/line';
import { findAxis, measureSubset, Subset, SUBSET_BYTES } from '../line/subset';
import { AlphaUse, Quality } from '../options';
import { planeBytes, RGB, RGBA } from '../texels';
import { Candidate, CANDIDATE_BYTES, ExtraFormat } from './candidate';
import { Effort, effortOf, MAX_FITS } from './effort';
import { queuePartitions, queueSingleSubsets, startSplitEstimates } from './estimates';
import { fitCandidate, refineCandidate, removableErrorOf, startSeparate, startSubsets, startWhole } from './fit';
import { packCandidate } from './pack';
import { ALL_TEXELS } from './partitions';
import { clearQueue, dropNext, favourMode, nextEstimate, nextMode, nextShape, requeueNext } from './queue';
import { measurePartitions } from './ranking';

const whole = changetype<Subset>(memory.data(SUBSET_BYTES, 16));
const CANDIDATES = memory.data(MAX_FITS * CANDIDATE_BYTES, 16);

/** For each pass, the sum of the errors that it has left in this run. A run starts as if one block had FIRST_ERROR. */
const RUN_ERRORS = memory.data(16, 16);
const FIRST_ERROR: f32 = 37;

// The state of one block's search.
let typicalError: f32 = 0;
let channels = RGB;
let mode6Format = 6;
let tries = 0;
let fittedModes = 0;
let rankedPairs = 0;
let rankedTriples = 0;
let fittedEnd = CANDIDATES;
let best = changetype<Candidate>(CANDIDATES);
let bestError = NO_FIT;

function keepIfBest(candidate: Candidate): void {
  if (candidate.error >= bestError) return;
  bestError = candidate.error;
  best = candidate;
}

function mayWin(estimate: f32, effort: Effort): bool {
  const trust = effort.trust + effort.trustStep * <f32>tries;
  return estimate * trust + typicalError * effort.gainShare < <f32>bestError;
}

function tryNext(effort: Effort): void {
  const candidate = changetype<Candidate>(fittedEnd);
  const mode = nextMode();
  candidate.mode = mode;
  candidate.shape = nextShape();
  if (mode === 6) {
    startWhole(candidate, whole, mode6Format);
  } else if (mode === 4 || mode === 5) {
    startSeparate(candidate, whole, channels);
  } else {
    const estimate = startSubsets(candidate, channels);
    if (!mayWin(estimate, effort)) return requeueNext(estimate);
  }
  fitCandidate(candidate);
  fittedEnd += CANDIDATE_BYTES;
  fittedModes |= 1 << mode;
  keepIfBest(candidate);
  dropNext();
}

function tryQueued(effort: Effort): void {
  for (; tries < effort.maxTries && mayWin(nextEstimate(), effort); tries++) tryNext(effort);
}

/** One mode's partitions can crowd out the rest. Only the last pass may do this: it leaves the queue out of order. */
function tryOutsiders(effort: Effort): void {
  for (let mode = 0; mode < 8; mode++) {
    if (fittedModes & (1 << mode)) continue;
    favourMode(mode);
    if (nextEstimate() < <f32>bestError * effort.outsiderRatio) tryNext(effort);
  }
}

function queueTwoSubsets(error: f32, effort: Effort): void {
  const end = effort.twoSubsetPartitions;
  // In an image that is all but lossless, even small errors stand out.
  const floor = channels === RGB ? min(effort.splitError, 2 * typicalError) : effort.alphaSplitError;
  if (rankedPairs >= end || error <= floor + typicalError * effort.splitShare) return;
  if (rankedPairs === 0) startSplitEstimates(whole);
  measurePartitions(2, rankedPairs, end);
  queuePartitions(channels === RGB ? 3 : 7, rankedPairs, end);
  if (channels === RGB) queuePartitions(1, rankedPairs, end);
  rankedPairs = end;
}

function queueThreeSubsets(effort: Effort): void {
  const end = effort.threeSubsetPartitions;
  if (rankedTriples >= end || rankedPairs === 0 || channels !== RGB) return;
  if (<f32>bestError <= effort.threeSubsetError + typicalError * effort.threeSubsetShare) return;
  measurePartitions(3, rankedTriples, end);
  if (rankedTriples === 0) queuePartitions(0, 0, 16);
  queuePartitions(2, rankedTriples, end);
  rankedTriples = end;
}

function refineLeaders(effort: Effort): void {
  const limit = <f32>bestError + effort.rivalMargin;
  for (let at = CANDIDATES; at < fittedEnd && bestError > 0; at += CANDIDATE_BYTES) {
    const candidate = changetype<Candidate>(at);
    if (<f32>candidate.error - removableErrorOf(candidate) * effort.rivalHope > limit) continue;
    refineCandidate(candidate, effort, typicalError);
    keepIfBest(candidate);
  }
}

function searchPass(effort: Effort): void {
  if (tries === 0) {
    // Until something is fitted, the best estimate stands in for the error.
    queueTwoSubsets(nextEstimate(), effort);
    tryNext(effort);
    tries = 1;
  }
  queueTwoSubsets(<f32>bestError, effort);
  queueThreeSubsets(effort);
  tryQueued(effort);
  if (effort.outsiderRatio > 0) tryOutsiders(effort);
  if (effort.seeds > 0) refineLeaders(effort);
}

/** A block's bytes depend on the blocks before it in its run and on nothing else, so any thread gives the same. */
export function startBc7Run(): void {
  v128.store(RUN_ERRORS, f32x4.splat(FIRST_ERROR));
}

/** Encodes the loaded texels, which are block number `position` of the run. */
export function encodeBc7(block: usize, quality: Quality, alphaUse: AlphaUse, position: i32): void {
  const opaque = !v128.any_true(v128.not(planeBytes(3)));
  channels = opaque ? RGB : RGBA;
  mode6Format = opaque && alphaUse === AlphaUse.Coverage ? ExtraFormat.Mode6Opaque : 6;
  tries = fittedModes = rankedPairs = rankedTriples = 0;
  fittedEnd = CANDIDATES;
  bestError = NO_FIT;

  // Of the modes that suit an opaque block, only mode 6 can miss an alpha of 255.
  measureSubset(whole, ALL_TEXELS, alphaUse === AlphaUse.Data ? RGBA : channels);
  findAxis(whole);
  clearQueue();
  queueSingleSubsets(whole, mode6Format, opaque);
  for (let pass = Quality.Fast; pass <= quality && bestError > 0; pass++) {
    const effort = effortOf(pass);
    const runError = load<f32>(RUN_ERRORS + pass * 4);
    typicalError = min(runError / <f32>(position + 1), effort.typicalLimit) * (opaque ? 1 : effort.alphaScale);
    searchPass(effort);
    store<f32>(RUN_ERRORS + pass * 4, runError + <f32>bestError);
  }
  packCandidate(block, best);
}
