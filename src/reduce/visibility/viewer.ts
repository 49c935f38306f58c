/** Where people look from: all around a launcher, or from wherever they can get to in a room. */
import { Box } from '../../mesh/box.js';
import { scatter } from '../../mesh/hash.js';
import { lookAround, orbit, spreadDirection, type Camera } from '../../mesh/tracer/cameras.js';
import type { TracedModel } from '../../mesh/tracer/model.js';
import { maxBy, pickEvenly, sum } from '../../support/collections.js';
import { add, length, scale, subtract, type vec3 } from '../../support/matrix.js';
import type { Frame } from '../surface/surface.js';

/** Where the user starts in a room, in the document's space. */
export interface Entrance {
  eye: vec3;
  /** The length of a metre. */
  metre: number;
}

export interface Viewpoints {
  /** Cameras for counting pixels, in each pose. */
  cameras: Camera[][];
  size: number;
  /** From outside: the pixels that a unit of area gets over all those cameras, if nothing hides it. */
  density?: number;
}

export interface Sights {
  /** For the source. */
  viewpoints: Viewpoints;
  /** For each reduced level, whose larger triangles need fewer pixels. */
  glances: Viewpoints[];
  /** For pictures of the first pose. */
  judges: Camera[];
}

const OUTSIDE = [
  { views: 48, size: 384 },
  { views: 36, size: 320 },
  { views: 30, size: 224 },
  { views: 30, size: 160 },
];
const JUDGES = 5;
/** Each further pose gets this share of the views. */
const POSE_SHARE = 0.2;
const NOTHING_MET = 1e6;
/** With more of the sky than this in view, the user is outdoors. */
const OPEN_SHARE = 0.25;
const INSIDE = { eyes: 48, leastEyes: 12, size: 160, nearMetres: 0.05, stepMetres: 8, clearMetres: 0.3 };

export function lookFromOutside(poses: Float32Array[]): Sights {
  const spheres = poses.map(sphereAround);
  const [viewpoints, ...glances] = OUTSIDE.map(({ views, size }, pass): Viewpoints => {
    const countOf = (pose: number): number =>
      Math.ceil(views * (poses.length === 1 ? 1 : Math.max(1 / poses.length, pose ? POSE_SHARE : 0.5)));
    return {
      cameras: spheres.map(({ center, radius }, pose) => orbit(center, radius, countOf(pose), pose + pass)),
      size,
      // A face is seen from half the directions, and from those at half its size on average.
      density: sum(spheres.entries(), ([pose, { radius }]) => (countOf(pose) / 4) * (size / 2 / radius) ** 2),
    };
  });
  return { viewpoints, glances, judges: orbit(spheres[0].center, spheres[0].radius, JUDGES, 0.5) };
}

function sphereAround(positions: Float32Array): { center: vec3; radius: number } {
  const { center } = Box.around(positions);
  let square = 1e-12;
  for (let at = 0; at < positions.length; at += 3) {
    const distance =
      (positions[at] - center[0]) ** 2 + (positions[at + 1] - center[1]) ** 2 + (positions[at + 2] - center[2]) ** 2;
    if (distance > square) square = distance;
  }
  return { center, radius: Math.sqrt(square) };
}

/** The model needs its tree. */
export async function lookFromInside(
  model: TracedModel,
  frame: Frame,
  entrance: Entrance,
  poseCount: number,
): Promise<Sights> {
  const metre = entrance.metre / frame.diagonal;
  const eyes = await wander(model, scale(subtract(entrance.eye, frame.center), 1 / frame.diagonal), metre);
  const around = (eye: vec3, n: number): Camera[] => lookAround(eye, INSIDE.nearMetres * metre, n);
  const cameras = Array.from({ length: poseCount }, (_, pose) =>
    pickEvenly(eyes, pose ? INSIDE.leastEyes : eyes.length).flatMap(around),
  );
  const viewpoints = { cameras, size: INSIDE.size };
  return { viewpoints, glances: [viewpoints, viewpoints, viewpoints], judges: around(eyes[0], 0) };
}

/** Eyes spread through the free space that can be reached from the first in straight steps. */
async function wander(model: TracedModel, start: vec3, metre: number): Promise<vec3[]> {
  const [tries, rounds] = [64, 8];
  const eyes = [start];
  let isOpenAir = false;
  for (let round = 0; round < rounds; round++) {
    const rays = eyes.flatMap((eye, n) =>
      Array.from({ length: tries }, (_, k) => [eye, spreadDirection(k, tries, n + round)]),
    );
    const ranges = await model.probe('probeRange', Float32Array.from(rays.flat(2)), rays.length);
    // Indoors, a ray that meets nothing has left the building. Outdoors one can walk on, to a little past the scene.
    if (round === 0) isOpenAir = ranges.filter((range) => range > NOTHING_MET).length > OPEN_SHARE * tries;
    const places = rays.flatMap(([eye, direction], n) => {
      const range = ranges[n] < NOTHING_MET ? ranges[n] : isOpenAir ? 0.5 + 3 * metre - length(eye) : 0;
      const room = Math.min(range - INSIDE.clearMetres * metre, INSIDE.stepMetres * metre);
      return room > 0 ? [add(eye, scale(direction, room * (0.5 + 0.5 * scatter(n, round))))] : [];
    });
    const gaps = places.map((place) => Math.min(...eyes.map((eye) => length(subtract(eye, place)))));
    for (let n = 0; n < INSIDE.eyes / rounds && places.length > 0; n++) {
      const farthest = places[maxBy(gaps.keys(), (at) => gaps[at])];
      eyes.push(farthest);
      places.forEach((place, at) => (gaps[at] = Math.min(gaps[at], length(subtract(farthest, place)))));
    }
  }
  return eyes;
}
