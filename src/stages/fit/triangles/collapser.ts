import type { MeshoptSimplifier, SimplifierFlags } from 'meshoptimizer/simplifier';
import { areSeamless, costOf, listAtPoint, type Surface } from './surface.js';

export type Simplifier = typeof MeshoptSimplifier;

export async function loadSimplifier(): Promise<Simplifier> {
  const { MeshoptSimplifier: simplifier } = await import('meshoptimizer/simplifier');
  await simplifier.ready;
  return simplifier;
}

export interface Outcome {
  indices: Uint32Array;
  /** meshoptimizer's estimate, as a share of the diagonal. It includes the change of appearance. */
  error: number;
  fits: boolean;
}

const OPTIONS: SimplifierFlags[] = ['Sparse', 'ErrorAbsolute', 'ErrorClamped', 'Permissive', 'PreserveFolds'];

/** In triangles. */
const HUGE = 1_000_000;

// meshoptimizer's flags for a vertex.
const LOCKED = 1;
const ON_SEAM = 2;

/** Runs meshoptimizer on a surface, to a budget in which triangles need not cost the same. */
export class Collapser {
  readonly hasSeams: boolean;
  readonly #flags: Uint8Array;

  constructor(
    private readonly simplifier: Simplifier,
    private readonly surface: Surface,
  ) {
    const { points, nextAtPoint } = surface;
    const seams = new Uint8Array(points.length);
    nextAtPoint.forEach((other, vertex) => {
      if (other !== vertex && !areSeamless(surface, vertex, other)) seams[points[vertex]] = ON_SEAM;
    });
    this.#flags = seams.map((_, vertex) => seams[points[vertex]]);
    this.hasSeams = seams.includes(ON_SEAM);
  }

  lock(vertices: Iterable<number>): void {
    for (const vertex of vertices) {
      if (this.#flags[vertex] & LOCKED) continue;
      for (const other of listAtPoint(this.surface, vertex)) this.#flags[other] |= LOCKED;
    }
  }

  /** A locked vertex can still lose all its triangles, as the tip of a thin rod does. A locked triangle stays. */
  lockTriangleAt(vertices: number[], indices: Uint32Array): void {
    const { points } = this.surface;
    const waiting = new Uint8Array(this.#flags.length);
    for (const vertex of vertices) waiting[points[vertex]] = 1;
    indices.forEach((vertex, at) => {
      if (waiting[points[vertex]]) this.lock(indices.subarray(at - (at % 3), at - (at % 3) + 3));
      waiting[points[vertex]] = 0;
    });
  }

  /** Collapses edges. With `keepSeams`, a seam of material or texture may get shorter but is never crossed. */
  collapse(indices: Uint32Array, budget: number, keepSeams: boolean, errorLimit: number = 1e3): Outcome {
    const flags = keepSeams ? this.#flags : this.#flags.map((flag) => flag & LOCKED);
    return this.#search(indices, budget, (target) => this.#run(indices, flags, target, errorLimit));
  }

  /** One run that aims at a share of the triangles, and keeps seams. */
  thin(indices: Uint32Array, share: number, errorLimit: number): Outcome {
    // Where normals are all there is to weigh, a huge mesh is so fine that they follow from its shape.
    const isShapeEnough = indices.length > 3 * HUGE && this.surface.appearance.weights.length === 3;
    const [result, error] = this.#run(
      indices,
      this.#flags,
      Math.floor((indices.length / 3) * share),
      errorLimit,
      isShapeEnough,
    );
    return { indices: result, error, fits: false };
  }

  /** Collapses all that it can within an error, around the points that are marked to stay. */
  collapseAround(indices: Uint32Array, marks: Uint8Array, errorLimit: number): Outcome {
    const flags = this.#flags.map((flag, vertex) => flag | (marks[this.surface.points[vertex]] ? LOCKED : 0));
    const [result, error] = this.#run(indices, flags, 0, errorLimit);
    return { indices: result, error, fits: false };
  }

  #run(
    indices: Uint32Array,
    flags: Uint8Array,
    triangles: number,
    errorLimit: number,
    shapeOnly: boolean = false,
  ): [Uint32Array, number] {
    const { positions } = this.surface;
    const { values, weights } = shapeOnly ? { values: new Float32Array(), weights: [] } : this.surface.appearance;
    return this.simplifier.simplifyWithAttributes(
      indices,
      positions,
      3,
      values,
      weights.length,
      weights,
      flags,
      triangles * 3,
      errorLimit,
      OPTIONS,
    );
  }

  /** Merges vertices by the cells of a grid, whether or not they are connected. */
  cluster(indices: Uint32Array, budget: number): Outcome {
    const locks = this.#flags.map((flag) => flag & LOCKED);
    return this.#search(indices, budget, (target) =>
      this.simplifier.simplifySloppy(indices, this.surface.positions, 3, locks, target * 3, 1),
    );
  }

  #search(indices: Uint32Array, budget: number, run: (triangles: number) => [Uint32Array, number]): Outcome {
    let cost = costOf(this.surface, indices);
    if (cost <= budget) return { indices, error: 0, fits: true };
    let [low, high] = [0, indices.length / 3];
    let target = Math.floor((high * budget) / cost);
    let best: Outcome | undefined;
    for (let round = 0; ; round++) {
      const [result, error] = run(target);
      cost = costOf(this.surface, result);
      const outcome = { indices: result, error, fits: cost <= budget };
      const isStuck = result.length > target * 3;
      if (outcome.fits) [best, low] = [outcome, Math.max(target, result.length / 3)];
      else high = target;
      const isDone = outcome.fits ? cost >= 0.97 * budget || round >= 6 : isStuck || round >= 12;
      if (isDone || high - low <= 1) return best ?? outcome;
      const guess = Math.floor((target * budget * 0.99) / cost);
      target = round < 3 && guess > low && guess < high ? guess : (low + high) >> 1;
    }
  }
}
