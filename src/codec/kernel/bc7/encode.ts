// The BC7 search: estimate every candidate, fit the few that may win, and refine the best of those.
// Each step runs for all blocks of the run, so that `fitLines` has many lines to put in its lanes.
// A higher quality only adds passes, which carry on from the last, so it is never worse on any block.
import { fitLines, Plan, queueLine } from '../line/fit';
import { addToGroup } from '../line/group';
import { NO_FIT } from '../line/line';
import { WHOLE_BLOCK } from '../line/subset';
import { AlphaUse, Quality } from '../options';
import { RUN_LENGTH } from '../run';
import { isSolid, planeOf, RGBA, splitPlanes } from '../texels';
import { Block, BLOCK_BYTES, planesOf, wholeOf } from './block';
import { Candidate, endOf, lineOf, MAX_CANDIDATE_BYTES, scoreCandidate, startCandidate } from './candidate';
import {
  Effort,
  effortOf,
  fadeOf,
  hopeOf,
  LEAST_TYPICAL_ERROR,
  MAX_TRIES,
  passCountOf,
  SPLIT_ERROR_SHARE,
} from './effort';
import { estimateGroup } from './estimates';
import { packCandidate } from './pack';
import { pick, picked, takePicked } from './picks';
import { clearQueue, dropNext, estimateOf, modeOfKey } from './queue';
import { rankPartitions } from './ranking';
import { encodeSolidBc7 } from './solid';

const BLOCKS = memory.data(RUN_LENGTH * BLOCK_BYTES, 64);
const CANDIDATES = memory.data(RUN_LENGTH * MAX_TRIES * MAX_CANDIDATE_BYTES, 64);

const plan = changetype<Plan>(memory.data(offsetof<Plan>(), 4));

let blockCount = 0;
let candidatesEnd = CANDIDATES;
let typicalError: f32 = 0;

function blockAt(index: i32): Block {
  return changetype<Block>(BLOCKS + index * BLOCK_BYTES);
}

/** Ranks partitions for the blocks whose error is worth it. */
function rankBlocks(effort: Effort): void {
  const share = typicalError * effort.splitShare;
  const opaqueFloor = min(effort.splitError, typicalError * SPLIT_ERROR_SHARE) + share;
  const alphaFloor = effort.alphaSplitError + share;
  for (let index = 0; index < blockCount; index++) {
    const block = blockAt(index);
    pick(0, block, block.expected > select(opaqueFloor, alphaFloor, block.opaque));
  }
  const threeSubsetFloor = effort.threeSubsetError + typicalError * effort.threeSubsetShare;
  const endOfTwo = effort.twoSubsetPartitions;
  const count = takePicked(0);
  for (let index = 0; index < count; index++) {
    const block = picked<Block>(0, index);
    const endOfThree = block.opaque && block.expected > threeSubsetFloor ? effort.threeSubsetPartitions : 0;
    if (<i32>block.rankedOfTwo < endOfTwo || <i32>block.rankedOfThree < endOfThree) {
      rankPartitions(block, endOfTwo, endOfThree);
    }
  }
}

/** Lists the block under the mode of its next candidate, if that may win. */
function offerNext(block: Block, effort: Effort): void {
  const trust = effort.trust + effort.trustStep * <f32>block.tries;
  const mayWin = estimateOf(block.next) * trust + typicalError * effort.gainShare < block.error;
  pick(modeOfKey(block.next), block, select(mayWin, false, <i32>block.tries < effort.maxTries));
}

/** Starts the offered candidates. In the order of their modes, the branches on a candidate's mode are predictable. */
function startOffered(alphaUse: AlphaUse): void {
  for (let mode = 0; mode < 8; mode++) {
    const count = takePicked(mode);
    for (let index = 0; index < count; index++) {
      const candidate = changetype<Candidate>(candidatesEnd);
      startCandidate(candidate, picked<Block>(mode, index), alphaUse);
      candidatesEnd = endOf(candidate);
    }
  }
}

/** In rounds of one candidate for each block that may still gain. */
function tryCandidates(effort: Effort, alphaUse: AlphaUse): void {
  plan.firstSeed = plan.nudges = 0;
  plan.trials = 1;
  plan.seeds = effort.firstSeeds;
  for (let index = 0; index < blockCount; index++) offerNext(blockAt(index), effort);
  let at = candidatesEnd;
  for (startOffered(alphaUse); at < candidatesEnd; startOffered(alphaUse)) {
    fitLines(plan);
    for (; at < candidatesEnd; at = endOf(changetype<Candidate>(at))) {
      const candidate = changetype<Candidate>(at);
      scoreCandidate(candidate);
      candidate.block.tries++;
      dropNext(candidate.block, fadeOf(candidate.mode));
      offerNext(candidate.block, effort);
    }
  }
}

function refineLeaders(effort: Effort): void {
  plan.firstSeed = effort.firstSeed;
  plan.trials = effort.trials;
  plan.seeds = effort.seeds;
  plan.nudges = effort.nudges;
  if (plan.trials + plan.nudges === 0) return;
  for (let at = CANDIDATES; at < candidatesEnd; at = endOf(changetype<Candidate>(at))) {
    const candidate = changetype<Candidate>(at);
    const error = <f32>candidate.error;
    const hope = (error - candidate.across) * (effort.baseHope + effort.rivalHope * hopeOf(candidate.mode));
    pick(0, candidate, error - hope + typicalError * effort.rivalShare < candidate.block.error);
  }
  const count = takePicked(0);
  for (let index = 0; index < count; index++) {
    const candidate = picked<Candidate>(0, index);
    for (let number = 0; number < candidate.lineCount; number++) {
      const line = lineOf(candidate, number);
      if (<f32>line.error - line.across > typicalError * effort.lineShare) queueLine(line);
    }
  }
  fitLines(plan);
  for (let index = 0; index < count; index++) scoreCandidate(picked<Candidate>(0, index));
}

function packWinners(): void {
  for (let at = CANDIDATES; at < candidatesEnd; at = endOf(changetype<Candidate>(at))) {
    pick(0, at, changetype<Candidate>(at).block.best === at);
  }
  const count = takePicked(0);
  for (let index = 0; index < count; index++) packCandidate(picked<Candidate>(0, index));
}

/** A solid block is encoded at once. Any other waits for `finishBc7`. */
export function queueBc7(output: usize, texels: usize): void {
  if (isSolid(texels)) return encodeSolidBc7(output, load<u32>(texels));
  const block = blockAt(blockCount++);
  splitPlanes(planesOf(block), texels);
  block.texels = texels;
  block.output = output;
  block.opaque = !v128.any_true(v128.not(planeOf(planesOf(block), 3)));
  block.rankedOfTwo = block.rankedOfThree = block.tries = 0;
  block.error = <f32>NO_FIT;
  clearQueue(block);
  const whole = wholeOf(block);
  whole.planes = planesOf(block);
  whole.subset = WHOLE_BLOCK;
  whole.channels = RGBA;
}

/** Encodes the blocks that wait. Their bytes depend on their run, of `runLength` blocks, and on nothing else. */
export function finishBc7(runLength: i32, quality: Quality, alphaUse: AlphaUse): void {
  for (let index = 0; index < blockCount; index++) {
    if (addToGroup(wholeOf(blockAt(index))) || index === blockCount - 1) estimateGroup(alphaUse);
  }
  for (let pass = 0; pass < passCountOf(quality); pass++) {
    const effort = effortOf(pass);
    let sum: f32 = 0;
    for (let index = 0; index < blockCount; index++) sum += blockAt(index).expected;
    typicalError = min(sum / <f32>runLength + LEAST_TYPICAL_ERROR, effort.typicalLimit);
    rankBlocks(effort);
    tryCandidates(effort, alphaUse);
    refineLeaders(effort);
  }
  packWinners();
  blockCount = 0;
  candidatesEnd = CANDIDATES;
}
