import type { vec3 } from '../support/matrix.js';

export class Box {
  readonly min: vec3 = [Infinity, Infinity, Infinity];
  readonly max: vec3 = [-Infinity, -Infinity, -Infinity];

  static around(positions: Float32Array): Box {
    const box = new Box();
    for (let at = 0; at < positions.length; at += 3) box.include(positions, at);
    return box;
  }

  include(values: ArrayLike<number>, at: number = 0): void {
    for (let axis = 0; axis < 3; axis++) {
      if (values[at + axis] < this.min[axis]) this.min[axis] = values[at + axis];
      if (values[at + axis] > this.max[axis]) this.max[axis] = values[at + axis];
    }
  }

  get center(): vec3 {
    return this.min.map((low, axis) => (low + this.max[axis]) / 2) as vec3;
  }

  get diagonal(): number {
    return Math.hypot(...this.min.map((low, axis) => Math.max(this.max[axis] - low, 0)));
  }
}
