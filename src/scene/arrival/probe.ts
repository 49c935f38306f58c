/** Measures the room that a standing person has at given points. */
import { Box } from '../../mesh/box.js';
import { Crossings } from '../../mesh/tracer/crossings.js';
import { add, type vec3 } from '../../support/matrix.js';
import { BODY } from './body.js';
import { LEVEL, type Surface, type Triangle } from './surfaces.js';

/** Room beyond this distance makes a spot no better. */
const AMPLE_CLEARANCE = 1.5;

/** The Y of the normal of the steepest floor: 45°. */
export const WALKABLE = 0.7;

/** How far around a triangle, in metres, the next ones are expected. */
const RUN_MARGIN = 0.2;

/** Where a line meets a triangle. */
export interface Crossing {
  /** The coordinate along the line's axis. */
  at: number;
  /** The part of the triangle's normal that lies along that axis. */
  facing: number;
  isTwoSided: boolean;
}

export interface Spot {
  point: vec3;
  /** Of the vertical line through the point, lowest first. */
  crossings: Crossing[];
  /** The distance to the nearest thing between step and head height, up to `AMPLE_CLEARANCE`. */
  clearance: number;
  /** Something passes through the body above the waist. Furniture against the legs is no fault. */
  isBlocked: boolean;
}

export const isFloor = ({ facing, isTwoSided }: Crossing): boolean =>
  (isTwoSided ? Math.abs(facing) : facing) >= WALKABLE;

/** The height of the highest floor that is no more than a step above the point. */
export function floorUnder({ point, crossings }: Spot): number | undefined {
  return crossings.findLast((crossing) => isFloor(crossing) && crossing.at <= point[1] + BODY.step)?.at;
}

export function ceilingOver({ point, crossings }: Spot): number | undefined {
  return crossings.find(({ at }) => at > point[1] + BODY.step)?.at;
}

/** One pass over the triangles serves all the points. */
export function probe(surfaces: Surface[], points: vec3[]): Spot[] {
  const spots = points.map((point): Spot => ({ point, crossings: [], clearance: AMPLE_CLEARANCE, isBlocked: false }));
  const lines = new Crossings();
  for (const surface of surfaces) {
    const near = spots.filter((spot) => concerns(surface.box, spot));
    if (near.length === 0) continue;
    // A mesh's triangles mostly follow their neighbours, so one search for spots serves a run of them.
    const [box, region] = [new Box(), new Box()];
    let nearest: Spot[] = [];
    surface.forEachTriangle((triangle) => {
      const c = triangle.corners;
      let isWithin = true;
      for (let axis = 0; axis < 3; axis++) {
        box.min[axis] = Math.min(c[axis], c[axis + 3], c[axis + 6]);
        box.max[axis] = Math.max(c[axis], c[axis + 3], c[axis + 6]);
        isWithin &&= box.min[axis] >= region.min[axis] && box.max[axis] <= region.max[axis];
      }
      if (!isWithin) {
        for (let axis = 0; axis < 3; axis++) {
          region.min[axis] = box.min[axis] - RUN_MARGIN;
          region.max[axis] = box.max[axis] + RUN_MARGIN;
        }
        nearest = near.filter((spot) => concerns(region, spot));
      }
      for (const spot of nearest) if (concerns(box, spot)) meet(triangle, surface, spot, lines);
    });
  }
  lines.flush();
  for (const { crossings } of spots) crossings.sort((a, b) => a.at - b.at);
  return spots;
}

/** Whether something in a box could tell more about a spot. */
function concerns({ min, max }: Box, { point, clearance, isBlocked }: Spot): boolean {
  const x = Math.max(min[0] - point[0], point[0] - max[0], 0);
  const z = Math.max(min[2] - point[2], point[2] - max[2], 0);
  const reach = isBlocked ? clearance : Math.max(clearance, BODY.radius);
  if (x * x + z * z > reach * reach) return false;
  return x + z === 0 || (max[1] > point[1] + BODY.step && min[1] < point[1] + BODY.height);
}

function meet(triangle: Triangle, { isTwoSided, isAiry }: Surface, spot: Spot, lines: Crossings): void {
  const { corners, normal } = triangle;
  // A grating or a glass floor is level, and a leaf is not.
  const isFirm = !isAiry || Math.abs(normal[1]) >= LEVEL;
  const facing = normal[1];
  if (isFirm && mayCross(triangle, spot.point, 1))
    lines.ask(corners, spot.point, 1, (offset) =>
      spot.crossings.push({ at: spot.point[1] + offset, facing, isTwoSided }),
    );
  const distance = distanceToBody(corners, spot.point, BODY.step);
  spot.clearance = Math.min(spot.clearance, distance);
  spot.isBlocked ||= isFirm && distance < BODY.radius && distanceToBody(corners, spot.point, BODY.waist) < BODY.radius;
}

/** Whether the line through a point along an axis passes through the triangle's box, and not along its plane. */
function mayCross({ corners: c, normal }: Triangle, point: vec3, axis: number): boolean {
  const spans = (k: number): boolean =>
    Math.min(c[k], c[k + 3], c[k + 6]) <= point[k] && Math.max(c[k], c[k + 3], c[k + 6]) >= point[k];
  return Math.abs(normal[axis]) >= 1e-6 && spans((axis + 1) % 3) && spans((axis + 2) % 3);
}

/** Seen from above, from the feet to the outline of the part of a triangle between a height and the head. */
function distanceToBody(corners: Float64Array, feet: vec3, from: number): number {
  const [low, high] = [Math.min(corners[1], corners[4], corners[7]), Math.max(corners[1], corners[4], corners[7])];
  if (high <= feet[1] + from || low >= feet[1] + BODY.height) return Infinity;
  const relative = [0, 3, 6].map((at) => feet.map((value, axis) => corners[at + axis] - value) as vec3);
  const outline = clip(clip(relative, from, 1), BODY.height, -1);
  return outline.reduce((least, [x, , z], at) => {
    const next = outline[(at + 1) % outline.length];
    const [dx, dz] = [next[0] - x, next[2] - z];
    const share = Math.min(Math.max(-(x * dx + z * dz) / (dx * dx + dz * dz) || 0, 0), 1);
    return Math.min(least, Math.hypot(x + share * dx, z + share * dz));
  }, Infinity);
}

/** The part of a polygon above (1) or below (-1) a height. */
function clip(polygon: vec3[], height: number, side: 1 | -1): vec3[] {
  return polygon.flatMap((from, at) => {
    const to = polygon[(at + 1) % polygon.length];
    const [a, b] = [(from[1] - height) * side, (to[1] - height) * side];
    const cut = a * b < 0 ? [from.map((value, axis) => value + ((to[axis] - value) * a) / (a - b)) as vec3] : [];
    return a >= 0 ? [from, ...cut] : cut;
  });
}

/** The nearest thing toward -X, +X, -Z and +Z, and whether it is seen from behind. */
export function lookToSides(surfaces: Surface[], point: vec3): { distance: number; isBack: boolean }[] {
  const nearest = Array.from({ length: 4 }, () => ({ distance: Infinity, isBack: false }));
  const lines = new Crossings();
  for (const { box, isTwoSided, forEachTriangle } of surfaces.filter(({ isAiry }) => !isAiry)) {
    const spans = (axis: number): boolean => point[axis] >= box.min[axis] && point[axis] <= box.max[axis];
    if (!spans(1) || !(spans(0) || spans(2))) continue;
    forEachTriangle((triangle) => {
      for (let axis = 0; axis <= 2; axis += 2) {
        const facing = isTwoSided ? 0 : triangle.normal[axis];
        if (!mayCross(triangle, point, axis)) continue;
        lines.ask(triangle.corners, point, axis, (offset) => {
          const [side, isBack] = [nearest[axis + Number(offset > 0)], facing * offset > 0];
          // A real back face lies on its front face, and either may come first.
          if (Math.abs(Math.abs(offset) - side.distance) < 1e-4) side.isBack &&= isBack;
          else if (Math.abs(offset) < side.distance) Object.assign(side, { distance: Math.abs(offset), isBack });
        });
      }
    });
  }
  lines.flush();
  return nearest;
}

/** Whether all four sides are seen from behind, as they are from within a pillar or a block. */
function isInsideSolid(surfaces: Surface[], feet: vec3): boolean {
  return lookToSides(surfaces, add(feet, [0, BODY.waist, 0])).every(({ isBack }) => isBack);
}

/** Why a person cannot stand at a point. `metres` is the drop to a floor, if there is one, or the room above. */
export interface Obstacle {
  kind: 'no floor' | 'low ceiling' | 'blocked';
  metres?: number;
}

/** What the spot alone shows. It cannot tell the inside of a solid from a room. */
export function obstacleOf(spot: Spot): Obstacle | undefined {
  const [floor, ceiling = Infinity] = [floorUnder(spot), ceilingOver(spot)];
  if (floor === undefined) return { kind: 'no floor' };
  if (floor < spot.point[1] - BODY.step) return { kind: 'no floor', metres: spot.point[1] - floor };
  if (ceiling - floor < BODY.height) return { kind: 'low ceiling', metres: ceiling - floor };
  return spot.isBlocked ? { kind: 'blocked' } : undefined;
}

export function findObstacle(surfaces: Surface[], feet: vec3): Obstacle | undefined {
  return obstacleOf(probe(surfaces, [feet])[0]) ?? (isInsideSolid(surfaces, feet) ? { kind: 'blocked' } : undefined);
}
