/** How large a model is meant to be. */
import type { Document } from '@gltf-transform/core';
import { METRES_IN, UNITS } from '../io/units.js';
import { planStanding } from '../stages/place/entrances.js';
import type { Finding } from '../support/findings.js';
import { formatMetres } from '../support/text.js';
import type { Settings } from './settings.js';

/** Few things that stand in the home are smaller or larger, in metres. */
const [SMALLEST, LARGEST] = [0.02, 5];

/** The one factor that `units` and `scale` come to, for a file whose own unit has this length. */
export function resolveScale({ units, scale = 1 }: Settings, metresAUnit: number = 1): number {
  return units ? (scale * METRES_IN[units]) / metresAUnit : scale;
}

/** For a file that states no unit. */
export function doubtSize(extents: number[] = [], { units, scale, size, target }: Settings): Finding[] {
  const longest = Math.max(0, ...extents);
  if (
    units ||
    scale ||
    size ||
    target.viewer === 'inside' ||
    longest === 0 ||
    (longest >= SMALLEST && longest <= LARGEST)
  )
    return [];
  return [
    {
      code: 'UNIT_UNSTATED',
      severity: 'info',
      message: `the file states no unit, and in metres the model is ${formatMetres(longest)} long`,
      remedy:
        longest > LARGEST
          ? 'if that is wrong, give its unit with -units mm, cm, in or ft'
          : 'if that is wrong, use -units, -scale or -size',
    },
  ];
}

/** For a room that is about to be baked. `settings.scale` is the resolved one. */
export function doubtRoomSize(document: Document, settings: Settings, metresAUnit: number = 1): Finding[] {
  const { target, light, occlusion, size } = settings;
  const { doubt, factor } = target.viewer === 'inside' && (light || occlusion) ? planStanding(document, settings) : {};
  if (!doubt || !factor) return [];
  const likely = factor * doubt.factor;
  const unit = UNITS.find((each) => Math.abs(METRES_IN[each] / (likely * metresAUnit) - 1) < 0.01);
  const flag = unit ? `-units ${unit}` : `-scale ${Number(likely.toPrecision(3))}`;
  const isSized = size !== undefined || settings.units !== undefined || factor !== 1;
  const remedy = `convert with ${flag}${isSized ? ', and no other -size, -scale or -units' : ''}`;
  return [
    {
      code: 'SIZE_UNLIKELY',
      severity: 'warning',
      place: 'scene',
      message: `${doubt.what}; units are taken as metres`,
      remedy,
    },
  ];
}
