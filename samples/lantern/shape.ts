/** A storm lantern, 35 cm tall: a turned body with guard wires and a handle. All of it lies on one texture. */

type Vec3 = [number, number, number];

export interface Geometry {
  positions: number[];
  normals: number[];
  uvs: number[];
  indices: number[];
}

export type Finish = 'brass' | 'enamel' | 'glass' | 'vents';

/** A band of the body: a curve through (radius, height) in centimetres, and the rows of the texture that it takes. */
export interface Band {
  finish: Finish;
  curve: [number, number][];
  rows: [top: number, bottom: number];
}

/** From the top down. Each curve is a Bézier. */
// prettier-ignore
export const BANDS: Band[] = [
  { finish: 'brass', rows: [0.06, 0.1], curve: [[0, 28.2], [2.2, 28.2], [4.2, 27.4], [4.4, 26.4]] },
  { finish: 'brass', rows: [0.1, 0.12], curve: [[4.4, 26.4], [4.4, 26], [3.6, 26], [3, 26]] },
  { finish: 'vents', rows: [0.12, 0.22], curve: [[3, 26], [3, 23.6]] },
  { finish: 'enamel', rows: [0.22, 0.34], curve: [[3, 23.6], [4, 23.2], [6.6, 22.6], [7, 20.8]] },
  { finish: 'brass', rows: [0.34, 0.38], curve: [[7, 20.8], [7.9, 20.8], [7.9, 19.8], [4.4, 19.9]] },
  { finish: 'glass', rows: [0.38, 0.7], curve: [[4.4, 19.9], [7.2, 16], [8, 10.5], [4.2, 8]] },
  { finish: 'brass', rows: [0.7, 0.75], curve: [[4.2, 8], [5.8, 8], [5.8, 6.6], [4.6, 6.4]] },
  { finish: 'enamel', rows: [0.75, 0.92], curve: [[4.6, 6.4], [7.4, 6], [8.6, 4], [8.4, 1.2]] },
  { finish: 'brass', rows: [0.92, 0.97], curve: [[8.4, 1.2], [9.5, 1.3], [9.6, 0], [8.6, 0]] },
  { finish: 'brass', rows: [0.97, 1], curve: [[8.6, 0], [0, 0]] },
];

const WIRE_ROWS: [number, number] = [0.01, 0.05];
const TURN = 2 * Math.PI;

function bezier(points: number[][], t: number): number[] {
  if (points.length === 1) return points[0];
  const between = points.slice(1).map((next, at) => next.map((value, axis) => value * t + points[at][axis] * (1 - t)));
  return bezier(between, t);
}

const minus = (a: Vec3, b: Vec3): Vec3 => [a[0] - b[0], a[1] - b[1], a[2] - b[2]];
const cross = (a: Vec3, b: Vec3): Vec3 => [
  a[1] * b[2] - a[2] * b[1],
  a[2] * b[0] - a[0] * b[2],
  a[0] * b[1] - a[1] * b[0],
];
const unit = (a: Vec3): Vec3 => a.map((value) => value / Math.hypot(...a)) as Vec3;

/** Adds a grid of quads over `surface`, which maps the unit square to centimetres. */
function addSurface(
  mesh: Geometry,
  [columns, rows]: number[],
  [top, bottom]: number[],
  surface: (s: number, t: number) => Vec3,
): void {
  const first = mesh.positions.length / 3;
  for (let row = 0; row <= rows; row++) {
    for (let column = 0; column <= columns; column++) {
      const [s, t] = [column / columns, row / rows];
      // Just off the poles, where the surface has no width.
      const inside = Math.min(Math.max(t, 0.002), 0.998);
      const along = minus(surface(s + 1e-4, inside), surface(s - 1e-4, inside));
      const down = minus(surface(s, inside + 1e-4), surface(s, inside - 1e-4));
      mesh.positions.push(...surface(s, t).map((centimetres) => centimetres / 100));
      mesh.normals.push(...unit(cross(down, along)));
      mesh.uvs.push(s, top + (bottom - top) * t);
      const corner = first + row * (columns + 1) + column;
      const below = corner + columns + 1;
      if (row < rows && column < columns) mesh.indices.push(corner, below, corner + 1, corner + 1, below, below + 1);
    }
  }
}

/** A round wire along a curve that lies in the upright plane at `angle`. */
function addWire(mesh: Geometry, grid: number[], angle: number, thickness: number, curve: number[][]): void {
  addSurface(mesh, grid, WIRE_ROWS, (s, t) => {
    const [[x, y], [nextX, nextY]] = [bezier(curve, s), bezier(curve, s + 1e-3)];
    const [dx, dy] = unit([nextX - x, nextY - y, 0]);
    const [outward, sideways] = [Math.cos(t * TURN) * thickness, Math.sin(t * TURN) * thickness];
    const [radius, height] = [x - dy * outward, y + dx * outward];
    return [
      radius * Math.cos(angle) - sideways * Math.sin(angle),
      height,
      radius * Math.sin(angle) + sideways * Math.cos(angle),
    ];
  });
}

/** `detail` is 1 for the best level. */
export function buildLantern(detail: number): Geometry {
  const mesh: Geometry = { positions: [], normals: [], uvs: [], indices: [] };
  const steps = (count: number): number => Math.max(Math.round(count * detail), 3);
  for (const { curve, rows, finish } of BANDS) {
    const grid = [steps(48), curve.length === 2 ? 1 : steps(finish === 'glass' ? 14 : 7)];
    addSurface(mesh, grid, rows, (s, t) => {
      const [radius, height] = bezier(curve, t);
      return [radius * Math.sin(s * TURN), height, radius * Math.cos(s * TURN)];
    });
  }
  const guard = [
    [6.9, 20.3],
    [8.6, 16],
    [9.4, 10],
    [6.2, 5.6],
  ];
  const handle = [
    [-6.4, 21.4],
    [-11, 39.4],
    [11, 39.4],
    [6.4, 21.4],
  ];
  for (let wire = 0; wire < 6; wire++) addWire(mesh, [steps(16), steps(8)], (wire * TURN) / 6, 0.26, guard);
  addWire(mesh, [steps(40), steps(10)], 0, 0.34, handle);
  return mesh;
}
