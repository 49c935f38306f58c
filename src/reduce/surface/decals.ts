/** Sorts components into solids and what is see-through, and finds the decals and outlines among them. */
import { scatter } from '../../mesh/hash.js';
import {
  BACK_DRAWN,
  CLEAR,
  DECAL,
  SOLID,
  type ProbeArguments,
  type ProbeName,
  type TracedModel,
} from '../../mesh/tracer/model.js';
import { TUNING } from '../tuning.js';
import { DEFORMING, sampleTriangles, type Topology } from './components.js';
import type { Surface } from './surface.js';

const SPOTS = { least: 8, most: 256, perArea: 40_000 };

// What the probes answer for a spot: another surface is near it; or that, and parallel to it.
const NEAR = 1;
const PARALLEL = 2;
/** Most solids stand free, which so few spots tell. */
const TRIAL_SPOTS = 3;

export interface Role {
  /** Its material may read alpha, but all of it is opaque. */
  isSolid: boolean;
  /** It lies flat on a solid, and baking can put it into that surface. */
  isDecal: boolean;
  /** A hull around a solid, turned inside out to draw a line around it. Simplified, the two would cut into each other. */
  isOutline: boolean;
}

/** A triangle, the weights of its second and third corner, and the width to average. */
type Spot = [triangle: number, u: number, v: number, width: number];

/** The model's kinds must have only the opaque materials as solids, and are brought up to date. It needs its tree. */
export async function findRoles(model: TracedModel, surface: Surface, topology: Topology): Promise<Role[]> {
  const { components, componentOfTriangle } = topology;
  const { height, opaqueAlpha, outlineWidth, leastOpposed, leastSupported, leastParallel } = TUNING.decals;
  const spots = placeSpots(surface, topology);
  /** Probes the last `countOf` spots of each component. */
  const probe = async <Name extends ProbeName>(
    name: Name,
    countOf: (n: number) => number,
    args: ProbeArguments<Name>,
  ): Promise<Float32Array[]> => {
    const asked = spots.map((own, n) => own.slice(Math.max(own.length - countOf(n), 0)));
    const all = asked.flat();
    const questions = Float32Array.from(all.flat());
    const words = new Uint32Array(questions.buffer);
    all.forEach(([triangle], n) => (words[4 * n] = triangle));
    const answers = await model.probe(name, questions, all.length, args);
    let end = 0;
    return asked.map((own) => answers.subarray(end, (end += own.length)));
  };
  const setKinds = (kindOf: (component: number) => number): void => {
    const { kinds } = model;
    const ofComponents = components.map((_, n) => kindOf(n));
    for (let triangle = 0; triangle < kinds.length; triangle++)
      if (kinds[triangle])
        kinds[triangle] = (kinds[triangle] & BACK_DRAWN) | ofComponents[componentOfTriangle[triangle]];
  };
  const shareOf = (answers: Float32Array, least: number): number =>
    answers.filter((answer) => answer >= least).length / answers.length;

  const alphas = await probe('probeAlpha', (n) => (components[n].readsAlpha ? Infinity : 0), {});
  const isSolid = alphas.map((own) => own.every((alpha) => alpha >= opaqueAlpha));
  setKinds((n) => (isSolid[n] ? SOLID : CLEAR));

  const isInsideOut = findInsideOutComponents(surface, topology, model.kinds);
  const opposites = await probe('probeOpposite', (n) => (isSolid[n] && isInsideOut[n] ? Infinity : 0), {
    reach: outlineWidth,
  });
  const isOutline = opposites.map((own) => shareOf(own, NEAR) > leastOpposed);
  // Nothing lies on an outline.
  setKinds((n) => (isSolid[n] && !isOutline[n] ? SOLID : CLEAR));

  const mayBeDecal = components.map(
    ({ isKept, isMorphed, group }, n) => !isKept && !isMorphed && !(isSolid[n] && group === DEFORMING),
  );
  const trials = await probe('probeSupport', (n) => (mayBeDecal[n] && isSolid[n] ? TRIAL_SPOTS : 0), { reach: height });
  const supports = await probe('probeSupport', (n) => (mayBeDecal[n] && !trials[n].includes(0) ? Infinity : 0), {
    reach: height,
  });
  // A solid must be near its support all over, or its shape would be lost. A clear film may overhang a little.
  const isDecal = supports.map(
    (own, n) => shareOf(own, NEAR) >= (isSolid[n] ? 1 : leastSupported) && shareOf(own, PARALLEL) > leastParallel,
  );
  setKinds((n) => (isDecal[n] ? DECAL : isSolid[n] ? SOLID : CLEAR));
  return components.map((_, n) => ({ isSolid: isSolid[n], isDecal: isDecal[n], isOutline: isOutline[n] }));
}

/** For each component, spots spread by area, and then near its six extremes. */
function placeSpots({ indices, positions }: Surface, topology: Topology): Spot[][] {
  const { components, componentOfTriangle, areas } = topology;
  const extremes = new Float32Array(6 * components.length).fill(-Infinity);
  const extremeCorners = new Uint32Array(6 * components.length);
  for (let triangle = 0; triangle < areas.length; triangle++) {
    const corner = 3 * triangle + (triangle % 3);
    for (let side = 0, at = 6 * componentOfTriangle[triangle]; areas[triangle] > 0 && side < 6; side++, at++) {
      const value = positions[3 * indices[corner] + (side >> 1)] * (side & 1 ? -1 : 1);
      if (!(value > extremes[at])) continue;
      extremes[at] = value;
      extremeCorners[at] = corner;
    }
  }
  const samples = sampleTriangles(topology, ({ area }) =>
    Math.min(Math.max(area * SPOTS.perArea, SPOTS.least), SPOTS.most),
  );
  return samples.map((triangles, n) => {
    const width = Math.sqrt(components[n].area / triangles.length);
    const spots = triangles.map((triangle, k): Spot => {
      const reach = Math.sqrt(scatter(k, n));
      const turn = scatter(n + 1, k);
      return [triangle, reach * turn, reach * (1 - turn), width];
    });
    for (const corner of spots.length > 0 ? new Set(extremeCorners.subarray(6 * n, 6 * n + 6)) : [])
      spots.push([Math.floor(corner / 3), corner % 3 === 1 ? 0.9 : 0.05, corner % 3 === 2 ? 0.9 : 0.05, width]);
    return spots;
  });
}

/** Those that have no backs, and enclose a negative volume. */
function findInsideOutComponents(
  { positions, indices }: Surface,
  { components, componentOf }: Topology,
  kinds: Uint8Array,
): boolean[] {
  const volumes = new Float64Array(components.length);
  const sums = new Float64Array(4 * components.length);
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
