/** Bakes the room's ambient occlusion into one sheet, as a modelling tool would. */
import { add, normalize, scale, type vec3 } from '../../src/support/matrix.js';
import { FURNITURE, normalOf, pointOn, ROOM, sizeOf, type Block, type Face } from './blocks.js';

export const SHEET = 512;
const TEXELS_A_METRE = 24;
const BORDER = 2;
const RAYS = 96;
/** What is further away, in metres, casts no shade. */
const REACH = 1;

const BLOCKS = Object.values(FURNITURE).flat();

export interface Occlusion {
  /** One byte a texel. */
  texels: Uint8ClampedArray;
  /** From a face's own coordinates, 0 to 1, to the sheet's. */
  uvOf(face: Face, u: number, v: number): number[];
}

export function bakeOcclusion(faces: Face[]): Occlusion {
  const texels = new Uint8ClampedArray(SHEET * SHEET).fill(255);
  const places = new Map<Face, number[]>();
  let [left, top, bottom] = [0, 0, 0];
  for (const face of faces.toSorted((a, b) => sizeOf(b)[1] - sizeOf(a)[1])) {
    const [width, height] = sizeOf(face).map((metres) => Math.max(Math.ceil(metres * TEXELS_A_METRE), 2));
    if (left + width + 2 * BORDER > SHEET) [left, top] = [0, bottom];
    places.set(face, [left + BORDER, top + BORDER, width, height]);
    const share = (texel: number, count: number): number => (Math.min(Math.max(texel, 0), count - 1) + 0.5) / count;
    for (let y = -BORDER; y < height + BORDER; y++)
      for (let x = -BORDER; x < width + BORDER; x++)
        texels[(top + BORDER + y) * SHEET + left + BORDER + x] =
          255 * openness(face, share(x, width), share(y, height));
    left += width + 2 * BORDER;
    bottom = Math.max(bottom, top + height + 2 * BORDER);
  }
  if (bottom > SHEET) throw new Error('The faces do not fit on the sheet: lower TEXELS_A_METRE.');
  const uvOf = (face: Face, u: number, v: number): number[] => {
    const [x, y, width, height] = places.get(face)!;
    return [(x + u * width) / SHEET, (y + v * height) / SHEET];
  };
  return { texels, uvOf };
}

/** Rays on a sunflower spiral, which weights them by their cosine. */
const DIRECTIONS = Array.from({ length: RAYS }, (_, ray) => {
  const [radius, angle] = [Math.sqrt((ray + 0.5) / RAYS), ray * 2.399963 + 0.3];
  return [radius * Math.cos(angle), radius * Math.sin(angle), Math.sqrt(1 - radius ** 2)];
});

function openness(face: Face, u: number, v: number): number {
  const [across, up, normal] = [normalize(face.across), normalize(face.up), normalOf(face)];
  // Above the rug, so that its shade does not bleed out from under it.
  const from = add(pointOn(face, u, v), scale(normal, 0.02));
  const near = BLOCKS.filter(({ min, max }) =>
    from.every((value, axis) => value > min[axis] - REACH && value < max[axis] + REACH),
  );
  let open = 0;
  for (const [x, y, z] of DIRECTIONS) {
    const direction = add(add(scale(across, x), scale(up, y)), scale(normal, z));
    let distance = Math.min(Math.max(span(ROOM, from, direction)[1], 0), REACH);
    for (const block of near) {
      const [enter, leave] = span(block, from, direction);
      if (enter < leave && leave > 0) distance = Math.min(distance, Math.max(enter, 0));
    }
    open += distance / REACH;
  }
  return (open / RAYS) ** 1.5;
}

/** How far along a ray it enters and leaves a block. */
function span({ min, max }: Block, from: vec3, direction: vec3): [number, number] {
  let [enter, leave] = [-Infinity, Infinity];
  for (let axis = 0; axis < 3; axis++) {
    const low = (min[axis] - from[axis]) / direction[axis];
    const high = (max[axis] - from[axis]) / direction[axis];
    enter = Math.max(enter, Math.min(low, high));
    leave = Math.min(leave, Math.max(low, high));
  }
  return [enter, leave];
}
