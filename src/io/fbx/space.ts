/** From a file's units and axes to glTF's metres, with Y up. */
import { MathUtils } from '@gltf-transform/core';
import { determinant, IDENTITY, multiply, scaling, type mat4, type vec3, type vec4 } from '../../support/matrix.js';
import type { FbxObject } from './objects.js';

/**
 * The unit goes into every position and translation, so that no node needs a scale. So does a mirror in X if the
 * file is left-handed, since the home takes no negative scale. What remains is a rotation, which the root gets.
 */
export class Space {
  readonly metresAUnit: number;
  readonly rootRotation: vec4 = [0, 0, 0, 1];
  /** Carries the file's points into the space below the root. */
  readonly matrix: mat4;
  readonly #factors: vec3;

  constructor(settings: FbxObject) {
    const centimetres = settings.number('UnitScaleFactor') ?? 1;
    this.metresAUnit = (centimetres > 1e-9 && centimetres < 1e12 ? centimetres : 1) / 100;

    const stated = [...IDENTITY].fill(0, 0, 12) as mat4;
    ['CoordAxis', 'UpAxis', 'FrontAxis'].forEach((name, row) => {
      const axis = settings.number(name) ?? row;
      if ([0, 1, 2].includes(axis)) stated[axis * 4 + row] = Math.sign(settings.number(`${name}Sign`) ?? 1) || 1;
    });
    const axes = determinant(stated) === 0 ? IDENTITY : stated;
    const hand = determinant(axes);
    MathUtils.decompose(multiply(axes, scaling([hand, 1, 1])), [0, 0, 0], this.rootRotation, [1, 1, 1]);
    this.#factors = [hand * this.metresAUnit, this.metresAUnit, this.metresAUnit];
    this.matrix = scaling(this.#factors);
  }

  get isMirrored(): boolean {
    return this.#factors[0] < 0;
  }

  translation([x, y, z]: vec3): vec3 {
    return [x * this.#factors[0], y * this.#factors[1], z * this.#factors[2]];
  }

  rotation([x, y, z, w]: vec4): vec4 {
    return this.isMirrored ? [x, -y, -z, w] : [x, y, z, w];
  }

  /** The matrix that does to converted points what `matrix` does to the file's. */
  transform(matrix: mat4): mat4 {
    return multiply(multiply(this.matrix, matrix), scaling(this.#factors.map((factor) => 1 / factor) as vec3));
  }
}
