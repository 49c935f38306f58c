import type { Document } from '@gltf-transform/core';
import { boxAroundSurfaces, listSurfaces, sidesOf, withoutSky } from './surfaces.js';

const LEAST_SIDE_METRES = 2.5;

/** Of the ground that the model's box covers. The underside of a ball comes to 0.15. */
const LEAST_FLOOR_SHARE = 0.25;

/** The cosine of the steepest slope that counts as floor. */
const LEAST_UP = 0.9;

/** Whether there is space to walk about, with a floor in the lower half of it. It is a guess, so it only adds a hint. */
export function looksLikeRoom(document: Document): boolean {
  const surfaces = withoutSky(listSurfaces(document));
  const box = boxAroundSurfaces(surfaces);
  const [width, , depth] = sidesOf(box);
  if (!(Math.min(width, depth) >= LEAST_SIDE_METRES)) return false;

  // The margin is for a bare floor, whose middle is the floor itself.
  const top = box.center[1] + 0.1;
  let floor = 0;
  for (const { forEachTriangle } of surfaces) {
    forEachTriangle(({ corners, normal, area }) => {
      if (Math.abs(normal[1]) >= LEAST_UP && corners[1] <= top) floor += area;
    });
  }
  return floor >= width * depth * LEAST_FLOOR_SHARE;
}
