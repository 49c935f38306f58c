/** One animation of an FBX file: layers of curves over a range of time. */
import type { vec3 } from '../../support/matrix.js';
import { combineLayerValue, evaluateCurve, type Curve, type LayerBlend } from './babylon.js';
import { isConstant } from './curves.js';
import type { FbxObject } from './objects.js';
import { restPose, ROTATION, rotationOrderOf, SCALING, type Pose } from './transform.js';

/** What one layer does to one property: for each axis a curve, or else a fixed value, or neither. */
export interface Channel {
  layer: Layer;
  curves: (Curve | undefined)[];
  values: (number | undefined)[];
}

export interface Layer {
  /** Undefined for the base layer, which replaces the values at rest. */
  blend?: LayerBlend;
  /** In percent. */
  weight?: Curve;
}

/** A jump between two keys becomes a ramp of this many seconds, since a glTF sampler cannot mix steps and slopes. */
const JUMP_SECONDS = 0.0005;
/** Times that are closer than this are one. */
const SAME_SECONDS = 0.0001;

const listMoving = (channels: Channel[]): Curve[] =>
  channels
    .flatMap(({ layer, curves }) => [...curves, layer.weight])
    .filter((curve): curve is Curve => curve !== undefined && !isConstant(curve));

export class Take {
  /** By object and property, the lowest layer first. */
  readonly channels = new Map<FbxObject, Map<string, Channel[]>>();
  /** In seconds. */
  start = 0;
  stop = 0;

  constructor(
    readonly name: string,
    readonly frameRate: number,
  ) {}

  channelsOf(object: FbxObject, property: string): Channel[] {
    return this.channels.get(object)?.get(property) ?? [];
  }

  valueAt(object: FbxObject, property: string, rest: vec3, time: number): vec3 {
    let result = rest;
    for (const { layer, curves, values } of this.channelsOf(object, property)) {
      const { blend, weight } = layer;
      const neutral = (axis: number): number => (blend?.additive ? Number(property === SCALING) : result[axis]);
      const value = result.map((_, axis) => evaluateCurve(curves[axis], time, values[axis] ?? neutral(axis))) as vec3;
      if (!blend) result = value;
      else {
        const share = Math.min(Math.max(evaluateCurve(weight, time, blend.weight * 100) / 100, 0), 1);
        const kind = property === ROTATION ? 'R' : property === SCALING ? 'S' : 'other';
        result = combineLayerValue(result, value, { ...blend, weight: share }, kind, rotationOrderOf(object));
      }
    }
    return result;
  }

  poseAt(time: number): Pose {
    return (model, property) => this.valueAt(model, property, restPose(model, property), time);
  }

  /** The first and the last frame at which these channels move. */
  rangeOfFrames(channels: Channel[]): [first: number, last: number] {
    const { start, stop, frameRate } = this;
    let [first, last] = [stop, start];
    for (const { keys, preExtrapolation, postExtrapolation } of listMoving(channels)) {
      first = Math.min(first, preExtrapolation?.mode === 'constant' ? keys[0].time : start);
      last = Math.max(last, postExtrapolation?.mode === 'constant' ? keys.at(-1)!.time : stop);
    }
    return [Math.max(Math.ceil((first - start) * frameRate), 0), (Math.min(last, stop) - start) * frameRate];
  }

  /** When to sample these channels: at both ends, at each frame while they move, and at their own keys. Rising. */
  sampleTimes(channels: Channel[]): number[] {
    const { start, stop, frameRate } = this;
    const times: number[] = [];
    for (const { keys, preExtrapolation, postExtrapolation } of listMoving(channels)) {
      const period = keys.at(-1)!.time - keys[0].time;
      if ([preExtrapolation, postExtrapolation].some((side) => side?.mode === 'repeat') && period * frameRate >= 1) {
        // The curve jumps back at the end of each cycle.
        const firstSeam = keys[0].time + Math.ceil((start - keys[0].time) / period) * period;
        for (let cycle = 0; cycle <= (stop - start) / period; cycle++) {
          const seam = firstSeam + cycle * period;
          times.push(seam - JUMP_SECONDS, seam + JUMP_SECONDS);
        }
      }
      keys.forEach(({ time, interpolation, constantMode }, at) => {
        times.push(time);
        if (interpolation !== 'constant' || at + 1 === keys.length) return;
        times.push(constantMode === 'next' ? time + JUMP_SECONDS : keys[at + 1].time - JUMP_SECONDS);
      });
    }
    const [firstFrame, lastFrame] = this.rangeOfFrames(channels);
    for (let frame = firstFrame; frame <= lastFrame; frame++) times.push(start + frame / frameRate);

    // Of two times that are all but one, the later is kept: a step has been taken by then.
    const inside = Float64Array.from(times.filter((time) => time > start + SAME_SECONDS && time < stop)).sort();
    const distinct = inside.filter((time, at) => (inside[at + 1] ?? stop) - time > SAME_SECONDS);
    return stop > start ? [start, ...distinct, stop] : [start];
  }
}
