import { sum } from '../../support/collections.js';
import { createHoleFinder } from '../judge/holes.js';
import { forLevel, TUNING } from '../tuning.js';
import type { Candidate, Source } from './candidate.js';

/** For each level. Many small views, since each opening shows from sides of its own. */
const VIEWS = [
  { count: 64, size: 340, margin: 2 },
  { count: 48, size: 256, margin: 3 },
  { count: 48, size: 128, margin: 3 },
];

/**
 * A small part may close an opening in a large one, and leaves a hole when it shrinks or goes. This returns the source
 * with stress on the components in whose place the candidate has holes, for its strategy to try again.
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
