import { add, cross, normalize, scale, type vec3 } from '../../support/matrix.js';

/** As kernel/raster.ts reads it: the eye and the near plane, then right, down and forward. */
export type Camera = number[];

/** In radii, which gives the perspective of an object held at arm's length. */
const DISTANCE = 3.2;

function aim(eye: vec3, forward: vec3, right: vec3, zoom: number, near: number): Camera {
  return [...eye, near, ...scale(right, zoom), 0, ...scale(cross(forward, right), zoom), 0, ...forward, 0];
}

const levelRight = (forward: vec3): vec3 => normalize(cross(forward, [0, 1, 0]), [1, 0, 0]);

/** With level horizon. A `zoom` of 1 sees 90°. */
export const lookAlong = (eye: vec3, forward: vec3, zoom: number, near: number): Camera =>
  aim(eye, forward, levelRight(forward), zoom, near);

/** A camera whose picture a sphere fills. */
export function lookAt(center: vec3, radius: number, forward: vec3): Camera {
  return lookAlong(
    add(center, scale(forward, -DISTANCE * radius)),
    forward,
    Math.sqrt(DISTANCE ** 2 - 1),
    0.1 * radius,
  );
}

/** Direction `n` of `count` that are spread evenly, on a Fibonacci spiral from +Y to −Y. `warp` moves their Y. */
export function spreadDirection(
  n: number,
  count: number,
  turn: number = 0,
  warp: (y: number) => number = (y) => y,
): vec3 {
  const y = warp(1 - (2 * (n + 0.5)) / count);
  const [angle, radius] = [2.39996323 * n + turn, Math.sqrt(1 - y * y)];
  return [radius * Math.cos(angle), y, radius * Math.sin(angle)];
}

/** People mostly look from about level, and so do the gaps under lids and rims. Fewer look from below than from above. */
function towardLevel(y: number): number {
  const raised = 1 - 2 * ((1 - y) / 2) ** 1.25;
  return raised * (0.35 + 0.65 * Math.abs(raised));
}

/** Cameras all around a sphere, which fills their pictures. Each `turn` gives others. */
export function orbit(center: vec3, radius: number, count: number, turn: number): Camera[] {
  const rise = ((0.5 + 0.618034 * turn) % 1) - 0.5;
  return Array.from({ length: count }, (_, n) =>
    lookAt(center, radius, scale(spreadDirection(n + rise, count, turn, towardLevel), -1)),
  );
}

/** Six cameras that see all around an eye, turned by an angle about Y. */
export function lookAround(eye: vec3, near: number, turn: number): Camera[] {
  const sides = [0, 1, 2, 3].map((n): vec3 => [
    Math.cos(turn + (n * Math.PI) / 2),
    0,
    Math.sin(turn + (n * Math.PI) / 2),
  ]);
  const poles = [1, -1].map((y) => aim(eye, [0, y, 0], sides[0], 1, near));
  return [...sides.map((forward) => lookAlong(eye, forward, 1, near)), ...poles];
}
