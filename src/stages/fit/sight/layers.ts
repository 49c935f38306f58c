/** Sorts shells into solids, glass and cut-outs, and finds those that lie flat on a larger solid, as a decal does. */
import { scatter } from '../../../mesh/hash.js';
import { BACK_DRAWN, CLEAR, COAT, SOLID, type TracedModel } from '../../../mesh/tracer/model.js';
import { sum } from '../../../support/collections.js';
import { DEFORMING, type Shell, type Topology } from './shells.js';
import type { Surface } from './surface.js';

/** How far a shell may stand off the surface under it, as a share of the diagonal. */
export const COAT_HEIGHT = 0.002;
const OUTLINE_WIDTH = 0.006;
const PROBES = { least: 8, most: 256, perArea: 40_000 };
/** Exporters mark a material as blended for less than this. */
const OPAQUE_ALPHA = 0.98;

export interface Layer {
  /** Its material may read alpha, but all of it is opaque. */
  isSolid: boolean;
  /** Its mean alpha. */
  opacity: number;
  /** Baking can put it into the surface under it. */
  liesFlat: boolean;
  /** A hull around a solid, turned inside out to draw a line around it. Simplified, the two would cut into each other. */
  isOutline: boolean;
}

/** The model's kinds must have only the opaque materials as solids, and are brought up to date. It needs its tree. */
export async function findLayers(model: TracedModel, surface: Surface, topology: Topology): Promise<Layer[]> {
  const { shells, shellOf } = topology;
  const probes = placeProbes(surface, topology);
  /** Asks the last probes of each shell. */
  const answer = async (
    name: string,
    countOf: (shell: Shell, n: number) => number,
    ...args: number[]
  ): Promise<Float32Array[]> => {
    const asked = probes.map((own, n) => own.slice(Math.max(own.length - 4 * countOf(shells[n], n), 0)));
    const values = asked.flat();
    const questions = Float32Array.from(values);
    const words = new Uint32Array(questions.buffer);
    for (let at = 0; at < values.length; at += 4) words[at] = values[at];
    const answers = await model.probe(name, questions, values.length / 4, ...args);
    let end = 0;
    return asked.map((own) => answers.subarray(end, (end += own.length / 4)));
  };

  const alphas = await answer('probeAlpha', ({ readsAlpha }) => (readsAlpha ? Infinity : 0));
  const isSolid = alphas.map((own) => own.every((alpha) => alpha >= OPAQUE_ALPHA));
  const { kinds, triangleCount } = model;
  const setLayers = (layerOf: (shell: number) => number): void => {
    for (let triangle = 0; triangle < triangleCount; triangle++)
      if (kinds[triangle])
        kinds[triangle] = (kinds[triangle] & BACK_DRAWN) | layerOf(shellOf[surface.indices[3 * triangle]]);
  };
  setLayers((shell) => (isSolid[shell] ? SOLID : CLEAR));

  const isInsideOut = findInsideOutShells(surface, topology, kinds);
  const opposites = await answer(
    'probeOpposite',
    (_, n) => (isSolid[n] && isInsideOut[n] ? Infinity : 0),
    OUTLINE_WIDTH,
  );
  const isOutline = opposites.map((own) => sum(own, (isMet) => isMet) > own.length / 2);
  // Nothing lies on an outline.
  setLayers((shell) => (isSolid[shell] && !isOutline[shell] ? SOLID : CLEAR));

  const mayLieFlat = ({ isKept, isMorphed, group }: Shell, n: number): boolean =>
    !isKept && !isMorphed && !(isSolid[n] && group === DEFORMING);
  // Most solids stand free, which a few probes tell.
  const trials = await answer('probeSupport', (shell, n) => (mayLieFlat(shell, n) && isSolid[n] ? 3 : 0), COAT_HEIGHT);
  const supports = await answer(
    'probeSupport',
    (shell, n) => (mayLieFlat(shell, n) && !trials[n].includes(0) ? Infinity : 0),
    COAT_HEIGHT,
  );
  const layers = supports.map((own, n): Layer => {
    const shareOf = (least: number): number => own.filter((support) => support >= least).length / own.length;
    const liesFlat = isSolid[n] ? shareOf(1) === 1 && shareOf(2) > 0.3 : shareOf(1) > 0.85 && shareOf(2) > 0.35;
    return {
      isSolid: isSolid[n],
      opacity: isSolid[n] ? 1 : sum(alphas[n], (alpha) => alpha) / alphas[n].length,
      liesFlat,
      isOutline: isOutline[n],
    };
  });
  setLayers((shell) => (isSolid[shell] ? SOLID : layers[shell].liesFlat ? COAT : CLEAR));
  return layers;
}

/** For each shell, spots spread by area and at its six extremes: a triangle, two weights and a width for each. */
function placeProbes({ indices, positions }: Surface, { shells, shellOf, areas }: Topology): number[][] {
  const steps = shells.map(
    ({ area }) => area / Math.min(Math.max(Math.round(area * PROBES.perArea), PROBES.least), PROBES.most),
  );
  const probes = shells.map((): number[] => []);
  const due = Float64Array.from(steps, (step) => step / 2);
  const [extremes, extremeCorners] = [
    new Float32Array(6 * shells.length).fill(-Infinity),
    new Uint32Array(6 * shells.length),
  ];
  for (let triangle = 0; triangle < areas.length; triangle++) {
    if (!(areas[triangle] > 0)) continue;
    const shell = shellOf[indices[3 * triangle]];
    for (due[shell] -= areas[triangle]; due[shell] < 0; due[shell] += steps[shell]) {
      const [reach, turn] = [Math.sqrt(scatter(probes[shell].length, shell)), scatter(shell, probes[shell].length)];
      probes[shell].push(triangle, reach * turn, reach * (1 - turn), Math.sqrt(steps[shell]));
    }
    const corner = 3 * triangle + (triangle % 3);
    for (let side = 0; side < 6; side++) {
      const value = positions[3 * indices[corner] + (side >> 1)] * (side & 1 ? -1 : 1);
      if (!(value > extremes[6 * shell + side])) continue;
      extremes[6 * shell + side] = value;
      extremeCorners[6 * shell + side] = corner;
    }
  }
  probes.forEach((own, shell) => {
    for (const corner of own.length ? new Set(extremeCorners.subarray(6 * shell, 6 * shell + 6)) : [])
      own.push(Math.floor(corner / 3), corner % 3 === 1 ? 0.9 : 0.05, corner % 3 === 2 ? 0.9 : 0.05, own[3]);
  });
  return probes;
}

/** Those that have no backs, and enclose a negative volume. */
function findInsideOutShells(
  { positions, indices }: Surface,
  { shells, shellOf }: Topology,
  kinds: Uint8Array,
): boolean[] {
  const [volumes, sums] = [new Float64Array(shells.length), new Float64Array(4 * shells.length)];
  shellOf.forEach((shell, vertex) => {
    for (let axis = 0; axis < 4; axis++) sums[4 * shell + axis] += axis < 3 ? positions[3 * vertex + axis] : 1;
  });
  for (let at = 0; at < indices.length; at += 3) {
    const shell = shellOf[indices[at]];
    const a = 3 * indices[at];
    const b = 3 * indices[at + 1];
    const c = 3 * indices[at + 2];
    for (let x = 0; x < 3; x++) {
      const y = (x + 1) % 3;
      const z = (x + 2) % 3;
      const normal =
        (positions[b + y] - positions[a + y]) * (positions[c + z] - positions[a + z]) -
        (positions[b + z] - positions[a + z]) * (positions[c + y] - positions[a + y]);
      volumes[shell] += normal * (positions[a + x] - sums[4 * shell + x] / sums[4 * shell + 3]);
    }
    if (kinds[at / 3] & BACK_DRAWN) volumes[shell] = Infinity;
  }
  return shells.map(({ area }, shell) => volumes[shell] < -0.01 * area ** 1.5);
}
