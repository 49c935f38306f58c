/**
 * A leaf on a card cannot be simplified, and the simplifier gives up all else before it drops one, though a tree does not
 * miss it. So some of the cards are left out at random, and the others grow in their place (Cook et al. 2007).
 */
import { scatter } from '../../mesh/hash.js';
import { BACK_DRAWN, SOLID } from '../../mesh/tracer/model.js';
import { sum } from '../../support/collections.js';
import type { Analysis } from '../analysis.js';
import { DEFORMING, sampleTriangles } from '../surface/components.js';
import { findCrowded } from '../surface/crowds.js';
import { TUNING } from '../tuning.js';
import { listDrawnFaces, measureFaceExposures, triangleOf } from '../visibility/rays.js';

const RAYS = 32;

export interface Leaf {
  component: number;
  /** How much it is seen past the other leaves. */
  exposure: number;
  /** The fewest that it can be simplified to. */
  faces: number;
}

export interface Foliage {
  leaves: Leaf[];
  /** The most of a budget that they take. */
  share: number;
}

/** The see-through components that stand in crowds. */
export function findLeaves({ components, roles }: Analysis): Set<number> {
  const cards = [...components.keys()].filter(
    (n) => !roles[n].isSolid && !roles[n].isDecal && !components[n].isKept && components[n].group !== DEFORMING,
  );
  return findCrowded(components, cards);
}

export function measureLeaves(analysis: Analysis, leaves: Set<number>): Promise<Leaf[]> {
  const { model, viewer, components, componentOfTriangle } = analysis;
  return model.workspace.scope(async () => {
    const kinds = model.kinds.map((kind, at) =>
      kind && leaves.has(componentOfTriangle[at]) ? (kind & BACK_DRAWN) | SOLID : kind,
    );
    const opaque = model.withKinds(kinds).buildTree();
    const faces = listDrawnFaces(opaque, sampleTriangles(analysis, (_, n) => +leaves.has(n)).flat());
    const exposures = await measureFaceExposures(opaque, viewer, faces, RAYS);
    const measured = new Map([...leaves].map((component) => [component, { component, exposure: 0, faces: 0 }]));
    faces.forEach((face, n) => {
      const leaf = measured.get(componentOfTriangle[triangleOf(face)])!;
      leaf.exposure += exposures[n];
      leaf.faces += Math.min(components[leaf.component].triangleCount, 2);
    });
    return [...measured.values()];
  });
}

/**
 * Returns the components that go, so that the others need about `faces`, and grows those in `places`. The more a leaf is
 * seen, the likelier it stays, and the less it grows: the outline of a tree is left as it is.
 */
export function pruneLeaves(
  { components, componentOf }: Analysis,
  leaves: Leaf[],
  faces: number,
  places: Float32Array,
): number[] {
  const { leastExposure, mostGrowth } = TUNING.foliage;
  let factor = 0;
  const chanceOf = (leaf: Leaf): number => Math.min(factor * (leaf.exposure + leastExposure), 1);
  for (let step = 1 / leastExposure; step > 1e-4; step /= 2) {
    factor += step;
    if (sum(leaves, (leaf) => chanceOf(leaf) * leaf.faces) > faces) factor -= step;
  }

  const growths = new Map(leaves.map((leaf) => [leaf.component, Math.min(chanceOf(leaf) ** -0.5, mostGrowth)]));
  componentOf.forEach((n, vertex) => {
    if (!growths.has(n)) return;
    components[n].box.center.forEach((middle, axis) => {
      places[3 * vertex + axis] = middle + growths.get(n)! * (places[3 * vertex + axis] - middle);
    });
  });
  return leaves.filter((leaf) => scatter(leaf.component) >= chanceOf(leaf)).map(({ component }) => component);
}
