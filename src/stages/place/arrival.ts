import type { Document, Node } from '@gltf-transform/core';
import { findClearSpot } from '../../scene/arrival/clear-spot.js';
import { BODY } from '../../scene/arrival/body.js';
import { findObstacle, floorUnder, lookToSides, probe } from '../../scene/arrival/probe.js';
import { boxAroundSurfaces, listSurfaces, withoutSky, type Surface } from '../../scene/arrival/surfaces.js';
import { measureBounds } from '../../scene/bounds.js';
import type { Pose } from '../../scene/pose.js';
import { maxBy } from '../../support/collections.js';
import type { FindingSink } from '../../support/findings.js';
import { add, axesOf, normalize, transformPoint, type vec3 } from '../../support/matrix.js';
import { placeName } from '../../support/text.js';
import { listArrivalNodes } from './arrival-nodes.js';

export interface Start {
  feet: vec3;
  /** How far the user is turned about Y from looking along -Z, in radians. */
  heading: number;
  /** For people: `under camera "Start"`. */
  where: string;
}

/** Where a name, or `auto`, has the user start. In `pose`, Y is up and units are metres. */
export function findStart(
  document: Document,
  arrive: string,
  pose: Pose,
  mayTurn: boolean,
  onFinding?: FindingSink,
): Start | undefined {
  const nodes = listArrivalNodes(document, arrive);
  const surfaces = listSurfaces(document, pose);
  const warn = (message: string, remedy: string): void =>
    onFinding?.({ code: 'ARRIVAL_GUESSED', severity: 'warning', message, remedy });
  const nameOf = (node: Node): string =>
    placeName(
      node.getCamera() ? 'camera' : 'node',
      node.getName() || node.getCamera()?.getName(),
      document.getRoot().listNodes().indexOf(node),
    );
  const startAt = (node: Node, feet: vec3, relation: string): Start => ({
    feet,
    heading: headingOf(node, pose),
    where: `${relation} ${nameOf(node)}`,
  });

  if (arrive !== 'auto') {
    const [node] = nodes;
    const feet = dropToFloor(node, pose, surfaces);
    if (feet) return startAt(node, feet, 'under');
    warn(`${nameOf(node)} has no floor under it, so the user starts in the air`, 'move it over a floor that faces up');
    const [x, y, z] = pointOf(node, pose);
    return startAt(node, [x, node.getCamera() ? y - BODY.eyeHeight : y, z], 'at');
  }

  for (const node of nodes) {
    const feet = dropToFloor(node, pose, surfaces);
    if (feet && !findObstacle(surfaces, feet)) return startAt(node, feet, 'under');
    const message = `passed over ${nameOf(node)}, as there is no ${feet ? 'room to stand' : 'floor'} under it`;
    onFinding?.({ code: 'CAMERA_PASSED_OVER', severity: 'info', message });
  }
  const feet = findClearSpot(surfaces);
  if (feet)
    return { feet, heading: mayTurn ? faceOpenView(surfaces, feet) : 0, where: 'on a clear spot of the main floor' };
  warn(
    '-arrive auto found no floor with room to stand, and left the origin',
    'give -arrive a point, or mend -size or -rotate',
  );
  return undefined;
}

/** The model's own -Z is given up only for a view that is this many times as long. */
const CLEARLY_LONGER = 1.5;

/** The quarter turn with the longest view. A view past the model's edge shows nothing more. */
function faceOpenView(surfaces: Surface[], feet: vec3): number {
  const { min, max } = boxAroundSurfaces(withoutSky(surfaces));
  const edges = [feet[0] - min[0], max[0] - feet[0], feet[2] - min[2], max[2] - feet[2]];
  const views = lookToSides(surfaces, add(feet, [0, BODY.eyeHeight, 0])).map(({ distance }, side) =>
    Math.min(distance, edges[side]),
  );
  const side = maxBy([2, 0, 1, 3], (each) => views[each] * (each === 2 ? CLEARLY_LONGER : 1));
  return [Math.PI / 2, -Math.PI / 2, 0, Math.PI][side];
}

function dropToFloor(node: Node, pose: Pose, surfaces: Surface[]): vec3 | undefined {
  const point = pointOf(node, pose);
  const floor = floorUnder(probe(surfaces, [point])[0]);
  return floor === undefined ? undefined : [point[0], floor, point[2]];
}

/** A node's origin; or its mesh's middle, where the vertices carry the position, as all of an OBJ's do. */
function pointOf(node: Node, pose: Pose): vec3 {
  const origin = transformPoint(pose.worldOf(node), [0, 0, 0]);
  const bounds = node.getCamera() ? undefined : measureBounds([node], pose);
  if (!bounds) return origin;
  const { min, max } = bounds;
  const isWithin = origin.every((value, axis) =>
    axis === 1 ? value >= min[1] - BODY.step : value > min[axis] && value < max[axis],
  );
  return isWithin ? origin : (min.map((low, axis) => (low + max[axis]) / 2) as vec3);
}

/** A node looks along its -Z, as a camera does. One that looks straight down faces the top of its picture. */
function headingOf(node: Node, pose: Pose): number {
  const [, top, back] = axesOf(pose.worldOf(node)).map((axis) => normalize(axis));
  if (Math.hypot(back[0], back[2]) > 1e-3) return Math.atan2(back[0], back[2]);
  return Math.atan2(-top[0] * back[1], -top[2] * back[1]);
}
