/** Sorts components into solids, glass and cut-outs, and finds those that lie flat on a larger solid, as a decal does. */
import { scatter } from '../../mesh/hash.js';
import { BACK_DRAWN, CLEAR, DECAL, SOLID, type TracedModel } from '../../mesh/tracer/model.js';
import { sum } from '../../support/collections.js';
import { DEFORMING, type Component, type Topology } from './components.js';
import type { Surface } from './surface.js';

/** How far a component may stand off the surface under it, as a share of the diagonal. */
export const DECAL_HEIGHT = 0.002;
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
  const { components, componentOf } = topology;
  const probes = placeProbes(surface, topology);
  /** Asks the last probes of each component. */
  const answer = async (
    name: string,
    countOf: (component: Component, n: number) => number,
    ...args: number[]
  ): Promise<Float32Array[]> => {
    const asked = probes.map((own, n) => own.slice(Math.max(own.length - 4 * countOf(components[n], n), 0)));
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
  const setLayers = (layerOf: (component: number) => number): void => {
    for (let triangle = 0; triangle < triangleCount; triangle++)
      if (kinds[triangle])
        kinds[triangle] = (kinds[triangle] & BACK_DRAWN) | layerOf(componentOf[surface.indices[3 * triangle]]);
  };
  setLayers((component) => (isSolid[component] ? SOLID : CLEAR));

  const isInsideOut = findInsideOutComponents(surface, topology, kinds);
  const opposites = await answer(
    'probeOpposite',
    (_, n) => (isSolid[n] && isInsideOut[n] ? Infinity : 0),
    OUTLINE_WIDTH,
  );
  const isOutline = opposites.map((own) => sum(own, (isMet) => isMet) > own.length / 2);
  // Nothing lies on an outline.
  setLayers((component) => (isSolid[component] && !isOutline[component] ? SOLID : CLEAR));

  const mayLieFlat = ({ isKept, isMorphed, group }: Component, n: number): boolean =>
    !isKept && !isMorphed && !(isSolid[n] && group === DEFORMING);
  // Most solids stand free, which a few probes tell.
  const trials = await answer(
    'probeSupport',
    (component, n) => (mayLieFlat(component, n) && isSolid[n] ? 3 : 0),
    DECAL_HEIGHT,
  );
  const supports = await answer(
    'probeSupport',
    (component, n) => (mayLieFlat(component, n) && !trials[n].includes(0) ? Infinity : 0),
    DECAL_HEIGHT,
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
  setLayers((component) => (isSolid[component] ? SOLID : layers[component].liesFlat ? DECAL : CLEAR));
  return layers;
}

/** For each component, spots spread by area and at its six extremes: a triangle, two weights and a width for each. */
function placeProbes({ indices, positions }: Surface, { components, componentOf, areas }: Topology): number[][] {
  const steps = components.map(
    ({ area }) => area / Math.min(Math.max(Math.round(area * PROBES.perArea), PROBES.least), PROBES.most),
  );
  const probes = components.map((): number[] => []);
  const due = Float64Array.from(steps, (step) => step / 2);
  const [extremes, extremeCorners] = [
    new Float32Array(6 * components.length).fill(-Infinity),
    new Uint32Array(6 * components.length),
  ];
  for (let triangle = 0; triangle < areas.length; triangle++) {
    if (!(areas[triangle] > 0)) continue;
    const component = componentOf[indices[3 * triangle]];
    for (due[component] -= areas[triangle]; due[component] < 0; due[component] += steps[component]) {
      const [reach, turn] = [
        Math.sqrt(scatter(probes[component].length, component)),
        scatter(component, probes[component].length),
      ];
      probes[component].push(triangle, reach * turn, reach * (1 - turn), Math.sqrt(steps[component]));
    }
    const corner = 3 * triangle + (triangle % 3);
    for (let side = 0; side < 6; side++) {
      const value = positions[3 * indices[corner] + (side >> 1)] * (side & 1 ? -1 : 1);
      if (!(value > extremes[6 * component + side])) continue;
      extremes[6 * component + side] = value;
      extremeCorners[6 * component + side] = corner;
    }
  }
  probes.forEach((own, component) => {
    for (const corner of own.length ? new Set(extremeCorners.subarray(6 * component, 6 * component + 6)) : [])
      own.push(Math.floor(corner / 3), corner % 3 === 1 ? 0.9 : 0.05, corner % 3 === 2 ? 0.9 : 0.05, own[3]);
  });
  return probes;
}

/** Those that have no backs, and enclose a negative volume. */
function findInsideOutComponents(
  { positions, indices }: Surface,
  { components, componentOf }: Topology,
  kinds: Uint8Array,
): boolean[] {
  const [volumes, sums] = [new Float64Array(components.length), new Float64Array(4 * components.length)];
  componentOf.forEach((component, vertex) => {
    for (let axis = 0; axis < 4; axis++) sums[4 * component + axis] += axis < 3 ? positions[3 * vertex + axis] : 1;
  });
  for (let at = 0; at < indices.length; at += 3) {
    const component = componentOf[indices[at]];
    const a = 3 * indices[at];
    const b = 3 * indices[at + 1];
    const c = 3 * indices[at + 2];
    for (let x = 0; x < 3; x++) {
      const y = (x + 1) % 3;
      const z = (x + 2) % 3;
      const normal =
        (positions[b + y] - positions[a + y]) * (positions[c + z] - positions[a + z]) -
        (positions[b + z] - positions[a + z]) * (positions[c + y] - positions[a + y]);
      volumes[component] += normal * (positions[a + x] - sums[4 * component + x] / sums[4 * component + 3]);
    }
    if (kinds[at / 3] & BACK_DRAWN) volumes[component] = Infinity;
  }
  return components.map(({ area }, component) => volumes[component] < -0.01 * area ** 1.5);
}
