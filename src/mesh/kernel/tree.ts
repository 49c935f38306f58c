// Builds a bounding volume hierarchy with four children a node and four triangles a leaf, so that each step of a ray is
// one vector operation. Splits follow Wald, "On fast Construction of SAH-based Bounding Volume Hierarchies" (2007).
import { ANY_LAYER, cornerOf, kindOf, Model } from './model';
import { FAR } from './vector';

/** Four lanes each of min X, Y, Z and max X, Y, Z; then four addresses, odd for a leaf. */
export const NODE_BYTES: usize = 112;
/** Four lanes each of X, Y, Z of a corner and of the two edges from it; then four triangle numbers. */
export const LEAF_BYTES: usize = 160;

/** A triangle's box, with its number in the fourth lane of the minimum. */
const ITEM_BYTES: usize = 32;
/** Makes a number's bits a normal float: arithmetic on subnormal ones is slow. */
const NUMBER_TAG: u32 = 0x40000000;
const BINS = 16;
const BIN_BYTES: usize = 48;
/** Deeper than this, ranges are just halved, which bounds the stack of a ray. */
const MAX_DEPTH = 40;

let end: usize = 0;
let bins: usize = 0;

/** Puts the triangles of any layer in a tree at `start`, and returns where it ends. `items` is room for 32 bytes each. */
export function buildTree(model: Model, start: usize, items: usize, binRoom: usize): usize {
  let last = items;
  for (let triangle: u32 = 0; triangle < model.triangleCount; triangle++) {
    if (!(kindOf(model, triangle) & ANY_LAYER)) continue;
    const a = cornerOf(model, triangle, 0);
    const b = cornerOf(model, triangle, 1);
    const c = cornerOf(model, triangle, 2);
    v128.store(last, i32x4.replace_lane(f32x4.pmin(a, f32x4.pmin(b, c)), 3, triangle | NUMBER_TAG));
    v128.store(last, f32x4.pmax(a, f32x4.pmax(b, c)), 16);
    last += ITEM_BYTES;
  }
  end = start;
  bins = binRoom;
  model.tree = buildNode(model, items, last, 0);
  return end;
}

let low = f32x4.splat(0);
let high = f32x4.splat(0);

/** Leaves the box of the items in `low` and `high`. */
function buildNode(model: Model, first: usize, last: usize, depth: i32): usize {
  const node = end;
  end += NODE_BYTES;
  const middle = split(first, last, depth);
  const second = split(first, middle, depth);
  const fourth = split(middle, last, depth);
  let nodeLow = f32x4.splat(FAR);
  let nodeHigh = f32x4.splat(-FAR);
  for (let lane: usize = 0; lane < 4; lane++) {
    const from = lane < 2 ? (lane ? second : first) : lane < 3 ? middle : fourth;
    const to = lane < 2 ? (lane ? middle : second) : lane < 3 ? fourth : last;
    const child = to - from > 4 * ITEM_BYTES ? buildNode(model, from, to, depth + 1) : buildLeaf(model, from, to);
    storeLane(node + lane * 4, low);
    storeLane(node + lane * 4 + 48, high);
    store<u32>(node + lane * 4, child, 96);
    nodeLow = f32x4.pmin(nodeLow, low);
    nodeHigh = f32x4.pmax(nodeHigh, high);
  }
  low = nodeLow;
  high = nodeHigh;
  return node;
}

function storeLane(at: usize, vector: v128): void {
  store<f32>(at, f32x4.extract_lane(vector, 0));
  store<f32>(at, f32x4.extract_lane(vector, 1), 16);
  store<f32>(at, f32x4.extract_lane(vector, 2), 32);
}

function buildLeaf(model: Model, first: usize, last: usize): usize {
  low = f32x4.splat(FAR);
  high = f32x4.splat(-FAR);
  if (first === last) return 0;
  const leaf = end;
  end += LEAF_BYTES;
  for (let lane: usize = 0; lane < 4; lane++) {
    // Spare lanes repeat the last triangle.
    const item = min(first + lane * ITEM_BYTES, last - ITEM_BYTES);
    const triangle = load<u32>(item, 12) & ~NUMBER_TAG;
    const a = cornerOf(model, triangle, 0);
    storeLane(leaf + lane * 4, a);
    storeLane(leaf + lane * 4 + 48, f32x4.sub(cornerOf(model, triangle, 1), a));
    storeLane(leaf + lane * 4 + 96, f32x4.sub(cornerOf(model, triangle, 2), a));
    store<u32>(leaf + lane * 4, triangle, 144);
    low = f32x4.pmin(low, v128.load(item));
    high = f32x4.pmax(high, v128.load(item, 16));
  }
  return leaf | 1;
}

function halfArea(boxLow: v128, boxHigh: v128): f32 {
  const size = f32x4.sub(boxHigh, boxLow);
  const x = f32x4.extract_lane(size, 0);
  const y = f32x4.extract_lane(size, 1);
  return x * y + (x + y) * f32x4.extract_lane(size, 2);
}

/** Twice the middle of an item along the axis at this byte offset. */
function middleOf(item: usize, axis: usize): f32 {
  return load<f32>(item + axis) + load<f32>(item + axis, 16);
}

/** Sorts the items into two ranges, and returns the start of the second. A leaf's worth is not split. */
function split(first: usize, last: usize, depth: i32): usize {
  const count = (last - first) / ITEM_BYTES;
  if (count <= 4) return last;
  // A few hundred items tell where to split as well as all of them.
  const step = ITEM_BYTES * (1 + count / 256);
  let least = f32x4.splat(FAR);
  let most = f32x4.splat(-FAR);
  for (let item = first; item < last; item += step) {
    const middle = f32x4.add(v128.load(item), v128.load(item, 16));
    least = f32x4.pmin(least, middle);
    most = f32x4.pmax(most, middle);
  }
  v128.store(bins, f32x4.sub(most, least));
  v128.store(bins, least, 16);
  let axis: usize = load<f32>(bins, 4) > load<f32>(bins) ? 4 : 0;
  if (load<f32>(bins, 8) > load<f32>(bins + axis)) axis = 8;
  const extent = load<f32>(bins + axis);
  const origin = load<f32>(bins + axis, 16);
  const half = first + ((count + 7) / 8) * 4 * ITEM_BYTES;
  if (!(extent > 1e-12) || depth > MAX_DEPTH) return half;

  const binCount = count < 32 ? BINS / 2 : BINS;
  const scale = (<f32>binCount * 0.999) / extent;
  const plane = origin + <f32>findCheapestBin(first, last, step, axis, origin, scale, binCount) / scale;
  let second = first;
  for (let item = first; item < last; item += ITEM_BYTES) {
    const itemLow = v128.load(item);
    const itemHigh = v128.load(item, 16);
    const isBefore = middleOf(item, axis) < plane;
    v128.store(item, v128.load(second));
    v128.store(item, v128.load(second, 16), 16);
    v128.store(second, itemLow);
    v128.store(second, itemHigh, 16);
    second += <usize>isBefore * ITEM_BYTES;
  }
  return second === first || second === last ? half : second;
}

/** The first bin of the second range. A bin is a box, a count, and the cost of all the bins from it on. */
function findCheapestBin(
  first: usize,
  last: usize,
  step: usize,
  axis: usize,
  origin: f32,
  scale: f32,
  count: i32,
): i32 {
  for (let bin = bins; bin < bins + count * BIN_BYTES; bin += BIN_BYTES) {
    v128.store(bin, f32x4.splat(FAR));
    v128.store(bin, f32x4.splat(-FAR), 16);
    store<u32>(bin, 0, 32);
  }
  for (let item = first; item < last; item += step) {
    const bin = bins + min<u32>(<u32>(<i32>((middleOf(item, axis) - origin) * scale)), count - 1) * BIN_BYTES;
    v128.store(bin, f32x4.pmin(v128.load(bin), v128.load(item)));
    v128.store(bin, f32x4.pmax(v128.load(bin, 16), v128.load(item, 16)), 16);
    store<u32>(bin, load<u32>(bin, 32) + 1, 32);
  }
  let best = 1;
  let bestCost = FAR;
  for (let pass = 0; pass < 2; pass++) {
    let boxLow = f32x4.splat(FAR);
    let boxHigh = f32x4.splat(-FAR);
    let items: u32 = 0;
    for (let n = 0; n < count - 1; n++) {
      const bin = bins + (pass ? n : count - 1 - n) * BIN_BYTES;
      boxLow = f32x4.pmin(boxLow, v128.load(bin));
      boxHigh = f32x4.pmax(boxHigh, v128.load(bin, 16));
      items += load<u32>(bin, 32);
      const cost = halfArea(boxLow, boxHigh) * <f32>((items + 3) >> 2);
      if (!pass) store<f32>(bin, cost, 36);
      else if (cost + load<f32>(bin + BIN_BYTES, 36) < bestCost) {
        bestCost = cost + load<f32>(bin + BIN_BYTES, 36);
        best = n + 1;
      }
    }
  }
  return best;
}
