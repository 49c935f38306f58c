/** Chooses where to stand in a model that does not say. */
import { groupBy, maxBy, sum } from '../../support/collections.js';
import { add, length, scale, subtract, type vec3 } from '../../support/matrix.js';
import { BODY } from './body.js';
import { ceilingOver, findObstacle, floorUnder, isFloor, obstacleOf, probe, WALKABLE, type Spot } from './probe.js';
import { withoutSky, type Surface, type Triangle } from './surfaces.js';

const SAMPLES = 512;
/** Each try of a spot is a pass over the triangles. */
const TRIES = 12;
/** Further than this, in metres, what is overhead is no ceiling and what is underfoot no storey. */
const STOREY = 20;
/** An author's origin is left alone if it has this much room. */
const FAIR_CLEARANCE = 0.5;

/** A point on the main floor with room to stand, as clear and as central as can be. Undefined if there is none. */
export function findClearSpot(all: Surface[]): vec3 | undefined {
  const [origin, ...sampled] = probe(all, [[0, 0, 0], ...sampleFloors(withoutSky(all))]);
  const free = withoutFurniture(sampled.filter((spot) => !obstacleOf(spot)));
  const feetOf = (spot: Spot): vec3 => [spot.point[0], floorUnder(spot)!, spot.point[2]];
  const weightOf = (spots: Spot[]): number => sum(spots, weigh);

  for (let left = free, tries = 0; left.length > 0 && tries < TRIES; tries++) {
    const heights = [...groupBy(left, (spot) => Math.round(floorUnder(spot)! / BODY.step)).values()];
    const storeyOf = ([first]: Spot[]): Spot[] =>
      left.filter((spot) => Math.abs(floorUnder(spot)! - floorUnder(first)!) <= BODY.step);
    const storey = maxBy(heights.map(storeyOf), weightOf);
    const isOriginFit =
      tries === 0 && Math.abs(floorUnder(storey[0])!) <= BODY.step && origin.clearance >= FAIR_CLEARANCE;
    if (isOriginFit && !findObstacle(all, origin.point)) return feetOf(origin);

    const best = pickSpot(storey);
    if (!findObstacle(all, feetOf(best))) return feetOf(best);
    // It is inside something, and so is the rest of the floor under the same top.
    const isAlike = (spot: Spot): boolean =>
      ceilingOver(spot) === ceilingOver(best) && length(subtract(spot.point, best.point)) < STOREY;
    left = left.filter((spot) => spot !== best && !(isUnderLid(best) && isAlike(spot)));
  }
  return findObstacle(all, origin.point) ? undefined : feetOf(origin);
}

const isIndoors = (spot: Spot): boolean => (ceilingOver(spot) ?? Infinity) - spot.point[1] < STOREY;

/** Floors within this many metres are at one height. */
const SAME_HEIGHT = 0.05;

/** A bed has room to stand on too. What tells it from a floor is that one can also stand on the floor that runs under it. */
function withoutFurniture(spots: Spot[]): Spot[] {
  const standings = spots.map((spot) => ({ height: floorUnder(spot)!, isIndoors: isIndoors(spot) }));
  return spots.filter((spot, n) => {
    const own = standings[n];
    const under = spot.crossings.filter((crossing) => {
      const drop = own.height - crossing.at;
      return isFloor(crossing) && drop > BODY.step && drop < BODY.height;
    });
    return !under.some(({ at }) =>
      standings.some((other) => other.isIndoors === own.isIndoors && Math.abs(other.height - at) < SAME_HEIGHT),
    );
  });
}

/** All that is overhead faces up: the top of a solid from within, or a roof without an underside. */
function isUnderLid({ point, crossings }: Spot): boolean {
  const overhead = crossings.filter(({ at }) => at > point[1] + BODY.step);
  return overhead.length > 0 && overhead.every(({ facing, isTwoSided }) => facing > 0 && !isTwoSided);
}

/** A flat roof is as large as the floor under it, and has no furniture to lose area to. */
function weigh(spot: Spot): number {
  if (isIndoors(spot)) return isUnderLid(spot) ? 0.5 : 2;
  const isStoreyBelow = spot.crossings.some((crossing) => {
    const drop = spot.point[1] - crossing.at;
    return isFloor(crossing) && drop >= BODY.height && drop < STOREY;
  });
  return isStoreyBelow ? 0.02 : 1;
}

/** A building's rooms go before the ground around it. */
function pickSpot(storey: Spot[]): Spot {
  const rooms = storey.filter((spot) => isIndoors(spot) && !isUnderLid(spot) && spot.clearance >= FAIR_CLEARANCE);
  const spots = rooms.length > 0 ? rooms : storey;
  const middle = scale(spots.map(({ point }) => point).reduce(add), 1 / spots.length);
  const distanceOf = ({ point }: Spot): number => length(subtract(point, middle));
  const reach = distanceOf(maxBy(spots, distanceOf)) || 1;
  return maxBy(spots, (spot) => spot.clearance - distanceOf(spot) / reach / 2 - Number(isUnderLid(spot)));
}

/** Points spread evenly over all that is flat enough to stand on, and the same on every run. */
function sampleFloors(surfaces: Surface[]): vec3[] {
  const forEachFloor = (visit: (triangle: Triangle) => void): void => {
    for (const { isTwoSided, forEachTriangle } of surfaces)
      forEachTriangle((triangle) => {
        if ((isTwoSided ? Math.abs(triangle.normal[1]) : triangle.normal[1]) >= WALKABLE) visit(triangle);
      });
  };
  let total = 0;
  forEachFloor(({ area }) => (total += area));

  const points: vec3[] = [];
  let passed = 0;
  forEachFloor(({ corners, area }) => {
    for (passed += area; (points.length + 0.5) * total < passed * SAMPLES;) {
      // Roberts's R2 sequence, folded into the triangle.
      const pair = [0.7548776662, 0.569840291].map((stride) => (0.3 + stride * points.length) % 1);
      const [u, v] = pair[0] + pair[1] > 1 ? pair.map((share) => 1 - share) : pair;
      const along = (axis: number): number =>
        corners[axis] + u * (corners[3 + axis] - corners[axis]) + v * (corners[6 + axis] - corners[axis]);
      points.push([along(0), along(1), along(2)]);
    }
  });
  return points;
}
