import { DisjointSets } from '../../../mesh/topology.js';
import { cross, dot, length, subtract, vectorAt } from '../../../support/matrix.js';
import { areSeamless, uvAt, type Surface } from './surface.js';

export type Uv = [number, number];

/** The regions of a surface that have one material and one unbroken patch of texture. */
export class Charts {
  /** For each vertex. */
  readonly chartOf: Uint32Array;
  /** For each vertex, where one of its triangles starts in the surface's indices. */
  readonly homes: Uint32Array;
  #bounds?: Map<number, { min: Uv; max: Uv }>;

  constructor(private readonly surface: Surface) {
    const sets = new DisjointSets(surface.points.length).uniteTriangles(surface.indices);
    surface.nextAtPoint.forEach((next, vertex) => {
      // The vertices at a point are few, but for the pole of a fan.
      for (let other = next, n = 0; other !== vertex && n < 16; other = surface.nextAtPoint[other], n++) {
        if (areSeamless(surface, vertex, other)) sets.unite(vertex, other);
      }
    });
    this.chartOf = sets.label();
    this.homes = new Uint32Array(surface.points.length);
    surface.indices.forEach((vertex, at) => (this.homes[vertex] = at - (at % 3)));
  }

  /** The UV that `vertex` would have if the chart of `anchor` went on as it does there, kept inside that chart. */
  extrapolate(anchor: number, vertex: number): Uv {
    const { positions, indices } = this.surface;
    const corners = Array.from(indices.subarray(this.homes[anchor], this.homes[anchor] + 3));
    const [a, b, c] = corners.map((corner) => vectorAt(positions, corner));
    const [uvA, uvB, uvC] = corners.map((corner) => uvAt(this.surface, corner)!);
    const [first, second, offset] = [b, c, vectorAt(positions, vertex)].map((point) => subtract(point, a));
    const normal = cross(first, second);
    const s = dot(cross(offset, second), normal) / dot(normal, normal) || 0;
    const t = dot(cross(first, offset), normal) / dot(normal, normal) || 0;
    const { min, max } = this.#boundsOf(anchor);
    const along = (k: number): number => uvA[k] + s * (uvB[k] - uvA[k]) + t * (uvC[k] - uvA[k]) || 0;
    return [0, 1].map((k) => Math.min(Math.max(along(k), min[k]), max[k])) as Uv;
  }

  /** Whether an edge jumps the seam at which a chart meets itself, as a label around a can does. */
  wrapsAround(anchor: number, vertex: number): boolean {
    const { min, max } = this.#boundsOf(anchor);
    const [from, to, expected] = [
      uvAt(this.surface, anchor)!,
      uvAt(this.surface, vertex)!,
      this.extrapolate(anchor, vertex),
    ];
    const isNear =
      length(subtract(vectorAt(this.surface.positions, anchor), vectorAt(this.surface.positions, vertex))) < 0.25;
    return (
      isNear &&
      [0, 1].some((k) => Math.min(Math.abs(to[k] - from[k]), Math.abs(to[k] - expected[k])) > 0.5 * (max[k] - min[k]))
    );
  }

  #boundsOf(vertex: number): { min: Uv; max: Uv } {
    if (!this.#bounds) {
      const bounds = (this.#bounds = new Map<number, { min: Uv; max: Uv }>());
      this.chartOf.forEach((chart, member) => {
        const uv = uvAt(this.surface, member);
        if (!uv) return;
        const { min, max } = bounds.get(chart) ?? bounds.set(chart, { min: [...uv], max: [...uv] }).get(chart)!;
        for (const k of [0, 1]) [min[k], max[k]] = [Math.min(min[k], uv[k]), Math.max(max[k], uv[k])];
      });
    }
    return this.#bounds.get(this.chartOf[vertex])!;
  }
}
