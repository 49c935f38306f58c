/** Where people look from: all around a launcher, or from wherever they can get to in a room. */
import { Box } from '../../mesh/box.js';
import { scatter } from '../../mesh/hash.js';
import { lookAround, orbit, spreadDirection, type Camera } from '../../mesh/tracer/cameras.js';
import type { TracedModel } from '../../mesh/tracer/model.js';
import type { Pointer } from '../../mesh/tracer/records.js';
import type { Workspace } from '../../mesh/tracer/workspace.js';
import { pickEvenly } from '../../support/collections.js';
import { add, length, scale, subtract, type vec3 } from '../../support/matrix.js';
import { TUNING } from '../tuning.js';

/** Where the user starts in a room. */
export interface Entrance {
  eye: vec3;
  /** The length of a metre. */
  metre: number;
}

export interface Viewer {
  isInside: boolean;
  /** Of the kernel's record, for rays. */
  address: Pointer<'Viewer'>;
  /** Cameras for deciding what is seen, on a surface at these positions. Each `turn` gives others. */
  placeCameras(positions: Float32Array, count: number, turn: number): Camera[];
  /** About `count` cameras for the judge, none of which is among those. */
  placeJudges(positions: Float32Array, count: number, turn: number): Camera[];
}

/** In metres: the radius of a head, the longest straight step, and the distance at which things are looked at. */
const [HEAD, STEP, NEAR] = [0.15, 8, 2];
const [ROUNDS, RAYS_PER_EYE] = [16, 32];
const NOTHING_MET = 1e6;
/** With more of the sky than this in view, the user is outdoors. */
export const OPEN_SHARE = 0.25;

/** The model needs its tree. */
export async function placeViewer(model: TracedModel, entrance?: Entrance): Promise<Viewer> {
  const { eyes, spares } = entrance ? await wander(model, entrance) : { eyes: [], spares: [] };
  const address = storeViewer(model.workspace, eyes, entrance?.metre ?? 0);
  if (!entrance)
    return {
      isInside: false,
      address,
      placeCameras: orbitAround,
      placeJudges: (positions, count, turn) => orbitAround(positions, count, turn + 0.5),
    };

  const around = (eye: vec3, turn: number): Camera[] => lookAround(eye, (HEAD / 3) * entrance.metre, turn);
  return {
    isInside: true,
    address,
    placeCameras: (_, count, turn) =>
      Array.from({ length: count }, (_, n) => around(eyes[(n + turn * count) % eyes.length], n)[n % 6]),
    placeJudges: (_, count, turn) =>
      [entrance.eye, ...pickEvenly(spares, count / 6)].flatMap((eye) => around(eye, turn + 0.5)),
  };
}

/** With no eyes, the model is seen from all around. */
export function storeViewer(workspace: Workspace, eyes: vec3[], metre: number): Pointer<'Viewer'> {
  return workspace.storeRecord('Viewer', {
    eyes: Float32Array.from(eyes.flat()),
    eyeCount: eyes.length,
    near: NEAR * metre,
  });
}

function orbitAround(positions: Float32Array, count: number, turn: number): Camera[] {
  const { center } = Box.around(positions);
  let square = 1e-12;
  for (let at = 0; at < positions.length; at += 3) {
    const distance =
      (positions[at] - center[0]) ** 2 + (positions[at + 1] - center[1]) ** 2 + (positions[at + 2] - center[2]) ** 2;
    if (distance > square) square = distance;
  }
  return orbit(center, Math.sqrt(square), count, turn);
}

/** Eyes spread through the free space that can be reached from the first in straight steps, and the places left over. */
export async function wander(
  model: TracedModel,
  { eye: start, metre }: Entrance,
): Promise<{ eyes: vec3[]; spares: vec3[] }> {
  const eyes = [start];
  const places: { at: vec3; gap: number; weight: number }[] = [];
  const narrowGap = (place: (typeof places)[number], [x, y, z]: vec3): void => {
    place.gap = Math.min(place.gap, (place.at[0] - x) ** 2 + (place.at[1] - y) ** 2 + (place.at[2] - z) ** 2);
  };
  let isOpenAir = false;
  for (let round = 0, first = 0; round < ROUNDS; round++) {
    const count = round === 0 ? 16 * RAYS_PER_EYE : RAYS_PER_EYE;
    const rays = eyes
      .slice(first)
      .flatMap((eye, n) => Array.from({ length: count }, (_, k) => [eye, spreadDirection(k, count, first + n)]));
    first = eyes.length;
    const ranges = await model.probe('probeRange', Float32Array.from(rays.flat(2)), rays.length, {});
    // Indoors, a ray that meets nothing has left the building. Outdoors one can walk on, to a little past the scene.
    if (round === 0) isOpenAir = ranges.filter((range) => range > NOTHING_MET).length > OPEN_SHARE * count;
    const reached = rays.flatMap(([eye, direction], n) => {
      const range = ranges[n] < NOTHING_MET ? ranges[n] : isOpenAir ? 0.5 + 3 * metre - length(eye) : 0;
      const room = Math.min(range - 2 * HEAD * metre, STEP * metre);
      return room > 0 ? [add(eye, scale(direction, room * (0.5 + 0.5 * scatter(n, round))))] : [];
    });
    const clearances = await model.probe('probeDistance', Float32Array.from(reached.flat()), reached.length, {});
    for (const at of reached.filter((_, n) => clearances[n] > HEAD * metre)) {
      // Eyes stand closer together near the start, or the open air outside a window would get them all.
      places.push({ at, gap: Infinity, weight: 1 / (STEP * metre + length(subtract(at, start))) ** 2 });
      for (const eye of eyes) narrowGap(places.at(-1)!, eye);
    }
    for (let n = 0; n < TUNING.visibility.eyes / ROUNDS && places.length > 0; n++) {
      const farthest = places.reduce((best, place) =>
        place.gap * place.weight > best.gap * best.weight ? place : best,
      );
      eyes.push(farthest.at);
      for (const place of places) narrowGap(place, farthest.at);
    }
  }
  return { eyes, spares: places.filter(({ gap }) => gap > 0).map(({ at }) => at) };
}
