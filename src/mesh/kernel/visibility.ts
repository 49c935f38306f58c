// Casts rays from faces toward the viewer, as in Takayama et al., "A Simple Method for Correcting Facet Orientations in
// Polygon Meshes Based on Ray Casting" (2014). A question is a face and a number of rays: face 2n is the front of
// triangle n, and 2n + 1 its back.
import { hash } from './random';
import { cornerOf, faceVector, Model, pointOn, SOLID, wordAt } from './model';
import { RUN } from './probes';
import { isHidden, lookFor, useStack } from './rays';
import { along, cross, dot, FAR, loadVec3, normalize, times } from './vector';

@unmanaged
export class Viewer {
  /** The places where the user can be in a room. With none, the model is seen from all around. */
  eyes: usize;
  eyeCount: u32;
  /** Beyond this distance from an eye, a face looks smaller. */
  near: f32;
}

/** 1 where a ray reaches the viewer. Only a solid that moves with the face can hide it in every pose. */
export function probeVisible(
  run: u32,
  scratch: usize,
  count: u32,
  answers: usize,
  model: Model,
  questions: usize,
  viewer: Viewer,
): void {
  useStack(scratch);
  for (let n = run * RUN; n < min(count, (run + 1) * RUN); n++)
    store<f32>(answers + n * 4, castRays(model, viewer, wordAt(questions, 2 * n), wordAt(questions, 2 * n + 1), true));
}

/** The share of the rays that reach the viewer, in a room weighted by how large the face looks. */
export function probeExposure(
  run: u32,
  scratch: usize,
  count: u32,
  answers: usize,
  model: Model,
  questions: usize,
  viewer: Viewer,
): void {
  useStack(scratch);
  for (let n = run * RUN; n < min(count, (run + 1) * RUN); n++) {
    const rays = wordAt(questions, 2 * n + 1);
    store<f32>(answers + n * 4, castRays(model, viewer, wordAt(questions, 2 * n), rays, false, n) / <f32>rays);
  }
}

/** From the very edge of a face, a ray would start beyond the face next to it. */
function offEdge(weight: f32): f32 {
  return 0.02 + 0.94 * weight;
}

function castRays(model: Model, viewer: Viewer, face: u32, rays: u32, stopsAtFirst: bool, salt: u32 = 0): f32 {
  const triangle = face >> 1;
  const group = wordAt(model.groups, triangle);
  const up = times(normalize(faceVector(model, triangle)), face & 1 ? -1 : 1);
  const right = normalize(f32x4.sub(cornerOf(model, triangle, 1), cornerOf(model, triangle, 0)));
  const ahead = cross(up, right);
  const seed = hash(hash(face + 1) + rays + (salt << 12));
  let state = i32x4(seed, hash(seed + 1), hash(seed + 2), hash(seed + 3));
  let total: f32 = 0;
  lookFor(SOLID, group, 0);
  for (let ray: u32 = 0; ray < rays;) {
    // Roberts's sequence spreads the two weights of the point and the two of the direction evenly.
    state = i32x4.add(state, i32x4(0xdb4f0b91, 0xbbe05633, 0xa0f2ec75, 0x89e18285));
    const sample = times(f32x4.convert_i32x4_s(state), 1.0 / 2147483648);
    const x = f32x4.extract_lane(sample, 2);
    const y = f32x4.extract_lane(sample, 3);
    if (x * x + y * y > 0.9999) continue;
    ray++;
    const u = abs(f32x4.extract_lane(sample, 0));
    const v = abs(f32x4.extract_lane(sample, 1));
    const isFolded = u + v > 1;
    const point = pointOn(model, triangle, offEdge(isFolded ? 1 - u : u), offEdge(isFolded ? 1 - v : v));

    // A point of a disc, lifted to the hemisphere, makes a direction as likely as the face looks large from there.
    let direction = along(along(times(right, x), ahead, y), up, sqrt<f32>(1 - x * x - y * y));
    let distance = FAR;
    let weight: f32 = 1;
    // What moves in a room may come to be seen from any side, so half of its rays go there.
    if (viewer.eyeCount && (group === 0 || ray & 1)) {
      const toEye = pickEye(viewer, point, up, seed + ray * 64, 1 << (ray % 6));
      distance = sqrt(dot(toEye, toEye));
      if (distance === 0) continue;
      direction = times(toEye, 1 / distance);
      weight = dot(direction, up) * min<f32>((viewer.near * viewer.near) / (distance * distance), 1);
    }

    if (isHidden(model, point, direction, distance)) continue;
    if (stopsAtFirst) return 1;
    total += weight;
  }
  return total;
}

/** The way to the nearest of some eyes that are before the face; or zero. Most eyes of a building are in other rooms. */
function pickEye(viewer: Viewer, point: v128, up: v128, seed: u32, tries: u32): v128 {
  let best = f32x4.splat(0);
  let least = FAR;
  for (let n: u32 = 0; n < tries; n++) {
    const toEye = f32x4.sub(loadVec3(viewer.eyes, hash(seed + n) % viewer.eyeCount), point);
    const square = dot(toEye, toEye);
    if (square >= least || dot(toEye, up) <= 0) continue;
    best = toEye;
    least = square;
  }
  return best;
}
