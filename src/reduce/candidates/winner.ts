import { maxBy } from '../../support/collections.js';
import { TUNING } from '../tuning.js';

/** What the choice between candidates goes by. */
export interface Contender {
  isBaked: boolean;
  /** In 10,000 pixels. */
  holes: number;
  /** How unlike the source a draft of it looks. */
  measureDraft: () => Promise<number>;
}

/** Baking costs memory and the source's materials, so it must look better to win. Holes count as they near what is allowed. */
export async function pickWinner<Entry extends Contender>(entries: Entry[], allowedHoles: number): Promise<Entry> {
  if (entries.length === 1) return entries[0];
  const harmlessHoles = TUNING.mending.from * allowedHoles;
  const costs = new Map<Entry, number>();
  for (const entry of entries) {
    const draft = await entry.measureDraft();
    const forHoles = Math.sqrt(Math.max(entry.holes / harmlessHoles, 1));
    costs.set(entry, (entry.isBaked ? handicapBaked(draft) : draft) * forHoles);
  }
  return maxBy(entries, (entry) => -costs.get(entry)!);
}

/** What the difference of a baked draft counts, beside that of one which keeps its UVs. */
export const handicapBaked = (difference: number): number =>
  difference * TUNING.choosing.handicap + TUNING.choosing.leastGain;
