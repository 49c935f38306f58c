import { doubtScale } from '../../../scene/arrival/scale.js';
import { placedPose, UNPLACED } from '../../../scene/placement.js';
import type { Finding } from '../../../support/findings.js';
import { formatMetres } from '../../../support/text.js';
import { findClearSpot } from '../../../scene/arrival/clear-spot.js';
import { BODY } from '../../../scene/arrival/body.js';
import { findObstacle, type Obstacle } from '../../../scene/arrival/probe.js';
import { boxAroundSurfaces, listSurfaces, sidesOf, withoutSky } from '../../../scene/arrival/surfaces.js';
import type { Subject, Target } from '../../target.js';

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
