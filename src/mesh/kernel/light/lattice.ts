// The light on one tile of an atlas, on a lattice that is much finer than the samples. Lamps are traced at each of its
// nodes, since their shadows have sharp edges; all other light is interpolated from the samples.
import { wordAt } from '../model';
import { along, dot, luminance, times } from '../vector';
import { Claim, claimAt } from './claim';
import { Lamp, lampAt, measureStrength, seeLamp } from './lamps';
import { findSquare, greatestLane, laneOf, seeEachOther, squareSamples, squareWeights, withoutLane } from './links';
import { chartPointOf, LightScene, locate, NONE, Sample, SAMPLE_BYTES, sampleAt, Sheet, vectorAt } from './scene';

/** A sample with under this share of the importance of its square's best is inside or behind something. */
const BURIED: f32 = 0.001;
/** Beside a wall, a node may be this many times as bright as its neighbour. */
const MOST_STEP: f32 = 1.5;
/** If the neighbour has at least this share of its importance. */
const ALIKE: f32 = 0.5;
/** The rays along each side of a lamp, at the edge of a shadow. */
const EDGE_RAYS = 4;

@unmanaged
export class Solution {
  scene: LightScene;
  /** For each sample: its light without that of lamps, and in the fourth lane how much it matters to the user. */
  light: usize;
  lamps: Lamp;
  /** As `castLamps` left them. */
  masks: usize;
  maskWords: u32;
}

/** One node of the lattice. */
@unmanaged
class Node {
  light: v128;
  dimmed: v128;
  /** Of the present lamp: its strength here, the share that one ray found, and that which all found. */
  strength: f32;
  share: f32;
  wholeShare: f32;
  isAtEdge: bool;
  /** Something thin parts it from a sample that matters too. */
  isByWall: bool;
  state: u8;
}

const ABSENT: u8 = 0;
const HIDDEN: u8 = 1;
const SHOWN: u8 = 2;

/** A node is followed by its sample. */
export const NODE_BYTES: usize = offsetof<Node>() + SAMPLE_BYTES;

function nodeAt(nodes: usize, index: i32): Node {
  return changetype<Node>(nodes + index * NODE_BYTES);
}

function sampleOf(node: Node): Sample {
  return changetype<Sample>(changetype<usize>(node) + offsetof<Node>());
}

export function lightAt(nodes: usize, index: i32): v128 {
  return nodeAt(nodes, index).light;
}

/**
 * Fills `columns` by `rows` nodes from their claims. `box` is the part of the chart that they cover: left, top, right and
 * bottom.
 */
export function lightLattice(
  solution: Solution,
  sheet: Sheet,
  claims: usize,
  columns: i32,
  rows: i32,
  box: v128,
  nodes: usize,
): void {
  let hasLamps = false;
  for (let word: u32 = 0; word < solution.maskWords; word++)
    hasLamps = hasLamps || findLamps(solution, sheet, box, word) !== 0;
  for (let n = 0; n < columns * rows; n++)
    interpolateNode(solution, sheet, claimAt(claims, n), nodeAt(nodes, n), hasLamps);

  for (let word: u32 = 0; hasLamps && word < solution.maskWords; word++)
    for (let bits = findLamps(solution, sheet, box, word); bits; bits &= bits - 1)
      addLamp(solution.scene, lampAt(solution.lamps, word * 32 + ctz(bits)), columns, rows, nodes);
  dimBesideWalls(columns, rows, nodes);
  fillHidden(columns, rows, nodes);
}

/** A bit for each of 32 lamps, set where it reaches a sample in or near the box. */
function findLamps(solution: Solution, sheet: Sheet, box: v128, word: u32): u32 {
  const range = i32x4.trunc_sat_f32x4_s(f32x4.mul(box, f32x4(sheet.scaleX, sheet.scaleY, sheet.scaleX, sheet.scaleY)));
  let bits: u32 = 0;
  for (let y = max(i32x4.extract_lane(range, 1) - 2, 0); y < min(i32x4.extract_lane(range, 3) + 4, sheet.rows); y++) {
    for (
      let x = max(i32x4.extract_lane(range, 0) - 2, 0);
      x < min(i32x4.extract_lane(range, 2) + 4, sheet.columns);
      x++
    ) {
      const index = wordAt(solution.scene.nodes, sheet.firstNode + y * sheet.columns + x);
      if (index !== NONE) bits |= wordAt(solution.masks, index * solution.maskWords + word);
    }
  }
  return bits;
}

function interpolateNode(solution: Solution, sheet: Sheet, claim: Claim, node: Node, hasLamps: bool): void {
  const scene = solution.scene;
  node.light = f32x4.splat(0);
  node.isByWall = false;
  node.state = claim.triangle === NONE ? ABSENT : SHOWN;
  if (node.state === ABSENT) return;
  const isWhole = findSquare(scene, sheet, chartPointOf(scene, claim.triangle, claim.u, claim.v));
  const sample = sampleOf(node);
  sample.sheet = sheet;
  if (hasLamps || !isWhole) locate(scene, sample, claim.triangle, claim.u, claim.v, 2 * scene.lift);
  const weights = isWhole ? squareWeights : weighCutSquare(solution, node);
  let total = f32x4.splat(0);
  for (let lane = 0; lane < 4; lane++) {
    const weight = reinterpret<f32>(laneOf(weights, lane));
    if (weight > 0) total = along(total, vectorAt(solution.light, laneOf(squareSamples, lane)), weight);
  }
  node.light = f32x4.pmax(f32x4.splat(0), total);
}

function importanceOf(solution: Solution, lane: i32): f32 {
  const index = laneOf(squareSamples, lane);
  return index === NONE ? -1 : load<f32>(solution.light + index * 16, 12);
}

/** Where something stands on the square, only the samples on the node's own side of it count. */
function weighCutSquare(solution: Solution, node: Node): v128 {
  const importances = f32x4(
    importanceOf(solution, 0),
    importanceOf(solution, 1),
    importanceOf(solution, 2),
    importanceOf(solution, 3),
  );
  const least = max<f32>(BURIED * importanceOf(solution, greatestLane(importances)), 0);
  const unburied = v128.and(f32x4.add(squareWeights, f32x4.splat(1e-3)), f32x4.ge(importances, f32x4.splat(least)));
  let seen = unburied;
  for (let lanes = i32x4.bitmask(f32x4.gt(unburied, f32x4.splat(0))); lanes; lanes &= lanes - 1) {
    const other = sampleAt(solution.scene, laneOf(squareSamples, ctz(lanes)));
    if (!seeEachOther(solution.scene, sampleOf(node), other)) seen = withoutLane(seen, ctz(lanes));
  }
  node.isByWall = v128.any_true(v128.xor(seen, unburied));
  if (!v128.any_true(seen)) {
    seen = unburied;
    node.state = HIDDEN;
  }
  return times(seen, 1 / (dot(seen, f32x4.splat(1)) + f32x4.extract_lane(seen, 3) + 1e-20));
}

/**
 * Each node sends one ray, to a corner of the lamp that its neighbours do not take. Where they all agree it is wholly in
 * or out of the shadow; elsewhere it sends more.
 */
function addLamp(scene: LightScene, lamp: Lamp, columns: i32, rows: i32, nodes: usize): void {
  for (let y = 0; y < rows; y++) {
    for (let x = 0; x < columns; x++) {
      const node = nodeAt(nodes, y * columns + x);
      node.strength = node.state === ABSENT ? 0 : measureStrength(lamp, sampleOf(node), lamp.radius);
      if (node.strength > 0) node.share = seeLamp(scene, lamp, sampleOf(node), x & 1 ? -1 : 1, y & 1 ? -1 : 1);
    }
  }
  for (let y = 0; y < rows; y++) {
    for (let x = 0; x < columns; x++) {
      const node = nodeAt(nodes, y * columns + x);
      node.isAtEdge = node.strength > 0 && isAtEdge(nodes, columns, rows, x, y);
      node.wholeShare = node.isAtEdge ? seeWholeLamp(scene, lamp, sampleOf(node)) : node.share;
    }
  }
  for (let y = 0; y < rows; y++) {
    for (let x = 0; x < columns; x++) {
      const node = nodeAt(nodes, y * columns + x);
      const share = node.isAtEdge ? softenShare(nodes, columns, rows, x, y) : node.share;
      if (node.strength > 0) node.light = along(node.light, lamp.color, node.strength * share);
    }
  }
}

/** Near what casts it, a shadow's edge is sharper than the lattice, and would show its steps. */
function softenShare(nodes: usize, columns: i32, rows: i32, x: i32, y: i32): f32 {
  let total: f32 = 0;
  let weights: f32 = 0;
  for (let row = max(y - 1, 0); row <= min(y + 1, rows - 1); row++) {
    for (let column = max(x - 1, 0); column <= min(x + 1, columns - 1); column++) {
      const other = nodeAt(nodes, row * columns + column);
      const isOwn = row === y && column === x;
      const weight: f32 = isOwn
        ? 4
        : !(other.strength > 0) || other.state !== SHOWN
          ? 0
          : row === y || column === x
            ? 2
            : 1;
      if (weight > 0) total += weight * other.wholeShare;
      weights += weight;
    }
  }
  return total / weights;
}

function isAtEdge(nodes: usize, columns: i32, rows: i32, x: i32, y: i32): bool {
  const own = nodeAt(nodes, y * columns + x).share;
  for (let row = max(y - 1, 0); row <= min(y + 1, rows - 1); row++) {
    for (let column = max(x - 1, 0); column <= min(x + 1, columns - 1); column++) {
      const other = nodeAt(nodes, row * columns + column);
      if (other.strength > 0 && other.state === SHOWN && abs(other.share - own) > 0.02) return true;
    }
  }
  return false;
}

function seeWholeLamp(scene: LightScene, lamp: Lamp, sample: Sample): f32 {
  let total: f32 = 0;
  const count = EDGE_RAYS * EDGE_RAYS;
  const step: f32 = 2 / <f32>count;
  // No two rays share a row or a column, so a straight edge fades in as many steps as there are rays.
  for (let ray = 0; ray < count; ray++) {
    const column = (ray % EDGE_RAYS) * EDGE_RAYS + EDGE_RAYS - 1 - ray / EDGE_RAYS;
    total += seeLamp(scene, lamp, sample, (<f32>column + 0.5) * step - 1, (<f32>ray + 0.5) * step - 1);
  }
  return total / <f32>count;
}

/**
 * Texels are read on both sides of a wall with no thickness. A bright line in the dark room would catch the eye, and a dark
 * one in the bright room looks like a shadow, so the brighter side gives way.
 */
function dimBesideWalls(columns: i32, rows: i32, nodes: usize): void {
  for (let n = 0; n < columns * rows; n++) nodeAt(nodes, n).dimmed = nodeAt(nodes, n).light;
  for (let y = 0; y < rows; y++) {
    for (let x = 0; x < columns; x++) {
      const node = nodeAt(nodes, y * columns + x);
      if (!node.isByWall || node.state !== SHOWN) continue;
      for (let row = max(y - 1, 0); row <= min(y + 1, rows - 1); row++) {
        for (let column = max(x - 1, 0); column <= min(x + 1, columns - 1); column++) {
          const other = nodeAt(nodes, row * columns + column);
          if (other.state !== SHOWN) continue;
          dimToward(node, other);
          dimToward(other, node);
        }
      }
    }
  }
  for (let n = 0; n < columns * rows; n++) nodeAt(nodes, n).light = nodeAt(nodes, n).dimmed;
}

/** The depth of a crease is dark too, but matters far less than its rim. */
function dimToward(node: Node, other: Node): void {
  const matters = f32x4.extract_lane(other.light, 3) > ALIKE * f32x4.extract_lane(node.light, 3);
  const limit = times(other.light, MOST_STEP);
  if (matters && luminance(limit) < luminance(node.dimmed)) node.dimmed = f32x4.pmin(node.light, limit);
}

/** A node under a wall or off the sheet is still read beside it, so it takes the light of the neighbours that show. */
function fillHidden(columns: i32, rows: i32, nodes: usize): void {
  for (let y = 0; y < rows; y++) {
    for (let x = 0; x < columns; x++) {
      const node = nodeAt(nodes, y * columns + x);
      if (node.state === SHOWN) continue;
      let total = f32x4.splat(0);
      let count: f32 = 0;
      for (let row = max(y - 1, 0); row <= min(y + 1, rows - 1); row++) {
        for (let column = max(x - 1, 0); column <= min(x + 1, columns - 1); column++) {
          const other = nodeAt(nodes, row * columns + column);
          if (other.state !== SHOWN) continue;
          total = f32x4.add(total, other.light);
          count += 1;
        }
      }
      if (count > 0) node.light = times(total, 1 / count);
    }
  }
}
