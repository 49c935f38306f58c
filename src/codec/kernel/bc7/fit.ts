// Turns a mode and a shape into lines, and fits them. Each step runs for all lines, so that their latencies overlap.
import { solveEndpoints } from '../line/endpoints';
import { nudgeLine, reseedLine, settleLine } from '../line/fit';
import { assignIndices } from '../line/indices';
import { startLine } from '../line/line';
import { placeTexels } from '../line/places';
import { seedIndices } from '../line/seeds';
import { copySubset, findAxis, measureSubset, Subset } from '../line/subset';
import { Candidate, ExtraFormat, formatOf, lineOf, subsetOf } from './candidate';
import { Effort } from './effort';
import { estimateError } from './estimates';
import { modeOf, separateChannelOf, SWAPPED_INDICES } from './modes';
import { membersOf } from './partitions';

/** Mode 6. */
export function startWhole(candidate: Candidate, whole: Subset, format: i32): void {
  candidate.lineCount = 1;
  startLine(lineOf(candidate, 0), whole, formatOf(format));
}

/** Modes 4 and 5. */
export function startSeparate(candidate: Candidate, whole: Subset, channels: i32): void {
  const color = subsetOf(candidate, 0);
  const separate = subsetOf(candidate, 1);
  const channel = 1 << separateChannelOf(candidate.shape);
  copySubset(color, whole, channels & ~channel);
  copySubset(separate, whole, channel);
  findAxis(color);
  separate.axis = v128.and(separate.lanes, f32x4.splat(1));
  separate.across = 0;
  const swapped = (candidate.shape & SWAPPED_INDICES) !== 0;
  const plainFormat = candidate.mode === 4 ? ExtraFormat.Mode4Separate : ExtraFormat.Mode5Separate;
  candidate.lineCount = 2;
  startLine(lineOf(candidate, 0), color, formatOf(swapped ? ExtraFormat.Mode4SwappedColor : candidate.mode));
  startLine(lineOf(candidate, 1), separate, formatOf(swapped ? ExtraFormat.Mode4SwappedSeparate : plainFormat));
}

/** The modes with partitions. Returns a closer estimate than the ranking gave, from all channels. */
export function startSubsets(candidate: Candidate, channels: i32): f32 {
  const count = <i32>modeOf(candidate.mode).subsetCount;
  candidate.lineCount = count;
  for (let index = 0; index < count; index++) {
    measureSubset(subsetOf(candidate, index), membersOf(count, candidate.shape, index), channels);
  }
  let across: f32 = 0;
  let along: f32 = 0;
  for (let index = 0; index < count; index++) {
    const subset = subsetOf(candidate, index);
    findAxis(subset);
    across += subset.across;
    along += subset.along;
    startLine(lineOf(candidate, index), subset, formatOf(candidate.mode));
  }
  return estimateError(candidate.mode, across, along);
}

export function fitCandidate(candidate: Candidate): void {
  const count = candidate.lineCount;
  for (let index = 0; index < count; index++) placeTexels(lineOf(candidate, index).subset);
  for (let index = 0; index < count; index++) {
    const line = lineOf(candidate, index);
    line.endpoints = solveEndpoints(line, seedIndices(line, 0));
  }
  let error = 0;
  for (let index = 0; index < count; index++) {
    const line = lineOf(candidate, index);
    assignIndices(line, line.endpoints);
    error += line.error;
  }
  candidate.error = error;
}

/** The error beyond what lies off the axes, which no line can remove. */
export function removableErrorOf(candidate: Candidate): f32 {
  let error = <f32>candidate.error;
  for (let index = 0; index < candidate.lineCount; index++) error -= lineOf(candidate, index).subset.across;
  return max(error, 0);
}

/** Works on the lines that have enough error to lose. */
export function refineCandidate(candidate: Candidate, effort: Effort, typicalError: f32): void {
  let error = 0;
  for (let index = 0; index < candidate.lineCount; index++) {
    const line = lineOf(candidate, index);
    const across = line.subset.across;
    if (<f32>line.error - across > typicalError * effort.reseedShare + effort.reseedError) {
      reseedLine(line, effort.seeds, effort.screenedSeeds);
    }
    if (<f32>line.error - across > typicalError * effort.polishShare) {
      settleLine(line, effort.polishRounds);
      nudgeLine(line, effort.polishRounds);
    }
    error += line.error;
  }
  candidate.error = error;
}
