/** Brings the triangles that show down to a budget, with the components treated in one way. */
import { concatenate, filterTriangles, lookUp } from '../../mesh/geometry.js';
import { thinOut, type Simplifier } from '../../mesh/simplifier.js';
import { maxBy, sum } from '../../support/collections.js';
import type { WorkerPool } from '../../support/pool.js';
import { isSeen } from '../visibility/exposure.js';
import type { Analysis } from '../analysis.js';
import { Collapser, withoutUnusedVertices, type ComponentTreatment, type Welded } from './collapse.js';
import { carryExposure, GLIMPSE, listSeenFaces, lookAtShape, pickFaces, type SeenShape } from '../visibility/faces.js';
import { withWrap } from '../candidates/remesh-and-bake.js';

/** Searches start from a mesh this many times the budget, which a first pass has made. */
const HEADROOM = 4;
const LEAST_THINNED = 10_000;
const OVERSHOOT = 1.2;
/** Shares of the budget between which a first result is trimmed, and not made again. */
const [FULL, FAR_OVER] = [0.93, 1.8];
/** In a reduction by up to this factor, the hole left by a face that barely shows costs more than the face. */
const MILD_UP_TO = 4;
/** Outlines survive a reduction by up to this factor. */
const OUTLINES_UP_TO = 2;
/** An outline that gets more than this share of its possible pixels is most of what shows, as around a wire. */
const BOLD_OUTLINE = 0.35;
/** Under this budget, pinning the tips of the model would take too much of the last level's. */
const SMALL_BUDGET = 400;

export interface TriangleBudget {
  level: number;
  triangles: number;
  /** For the morphed pieces, where their vertices are what is short. */
  morphTriangles?: number;
  /** Replaces the static solids that are baked with one skin around them. */
  isWrapped?: boolean;
}

export interface Reduction extends SeenShape {
  /** Those that are paid for, in order. */
  faces: number[];
}

export class Reducer {
  readonly treatments: ComponentTreatment[];
  /** For each component: those of its triangles that are to be drawn. */
  readonly pixels: Float64Array;
  readonly #collapser: Collapser;
  readonly #seen: Uint32Array;
  /** Each search leaves it thinner for the next, whose budget is lower. */
  #start?: Promise<Welded>;
  /** The faces that the last search needed for each triangle. */
  #facesPerTriangle: number;

  constructor(
    private readonly simplifier: Simplifier,
    private readonly analysis: Analysis,
    isBaked: (component: number) => boolean,
  ) {
    const { surface, components, componentOf, layers, exposure, areas } = analysis;
    const { indices } = surface;
    const seen = listSeenTriangles(analysis);
    const [pixels, seenAreas] = [new Float64Array(components.length), new Float64Array(components.length)];
    let faces = 0;
    const bakesSolids = components.some((_, component) => layers[component].isSolid && isBaked(component));
    const isAbsorbed = layers.map(({ liesFlat }, component) => liesFlat && bakesSolids && isBaked(component));
    this.#seen = filterTriangles(indices, (at) => {
      const component = componentOf[indices[at]];
      if (!seen[at / 3] || isAbsorbed[component]) return false;
      pixels[component] += exposure.pixels[at / 1.5] + exposure.pixels[at / 1.5 + 1];
      seenAreas[component] += areas[at / 3];
      faces +=
        +isSeen(exposure, at / 1.5, GLIMPSE.share, GLIMPSE.pixels) +
        +isSeen(exposure, at / 1.5 + 1, GLIMPSE.share, GLIMPSE.pixels);
      return true;
    });
    this.pixels = pixels;
    this.#facesPerTriangle = Math.max((3 * faces) / this.#seen.length || 1, 0.7);
    this.treatments = weighComponents(pixels, seenAreas).map((emphasis, component) => ({
      isBaked: isBaked(component),
      emphasis,
    }));
    this.#collapser = new Collapser(simplifier, surface, analysis, this.treatments);
  }

  /** Begins the first pass, on the pool if that has threads, so that it can run beside another reducer's. */
  prepare(budget: number, pool: WorkerPool): Promise<Welded> {
    const thin = async (): Promise<Welded> => {
      const indices = this.#withoutOutlines(this.#seen, this.analysis.componentOf, budget);
      this.#pin(indices, budget);
      // What is baked needs no attributes, and is thinned much faster on its own.
      const parts = [true, false].map((isBaked) =>
        filterTriangles(indices, (at) => this.#treatmentAt(indices[at]).isBaked === isBaked),
      );
      const thinned = parts.map((part) => this.#collapser.thin(part, Math.max(HEADROOM * budget, LEAST_THINNED), pool));
      return this.#collapser.weld(concatenate(await Promise.all(thinned)));
    };
    return (this.#start ??= thin());
  }

  /** Call `prepare` first. Undefined where a wrap is asked for, and there is none. */
  async reduce({
    triangles: budget,
    morphTriangles,
    level,
    isWrapped,
  }: TriangleBudget): Promise<Reduction | undefined> {
    const collapser = this.#collapser;
    const thinned = this.#thinFurther(await this.#start!, budget);
    this.#start = Promise.resolve(thinned);
    const start = isWrapped ? this.#wrap(thinned, budget) : thinned;
    if (!start) return undefined;
    const isMild = level === 0 && this.#seen.length <= 3 * MILD_UP_TO * budget;

    // What will show is known only by looking. So aim a little high, look once, and take off the rest without looking again.
    let mesh: Welded;
    let looked: SeenShape;
    for (let round = 0; ; round++) {
      const target = Math.ceil((OVERSHOOT * budget) / this.#facesPerTriangle);
      mesh = withoutUnusedVertices(collapser.collapse(start, target, morphTriangles));
      const shape = collapser.toShape(mesh);
      looked = listSeenFaces(
        this.analysis,
        shape,
        await lookAtShape(this.analysis, shape, level),
        this.treatments,
        isMild,
      );
      const needed = looked.needed.length;
      this.#facesPerTriangle = (3 * needed) / shape.indices.length || 1;
      if (
        ((needed >= FULL * budget || 3 * target >= start.indices.length) && needed < FAR_OVER * budget) ||
        round === 2
      )
        break;
    }
    let seen = looked;
    for (let round = 0; round < 6 && seen.needed.length > budget; round++) {
      const share = (0.99 * budget) / seen.needed.length;
      mesh = collapser.collapse(mesh, Math.max(Math.floor((mesh.indices.length / 3) * share), 1), morphTriangles);
      const shape = collapser.toShape(mesh);
      seen = listSeenFaces(this.analysis, shape, carryExposure(looked, shape), this.treatments, isMild);
    }
    return { ...seen, faces: pickFaces(seen, budget) };
  }

  #treatmentAt(vertex: number): ComponentTreatment {
    return this.treatments[this.analysis.componentOf[vertex]];
  }

  #thinFurther(mesh: Welded, budget: number): Welded {
    const indices = this.#withoutOutlines(mesh.indices, lookUp(mesh.sources, this.analysis.componentOf), budget);
    const target = Math.max(HEADROOM * budget, LEAST_THINNED);
    return indices.length < 4.5 * target
      ? { ...mesh, indices }
      : withoutUnusedVertices({ ...mesh, indices: thinOut(this.simplifier, { ...mesh, indices }, target) });
  }

  #wrap(mesh: Welded, budget: number): Welded | undefined {
    const { surface, components, componentOf, layers } = this.analysis;
    const goesIn = components.map(
      ({ group }, component) => group === 0 && layers[component].isSolid && this.treatments[component].isBaked,
    );
    const inside = filterTriangles(this.#seen, (at) => goesIn[componentOf[this.#seen[at]]]);
    if (inside.length === 0) return undefined;
    const rest = withoutUnusedVertices({
      ...mesh,
      indices: filterTriangles(mesh.indices, (at) => !goesIn[componentOf[mesh.sources[mesh.indices[at]]]]),
    });
    // The skin is one large component, and is weighed as the weightiest that it replaces.
    const vertex = maxBy(inside, (each) => this.#treatmentAt(each).emphasis);
    return withWrap(this.simplifier, rest, surface, inside, budget, {
      vertex,
      emphasis: this.#treatmentAt(vertex).emphasis,
    });
  }

  #withoutOutlines(indices: Uint32Array, componentOf: Uint32Array, budget: number): Uint32Array {
    const { components, layers, viewpoints } = this.analysis;
    const isMereLine = components.map(
      ({ isKept, area }, component) =>
        layers[component].isOutline &&
        !isKept &&
        this.pixels[component] < BOLD_OUTLINE * area * (viewpoints.density ?? Infinity),
    );
    if (this.#seen.length <= 3 * OUTLINES_UP_TO * budget || !isMereLine.includes(true)) return indices;
    return filterTriangles(indices, (at) => !isMereLine[componentOf[indices[at]]]);
  }

  /** A whole triangle at each side of the bounds, and of each kept node: a single vertex can lose all its triangles. */
  #pin(indices: Uint32Array, budget: number): void {
    const {
      surface: { positions, pieceOf },
      components,
      componentOf,
    } = this.analysis;
    const extremes = [0, 0, 0, 0, 0, 0];
    const ofKeptPieces = new Map<number, number>();
    const reaches = new Float32Array(6).fill(-Infinity);
    for (let at = 0; at < indices.length; at++) {
      for (let side = 0; side < 6; side++) {
        const reach = positions[3 * indices[at] + (side >> 1)] * (side & 1 ? -1 : 1);
        if (reach <= reaches[side]) continue;
        reaches[side] = reach;
        extremes[side] = at;
      }
      if (components[componentOf[indices[at]]].isKept) ofKeptPieces.set(pieceOf[indices[at]], at);
    }
    const { pinned } = this.#collapser;

    for (const at of [...(budget < SMALL_BUDGET || !indices.length ? [] : extremes), ...ofKeptPieces.values()])
      for (const vertex of indices.subarray(at - (at % 3), at - (at % 3) + 3)) pinned.add(vertex);
  }
}

/** A triangle with room for this many pixels, and none, is surely hidden. */
const SURE_PIXELS = 300;

/** Those that show, and the small ones that touch one: a ragged edge would cost triangles, and could open as it is simplified. */
function listSeenTriangles({ surface: { indices }, points, exposure, areas, viewpoints }: Analysis): Uint8Array {
  const sureArea = SURE_PIXELS / (viewpoints.density ?? 0);
  const isNear = new Uint8Array(points.length);
  for (let at = 0; at < indices.length; at += 3) {
    if (isSeen(exposure, at / 1.5) || isSeen(exposure, at / 1.5 + 1))
      isNear[points[indices[at]]] = isNear[points[indices[at + 1]]] = isNear[points[indices[at + 2]]] = 1;
  }
  const seen = new Uint8Array(areas.length);
  for (let at = 0; at < indices.length; at += 3) {
    if (areas[at / 3] > sureArea && !isSeen(exposure, at / 1.5) && !isSeen(exposure, at / 1.5 + 1)) continue;
    seen[at / 3] = isNear[points[indices[at]]] | isNear[points[indices[at + 1]]] | isNear[points[indices[at + 2]]];
  }
  return seen;
}

/**
 * How much each component's errors count. One shows in step with the pixels that fall on its area; and the outline of a large
 * component shows more than that of a small one, which meshoptimizer's mean distance does not see.
 */
function weighComponents(pixels: Float64Array, areas: Float64Array): number[] {
  const typical = sum(pixels, (count) => count) / sum(areas, (area) => area);
  const largest = areas.reduce((most, area) => Math.max(most, area), 0);
  return Array.from(areas, (area, component) =>
    Math.min(Math.max((pixels[component] / area / typical) ** 0.4 * (area / largest) ** 0.15 || 1, 0.02), 50),
  );
}
