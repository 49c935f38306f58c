import type { Document, Node } from '@gltf-transform/core';
import { findClearSpot } from '../../home/arrival/clear-spot.js';
import { BODY } from '../../home/arrival/body.js';
import { findObstacle, floorUnder, probe } from '../../home/arrival/probe.js';
import { listSurfaces, type Surface } from '../../home/arrival/surfaces.js';
import { measureBounds } from '../../scene/bounds.js';
import type { Pose } from '../../scene/pose.js';
import type { FindingSink } from '../../support/findings.js';
import { axesOf, normalize, transformPoint, type vec3 } from '../../support/matrix.js';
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
export function findStart(document: Document, arrive: string, pose: Pose, onFinding?: FindingSink): Start | undefined {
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
  if (feet) return { feet, heading: 0, where: 'on a clear spot of the main floor' };
  warn(
    '-arrive auto found no floor with room to stand, and left the origin',
    'give -arrive a point, or mend -size or -rotate',
  );
  return undefined;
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
