import type { Document, Transform } from '@gltf-transform/core';
import { BODY } from '../scene/arrival/body.js';
import type { Entrance } from '../reduce/visibility/viewer.js';
import { measureBounds } from '../scene/bounds.js';
import { listLevelNodes } from '../scene/levels.js';
import { recordPlacement } from '../scene/placement-record.js';
import { applyPlacement, matrixOf, placedPose, turnAbout, UNPLACED, type Placement } from '../scene/placement.js';
import { ConvertError } from '../support/errors.js';
import type { StageOptions } from '../support/findings.js';
import {
  add,
  IDENTITY,
  invert,
  length,
  multiplyQuaternions,
  normalize,
  scale,
  transformPoint,
  transformVector,
  type vec3,
} from '../support/matrix.js';
import type { Arrive } from './place/arrival-nodes.js';
import { findStart, type Start } from './place/arrival.js';

export interface PlaceOptions extends StageOptions {
  /** Degrees about the fixed X, Y and Z axes, in that order, before all else. */
  rotate?: [x: number, y: number, z: number];
  /** Stands the model on the origin: centred in X and Z, with its lowest point at Y = 0. */
  center?: boolean;
  /** The length of the model's longest side, in metres. */
  size?: number;
  /** Multiplies the model's size, unless `size` is given. */
  scale?: number;
  /**
   * Brings to the origin: a point, in the model's own units after `rotate`; the floor under the node or camera of this
   * name, turned so that it looks along -Z; or with `auto`, that of the first camera, else a clear spot,
   * facing the most open view unless `rotate` is given.
   */
  arrive?: Arrive;
}

/**
 * Turns, scales and moves every level alike, going by the best one at rest. It changes the roots and their keyframes,
 * and adds no node, so a model at the node limit stays inside it.
 *
 * ```ts
 * await document.transform(place({ rotate: [0, 180, 0], center: true, size: 0.5 }));
 * ```
 */
export function place(options: PlaceOptions): Transform {
  if (options.center && options.arrive)
    throw new ConvertError('BAD_OPTION', 'arrive and center each choose the origin. Leave one out.');
  return (document) => placeAsPlanned(document, options)(document);
}

/** Chooses the placement for the model as it is now, and returns the step that applies it once the model has changed. */
export function placeAsPlanned(source: Document, options: PlaceOptions): Transform {
  const { placement, changes } = planPlacement(source, options);
  return (document) => {
    if (changes.length === 0) return;
    applyPlacement(document, placement);
    recordPlacement(document, placement);
    options.onFinding?.({ code: 'PLACED', severity: 'info', message: changes.join(' and ') });
  };
}

/** Where the user will stand once the document is placed, in the document's space as it is now. */
export interface Arrival {
  /** On the floor. */
  point: vec3;
  /** Unit vectors. */
  forward: vec3;
  up: vec3;
  /** The length of a metre in the document's units. */
  metre: number;
}

/** With no options: the origin, looking along -Z. It changes nothing, and reports nothing. */
export function findArrival(document: Document, options: PlaceOptions = {}): Arrival {
  const { placement } = planPlacement(document, { ...options, onFinding: undefined });
  const back = invert(matrixOf(placement)) ?? IDENTITY;
  return {
    point: transformPoint(back, [0, 0, 0]),
    forward: normalize(transformVector(back, [0, 0, -1])),
    up: normalize(transformVector(back, [0, 1, 0])),
    metre: 1 / placement.factor,
  };
}

/** Where the user's eyes will be on arrival. */
export function findEntrance(document: Document, options: PlaceOptions): Entrance {
  const { point, up, metre } = findArrival(document, options);
  return { eye: add(point, scale(up, BODY.eyeHeight * metre)), metre };
}

/** A share of a length, or an angle, that is only rounding. Placing a placed model again must not move it. */
const NOISE = 1e-5;

const short = (value: number): number => Number(value.toPrecision(4));

export function planPlacement(document: Document, options: PlaceOptions): { placement: Placement; changes: string[] } {
  const { rotate = [0, 0, 0], center, size, arrive, onFinding } = options;
  const placement = { ...UNPLACED };
  const changes: string[] = [];
  const turn = (axis: number, radians: number): void => {
    placement.rotation = multiplyQuaternions(turnAbout(axis, radians), placement.rotation);
  };

  rotate.forEach((degrees, axis) => turn(axis, ((degrees % 360) * Math.PI) / 180));
  if (rotate.some((degrees) => degrees % 360 !== 0)) changes.push(`turned by ${rotate.join('°, ')}°`);

  const bounds = (center || size) && measureBounds(listLevelNodes(document)[0], placedPose(document, placement));
  const longest = bounds ? Math.max(...bounds.max.map((high, axis) => high - bounds.min[axis])) : 0;
  const factor = size && longest > 0 ? size / longest : (options.scale ?? 1);
  if (Math.abs(factor - 1) >= NOISE) {
    placement.factor = factor;
    changes.push(`scaled by ${short(factor)}`);
  }

  let start: Partial<Start> | undefined;
  if (typeof arrive === 'string')
    start = findStart(document, arrive, placedPose(document, placement), !options.rotate, onFinding);
  else if (arrive) start = { feet: scale(arrive, placement.factor) };
  else if (center && bounds) {
    const { min, max } = bounds;
    start = { feet: scale([(min[0] + max[0]) / 2, min[1], (min[2] + max[2]) / 2], placement.factor) };
  }

  const { feet = [0, 0, 0], heading = 0, where } = start ?? {};
  const moves: string[] = [];
  if (length(feet) > (center ? longest * placement.factor : 1) * NOISE) {
    placement.offset = scale(feet, -1);
    const shown = placement.offset.map((value) => (Math.abs(value) < length(feet) * 1e-7 ? 0 : short(value)));
    moves.push(`moved by ${shown.join(', ')}`);
  }
  if (Math.abs(heading) > NOISE) {
    turn(1, -heading);
    placement.offset = transformVector(matrixOf({ ...UNPLACED, rotation: turnAbout(1, -heading) }), placement.offset);
    moves.push(`turned by ${short((-heading * 180) / Math.PI)}° about Y`);
  }
  if (moves.length > 0) changes.push(moves.join(' and ') + (where ? `, so that the user starts ${where}` : ''));
  return { placement, changes };
}
