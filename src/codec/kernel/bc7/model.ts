// Predicts a line's error from its scatter, without fitting it.
import { mulAdd } from '../lanes';

/** A line's error is about the sum of four terms, with these factors. */
@unmanaged
export class ErrorModel {
  /** Times the scatter off the axis, which no index reaches. */
  across: f32;
  /** Times the scatter along the axis, for the steps between indices. */
  along: f32;
  /** Times the channels that vary, for the rounding of endpoints. */
  rounding: f32;
  /** Times the channels that a p-bit keeps from 0 or 255. */
  clash: f32;
}

/** After the colour lines of the eight modes. */
export enum ExtraModel {
  Mode4SwappedColor = 8,
  Mode4Separate,
  Mode4SwappedSeparate,
  Mode5Separate,
  Mode6Opaque,
}

/** Fitted for the best choices rather than the closest estimates: see src/codec/README.md. */
// prettier-ignore
const MODELS = memory.data<f32>([
  1.47, 0.0036, 64, 1020, // Mode 0
  1.34, 0.0043, 4.6, 64, // Mode 1
  1.51, 0.014, 45, 0, // Mode 2
  1.34, 0.021, 0.33, 16, // Mode 3
  1.46, 0.13, 26, 0, // Mode 4
  1.29, 0.08, 2.9, 0, // Mode 5
  1, 0.0014, 0.67, 12, // Mode 6
  1.9, 0.012, 4.6, 256, // Mode 7
  1.11, 0.012, 29, 0, // Mode4SwappedColor
  0, 0.0032, 6.4, 0, // Mode4Separate
  0, 0.054, 0.071, 0, // Mode4SwappedSeparate
  0, 0.051, 0.16, 0, // Mode5Separate
  0.967, 0.0013, 0.96, 12, // Mode6Opaque
]);

/** The share of the scatter off the ranking's plane that subsets leave. */
export const OFF_PLANE_SHARE: f32 = 0.44;
/** The share of the error along the axes that is expected where there may be just two colours a subset. */
export const FEW_COLORS_SHARE: f32 = 0.0031;

const ACTIVITY_SLOPE: f32 = 0.048;
const LEAST_ACTIVITY: f32 = 0.086;

/** How much a channel suffers from rounded endpoints, up to 1. One that hardly varies rounds well. */
export function activityOf(variance: v128): v128 {
  return f32x4.pmin(mulAdd(variance, f32x4.splat(ACTIVITY_SLOPE), f32x4.splat(LEAST_ACTIVITY)), f32x4.splat(1));
}

export function modelOf(number: i32): ErrorModel {
  return changetype<ErrorModel>(MODELS + number * offsetof<ErrorModel>());
}

function factorOf(number: i32, offset: usize): v128 {
  return v128.load32_splat(changetype<usize>(modelOf(number)) + offset);
}

/** For four lines with no scatter off their axes, as those of one channel are. */
export function channelErrors(number: i32, along: v128, activeChannels: v128): v128 {
  const steps = f32x4.mul(along, factorOf(number, offsetof<ErrorModel>('along')));
  return mulAdd(activeChannels, factorOf(number, offsetof<ErrorModel>('rounding')), steps);
}

export function lineErrors(number: i32, across: v128, along: v128, activeChannels: v128): v128 {
  return mulAdd(across, factorOf(number, offsetof<ErrorModel>('across')), channelErrors(number, along, activeChannels));
}

/** The same for mode 6, the one mode with a single subset and p-bits. */
export function wholeErrors(number: i32, across: v128, along: v128, activeChannels: v128, clashes: v128): v128 {
  const clash = factorOf(number, offsetof<ErrorModel>('clash'));
  return mulAdd(clashes, clash, lineErrors(number, across, along, activeChannels));
}
