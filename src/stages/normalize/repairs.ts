import type { Finding } from '../../support/findings.js';
import { counted } from '../../support/text.js';

const DESCRIPTIONS = {
  VECTORS_MENDED: (count: number) =>
    `brought ${counted(count, 'normal or tangent', 'normals and tangents')} to unit length`,
  ROTATIONS_MENDED: (count: number) => `brought ${counted(count, 'rotation')} to unit length`,
  RANGES_MENDED: (count: number) =>
    `clamped ${counted(count, 'colour or material value')} to the range that glTF allows`,
  WEIGHTS_MENDED: (count: number) => `made the skin weights of ${counted(count, 'vertex', 'vertices')} sum to 1`,
  BIND_MATRICES_MENDED: (count: number) =>
    `set the last row of ${counted(count, 'bind matrix', 'bind matrices')} to 0, 0, 0, 1`,
  SKINS_MENDED: (count: number) => `gave ${counted(count, 'skin')} a skeleton root that is above all joints`,
  KEYFRAMES_MENDED: (count: number) => `moved ${counted(count, 'keyframe')} just past the one before`,
  CHANNELS_MENDED: (count: number) => `removed ${counted(count, 'animation channel')} that a later one overrode`,
};

/** Counts repairs, so that each kind is reported once for the whole model. */
export class Repairs {
  readonly #counts = new Map<keyof typeof DESCRIPTIONS, number>();

  add(code: keyof typeof DESCRIPTIONS, count: number = 1): void {
    if (count > 0) this.#counts.set(code, (this.#counts.get(code) ?? 0) + count);
  }

  listFindings(): Finding[] {
    return [...this.#counts].map(([code, value]) => ({
      code,
      severity: 'info',
      message: DESCRIPTIONS[code](value),
      value,
    }));
  }
}
