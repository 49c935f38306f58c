import { lerp } from '../../support/matrix.js';
import { invalid } from '../faults.js';
import { isModest } from '../limits.js';
import type { XmlElement } from '../xml/tree.js';
import type { ColladaFile, Source } from './collada-file.js';

const BISECTIONS = 24;

const bezier = (a: number, b: number, c: number, d: number, t: number): number =>
  (1 - t) ** 3 * a + 3 * (1 - t) * t * ((1 - t) * b + t * c) + t ** 3 * d;

/** The keys of a `sampler` element. */
export class Curve {
  readonly times: Float64Array;
  /** Numbers to a key. */
  readonly size: number;
  readonly modes: string[];
  readonly #values: Float64Array;
  readonly #tangents: (Source | undefined)[];

  constructor(file: ColladaFile, sampler: XmlElement | undefined) {
    const [input, output, modes, ...tangents] = ['INPUT', 'OUTPUT', 'INTERPOLATION', 'OUT_TANGENT', 'IN_TANGENT'].map(
      (semantic) => file.inputOf(sampler, semantic),
    );
    this.times = input?.values ?? new Float64Array();
    this.#values = output?.values ?? new Float64Array();
    this.size = this.#values.length / this.times.length;
    this.modes = modes?.names ?? [];
    this.#tangents = tangents;
    if (!(Number.isInteger(this.size) && this.size > 0)) throw invalid('its times and values do not match');
    if (!this.times.every(isModest) || !this.#values.every(isModest)) throw invalid('a key is not a usable number');
    if (this.times.some((time, key) => time < this.times[key - 1])) throw invalid('its times run backwards');
  }

  at(time: number): Float64Array {
    const { times, size } = this;
    let [key, next] = [0, times.length];
    while (next - key > 1) {
      const middle = (key + next) >> 1;
      [key, next] = times[middle] <= time ? [middle, next] : [key, middle];
    }
    const from = this.#values.subarray(key * size, (key + 1) * size);
    if (next === times.length || time <= times[key] || this.modes[key] === 'STEP') return from;
    return from.map((value, at) => this.#between(key, at, value, this.#values[next * size + at], time));
  }

  #between(key: number, component: number, from: number, to: number, time: number): number {
    const [start, end] = [this.times[key], this.times[key + 1]];
    const isHermite = this.modes[key] === 'HERMITE';
    const [leaving, arriving] = this.#tangents.map((tangents, side) => {
      // A control point is a time and a value. Older files have only the value, which stands a third of the way along.
      const width = (tangents?.values.length ?? 0) / this.#values.length;
      const at = ((key + side) * this.size + component + 1) * width - 1;
      if (width !== 1 && width !== 2) return undefined;
      const [third, value] = [lerp(start, end, (side + 1) / 3), tangents!.values[at]];
      if (isHermite) return [third, side ? to - value / 3 : from + value / 3];
      return [width === 2 ? tangents!.values[at - 1] : third, value];
    });
    if (!leaving || !arriving || (this.modes[key] !== 'BEZIER' && !isHermite))
      return lerp(from, to, (time - start) / (end - start));
    let [low, high] = [0, 1];
    for (let step = 0; step < BISECTIONS; step++) {
      const middle = (low + high) / 2;
      [low, high] = bezier(start, leaving[0], arriving[0], end, middle) < time ? [middle, high] : [low, middle];
    }
    return bezier(from, leaving[1], arriving[1], to, low);
  }
}
