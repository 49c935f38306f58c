/** Blend shapes as morph targets. A channel with in-betweens has one target for each of its shapes. */
import type { FindingSink } from '../../support/findings.js';
import { invalid, orLeftOut, quoted } from '../faults.js';
import { isModest } from '../limits.js';
import type { FbxObject } from './objects.js';
import { numbersOf, type FbxArray } from './tree.js';

/** The property of a channel, in percent. */
export const WEIGHT = 'DeformPercent';

export interface BlendShape {
  name: string;
  /** The channel's value at which this shape is reached. */
  percent: number;
  points: FbxArray;
  /** Three for each of `points`. */
  offsets: FbxArray;
  /** What it adds to their normals, if it changes any. */
  normals?: FbxArray;
}

export interface BlendChannel {
  object: FbxObject;
  /** Its value at rest. */
  percent: number;
  /** By rising percent. */
  shapes: BlendShape[];
}

export function readBlendChannels(
  geometry: FbxObject,
  pointCount: number,
  place: string,
  report: FindingSink,
): BlendChannel[] {
  return geometry.inputsOf('Deformer', 'BlendShape').flatMap((deformer) =>
    deformer.inputsOf('Deformer').flatMap((object) => {
      // Maya puts the deformer's name in front.
      const name = object.name.startsWith(`${deformer.name}.`)
        ? object.name.slice(deformer.name.length + 1)
        : object.name;
      const shapes = orLeftOut(report, place, `blend shape ${quoted(name)}`, () =>
        readShapes(object, name, pointCount),
      );
      const percent =
        object.own.get(WEIGHT)?.numbers[0] ?? numbersOf(object.record, WEIGHT)[0] ?? object.number(WEIGHT);
      return shapes?.length ? [{ object, percent: isModest(percent) ? percent : 0, shapes }] : [];
    }),
  );
}

function readShapes(channel: FbxObject, name: string, pointCount: number): BlendShape[] {
  const sources = channel.inputsOf('Geometry');
  const stated = numbersOf(channel.record, 'FullWeights');
  const isUsable =
    stated.length === sources.length && new Set([0, ...stated.filter(isModest)]).size === stated.length + 1;
  const shapes = sources.map(({ record }, at) => {
    const [points, offsets] = [numbersOf(record, 'Indexes'), numbersOf(record, 'Vertices')];
    if (offsets.length < points.length * 3 || !offsets.every(isModest))
      throw invalid('its offsets are cut off or not finite');
    if (!points.every((point) => Number.isInteger(point) && point >= 0 && point < pointCount)) {
      throw invalid('it moves a point that the mesh does not have');
    }
    // Blender writes there how much of its offset each point takes, which is the shape key's vertex group.
    const isMasked = sources.length === 1 && points.length > 1 && stated.length === points.length;
    const masked = isMasked ? offsets.map((offset, at) => (offset * stated[Math.floor(at / 3)]) / 100) : offsets;
    const turns = numbersOf(record, 'Normals');
    const normals =
      turns.length >= points.length * 3 && turns.some(Boolean) && turns.every(isModest) ? turns : undefined;
    return {
      name,
      normals,
      percent: isUsable ? stated[at] : (100 * (at + 1)) / sources.length,
      points,
      offsets: masked,
    };
  });
  shapes.sort((a, b) => a.percent - b.percent);
  for (const shape of shapes.slice(0, -1)) shape.name += ` ${Number(shape.percent.toFixed(2))}%`;
  return shapes;
}

/** The weight of each shape. The two on either side of the value blend, the unmoved mesh being the one at 0. */
export function weightsOf({ shapes }: BlendChannel, percent: number): number[] {
  const stops = [0, ...shapes.map((shape) => shape.percent)].sort((a, b) => a - b);
  const upper = Math.max(
    stops.findIndex((stop, at) => stop >= percent || at === stops.length - 1),
    1,
  );
  const share = (percent - stops[upper - 1]) / (stops[upper] - stops[upper - 1]);
  return shapes.map((shape) =>
    shape.percent === stops[upper] ? share : shape.percent === stops[upper - 1] ? 1 - share : 0,
  );
}
