// Learns where the light of one cell comes from, so that more rays go there: windows, sunlit floor, the ceiling over a
// lamp. It is a histogram over the square that maps to the hemisphere, after Jensen, "Importance Driven Path Tracing
// using the Photon Map" (1995).
import { pick, rest } from './emitters';

const SIDE = 16;
const BINS = SIDE * SIDE;
/** The most of the rays that follow the histogram. The others find what it has missed. */
const MOST_GUIDED: f32 = 0.7;

// In the guide's memory, floats: for each bin its light and its rays; and the chances, summed along each row and down.
const SUMS = 0;
const COUNTS = 4 * BINS;
const IN_ROWS = 8 * BINS;
const OF_ROWS = 12 * BINS;
export const GUIDE_BYTES: usize = OF_ROWS + 4 * SIDE;

let guide: usize = 0;
let lessons: f32 = 0;

export function startGuide(room: usize): void {
  guide = room;
  lessons = 0;
  memory.fill(guide, 0, IN_ROWS);
}

export function teach(x: f32, y: f32, light: f32): void {
  const bin = guide + (<i32>(y * <f32>SIDE) * SIDE + <i32>(x * <f32>SIDE)) * 4;
  store<f32>(bin, load<f32>(bin, SUMS) + light, SUMS);
  store<f32>(bin, load<f32>(bin, COUNTS) + 1, COUNTS);
  lessons += 1;
}

/** With its neighbours, which count for more where it has had few rays. */
function meanOf(column: i32, row: i32): f32 {
  let light: f32 = 0;
  let rays: f32 = 1e-3;
  for (let y = max(row - 1, 0); y <= min(row + 1, SIDE - 1); y++) {
    for (let x = max(column - 1, 0); x <= min(column + 1, SIDE - 1); x++) {
      const weight: f32 = x === column && y === row ? 1 : 0.08;
      light += weight * load<f32>(guide + (y * SIDE + x) * 4, SUMS);
      rays += weight * load<f32>(guide + (y * SIDE + x) * 4, COUNTS);
    }
  }
  return light / rays;
}

/** Later rays follow all that it has been taught. Returns the mean of that light. */
export function settleGuide(): f32 {
  let total: f32 = 0;
  for (let bin = 0; bin < BINS; bin++) {
    const mean = meanOf(bin % SIDE, bin / SIDE);
    store<f32>(guide + bin * 4, mean, IN_ROWS);
    total += mean;
  }
  const guided: f32 = total > 1e-20 ? (MOST_GUIDED * lessons) / (lessons + <f32>BINS) : 0;
  let above: f32 = 0;
  for (let row = 0; row < SIDE; row++) {
    let sum: f32 = 0;
    for (let bin = guide + row * SIDE * 4; bin < guide + (row + 1) * SIDE * 4; bin += 4) {
      sum += (1 - guided) / <f32>BINS + (guided > 0 ? (guided * load<f32>(bin, IN_ROWS)) / total : 0);
      store<f32>(bin, sum, IN_ROWS);
    }
    above += sum;
    store<f32>(guide + row * 4, above, OF_ROWS);
  }
  return total / <f32>BINS;
}

// The point of the square that `steer` chose.
export let steeredX: f32 = 0;
export let steeredY: f32 = 0;

/** Moves a point of the unit square toward the light. Returns the weight that makes up for it. */
export function steer(x: f32, y: f32): f32 {
  const row = pick(guide + OF_ROWS, SIDE, y);
  steeredY = (<f32>row + rest * 0.9999) / <f32>SIDE;
  const sums = guide + IN_ROWS + row * SIDE * 4;
  const column = pick(sums, SIDE, x * load<f32>(sums + (SIDE - 1) * 4));
  steeredX = (<f32>column + rest * 0.9999) / <f32>SIDE;
  const chance = load<f32>(sums + column * 4) - (column ? load<f32>(sums + column * 4 - 4) : 0);
  return 1 / (chance * <f32>BINS);
}
