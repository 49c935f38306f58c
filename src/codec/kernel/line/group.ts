// The batches being worked on. Each step runs for all of them before the next starts: one batch's steps are a chain of
// long latencies, and the processor can only overlap work that is close in the order of the program.
import { Batch, BATCH_BYTES, lineIn, loadTexels, putLine } from './batch';
import { Line } from './line';
import { guessAxis, improveAxis, measureScatter, Scatter } from './scatter';

/** Few enough to stay in the first-level cache. */
const MAX_BATCHES = 4;

const BATCHES = memory.data(MAX_BATCHES * BATCH_BYTES, 64);
const SCATTERS = memory.data(MAX_BATCHES * offsetof<Scatter>(), 64);

let lineCount = 0;
export let batchCount = 0;

export function batchAt(index: i32): Batch {
  return changetype<Batch>(BATCHES + index * BATCH_BYTES);
}

export function scatterAt(index: i32): Scatter {
  return changetype<Scatter>(SCATTERS + index * offsetof<Scatter>());
}

/** Lines must come with the most pairs first. Returns whether the group is now full. */
export function addToGroup(line: Line): bool {
  putLine(batchAt(lineCount >> 2), lineCount & 3, line);
  return ++lineCount === 4 * MAX_BATCHES;
}

/** Finds the main axes of the measured group, in this many steps of power iteration. */
export function findAxes(channelCount: i32, steps: i32): void {
  for (let index = 0; index < batchCount; index++) guessAxis(scatterAt(index), channelCount);
  for (let step = 0; step < steps; step++) {
    for (let index = 0; index < batchCount; index++) improveAxis(scatterAt(index), channelCount);
  }
}

/** Loads the texels of the lines that were added, if any. The next line starts a new group. */
export function loadGroup(channelCount: i32): void {
  // Spare lanes repeat the first line of their batch.
  while (lineCount & 3) addToGroup(lineIn(batchAt(lineCount >> 2), 0));
  batchCount = lineCount >> 2;
  lineCount = 0;
  for (let index = 0; index < batchCount; index++) loadTexels(batchAt(index), channelCount);
}

export function measureGroup(channelCount: i32): void {
  for (let index = 0; index < batchCount; index++) measureScatter(scatterAt(index), batchAt(index), channelCount);
}
