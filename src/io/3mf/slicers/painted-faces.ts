/**
 * The colours that a user paints in PrusaSlicer and its descendants. A triangle's code is a tree, written depth first
 * in hexadecimal digits, from the right. The low two bits of a digit count the sides that are halved, and the high two
 * say which side is the odd one out. Where no side is halved, they give the filament.
 */
import { getOrCreate } from '../../../support/collections.js';
import { invalid } from '../../faults.js';
import { enforceLimit } from '../../limits.js';
import { NumberList } from '../../polygons/number-list.js';
import type { Attributes } from '../../xml/scan.js';
import type { TriangleMesh } from '../model.js';

type Triangle = [number, number, number];

/** A brush halves sides down to a fraction of a millimetre, which takes far fewer steps. */
const MAX_DEPTH = 64;
/** In place of a filament: the number is in the digits that follow. */
const LONG_NUMBER = 3;

export const paintCodeOf = (triangle: Attributes): string | undefined =>
  triangle.paint_color || triangle['slic3rpe:mmu_segmentation'];

export interface PaintedMesh {
  positions: Float64Array;
  corners: Int32Array;
  /** For each triangle, the one of the source that it is a part of, and its filament or 0. */
  sources: Int32Array;
  filaments: Int32Array;
}

/** The mesh, cut along the edges of its paint. `isPrusa` tells how a filament past 16 is written. */
export function cutAlongPaint(mesh: TriangleMesh, isPrusa: boolean): PaintedMesh {
  const points = new Midpoints(mesh.positions);
  const leaves: { triangle: Triangle; source: number; filament: number }[] = [];
  for (let source = 0; source < mesh.groupIds.length; source++) {
    const digits = new Digits(mesh.paintCodes.get(source) ?? '0');
    const visit = (triangle: Triangle, depth: number): void => {
      if (depth > MAX_DEPTH) throw invalid('a triangle is cut up without end');
      enforceCount(leaves.length - source);
      const digit = digits.next();
      if (digit & 3) for (const part of split(triangle, digit, points).reverse()) visit(part, depth + 1);
      else leaves.push({ triangle, source, filament: readFilament(digit >> 2, digits, isPrusa) });
    };
    visit([mesh.corners[3 * source], mesh.corners[3 * source + 1], mesh.corners[3 * source + 2]], 0);
  }

  const corners = new NumberList(Int32Array);
  const sources = new NumberList(Int32Array);
  const filaments = new NumberList(Int32Array);
  for (const { triangle, source, filament } of leaves)
    closeCracks(triangle, points, (whole) => {
      corners.push3(...whole);
      sources.push(source);
      filaments.push(filament);
      enforceCount(sources.length - source);
    });
  return {
    positions: points.positions.view(),
    corners: corners.view(),
    sources: sources.view(),
    filaments: filaments.view(),
  };
}

const enforceCount = (added: number): void =>
  enforceLimit('paintedTriangles', added, 'its paint cuts a mesh into at least', 'more triangles');

class Digits {
  #at: number;

  constructor(readonly code: string) {
    this.#at = code.length;
  }

  next(): number {
    const digit = parseInt(this.code[--this.#at] ?? '', 16);
    if (Number.isNaN(digit)) throw invalid("a triangle's code is damaged");
    return digit;
  }
}

function readFilament(short: number, digits: Digits, isPrusa: boolean): number {
  if (short < LONG_NUMBER) return short;
  let digit = digits.next();
  if (isPrusa) return digit === 14 ? 17 + digits.next() + 16 * digits.next() : LONG_NUMBER + digit;
  let filament = LONG_NUMBER;
  for (; digit === 15; digit = digits.next()) filament += 15;
  return filament + digit;
}

/** The parts of a triangle, in the slicers' order. */
function split(triangle: Triangle, digit: number, points: Midpoints): Triangle[] {
  const [a, b, c] = [0, 1, 2].map((corner) => triangle[(corner + (digit >> 2)) % 3]);
  const halvedSides = digit & 3;
  if (halvedSides === 1) {
    const bc = points.add(b, c);
    return [[a, b, bc], [bc, c, a]]; // prettier-ignore
  }
  const ab = points.add(a, b);
  const ca = points.add(c, a);
  if (halvedSides === 2) return [[a, ab, ca], [ab, b, ca], [b, c, ca]]; // prettier-ignore
  const bc = points.add(b, c);
  return [[a, ab, ca], [ab, b, bc], [bc, c, ca], [ab, bc, ca]]; // prettier-ignore
}

/** Halves a triangle wherever its neighbour has a corner on its side. Such a joint would shade apart, and open when simplified. */
function closeCracks(triangle: Triangle, points: Midpoints, emit: (triangle: Triangle) => void): void {
  for (let side = 0; side < 3; side++) {
    const from = triangle[side];
    const to = triangle[(side + 1) % 3];
    const apex = triangle[(side + 2) % 3];
    const middle = points.find(from, to);
    if (middle === undefined) continue;
    closeCracks([from, middle, apex], points, emit);
    return closeCracks([middle, to, apex], points, emit);
  }
  emit(triangle);
}

/** The points of a mesh, and one more for each side that is halved, which the triangles on it share. */
class Midpoints {
  readonly positions = new NumberList(Float64Array);
  /** By the lower end of the side, and then the higher. */
  readonly #middles = new Map<number, Map<number, number>>();

  constructor(positions: Float64Array) {
    for (const value of positions) this.positions.push(value);
  }

  find(from: number, to: number): number | undefined {
    return this.#middles.get(Math.min(from, to))?.get(Math.max(from, to));
  }

  add(from: number, to: number): number {
    const ofLower = getOrCreate(this.#middles, Math.min(from, to), () => new Map<number, number>());
    return getOrCreate(ofLower, Math.max(from, to), () => {
      const { positions } = this;
      for (let axis = 0; axis < 3; axis++)
        positions.push((positions.items[3 * from + axis] + positions.items[3 * to + axis]) / 2);
      return positions.length / 3 - 1;
    });
  }
}
