import { firstInt, mulAdd, sumInts, toFloats } from '../lanes';
import { joinEndpoints, snapEven, solveEndpoints } from '../line/endpoints';
import { refineLine } from '../line/fit';
import { assignIndices, seedIndices } from '../line/indices';
import { NO_FIT, startLine } from '../line/line';
import { copySubset, findAxis, measureSubset, Subset, SUBSET_BYTES } from '../line/subset';
import { AlphaUse, Quality } from '../options';
import { lowerPlane, RGB, RGBA, upperPlane } from '../texels';
import { Candidate, CANDIDATE_BYTES, ExtraFormat, formatOf, lineOf } from './candidate';
import { SWAPPED_INDICES, separateChannelOf } from './modes';
import { packCandidate, packSolid } from './pack';
import { ALL_TEXELS, membersOf } from './partitions';
import { measurePartitions, nextKey, projectToPlane, scorePartitions } from './ranking';

const SUBSETS = memory.data(512 * SUBSET_BYTES, 16);
let best = changetype<Candidate>(memory.data(CANDIDATE_BYTES, 16));
let trial = changetype<Candidate>(memory.data(CANDIDATE_BYTES, 16));
let nextSubset: usize = 0;

function newSubset(): Subset {
  nextSubset += SUBSET_BYTES;
  return changetype<Subset>(nextSubset - SUBSET_BYTES);
}

function attempt(mode: i32, shape: i32, lineCount: i32): void {
  const candidate = trial;
  candidate.mode = mode;
  candidate.shape = shape;
  candidate.lineCount = lineCount;
  let error = 0;
  for (let index = 0; index < lineCount; index++) seedIndices(lineOf(candidate, index), 0, 0);
  for (let index = 0; index < lineCount; index++) solveEndpoints(lineOf(candidate, index));
  for (let index = 0; index < lineCount; index++) assignIndices(lineOf(candidate, index));
  for (let index = 0; index < lineCount; index++) error += lineOf(candidate, index).error;
  candidate.error = error;
  if (error >= best.error) return;
  trial = best;
  best = candidate;
}

function tryPartitions(
  subsetCount: i32,
  mode: i32,
  partitionCount: i32,
  tries: i32,
  alongLoss: f32,
  channels: i32,
): void {
  scorePartitions(partitionCount, alongLoss);
  for (let key = -1; tries > 0 && best.error > 0; tries--) {
    key = nextKey(partitionCount, key + 1);
    for (let index = 0; index < subsetCount; index++) {
      const subset = newSubset();
      measureSubset(subset, membersOf(subsetCount, key & 63, index), channels);
      findAxis(subset);
      startLine(lineOf(trial, index), subset, formatOf(mode));
    }
    attempt(mode, key & 63, subsetCount);
  }
}

/** Mode 5 stores any one colour exactly. */
export function encodeSolidBc7(block: usize, texel: u32): void {
  const color = toFloats(i32x4.extend_low_i16x8_u(i16x8.extend_low_i8x16_u(i32x4.splat(texel))));
  const low = snapEven(color, formatOf(5));
  const high = snapEven(mulAdd(f32x4.sub(color, low), f32x4.splat(64.0 / 21), low), formatOf(5));
  packSolid(block, joinEndpoints(low, high), texel >> 24);
}

export function encodeBc7(block: usize, quality: Quality, alphaUse: AlphaUse): void {
  const gaps = i32x4.extadd_pairwise_i16x8_s(i16x8.sub(i16x8.splat(510), i16x8.add(upperPlane(3), lowerPlane(3))));
  const opaque = firstInt(sumInts(gaps)) === 0;
  const channels = opaque ? RGB : RGBA;
  nextSubset = SUBSETS;
  best.error = NO_FIT;
  const whole = newSubset();
  measureSubset(whole, ALL_TEXELS, channels);
  findAxis(whole);
  startLine(lineOf(trial, 0), whole, formatOf(opaque && alphaUse !== AlphaUse.Ignored ? ExtraFormat.Mode6Opaque : 6));
  attempt(6, 0, 1);
  for (let variant = opaque ? 1 : 0; variant < 4 && best.error > 0; variant++) {
    const color = newSubset();
    const separate = newSubset();
    copySubset(color, whole, channels & ~(1 << separateChannelOf(variant)));
    copySubset(separate, whole, 1 << separateChannelOf(variant));
    findAxis(color);
    findAxis(separate);
    if (color.across > <f32>best.error) continue;
    startLine(lineOf(trial, 0), color, formatOf(5));
    startLine(lineOf(trial, 1), separate, formatOf(ExtraFormat.Mode5Separate));
    attempt(5, variant, 2);
    startLine(lineOf(trial, 0), color, formatOf(4));
    startLine(lineOf(trial, 1), separate, formatOf(ExtraFormat.Mode4Separate));
    attempt(4, variant, 2);
    startLine(lineOf(trial, 0), color, formatOf(ExtraFormat.Mode4SwappedColor));
    startLine(lineOf(trial, 1), separate, formatOf(ExtraFormat.Mode4SwappedSeparate));
    attempt(4, variant | SWAPPED_INDICES, 2);
  }
  const tries = quality === Quality.Best ? 16 : quality + 1;
  projectToPlane(whole);
  measurePartitions(2, 64);
  if (opaque) tryPartitions(2, 1, 64, tries, 0.02, channels);
  tryPartitions(2, opaque ? 3 : 7, 64, tries, 0.08, channels);
  if (opaque && quality === Quality.Best) {
    measurePartitions(3, 64);
    tryPartitions(3, 0, 16, 4, 0.02, channels);
    tryPartitions(3, 2, 64, 8, 0.08, channels);
  }
  for (let index = 0; index < best.lineCount; index++) refineLine(lineOf(best, index), 2);
  packCandidate(block, best, opaque);
}
