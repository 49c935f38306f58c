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

/** The opening in the right wall: from its left and bottom edge, as seen from inside, to its right and top edge. */
export const WINDOW = { left: 1.3, right: 3.5, bottom: 0.8, top: 2.3 };

function windowFrame({ left, right, bottom, top }: typeof WINDOW): Block[] {
  const [x] = ROOM.max;
  const posts = [0, 1, 2, 3].map((n) => left + (n * (right - left - 0.06)) / 3);
  return [
    ...posts.map((z) => block('ceiling', [x - 0.03, bottom, z], [0.12, top - bottom, 0.06])),
    block('ceiling', [x - 0.12, bottom - 0.05, left - 0.05], [0.22, 0.05, right - left + 0.1]),
    block('ceiling', [x - 0.03, top, left], [0.12, 0.06, right - left]),
    block('ceiling', [x, top - 0.45, left], [0.06, 0.04, right - left]),
  ];
}

export const FURNITURE: Record<string, Block[]> = {
  Table: table(2.2, 0.15, [1.6, 0.78, 0.7]),
  Bench: [...table(0.1, 1, [0.55, 0.4, 1.8]), block('cloth', [0.12, 0.4, 1.04], [0.51, 0.08, 1.72])],
  Window: windowFrame(WINDOW),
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

/** The faces that are left of a wall around an opening. */
export function cutOpening(wall: Face, { left, right, bottom, top }: typeof WINDOW): Face[] {
  const [width, height] = sizeOf(wall);
  const part = (x: number, y: number, toX: number, toY: number): Face => ({
    corner: pointOn(wall, x / width, y / height),
    across: scale(wall.across, (toX - x) / width),
    up: scale(wall.up, (toY - y) / height),
  });
  const columns = [0, left, right, width];
  const rows = [0, bottom, top, height];
  return [0, 1, 2, 3, 5, 6, 7, 8].map((n) => {
    const column = n % 3;
    const row = Math.floor(n / 3);
    return part(columns[column], rows[row], columns[column + 1], rows[row + 1]);
  });
}
