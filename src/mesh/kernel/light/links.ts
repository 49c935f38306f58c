// Links each sample to the neighbours that it can see. Light is filtered along links only, so it never crosses a wall.
import { cornerOf, faceVector, pointOn, SOLID, wordAt } from '../model';
import { hitIsBack, hitTriangle, hitU, hitV, isHidden, trace, useStack } from '../rays';
import { along, clamp, dot, length, lerp, normalize, times } from '../vector';
import { SAMPLE_RUN } from './filter';
import { chartPointOf, LightScene, lookFrom, NONE, Sample, sampleAt, Sheet } from './scene';

// The slots of a sample's links. Flipping the lowest bit gives the way back.
const RIGHT = 0;
const LEFT = 1;
const BELOW = 2;
const ABOVE = 3;

/** Sheets are linked where their normals have this cosine. */
const LEAST_COSINE: f32 = 0.85;

function linkOf(scene: LightScene, index: u32, slot: u32): u32 {
  return wordAt(scene.links, index * 4 + slot);
}

function neighbourOf(scene: LightScene, sample: Sample, slot: i32): u32 {
  const sheet = sample.sheet;
  const x = (<i32>sample.node % sheet.columns) + <i32>(slot === RIGHT) - <i32>(slot === LEFT);
  const y = <i32>sample.node / sheet.columns + <i32>(slot === BELOW) - <i32>(slot === ABOVE);
  const isInGrid = <u32>x < <u32>sheet.columns && <u32>y < <u32>sheet.rows;
  return isInGrid ? wordAt(scene.nodes, sheet.firstNode + y * sheet.columns + x) : NONE;
}

function isOpen(scene: LightScene, from: v128, to: v128): bool {
  const way = f32x4.sub(to, from);
  const distance = length(way);
  return distance < scene.lift || !isHidden(scene.model, from, times(way, 1 / distance), distance);
}

/** The way is an arch. It clears the bend of the surface, and does not slip under a poster or a rug. */
export function seeEachOther(scene: LightScene, a: Sample, b: Sample): bool {
  const rise: f32 = 0.15 * length(f32x4.sub(a.point, b.point));
  const top = along(lerp(a.point, b.point, 0.5), f32x4.add(a.flat, b.flat), rise);
  lookFrom(scene, a.triangle, SOLID);
  return isOpen(scene, a.point, top) && isOpen(scene, top, b.point);
}

export function linkInSheets(run: u32, scratch: usize, scene: LightScene): void {
  useStack(scratch);
  for (let index = run * SAMPLE_RUN; index < min(scene.sampleCount, (run + 1) * SAMPLE_RUN); index++) {
    const sample = sampleAt(scene, index);
    for (let slot = RIGHT; slot <= BELOW; slot += 2) {
      const other = neighbourOf(scene, sample, slot);
      if (other === NONE || !seeEachOther(scene, sample, sampleAt(scene, other))) continue;
      store<u32>(scene.links + (index * 4 + slot) * 4, other);
      store<u32>(scene.links + (other * 4 + (slot ^ 1)) * 4, index);
    }
  }
}

/** At the edge of its sheet, a sample looks down on whatever lies a step further, so that no seam shows there. */
export function linkAcrossSheets(run: u32, scratch: usize, scene: LightScene): void {
  useStack(scratch);
  for (let index = run * SAMPLE_RUN; index < min(scene.sampleCount, (run + 1) * SAMPLE_RUN); index++) {
    const sample = sampleAt(scene, index);
    for (let slot = RIGHT; slot <= ABOVE; slot++) {
      if (neighbourOf(scene, sample, slot) !== NONE) continue;
      const step: f32 = 0.3 * sample.sheet.spacing;
      const above = along(along(sample.point, directionOf(scene, sample, slot), step), sample.flat, 0.5 * step);
      lookFrom(scene, sample.triangle, SOLID);
      if (!isOpen(scene, sample.point, above) || !trace(scene.model, above, f32x4.neg(sample.flat), 0, step)) continue;
      const other = findHitSample(scene);
      if (other !== NONE && dot(sampleAt(scene, other).normal, sample.normal) > LEAST_COSINE)
        store<u32>(scene.links + (index * 4 + slot) * 4, other);
    }
  }
}

/** The way in space that a slot leads. */
function directionOf(scene: LightScene, sample: Sample, slot: i32): v128 {
  const first = chartPointOf(scene, sample.triangle, 0, 0);
  const toB = f32x4.sub(chartPointOf(scene, sample.triangle, 1, 0), first);
  const toC = f32x4.sub(chartPointOf(scene, sample.triangle, 0, 1), first);
  const bx = f32x4.extract_lane(toB, 0);
  const by = f32x4.extract_lane(toB, 1);
  const cx = f32x4.extract_lane(toC, 0);
  const cy = f32x4.extract_lane(toC, 1);
  const perArea: f32 = (slot & 1 ? -1 : 1) / (bx * cy - by * cx + 1e-30);
  const corner = cornerOf(scene.model, sample.triangle, 0);
  const edgeB = f32x4.sub(cornerOf(scene.model, sample.triangle, 1), corner);
  const edgeC = f32x4.sub(cornerOf(scene.model, sample.triangle, 2), corner);
  return normalize(
    along(times(edgeB, (slot < BELOW ? cy : -cx) * perArea), edgeC, (slot < BELOW ? -by : bx) * perArea),
  );
}

// The square of a grid that `findSquare` found: its samples in reading order, and their weights at the point.
export let squareSamples = i32x4.splat(0);
export let squareWeights = f32x4.splat(0);

/** Returns whether the square is whole: nothing stands between its samples. */
export function findSquare(scene: LightScene, sheet: Sheet, chartPoint: v128): bool {
  const x = clamp(f32x4.extract_lane(chartPoint, 0) * sheet.scaleX, 0, <f32>(sheet.columns - 1));
  const y = clamp(f32x4.extract_lane(chartPoint, 1) * sheet.scaleY, 0, <f32>(sheet.rows - 1));
  const column = min(<i32>x, sheet.columns - 2);
  const row = min(<i32>y, sheet.rows - 2);
  const across = x - <f32>column;
  const down = y - <f32>row;
  const upper = scene.nodes + (sheet.firstNode + row * sheet.columns + column) * 4;
  squareSamples = v128.load64_lane(upper + sheet.columns * 4, v128.load64_zero(upper), 1);
  squareWeights = f32x4.mul(f32x4(1 - across, across, 1 - across, across), f32x4(1 - down, 1 - down, down, down));
  if (v128.any_true(i32x4.eq(squareSamples, i32x4.splat(NONE)))) return false;
  const first = i32x4.extract_lane(squareSamples, 0);
  const last = i32x4.extract_lane(squareSamples, 3);
  return (
    linkOf(scene, first, RIGHT) !== first &&
    linkOf(scene, first, BELOW) !== first &&
    linkOf(scene, last, LEFT) !== last &&
    linkOf(scene, last, ABOVE) !== last
  );
}

const LANE_NUMBERS = i32x4(0, 1, 2, 3);

export function laneOf(vector: v128, lane: i32): u32 {
  const pair = lane & 2 ? i64x2.extract_lane(vector, 1) : i64x2.extract_lane(vector, 0);
  return <u32>(pair >> (32 * (lane & 1)));
}

export function withoutLane(vector: v128, lane: i32): v128 {
  return v128.andnot(vector, i32x4.eq(LANE_NUMBERS, i32x4.splat(lane)));
}

export function greatestLane(vector: v128): i32 {
  let most = f32x4.pmax(vector, f32x4.shuffle(vector, vector, 1, 0, 3, 2));
  most = f32x4.pmax(most, f32x4.shuffle(most, most, 2, 3, 0, 1));
  return ctz(i32x4.bitmask(f32x4.eq(vector, most))) & 3;
}

/** The sample that stands for the point which a ray has just hit: the nearest on its side of any wall. Or `NONE`. */
export function findHitSample(scene: LightScene): u32 {
  const triangle = hitTriangle;
  const sheet = changetype<Sheet>(wordAt(scene.sheets, 2 * triangle + <u32>hitIsBack));
  if (!changetype<usize>(sheet)) return NONE;
  const isWhole = findSquare(scene, sheet, chartPointOf(scene, triangle, hitU, hitV));
  const nearest = laneOf(squareSamples, greatestLane(squareWeights));
  if (isWhole) return nearest;

  const up = times(normalize(faceVector(scene.model, triangle)), hitIsBack ? -1 : 1);
  const point = along(pointOn(scene.model, triangle, hitU, hitV), up, 0.1 * sheet.spacing);
  let weights = f32x4.add(squareWeights, f32x4.splat(1));
  lookFrom(scene, triangle, SOLID);
  for (let tries = 0; tries < 4; tries++) {
    const lane = greatestLane(weights);
    const index = laneOf(squareSamples, lane);
    if (index !== NONE && isOpen(scene, point, sampleAt(scene, index).point)) return index;
    weights = withoutLane(weights, lane);
  }
  return NONE;
}
