// Predicts each candidate's error from the block's statistics, without fitting it.
import { firstFloat, mulAdd, square, sumFloats, swapHalves } from '../lanes';
import { PBits } from '../line/line';
import { diagonalOf, Subset } from '../line/subset';
import { countPatches, hasTwoColors } from '../texels';
import { ExtraFormat } from './candidate';
import { modeOf, SWAPPED_INDICES } from './modes';
import { commitKeys, labelOf, queueEnd, toKeys } from './queue';
import { GAPS, projectToPlane, TRACES } from './ranking';

/** A line's error is about the sum of three terms, with these factors. */
@unmanaged
class ErrorModel {
  /** Times the scatter off the axis, which no index reaches. */
  across: f32;
  /** Times the scatter along the axis, for the steps between indices. */
  along: f32;
  /** Times the channels that vary, for the rounding of endpoints. */
  rounding: f32;
}

/** For each line format. Fitted for the best choices rather than the closest estimates: see docs/encoders.md. */
// prettier-ignore
const MODELS = memory.data<f32>([
  1.71, 0.0044, 41, // Mode 0
  1.36, 0.0043, 10, // Mode 1
  1.78, 0.01, 45, // Mode 2
  1.34, 0.076, 2.9, // Mode 3
  1.37, 0.16, 27, // Mode 4
  1.36, 0.18, 1.8, // Mode 5
  1.04, 0.0017, 0.8, // Mode 6
  1.83, 0.0062, 45, // Mode 7
  1.35, 0.0059, 41, // Mode4SwappedColor
  0, 0.0032, 4.5, // Mode4Separate
  0, 0.056, 1.9, // Mode4SwappedSeparate
  0, 0.031, 0.13, // Mode5Separate
  1.2, 0.0017, 1.6, // Mode6Opaque
]);

/** The share of the scatter off the ranking's plane that subsets leave. */
const OFF_PLANE_SHARE: f32 = 0.55;
/** The share of the error along the axes that is expected where there may be just two colours a subset. */
const FEW_COLORS_SHARE: f32 = 0.02;

function modelOf(format: i32): ErrorModel {
  return changetype<ErrorModel>(MODELS + format * offsetof<ErrorModel>());
}

// What the estimates of one block have in common.
let activeChannels: f32 = 0;
let offPlane: f32 = 0;
let clashCount = 0;
let patchCount = 0;

/** How much each channel suffers from rounded endpoints, up to 1. One that hardly varies rounds well. */
function activityOf(variances: v128): v128 {
  return f32x4.pmin(mulAdd(variances, f32x4.splat(0.23), f32x4.splat(0.12)), f32x4.splat(1));
}

function lineErrors(format: i32, across: v128, along: v128, channels: v128): v128 {
  const model = modelOf(format);
  const scatter = mulAdd(across, f32x4.splat(model.across), f32x4.mul(along, f32x4.splat(model.along)));
  return mulAdd(channels, f32x4.splat(model.rounding), scatter);
}

function countChannels(test: v128, whole: Subset): i32 {
  return popcnt(i32x4.bitmask(v128.and(test, whole.lanes)));
}

/** One p-bit cannot give both 0 and 255, which packed maps often hold side by side: a channel is off by one step. */
function countClashes(whole: Subset, needsOddEndpoints: bool): i32 {
  const zeros = countChannels(f32x4.lt(whole.mean, f32x4.splat(0.3)), whole);
  return needsOddEndpoints ? zeros : min(zeros, countChannels(f32x4.gt(whole.mean, f32x4.splat(254.7)), whole));
}

function clashErrorOf(number: i32): f32 {
  const mode = modeOf(number);
  return mode.pBits === PBits.None ? 0 : <f32>(clashCount << (4 + 2 * (7 - mode.colorBits)));
}

/** A subset of two colours has them at its endpoints, with no steps between to miss. */
function alongFactorOf(mode: i32): f32 {
  return modelOf(mode).along * (patchCount <= 2 * <i32>modeOf(mode).subsetCount ? FEW_COLORS_SHARE : 1);
}

/** For a mode with partitions, from the scatter summed over all subsets. */
export function estimateError(mode: i32, across: f32, along: f32): f32 {
  const model = modelOf(mode);
  return across * model.across + along * alongFactorOf(mode) + activeChannels * model.rounding + clashErrorOf(mode);
}

function nextLanes(v: v128): v128 {
  return v128.shuffle<u32>(v, v, 1, 2, 3, 0);
}

/** In each channel's lane, the greatest eigenvalue of the scatter matrix of the other three: a, b and c. */
function alongWithoutEach(whole: Subset, variances: v128): v128 {
  const a = nextLanes(variances);
  const b = swapHalves(variances);
  const c = nextLanes(b);
  const ab = nextLanes(v128.shuffle<u32>(whole.green, whole.alpha, 0, 2, 6, 4));
  const bc = nextLanes(ab);
  const ac = v128.shuffle<u32>(whole.green, whole.red, 3, 6, 3, 6);
  const half = f32x4.mul(f32x4.add(f32x4.add(a, b), c), f32x4.splat(0.5));
  const minor = f32x4.sub(f32x4.mul(b, c), square(bc));
  const minors = f32x4.add(minor, f32x4.sub(f32x4.mul(a, f32x4.add(b, c)), mulAdd(ab, ab, square(ac))));
  const determinant = f32x4.sub(
    mulAdd(a, minor, f32x4.mul(f32x4.mul(ab, bc), f32x4.add(ac, ac))),
    mulAdd(b, square(ac), f32x4.mul(c, square(ab))),
  );
  // λ² − trace λ + minors − determinant / λ = 0. The last term is small, so its λ is taken as 0.7 trace.
  const product = f32x4.sub(minors, f32x4.div(determinant, mulAdd(half, f32x4.splat(1.4), f32x4.splat(1e-3))));
  return f32x4.add(half, f32x4.sqrt(f32x4.pmax(f32x4.sub(square(half), product), f32x4.splat(0))));
}

/** Queues mode 6 in `mode6Format`, and modes 4 and 5 with each channel as the separate one. */
export function queueSingleSubsets(whole: Subset, mode6Format: i32, opaque: bool): void {
  const variances = diagonalOf(whole);
  const activity = v128.and(activityOf(variances), whole.lanes);
  const channels = sumFloats(activity);
  activeChannels = firstFloat(channels);
  const others = f32x4.sub(channels, activity);
  const along = alongWithoutEach(whole, variances);
  const across = f32x4.abs(f32x4.sub(f32x4.sub(sumFloats(variances), variances), along));
  const none = f32x4.splat(0);
  const mode4 = f32x4.add(
    lineErrors(4, across, along, others),
    lineErrors(ExtraFormat.Mode4Separate, none, variances, activity),
  );
  const swapped = f32x4.add(
    lineErrors(ExtraFormat.Mode4SwappedColor, across, along, others),
    lineErrors(ExtraFormat.Mode4SwappedSeparate, none, variances, activity),
  );
  const mode5 = f32x4.add(
    lineErrors(5, across, along, others),
    lineErrors(ExtraFormat.Mode5Separate, none, variances, activity),
  );
  clashCount = countClashes(whole, false);
  const mode6Clash = f32x4.splat(16 * <f32>countClashes(whole, mode6Format === ExtraFormat.Mode6Opaque));
  // Two colours sit on the endpoints, with no steps between to miss. Only texels on one line need that test.
  const twoColors = whole.across < whole.along * 1e-5 && hasTwoColors();
  const wholeAlong = f32x4.splat(twoColors ? 0 : whole.along);
  const mode6 = f32x4.add(lineErrors(mode6Format, f32x4.splat(whole.across), wholeAlong, channels), mode6Clash);

  // A label of all ones makes an empty key: an opaque block has no use for a line in alpha.
  const rotations = i32x4.replace_lane(i32x4(1, 2, 3, 0), 3, opaque ? -1 : 0);
  const mode4Keys = toKeys(mode4, v128.or(rotations, labelOf(4, 0)));
  const swappedKeys = toKeys(swapped, v128.or(rotations, labelOf(4, SWAPPED_INDICES)));
  const mode5Keys = toKeys(mode5, v128.or(rotations, labelOf(5, 0)));
  const mode6Keys = toKeys(mode6, labelOf(6, 0));
  const at = queueEnd();
  v128.store(at, mode4Keys);
  v128.store(at, swappedKeys, 16);
  v128.store(at, mode5Keys, 32);
  v128.store(at, mode6Keys, 48);
  commitKeys(16, i32x4.min_u(i32x4.min_u(mode4Keys, swappedKeys), i32x4.min_u(mode5Keys, mode6Keys)));
}

/** Comes before the first partition of a block is measured. */
export function startSplitEstimates(whole: Subset): void {
  offPlane = projectToPlane(whole);
  patchCount = countPatches();
}

/** Queues the partitions from `first` to `end`, which `measurePartitions` has just measured. */
export function queuePartitions(mode: i32, first: i32, end: i32): void {
  const model = modelOf(mode);
  const traceFactor = f32x4.splat((alongFactorOf(mode) + model.across) / 2);
  const gapFactor = f32x4.splat((alongFactorOf(mode) - model.across) / 2);
  const base = f32x4.splat(estimateError(mode, offPlane * OFF_PLANE_SHARE, 0));
  const four = i32x4.splat(4);
  const at = queueEnd() - first * 4;
  let labels = i32x4.add(labelOf(mode, first), i32x4(0, 1, 2, 3));
  let least = i32x4.splat(-1);
  for (let group = <usize>first * 4; group < <usize>end * 4; group += 16) {
    const keys = toKeys(
      mulAdd(v128.load(group, TRACES), traceFactor, mulAdd(v128.load(group, GAPS), gapFactor, base)),
      labels,
    );
    v128.store(at + group, keys);
    least = i32x4.min_u(least, keys);
    labels = i32x4.add(labels, four);
  }
  commitKeys(end - first, least);
}
