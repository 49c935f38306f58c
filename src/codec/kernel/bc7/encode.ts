// The BC7 search: estimate every candidate, fit the few that may win, and refine the best of those.
import { NO_FIT } from '../line/line';
import { findAxis, measureSubset, Subset, SUBSET_BYTES } from '../line/subset';
import { AlphaUse, Quality } from '../options';
import { planeBytes, RGB, RGBA } from '../texels';
import { Candidate, CANDIDATE_BYTES, ExtraFormat } from './candidate';
import { effort, MAX_TRIES, setEffort } from './effort';
import { queuePartitions, queueSingleSubsets } from './estimates';
import { fitCandidate, refineCandidate, startSeparate, startSubsets, startWhole } from './fit';
import { packCandidate } from './pack';
import { ALL_TEXELS } from './partitions';
import { clearQueue, dropNext, nextEstimate, nextMode, nextShape } from './queue';
import { measurePartitions, projectToPlane } from './ranking';

const whole = changetype<Subset>(memory.data(SUBSET_BYTES, 16));
const CANDIDATES = memory.data(MAX_TRIES * CANDIDATE_BYTES, 16);

/** A run starts as if one block had this error. */
const FIRST_ERROR: f32 = 37;

let runError: f32 = 0;

// The state of one block's search.
let typicalError: f32 = 0;
let channels = RGB;
let mode6Format = 6;
let tries = 0;
let fittedEnd = CANDIDATES;
let best = changetype<Candidate>(CANDIDATES);
let bestError = NO_FIT;

function keepIfBest(candidate: Candidate): void {
  if (candidate.error >= bestError) return;
  bestError = candidate.error;
  best = candidate;
}

function tryCandidate(mode: i32, shape: i32): void {
  const candidate = changetype<Candidate>(fittedEnd);
  candidate.mode = mode;
  candidate.shape = shape;
  if (mode === 6) startWhole(candidate, whole, mode6Format);
  else if (mode === 4 || mode === 5) startSeparate(candidate, whole, channels);
  else if (startSubsets(candidate, channels) * effort.recheckTrust > <f32>bestError) return;
  fitCandidate(candidate);
  fittedEnd += CANDIDATE_BYTES;
  keepIfBest(candidate);
}

function nextMayWin(): bool {
  const trust = effort.trust + effort.trustStep * <f32>tries;
  return nextEstimate() * trust + typicalError * effort.gainShare < <f32>bestError;
}

function tryQueued(maxTries: i32): void {
  while (tries < maxTries && nextMayWin()) {
    tryCandidate(nextMode(), nextShape());
    if (++tries < effort.maxTries) dropNext();
  }
}

function queueSplits(opaque: bool): void {
  const error = tries > 0 ? <f32>bestError : nextEstimate();
  const floor = opaque ? effort.splitError : effort.alphaSplitError;
  if (error <= floor + typicalError * (opaque ? effort.splitShare : effort.alphaSplitShare)) return;
  const offPlane = projectToPlane(whole);
  const pairs = effort.twoSubsetPartitions;
  measurePartitions(2, pairs);
  queuePartitions(opaque ? 3 : 7, pairs, offPlane);
  if (!opaque) return;
  queuePartitions(1, pairs, offPlane);
  const triples = effort.threeSubsetPartitions;
  if (triples === 0 || min(error, nextEstimate()) <= effort.threeSubsetError + typicalError * effort.threeSubsetShare)
    return;
  measurePartitions(3, triples);
  queuePartitions(0, 16, offPlane);
  queuePartitions(2, triples, offPlane);
}

function refineLeaders(): void {
  const limit = <f32>bestError * effort.rivalRatio + effort.rivalMargin;
  for (let at = CANDIDATES; at < fittedEnd && bestError > 0; at += CANDIDATE_BYTES) {
    const candidate = changetype<Candidate>(at);
    if (<f32>candidate.error > limit) continue;
    refineCandidate(candidate, typicalError);
    keepIfBest(candidate);
  }
}

/** A block's bytes depend on the blocks before it in its run and on nothing else, so any thread gives the same. */
export function startBc7Run(quality: Quality): void {
  setEffort(quality);
  runError = FIRST_ERROR;
}

/** Encodes the loaded texels, which are block number `position` of the run. */
export function encodeBc7(block: usize, alphaUse: AlphaUse, position: i32): void {
  const opaque = !v128.any_true(v128.not(planeBytes(3)));
  typicalError = runError / <f32>(position + 1);
  channels = opaque ? RGB : RGBA;
  mode6Format = opaque && alphaUse === AlphaUse.Coverage ? ExtraFormat.Mode6Opaque : 6;
  tries = 0;
  fittedEnd = CANDIDATES;
  bestError = NO_FIT;

  // Of the modes that suit an opaque block, only mode 6 can miss an alpha of 255.
  measureSubset(whole, ALL_TEXELS, alphaUse === AlphaUse.Data ? RGBA : channels);
  findAxis(whole);
  clearQueue();
  queueSingleSubsets(whole, mode6Format, opaque);
  if (nextEstimate() < effort.earlyFitError) tryQueued(effort.maxTries / 2);
  queueSplits(opaque);
  tryQueued(effort.maxTries);
  if (effort.seeds > 0) refineLeaders();
  runError += <f32>bestError;
  packCandidate(block, best);
}
