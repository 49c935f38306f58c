import type { Box } from '../../../mesh/box.js';
import { placedPose, UNPLACED } from '../../../scene/placement.js';
import type { Finding } from '../../../support/findings.js';
import { formatMetres } from '../../../support/text.js';
import { findClearSpot } from '../../../scene/arrival/clear-spot.js';
import { BODY } from '../../../scene/arrival/body.js';
import { findObstacle, type Obstacle } from '../../../scene/arrival/probe.js';
import {
  boxAroundSurfaces,
  LEVEL,
  listSurfaces,
  sidesOf,
  SKY_HEIGHT,
  withoutSky,
  type Surface,
} from '../../../scene/arrival/surfaces.js';
import type { Subject, Target } from '../../target.js';

/** Microsoft asks for metres and gives no size. A floor outside these is most likely in another unit. */
const [LEAST_METRES, MOST_METRES] = [2, 5000];

/** What a remedy aims at, in metres. */
const HEIGHT = { least: 2.1, usual: 3, most: 8 };
const WIDTH = { least: 4, usual: 10, most: 60 };

/** Millimetres, centimetres and inches taken for metres, and metres taken for those. */
const UNIT_FACTORS = [0.001, 0.01, 100, 1000, 0.0254, 1 / 0.0254];

/** The user arrives standing on the origin. */
export function* checkArrival({ document }: Subject, { record, words }: Target): Iterable<Finding> {
  const surfaces = listSurfaces(document);
  const longest = Math.max(...sidesOf(boxAroundSurfaces(surfaces)));
  if (!(longest > 0)) return;

  const obstacle = findObstacle(surfaces, [0, 0, 0]);
  const doubt = doubtScale(withoutSky(surfaces), !obstacle);
  if (!doubt && !obstacle) return;

  const size = doubt && Number((longest * doubt.factor).toPrecision(3));
  const resized = size && listSurfaces(document, placedPose(document, { ...UNPLACED, factor: size / longest }));
  const canArrive = findClearSpot(resized || surfaces) !== undefined;
  const cure = [`convert with -profile ${record.profile}`, size && `-size ${size}`, canArrive && '-arrive auto']
    .filter(Boolean)
    .join(' ');
  if (doubt) {
    const message = `${doubt.what}; ${words.name} takes units as metres`;
    yield { code: 'SIZE_UNLIKELY', severity: 'warning', place: 'scene', message, value: longest, remedy: cure };
  }
  if (!obstacle) return;
  const remedy = canArrive
    ? cure
    : 'model a floor that faces up, with room to stand on it; if the model lies on its side, turn it with -rotate';
  yield { ...describeObstacle(obstacle), severity: 'warning', place: 'origin', value: obstacle.metres, remedy };
}

function describeObstacle({ kind, metres }: Obstacle): Pick<Finding, 'code' | 'message'> {
  if (kind === 'no floor') {
    const message = metres
      ? `the user arrives ${formatMetres(metres)} above the floor`
      : 'no floor where the user arrives';
    return { code: 'NO_FLOOR', message };
  }
  const message = metres
    ? `${formatMetres(metres)} of headroom where the user arrives, who needs ${formatMetres(BODY.height)}`
    : 'the user arrives inside a wall or an object';
  return { code: 'NO_HEADROOM', message };
}

/** What is unlikely about the size, and the factor that would mend it. */
function doubtScale(surfaces: Surface[], canStand: boolean): { what: string; factor: number } | undefined {
  const box = boxAroundSurfaces(surfaces);
  const [x, height, z] = sidesOf(box);
  const width = Math.max(x, z);
  // A two-sided block has the shape of a room, but one stands on top of it.
  const isOnTop = canStand && box.center[1] < 0;
  if ((height < BODY.height || height > 2 * SKY_HEIGHT) && !isOnTop && isRoom(surfaces, box))
    return { what: `a room ${formatMetres(height)} high`, factor: chooseFactor(height, HEIGHT) };
  if (
    (width > 0 && width < LEAST_METRES) ||
    (width > MOST_METRES && measureLevelArea(surfaces, 'up', -Infinity) >= MOST_METRES ** 2)
  )
    return { what: `${formatMetres(width)} wide`, factor: chooseFactor(width, WIDTH) };
  return undefined;
}

/** A ceiling covers much of it. A two-sided slab has one too, but next to no height. */
function isRoom(surfaces: Surface[], box: Box): boolean {
  const [x, height, z] = sidesOf(box);
  return height > Math.max(x, z) / 20 && measureLevelArea(surfaces, 'down', box.center[1]) > (x * z) / 4;
}

/** The area of the level triangles above a height that are seen from that side. */
function measureLevelArea(surfaces: Surface[], facing: 'up' | 'down', above: number): number {
  let total = 0;
  for (const { isTwoSided, forEachTriangle } of surfaces)
    forEachTriangle(({ corners, normal, area }) => {
      const along = isTwoSided ? Math.abs(normal[1]) : facing === 'up' ? normal[1] : -normal[1];
      if (along >= LEVEL && corners[1] > above) total += area;
    });
  return total;
}

/** That of a mistaken unit, if one gives a likely length. */
function chooseFactor(length: number, { least, usual, most }: typeof HEIGHT): number {
  return UNIT_FACTORS.find((factor) => length * factor >= least && length * factor <= most) ?? usual / length;
}
