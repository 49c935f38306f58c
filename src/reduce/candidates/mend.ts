/** Finds what went wrong with a candidate, and returns its source with a change for a strategy to try again. */
import { sum } from '../../support/collections.js';
import { createHoleFinder } from '../judge/holes.js';
import { sourceOfFace } from '../simplify/collapse.js';
import { findLeaves, measureLeaves } from '../simplify/foliage.js';
import { forLevel, TUNING } from '../tuning.js';
import type { Candidate, Source } from './candidate.js';

/** For each level. Many small views, since each opening shows from sides of its own. */
const VIEWS = [
  { count: 64, size: 340, margin: 2 },
  { count: 48, size: 256, margin: 3 },
  { count: 48, size: 128, margin: 3 },
];

/**
 * A small part may close an opening in a large one, and leaves a hole when it shrinks or goes. This puts stress on
 * the components in whose place the candidate has holes.
 */
export function stressHoles(source: Source, { shape, faces }: Candidate, level: number): Promise<Source> {
  const { model, viewer, components, exposure } = source;
  return model.workspace.scope(async () => {
    const findHoles = await createHoleFinder(source, { ...forLevel(VIEWS, level), place: viewer.placeCameras });
    const holes = await findHoles(shape, faces);
    const total = sum(exposure.visibleAreas, (area) => area);
    const { holeWeight, holePower } = TUNING.mending;
    const stress = components.map(
      ({ area }, n) => (source.stress?.[n] ?? 1) * (1 + ((holeWeight * holes[n] * total) / area || 0)) ** holePower,
    );
    return { ...source, stress };
  });
}

function hasLostMuch({ exposure }: Source, { dropped }: Candidate, isCounted: (n: number) => boolean): boolean {
  const weightOf = (components: Iterable<number>): number =>
    sum(components, (n) => +isCounted(n) * exposure.weights[n]);
  return weightOf(dropped) > TUNING.choosing.muchLost * weightOf(exposure.weights.keys());
}

export const hasLostSolids = (source: Source, candidate: Candidate): boolean =>
  hasLostMuch(source, candidate, (n) => source.roles[n].isSolid);

/** Undefined unless leaves have taken most of the faces, and either they or the solids have still lost much. */
export async function askToPrune(source: Source, candidate: Candidate): Promise<Source | undefined> {
  const { shape, faces } = candidate;
  const { from, share, shareAlone } = TUNING.foliage;
  const isMostly = (isCounted: (n: number) => boolean): boolean =>
    faces.filter((face) => isCounted(source.componentOf[sourceOfFace(shape, face)])).length > from * faces.length;
  if (!isMostly((n) => !source.roles[n].isSolid)) return undefined;
  const leaves = findLeaves(source);
  if (!isMostly((n) => leaves.has(n))) return undefined;
  const suffers = hasLostSolids(source, candidate);
  if (!suffers && !hasLostMuch(source, candidate, (n) => leaves.has(n))) return undefined;
  return { ...source, foliage: { leaves: await measureLeaves(source, leaves), share: suffers ? share : shareAlone } };
}
