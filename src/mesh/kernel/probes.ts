// Questions about single points. Each function answers a run of them, with one float each.
import { color, shade } from './material';
import { ANY_LAYER, faceVector, Model, pointOn, SOLID, wordAt } from './model';
import {
  ANY_GROUP,
  BOTH_SIDES,
  findNearest,
  hitDistance,
  hitTriangle,
  lookFor,
  PAST_HIT,
  trace,
  useStack,
} from './rays';
import { along, dot, FAR, loadVec3, normalize } from './vector';

export const RUN: u32 = 64;

/** A spot of a triangle. */
@unmanaged
class Probe {
  triangle: u32;
  u: f32;
  v: f32;
  width: f32;
}

function probeAt(questions: usize, index: u32): Probe {
  return changetype<Probe>(questions + index * 16);
}

export function probeAlpha(run: u32, scratch: usize, count: u32, answers: usize, model: Model, questions: usize): void {
  for (let n = run * RUN; n < min(count, (run + 1) * RUN); n++) {
    const probe = probeAt(questions, n);
    shade(model, probe.triangle, probe.u, probe.v, false, probe.width);
    store<f32>(answers + n * 4, f32x4.extract_lane(color, 3));
  }
}

/** 2 where a solid of a higher rank lies parallel under the spot within `reach`; 1 where one is that near; else 0. */
export function probeSupport(
  run: u32,
  scratch: usize,
  count: u32,
  answers: usize,
  model: Model,
  questions: usize,
  reach: f32,
): void {
  useStack(scratch);
  for (let n = run * RUN; n < min(count, (run + 1) * RUN); n++) {
    const probe = probeAt(questions, n);
    const point = pointOn(model, probe.triangle, probe.u, probe.v);
    const up = normalize(faceVector(model, probe.triangle));
    lookFor(SOLID, wordAt(model.groups, probe.triangle), wordAt(model.ranks, probe.triangle) + 1);
    let support: f32 = 0;
    if (findNearest(model, point, f32x4.splat(0), reach)) {
      const isMet = trace(model, along(point, up, reach), f32x4.neg(up), 0, 2 * reach);
      support = isMet && abs(dot(up, normalize(faceVector(model, hitTriangle)))) > 0.7 ? 2 : 1;
    }
    store<f32>(answers + n * 4, support);
  }
}

/** 1 where the spot looks at the front of a solid within `reach`. */
export function probeOpposite(
  run: u32,
  scratch: usize,
  count: u32,
  answers: usize,
  model: Model,
  questions: usize,
  reach: f32,
): void {
  useStack(scratch);
  for (let n = run * RUN; n < min(count, (run + 1) * RUN); n++) {
    const probe = probeAt(questions, n);
    const point = pointOn(model, probe.triangle, probe.u, probe.v);
    lookFor(SOLID, ANY_GROUP, 0);
    const isMet = trace(model, point, normalize(faceVector(model, probe.triangle)), PAST_HIT, reach);
    store<f32>(
      answers + n * 4,
      <f32>(isMet && wordAt(model.ranks, hitTriangle) !== wordAt(model.ranks, probe.triangle)),
    );
  }
}

/** From each point to the model. */
export function probeDistance(
  run: u32,
  scratch: usize,
  count: u32,
  answers: usize,
  model: Model,
  questions: usize,
): void {
  useStack(scratch);
  lookFor(ANY_LAYER, ANY_GROUP, 0);
  for (let n = run * RUN; n < min(count, (run + 1) * RUN); n++) {
    findNearest(model, loadVec3(questions, n), f32x4.splat(0), 1e6);
    store<f32>(answers + n * 4, hitDistance);
  }
}

/** How far each ray, an origin and a direction, goes before it meets a part of the model that never moves. */
export function probeRange(run: u32, scratch: usize, count: u32, answers: usize, model: Model, questions: usize): void {
  useStack(scratch);
  lookFor(ANY_LAYER | BOTH_SIDES, 0, 0);
  for (let n = run * RUN; n < min(count, (run + 1) * RUN); n++) {
    trace(model, loadVec3(questions, n * 2), loadVec3(questions, n * 2 + 1), 0, FAR);
    store<f32>(answers + n * 4, hitDistance);
  }
}
