import type { Document } from '@gltf-transform/core';
import type { Entrance } from '../../reduce/visibility/viewer.js';
import { findObstacle } from '../../scene/arrival/probe.js';
import { doubtScale, type ScaleDoubt } from '../../scene/arrival/scale.js';
import { listSurfaces, withoutSky } from '../../scene/arrival/surfaces.js';
import { placedPose } from '../../scene/placement.js';
import { findEntrance, planPlacement, type PlaceOptions } from '../place.js';

export interface Standing {
  /** What placing scales the model by. */
  factor: number;
  /** On the origin. */
  canStand: boolean;
  doubt?: ScaleDoubt;
}

/** How a room will be once it is placed. */
export function planStanding(document: Document, options: PlaceOptions): Standing {
  const { placement } = planPlacement(document, { ...options, onFinding: undefined });
  const surfaces = listSurfaces(document, placedPose(document, placement));
  const canStand = !findObstacle(surfaces, [0, 0, 0]);
  return { factor: placement.factor, canStand, doubt: doubtScale(withoutSky(surfaces), canStand) };
}

/**
 * Where a bake should expect the user's eyes, the likeliest place first. Without `arrive` or `isPlaced`, the origin may be
 * anywhere, even outside the walls, so a clear spot is added. A room in the wrong unit is taken at its likely size.
 */
export function findEntrances(document: Document, options: PlaceOptions, isPlaced: boolean = false): Entrance[] {
  const { factor, canStand, doubt } = planStanding(document, options);
  const likely = doubt ? { ...options, size: undefined, scale: factor * doubt.factor } : options;
  const given = findEntrance(document, likely);
  if ((isPlaced || options.arrive) && !doubt) return [given];
  const clear = findEntrance(document, { ...likely, center: false, arrive: 'auto' });
  return canStand && !doubt ? [given, clear] : [clear];
}
