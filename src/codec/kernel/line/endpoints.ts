// From exact endpoints to stored ones, by rounding that minds the error it causes.
//
// Moving the exact endpoints by l and h adds an error in proportion to stiffness × l² + (h + lever × l)². So the
// low endpoint is rounded first, and the high one makes up for it. That also reaches colours between codes.
import { mulAdd, square, toTwins } from '../lanes';
import { Batch, channelOf } from './batch';
import { Grid, gridOf, LineFormat, PBits } from './format';

/** One channel's endpoints for each choice of p-bits. A high one is named by the low p-bit, then its own. */
@unmanaged
class Choices {
  evenLow: v128;
  oddLow: v128;
  evenEven: v128;
  evenOdd: v128;
  oddEven: v128;
  oddOdd: v128;
}

const CHOICES = memory.data(4 * offsetof<Choices>(), 16);

function choicesOf(channel: i32): Choices {
  return changetype<Choices>(CHOICES + channel * offsetof<Choices>());
}

function toCode(value: v128, grid: Grid): v128 {
  return f32x4.pmin(f32x4.pmax(f32x4.mul(value, grid.toCode), f32x4.splat(0)), grid.limit);
}

/** The nearest value that the grid stores, with a p-bit of 0 or no p-bit. */
function snapEven(code: v128, grid: Grid): v128 {
  return f32x4.floor(f32x4.mul(f32x4.nearest(code), grid.codeStep));
}

/** The nearest value that the grid stores with a p-bit of 1. */
function snapOdd(code: v128, grid: Grid): v128 {
  return f32x4.floor(mulAdd(f32x4.floor(code), grid.codeStep, grid.pStep));
}

function addMiss(value: v128, wanted: v128, sum: v128): v128 {
  return f32x4.add(square(f32x4.sub(value, wanted)), sum);
}

/** Sets the trial's endpoints to the stored values nearest to the exact ones. */
export function roundEndpoints(batch: Batch, format: LineFormat): void {
  const lever = batch.lever;
  const stiffness = batch.stiffness;
  const pBits = format.pBits;

  let evenEven = f32x4.splat(0);
  let evenOdd = evenEven;
  let oddEven = evenEven;
  let oddOdd = evenEven;
  let number = 0;
  do {
    const channel = channelOf(batch, number);
    const grid = gridOf(format, number);
    const low = channel.exactLow;
    const high = channel.exactHigh;
    const lowCode = toCode(low, grid);

    const evenLow = snapEven(lowCode, grid);
    const evenMiss = f32x4.sub(low, evenLow);
    const evenWanted = mulAdd(evenMiss, lever, high);
    const evenCode = toCode(evenWanted, grid);
    const evenHigh = snapEven(evenCode, grid);
    if (pBits === PBits.None) {
      channel.low = toTwins(evenLow);
      channel.high = toTwins(evenHigh);
      continue;
    }
    const oddLow = snapOdd(lowCode, grid);
    const oddMiss = f32x4.sub(low, oddLow);
    const oddWanted = mulAdd(oddMiss, lever, high);
    const oddCode = toCode(oddWanted, grid);
    const oddHigh = snapOdd(oddCode, grid);
    const evenCost = f32x4.mul(square(evenMiss), stiffness);
    const oddCost = f32x4.mul(square(oddMiss), stiffness);
    const choices = choicesOf(number);
    choices.evenLow = evenLow;
    choices.oddLow = oddLow;
    choices.evenEven = evenHigh;
    choices.oddOdd = oddHigh;
    evenEven = f32x4.add(evenEven, addMiss(evenHigh, evenWanted, evenCost));
    oddOdd = f32x4.add(oddOdd, addMiss(oddHigh, oddWanted, oddCost));
    if (pBits !== PBits.Each) continue;
    const oddAfterEven = snapOdd(evenCode, grid);
    const evenAfterOdd = snapEven(oddCode, grid);
    choices.evenOdd = oddAfterEven;
    choices.oddEven = evenAfterOdd;
    evenOdd = f32x4.add(evenOdd, addMiss(oddAfterEven, evenWanted, evenCost));
    oddEven = f32x4.add(oddEven, addMiss(evenAfterOdd, oddWanted, oddCost));
  } while (++number < format.channelCount);
  if (pBits === PBits.Each) chooseEachPBit(batch, format, evenEven, evenOdd, oddEven, oddOdd);
  else if (pBits === PBits.Shared) chooseSharedPBit(batch, format, f32x4.lt(oddOdd, evenEven));
  else if (pBits === PBits.Ones) chooseSharedPBit(batch, format, i32x4.splat(-1));
}

function chooseSharedPBit(batch: Batch, format: LineFormat, odd: v128): void {
  let number = 0;
  do {
    const choices = choicesOf(number);
    channelOf(batch, number).low = toTwins(v128.bitselect(choices.oddLow, choices.evenLow, odd));
    channelOf(batch, number).high = toTwins(v128.bitselect(choices.oddOdd, choices.evenEven, odd));
  } while (++number < format.channelCount);
}

/** Takes the cheapest of the four choices, whose costs are given. */
function chooseEachPBit(
  batch: Batch,
  format: LineFormat,
  evenEven: v128,
  evenOdd: v128,
  oddEven: v128,
  oddOdd: v128,
): void {
  const oddAfterEven = f32x4.lt(evenOdd, evenEven);
  const oddAfterOdd = f32x4.lt(oddOdd, oddEven);
  const oddLow = f32x4.lt(f32x4.pmin(oddEven, oddOdd), f32x4.pmin(evenEven, evenOdd));
  let number = 0;
  do {
    const choices = choicesOf(number);
    const afterEven = v128.bitselect(choices.evenOdd, choices.evenEven, oddAfterEven);
    const afterOdd = v128.bitselect(choices.oddOdd, choices.oddEven, oddAfterOdd);
    channelOf(batch, number).low = toTwins(v128.bitselect(choices.oddLow, choices.evenLow, oddLow));
    channelOf(batch, number).high = toTwins(v128.bitselect(afterOdd, afterEven, oddLow));
  } while (++number < format.channelCount);
}
