// Predicts each candidate's error from the block's statistics, without fitting it.
import { firstFloat, mulAdd, square, sumFloats, swapHalves } from '../lanes';
import { diagonalOf, Subset } from '../line/subset';
import { ExtraFormat } from './candidate';
import { effort } from './effort';
import { SWAPPED_INDICES } from './modes';
import { commitKeys, labelOf, queueEnd, toKeys } from './queue';
import { GAPS, TRACES } from './ranking';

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
  1.71, 0.0061, 30, // Mode 0
  1.36, 0.0043, 10, // Mode 1
  1.78, 0.014, 33, // Mode 2
  1.39, 0.055, 2.9, // Mode 3
  1.22, 0.16, 27, // Mode 4
  1.39, 0.23, 1.5, // Mode 5
  1.04, 0.0013, 0.8, // Mode 6
  1.71, 0.0062, 35, // Mode 7
  1.35, 0.0052, 41, // Mode4SwappedColor
  0, 0.0032, 7.4, // Mode4Separate
  0, 0.056, 1.9, // Mode4SwappedSeparate
  0, 0.031, 0.13, // Mode5Separate
  1.1, 0.0017, 1.6, // Mode6Opaque
]);

/** The share of the scatter off the ranking's plane that subsets leave. */
const OFF_PLANE_SHARE: f32 = 0.55;

function modelOf(format: i32): ErrorModel {
  return changetype<ErrorModel>(MODELS + format * offsetof<ErrorModel>());
}

/** The sum of `activityOf` over the block's channels. */
let activeChannels: f32 = 0;

/** How much each channel suffers from rounded endpoints, up to 1. One that hardly varies rounds well. */
function activityOf(variances: v128): v128 {
  const activity = f32x4.pmin(mulAdd(variances, f32x4.splat(0.23), f32x4.splat(0.12)), f32x4.splat(1));
  return f32x4.mul(activity, f32x4.splat(effort.roundingTrust));
}

function lineErrors(format: i32, across: v128, along: v128, channels: v128): v128 {
  const model = modelOf(format);
  const scatter = mulAdd(across, f32x4.splat(model.across), f32x4.mul(along, f32x4.splat(model.along)));
  return mulAdd(channels, f32x4.splat(model.rounding), scatter);
}

/** From the scatter summed over all subsets. */
export function estimateError(mode: i32, across: f32, along: f32): f32 {
  const model = modelOf(mode);
  return across * model.across + along * model.along + activeChannels * model.rounding;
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
  // λ² − trace λ + minors − determinant / λ = 0. The last term is small, so 0.7 of the trace will do for its λ.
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
  const mode6 = lineErrors(mode6Format, f32x4.splat(whole.across), f32x4.splat(whole.along), channels);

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

/** Queues the first `count` partitions that `measurePartitions` has just measured. */
export function queuePartitions(mode: i32, count: i32, offPlane: f32): void {
  const model = modelOf(mode);
  const traceFactor = f32x4.splat((model.along + model.across) / 2);
  const gapFactor = f32x4.splat((model.along - model.across) / 2);
  const base = f32x4.splat(estimateError(mode, offPlane * OFF_PLANE_SHARE, 0));
  const four = i32x4.splat(4);
  const at = queueEnd();
  let labels = i32x4.add(labelOf(mode, 0), i32x4(0, 1, 2, 3));
  let least = i32x4.splat(-1);
  for (let group: usize = 0; group < <usize>count * 4; group += 16) {
    const keys = toKeys(
      mulAdd(v128.load(group, TRACES), traceFactor, mulAdd(v128.load(group, GAPS), gapFactor, base)),
      labels,
    );
    v128.store(at + group, keys);
    least = i32x4.min_u(least, keys);
    labels = i32x4.add(labels, four);
  }
  commitKeys(count, least);
}
