/**
 * Cuts a mesh into charts: connected triangles that face about one way, and do not overlap when seen from there.
 * Each is projected flat, which stretches no triangle of any size by more than a half.
 */
import { maxBy } from '../../support/collections.js';
import { add, cross, length, normalize, scale, subtract, vectorAt, type vec3 } from '../../support/matrix.js';
import { nextCorner, sequence, triangleAreas } from '../geometry.js';
import { computeFaceNormals, trianglesAsPolygons } from '../normals.js';
import { perpendicular } from '../shading.js';
import { indexCorners } from '../topology.js';

const LEAST_COSINE = 0.66;
/** A sliver may turn further than others, since a chart of its own would be nearly all gutter. */
const LEAST_SLIVER_COSINE = 0.2;
/** Each new triangle is tested against all the others. */
const MAX_TRIANGLES = 1000;
const ANGLES = 12;

export interface Chart {
  triangles: number[];
  /** X and Y of each corner in turn, from 0, with Y running down as in an image. */
  corners: Float64Array;
  width: number;
  height: number;
  /** Of its projection. */
  area: number;
  /** The direction in space of the image's up. */
  up: vec3;
}

export interface ChartLimits {
  /** How far a chart may reach from its first triangle. */
  radius: number | ((first: number) => number);
  /** The height under which a triangle is a sliver. */
  sliver: number;
  /** Whether the edge that starts at a corner parts its triangle from the one that runs back along it from `other`. */
  isSeam?: (corner: number, other: number) => boolean;
}

/** Triangles join only where they share vertices and have the same key. */
export function findCharts(
  positions: Float32Array,
  indices: Uint32Array,
  keys: ArrayLike<number>,
  limits: ChartLimits,
): Chart[] {
  const normals = computeFaceNormals(trianglesAsPolygons(positions, indices));
  const areas = triangleAreas(positions, indices);
  const listNeighbours = indexEdges(indices, positions.length / 3, limits.isSeam);
  const isTaken = new Uint8Array(areas.length);
  const charts: Chart[] = [];

  for (const seed of sequence(areas.length).sort((a, b) => areas[b] - areas[a] || a - b)) {
    if (isTaken[seed]) continue;
    const normal = normalize(vectorAt(normals, seed));
    const right = perpendicular([1, 0, 0], normal);
    const plane = new Projection(positions, indices, right, cross(normal, right), seed);
    const radius = typeof limits.radius === 'number' ? limits.radius : limits.radius(seed);
    const queue = [seed];
    for (let next = 0; next < queue.length && plane.triangles.length < MAX_TRIANGLES; next++) {
      const triangle = queue[next];
      if (isTaken[triangle] || keys[triangle] !== keys[seed]) continue;
      const cosine =
        normals[triangle * 3] * normal[0] +
        normals[triangle * 3 + 1] * normal[1] +
        normals[triangle * 3 + 2] * normal[2];
      if (triangle !== seed && cosine < LEAST_COSINE) {
        if (
          cosine < LEAST_SLIVER_COSINE ||
          2 * areas[triangle] > limits.sliver * longestEdge(positions, indices, triangle)
        )
          continue;
      }
      if (!plane.add(triangle, triangle === seed ? Infinity : radius)) continue;
      isTaken[triangle] = 1;
      listNeighbours(triangle, queue);
    }
    charts.push(plane.finish());
  }
  return charts;
}

function longestEdge(positions: Float32Array, indices: Uint32Array, triangle: number): number {
  const [a, b, c] = [0, 1, 2].map((corner) => vectorAt(positions, indices[triangle * 3 + corner]));
  return Math.max(length(subtract(a, b)), length(subtract(b, c)), length(subtract(c, a)));
}

/** A function that adds to a list the triangles which run back along an edge of the given one. */
function indexEdges(
  indices: Uint32Array,
  vertexCount: number,
  isSeam: ChartLimits['isSeam'],
): (triangle: number, list: number[]) => void {
  const { heads, next } = indexCorners(indices, vertexCount);
  const endOf = (corner: number): number => indices[nextCorner(corner)];
  return (triangle, list) => {
    for (let corner = triangle * 3; corner < triangle * 3 + 3; corner++) {
      for (let other = heads[endOf(corner)]; other >= 0; other = next[other])
        if (endOf(other) === indices[corner] && !isSeam?.(corner, other)) list.push(Math.floor(other / 3));
    }
  };
}

/** The triangles of a growing chart, on its plane. */
class Projection {
  readonly triangles: number[] = [];
  readonly #corners: number[] = [];
  /** Min X, max X, min Y and max Y of each triangle. */
  readonly #boxes: number[] = [];
  readonly #origin: vec3;

  constructor(
    private readonly positions: Float32Array,
    private readonly indices: Uint32Array,
    private readonly right: vec3,
    private readonly up: vec3,
    seed: number,
  ) {
    const [a, b, c] = [0, 1, 2].map((corner) => vectorAt(positions, indices[seed * 3 + corner]));
    this.#origin = scale(add(a, add(b, c)), 1 / 3);
  }

  /** Adds the triangle, unless it reaches beyond `radius` or covers part of another. */
  add(triangle: number, radius: number): boolean {
    const { positions, right, up } = this;
    const corners = this.#corners;
    const boxes = this.#boxes;
    const own = corners.length;
    let isClear = true;
    for (let corner = 0; corner < 3; corner++) {
      const at = this.indices[triangle * 3 + corner] * 3;
      const x = positions[at] - this.#origin[0];
      const y = positions[at + 1] - this.#origin[1];
      const z = positions[at + 2] - this.#origin[2];
      corners.push(x * right[0] + y * right[1] + z * right[2], x * up[0] + y * up[1] + z * up[2]);
      isClear &&= !(x * x + y * y + z * z > radius * radius);
    }
    const left = Math.min(corners[own], corners[own + 2], corners[own + 4]);
    const end = Math.max(corners[own], corners[own + 2], corners[own + 4]);
    const low = Math.min(corners[own + 1], corners[own + 3], corners[own + 5]);
    const high = Math.max(corners[own + 1], corners[own + 3], corners[own + 5]);
    for (let box = 0; isClear && box < boxes.length; box += 4) {
      if (boxes[box] >= end || boxes[box + 1] <= left || boxes[box + 2] >= high || boxes[box + 3] <= low) continue;
      isClear = isSeparatedBy(corners, own, box * 1.5) || isSeparatedBy(corners, box * 1.5, own);
    }
    if (isClear) {
      boxes.push(left, end, low, high);
      this.triangles.push(triangle);
    } else corners.length = own;
    return isClear;
  }

  /** Turned so that its box is small, and wider than high. */
  finish(): Chart {
    const corners = this.#corners;
    const edgeAngles = [0, 2, 4].map((at) =>
      Math.atan2(corners[((at + 2) % 6) + 1] - corners[at + 1], corners[(at + 2) % 6] - corners[at]),
    );
    const steps = Array.from({ length: this.triangles.length > 2 ? ANGLES : 0 }, (_, n) => (n * Math.PI) / 2 / ANGLES);
    let box = maxBy(
      [...edgeAngles, ...steps].map((angle) => boxAt(corners, angle)),
      ({ width, height }) => -width * height,
    );
    if (box.height > box.width) box = boxAt(corners, box.angle + Math.PI / 2);

    const [cos, sin] = [Math.cos(box.angle), Math.sin(box.angle)];
    const turned = new Float64Array(corners.length);
    let area = 0;
    for (let at = 0; at < corners.length; at += 2) {
      turned[at] = corners[at] * cos + corners[at + 1] * sin - box.left;
      turned[at + 1] = box.top - (corners[at + 1] * cos - corners[at] * sin);
      if (at % 6 === 0) area += Math.abs(sideOf(corners, at, at + 2, at + 4)) / 2;
    }
    const up = subtract(scale(this.up, cos), scale(this.right, sin));
    return { triangles: this.triangles, corners: turned, width: box.width, height: box.height, area, up };
  }
}

function boxAt(corners: number[], angle: number): Record<'angle' | 'left' | 'top' | 'width' | 'height', number> {
  const cos = Math.cos(angle);
  const sin = Math.sin(angle);
  let left = Infinity;
  let right = -Infinity;
  let bottom = Infinity;
  let top = -Infinity;
  for (let at = 0; at < corners.length; at += 2) {
    const x = corners[at] * cos + corners[at + 1] * sin;
    const y = corners[at + 1] * cos - corners[at] * sin;
    if (x < left) left = x;
    if (x > right) right = x;
    if (y < bottom) bottom = y;
    if (y > top) top = y;
  }
  return { angle, left, top, width: right - left, height: top - bottom };
}

/** Positive where the point is to the left of the line from `from` to `to`. */
function sideOf(xy: number[], from: number, to: number, point: number): number {
  return (xy[to] - xy[from]) * (xy[point + 1] - xy[from + 1]) - (xy[to + 1] - xy[from + 1]) * (xy[point] - xy[from]);
}

/** Whether one edge of the first triangle has all of the second outside it. */
function isSeparatedBy(xy: number[], first: number, second: number): boolean {
  for (let edge = 0; edge < 6; edge += 2) {
    const from = first + edge;
    const to = first + ((edge + 2) % 6);
    if (
      Math.max(sideOf(xy, from, to, second), sideOf(xy, from, to, second + 2), sideOf(xy, from, to, second + 4)) <=
      1e-12
    )
      return true;
  }
  return false;
}
