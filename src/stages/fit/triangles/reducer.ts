/** Brings the triangles that show down to a budget, with the shells treated in one way. */
import { concatenate, filterTriangles } from '../../../mesh/geometry.js';
import type { Simplifier } from '../../../mesh/simplifier.js';
import { sum } from '../../../support/collections.js';
import { isSeen } from '../sight/exposure.js';
import type { Study } from '../sight/study.js';
import { Collapser, withoutUnusedVertices, type ShellTreatment, type Welded } from './collapser.js';
import { carryExposure, chooseFaces, lookAtShape, type FaceChoice } from './faces.js';
import { withWrap } from './wrap.js';

/** Searches start from a mesh this many times the budget, which a first pass has made. */
const HEADROOM = 4;
const OVERSHOOT = 1.2;
/** Shares of the budget between which a first result is trimmed, and not made again. */
const [FULL, FAR_OVER] = [0.93, 1.8];

/** Outlines survive a reduction by up to this factor. */
const OUTLINES_UP_TO = 2;
/** Under this budget, pinning the tips of the model would take too much of it. */
const SMALL_BUDGET = 200;

export interface TriangleBudget {
  level: number;
  triangles: number;
  /** For the morphed pieces, where their vertices are what is short. */
  morphTriangles?: number;
  /** Replaces the static solids that are baked with one skin around them. */
  isWrapped?: boolean;
}

export class Reducer {
  readonly treatments: ShellTreatment[];
  readonly #collapser: Collapser;
  /** For each shell: those of its triangles that are to be drawn. */
  readonly pixels: Float64Array;
  readonly #seen: Uint32Array;
  /** On the surface's vertices. Each search leaves it thinner for the next, whose budget is lower. */
  #indices: Uint32Array;
  /** The faces that the last search needed for each triangle. */
  #facesPerTriangle: number;

  constructor(
    private readonly simplifier: Simplifier,
    private readonly study: Study,
    isBaked: (shell: number) => boolean,
  ) {
    const { surface, shells, shellOf, layers, exposure, areas } = study;
    const { indices } = surface;
    const seen = listSeenTriangles(study);
    const [pixels, seenAreas] = [new Float64Array(shells.length), new Float64Array(shells.length)];
    let [triangles, faces] = [0, 0];
    const bakesSolids = shells.some((_, shell) => layers[shell].isSolid && isBaked(shell));
    const isAbsorbed = layers.map(({ liesFlat }, shell) => liesFlat && bakesSolids && isBaked(shell));
    this.#indices = filterTriangles(indices, (at) => {
      const shell = shellOf[indices[at]];
      if (!seen[at / 3] || isAbsorbed[shell]) return false;
      pixels[shell] += exposure.pixels[at / 1.5] + exposure.pixels[at / 1.5 + 1];
      seenAreas[shell] += areas[at / 3];
      triangles++;
      faces += +isSeen(exposure, at / 1.5, 0.03) + +isSeen(exposure, at / 1.5 + 1, 0.03);
      return true;
    });
    [this.pixels, this.#seen] = [pixels, this.#indices];
    this.#facesPerTriangle = Math.max(faces / triangles || 1, 1);

    const emphases = weighShells(pixels, seenAreas);
    this.treatments = emphases.map((emphasis, shell) => ({ isBaked: isBaked(shell), emphasis }));
    this.#collapser = new Collapser(simplifier, surface, study, this.treatments);
  }

  /** Undefined where a wrap is asked for, and there is none. */
  async reduce({
    triangles: budget,
    morphTriangles,
    level,
    isWrapped,
  }: TriangleBudget): Promise<FaceChoice | undefined> {
    const collapser = this.#collapser;
    const welded = isWrapped ? this.#wrap(budget) : this.#thin(budget);
    if (!welded) return undefined;

    // What will show is known only by looking. So aim a little high, look once, and take off the rest without looking again.
    let mesh: Welded;
    let looked: FaceChoice;
    for (let round = 0; ; round++) {
      const target = Math.ceil((OVERSHOOT * budget) / this.#facesPerTriangle);
      mesh = withoutUnusedVertices(collapser.collapse(welded, target, morphTriangles));
      const shape = collapser.toShape(mesh);
      looked = chooseFaces(this.study, shape, await lookAtShape(this.study, shape, level), this.treatments);
      this.#facesPerTriangle = (3 * looked.needed) / shape.indices.length || 1;
      const isNear = looked.needed >= FULL * budget || 3 * target >= welded.indices.length;
      if ((isNear && looked.needed < FAR_OVER * budget) || round === 2) break;
    }
    let choice = looked;
    for (let round = 0; round < 6 && choice.needed > budget; round++) {
      mesh = collapser.collapse(
        mesh,
        Math.max(Math.floor(((mesh.indices.length / 3) * 0.995 * budget) / choice.needed), 1),
        morphTriangles,
      );
      const shape = collapser.toShape(mesh);
      choice = chooseFaces(this.study, shape, carryExposure(looked, shape), this.treatments);
    }
    return { ...choice, faces: choice.faces.slice(0, budget) };
  }

  #treatmentAt(vertex: number): ShellTreatment {
    return this.treatments[this.study.shellOf[vertex]];
  }

  #thin(budget: number): Welded {
    const indices = this.#withoutOutlines(budget);
    this.#pin(indices, budget);
    const parts = [true, false].map((isBaked) =>
      filterTriangles(indices, (at) => this.#treatmentAt(indices[at]).isBaked === isBaked),
    );
    this.#indices = concatenate(parts.map((part) => this.#collapser.thin(part, Math.max(HEADROOM * budget, 10_000))));
    return this.#collapser.weld(this.#indices);
  }

  #wrap(budget: number): Welded | undefined {
    const { surface, shells, shellOf, layers } = this.study;
    const goesIn = shells.map(
      ({ group }, shell) => group === 0 && layers[shell].isSolid && this.treatments[shell].isBaked,
    );
    const inside = filterTriangles(this.#seen, (at) => goesIn[shellOf[this.#seen[at]]]);
    if (inside.length === 0) return undefined;
    const rest = this.#collapser.weld(filterTriangles(this.#indices, (at) => !goesIn[shellOf[this.#indices[at]]]));
    return withWrap(this.simplifier, rest, surface, inside, budget, this.#treatmentAt(inside[0]).emphasis);
  }

  #withoutOutlines(budget: number): Uint32Array {
    const [{ shells, shellOf, layers, viewpoints }, indices] = [this.study, this.#indices];
    if (indices.length <= 3 * OUTLINES_UP_TO * budget) return indices;
    // Around a wire, the outline is most of what shows.
    const isMereLine = shells.map(
      ({ isKept, area }, shell) =>
        layers[shell].isOutline && !isKept && this.pixels[shell] < 0.35 * area * (viewpoints.density ?? Infinity),
    );
    return filterTriangles(indices, (at) => !isMereLine[shellOf[indices[at]]]);
  }

  /** A whole triangle at each side of the bounds, and of each kept node: a single vertex can lose all its triangles. */
  #pin(indices: Uint32Array, budget: number): void {
    const {
      surface: { positions, pieceOf },
      shells,
      shellOf,
    } = this.study;
    const extremes = [0, 0, 0, 0, 0, 0];
    const ofKeptPieces = new Map<number, number>();
    for (let at = 0; at < indices.length; at++) {
      for (let axis = 0; axis < 3; axis++) {
        const value = positions[3 * indices[at] + axis];
        if (value < positions[3 * indices[extremes[axis]] + axis]) extremes[axis] = at;
        if (value > positions[3 * indices[extremes[axis + 3]] + axis]) extremes[axis + 3] = at;
      }
      if (shells[shellOf[indices[at]]].isKept) ofKeptPieces.set(pieceOf[indices[at]], at);
    }
    const { pinned } = this.#collapser;
    pinned.clear();
    for (const at of [...(budget < SMALL_BUDGET || !indices.length ? [] : extremes), ...ofKeptPieces.values()])
      for (const vertex of indices.subarray(at - (at % 3), at - (at % 3) + 3)) pinned.add(vertex);
  }
}

/** Those that show, and those that touch one: a ragged edge would cost triangles, and could open as it is simplified. */
function listSeenTriangles({ surface: { indices }, points, exposure, areas }: Study): Uint8Array {
  const isNear = new Uint8Array(points.length);
  for (let at = 0; at < indices.length; at += 3) {
    if (isSeen(exposure, at / 1.5) || isSeen(exposure, at / 1.5 + 1))
      isNear[points[indices[at]]] = isNear[points[indices[at + 1]]] = isNear[points[indices[at + 2]]] = 1;
  }
  const seen = new Uint8Array(areas.length);
  for (let at = 0; at < indices.length; at += 3)
    seen[at / 3] = isNear[points[indices[at]]] | isNear[points[indices[at + 1]]] | isNear[points[indices[at + 2]]];
  return seen;
}

/**
 * How much each shell's errors count. One shows in step with the pixels that fall on its area; and the outline of a large
 * shell shows more than that of a small one, which meshoptimizer's mean distance does not see.
 */
function weighShells(pixels: Float64Array, areas: Float64Array): number[] {
  const typical = sum(pixels, (count) => count) / sum(areas, (area) => area);
  const largest = areas.reduce((most, area) => Math.max(most, area), 0);
  return Array.from(areas, (area, shell) =>
    Math.min(Math.max((pixels[shell] / area / typical) ** 0.4 * (area / largest) ** 0.15 || 1, 0.02), 50),
  );
}
