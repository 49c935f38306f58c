// Finds the samples that the user looks at.
import { CLEAR, Model, SOLID } from '../model';
import { RUN } from '../probes';
import { ANY_GROUP, hitU, hitV, lookFor, trace, useStack } from '../rays';
import { FAR, loadVec3 } from '../vector';
import { findHitSample } from './links';
import { LightScene, NONE } from './scene';

/** A question is an eye and a direction. The answer is the sample that it sees past any glass, or −1. */
export function probeSight(
  run: u32,
  scratch: usize,
  count: u32,
  answers: usize,
  model: Model,
  questions: usize,
  scene: LightScene,
): void {
  useStack(scratch);
  for (let n = run * RUN; n < min(count, (run + 1) * RUN); n++) {
    const eye = loadVec3(questions, 2 * n);
    const direction = loadVec3(questions, 2 * n + 1);
    lookFor(SOLID, ANY_GROUP, 0);
    let isMet = trace(model, eye, direction, 0, FAR);
    lookFor(CLEAR, ANY_GROUP, 0);
    // A model may be nothing but leaves.
    if (!isMet) isMet = trace(model, eye, direction, 0, FAR);
    // At its very edge, a face that is shut in may win over the one that shows.
    const isAtEdge = min(min(hitU, hitV), 1 - hitU - hitV) < 0.002;
    const sample = isMet && !isAtEdge ? findHitSample(scene) : NONE;
    store<f32>(answers + n * 4, sample === NONE ? -1 : <f32>sample);
  }
}
