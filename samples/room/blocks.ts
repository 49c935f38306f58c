/** The room and its furniture as blocks, in metres. The origin is in a corner, where a modeller would start. */
import { add, cross, length, normalize, scale, type vec3 } from '../../src/support/matrix.js';

export type Finish = 'planks' | 'plaster' | 'ceiling' | 'wood' | 'cloth';

export interface Block {
  finish: Finish;
  min: vec3;
  max: vec3;
}

/** A rectangle, seen from the side where `across` runs to the right and `up` upwards. */
export interface Face {
  corner: vec3;
  across: vec3;
  up: vec3;
}

export const ROOM: Block = { finish: 'plaster', min: [0, 0, 0], max: [6, 2.8, 5] };

const block = (finish: Finish, min: vec3, size: vec3): Block => ({ finish, min, max: add(min, size) });

function table(x: number, z: number, [width, height, depth]: vec3): Block[] {
  const legs = [0.05, width - 0.12].flatMap((right) =>
    [0.05, depth - 0.12].map((front) => block('wood', [x + right, 0, z + front], [0.07, height - 0.05, 0.07])),
  );
  return [block('wood', [x, height - 0.05, z], [width, 0.05, depth]), ...legs];
}

export const FURNITURE: Record<string, Block[]> = {
  Table: table(2.2, 0.15, [1.6, 0.78, 0.7]),
  Bench: [...table(0.1, 1, [0.55, 0.4, 1.8]), block('cloth', [0.12, 0.4, 1.04], [0.51, 0.08, 1.72])],
  Rug: [block('cloth', [1.8, 0, 1.3], [2.4, 0.015, 1.6])],
  Beams: [0.9, 2.4, 3.9].map((z) => block('wood', [0, 2.62, z], [6, 0.18, 0.16])),
  Frame: [block('wood', [2.14, 1.24, 0], [1.72, 1.02, 0.04])],
  Case: [
    block('wood', [4.75, 0, 0], [0.5, 0.6, 0.3]),
    block('wood', [4.8, 0.6, 0], [0.4, 1, 0.08]),
    block('wood', [4.75, 1.6, 0], [0.5, 0.5, 0.3]),
  ],
};

export const normalOf = ({ across, up }: Face): vec3 => normalize(cross(across, up));

export const sizeOf = ({ across, up }: Face): number[] => [length(across), length(up)];

export const pointOn = ({ corner, across, up }: Face, u: number, v: number): vec3 =>
  add(corner, add(scale(across, u), scale(up, v)));

/** Its four sides, its top and its bottom, seen from outside. */
export function facesOf({ min: [x, y, z], max: [right, top, front] }: Block): Face[] {
  const [width, height, depth] = [right - x, top - y, front - z];
  const up: vec3 = [0, height, 0];
  return [
    { corner: [x, y, front], across: [width, 0, 0], up },
    { corner: [right, y, front], across: [0, 0, -depth], up },
    { corner: [right, y, z], across: [-width, 0, 0], up },
    { corner: [x, y, z], across: [0, 0, depth], up },
    { corner: [x, top, front], across: [width, 0, 0], up: [0, 0, -depth] },
    { corner: [x, y, z], across: [width, 0, 0], up: [0, 0, depth] },
  ];
}

export const turnedOver = ({ corner, across, up }: Face): Face => ({
  corner: add(corner, across),
  across: scale(across, -1),
  up,
});
