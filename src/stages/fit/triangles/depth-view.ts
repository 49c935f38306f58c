/** Draws the depth of a surface from one of several directions, to judge it as a viewer would. */
import type { vec3 } from '@gltf-transform/core';
import { perpendicular } from '../../../mesh/shading.js';
import { cross } from '../../../support/matrix.js';

export class DepthView {
  /** For each pixel: how near the nearest triangle is, in pixels, and where it starts in the indices, or -1. */
  readonly depths: Float32Array;
  readonly nearest: Int32Array;
  /** For each vertex that is drawn: its column, its row and how near it is. */
  readonly screen: Float32Array;
  readonly vertices: number[] = [];

  constructor(
    private readonly positions: Float32Array,
    private readonly indices: Uint32Array,
    readonly pixels: number,
  ) {
    this.depths = new Float32Array(pixels ** 2);
    this.nearest = new Int32Array(pixels ** 2);
    this.screen = new Float32Array(positions.length);
    const isListed = new Uint8Array(positions.length / 3);
    for (const vertex of indices) isListed[vertex] ||= +(this.vertices.push(vertex) > 0);
  }

  /** The eyes of `count` views are spread over a sphere by the golden angle. */
  draw(view: number, count: number): this {
    const height = 1 - (2 * view + 1) / count;
    const [radius, angle] = [Math.sqrt(1 - height ** 2), view * Math.PI * (3 - Math.sqrt(5))];
    const eye: vec3 = [radius * Math.cos(angle), height, radius * Math.sin(angle)];
    const up = perpendicular([0, 1, 0], eye);
    const { positions, screen, pixels } = this;
    [cross(up, eye), up, eye].forEach(([x, y, z], axis) => {
      for (const vertex of this.vertices) {
        const at = vertex * 3;
        screen[at + axis] = (0.5 + x * positions[at] + y * positions[at + 1] + z * positions[at + 2]) * (pixels - 1);
      }
    });
    this.depths.fill(-Infinity);
    this.nearest.fill(-1);
    for (let at = 0; at < this.indices.length; at += 3) this.#drawTriangle(at);
    return this;
  }

  #drawTriangle(at: number): void {
    const { screen, indices, pixels, depths } = this;
    const a = indices[at] * 3;
    const b = indices[at + 1] * 3;
    const c = indices[at + 2] * 3;
    const bx = screen[b] - screen[a];
    const by = screen[b + 1] - screen[a + 1];
    const cx = screen[c] - screen[a];
    const cy = screen[c + 1] - screen[a + 1];
    const area = bx * cy - by * cx;
    if (!(area > 0)) return;
    const left = Math.max(Math.ceil(screen[a] + Math.min(0, bx, cx)), 0);
    const right = Math.min(screen[a] + Math.max(0, bx, cx), pixels - 1);
    const top = Math.min(screen[a + 1] + Math.max(0, by, cy), pixels - 1);
    for (let y = Math.max(Math.ceil(screen[a + 1] + Math.min(0, by, cy)), 0); y <= top; y++) {
      for (let x = left; x <= right; x++) {
        const u = ((x - screen[a]) * cy - (y - screen[a + 1]) * cx) / area;
        const v = (bx * (y - screen[a + 1]) - by * (x - screen[a])) / area;
        if (u < 0 || v < 0 || u + v > 1) continue;
        const depth = (1 - u - v) * screen[a + 2] + u * screen[b + 2] + v * screen[c + 2];
        if (depth <= depths[y * pixels + x]) continue;
        depths[y * pixels + x] = depth;
        this.nearest[y * pixels + x] = at;
      }
    }
  }
}
