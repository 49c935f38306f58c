/** Turns the shares that levels are meant to have into numbers of triangles. */
import { TUNING } from './tuning.js';

/** A level that does not fill its budget lowers the next to this share of it. One that nearly does, does not. */
const MOST_OF_PREVIOUS = 0.55;

export interface LevelOrder {
  level: number;
  triangles: number;
  /** For a level that is added to its source: the most that it may have where fewer would wreck its shape. */
  ceiling?: number;
}

/** Makes the levels in turn. One is undefined where nothing is lighter than the source and still like it. */
export async function makeLevels<Made extends { triangles: number; error: number }>(
  orders: LevelOrder[],
  sourceTriangles: number,
  make: (level: number, triangles: number) => Promise<Made>,
): Promise<(Made | undefined)[]> {
  const { wrecked, fewTriangles } = TUNING.simplifying;
  const levels: (Made | undefined)[] = [];
  for (const { level, triangles, ceiling } of orders) {
    const previous = levels.length === 0 ? Infinity : (levels.at(-1)?.triangles ?? sourceTriangles);
    const most = Math.min(Math.floor(ceiling ?? 0), fewTriangles);
    let budget = Math.max(Math.floor(Math.min(triangles, MOST_OF_PREVIOUS * previous)), 1);
    let made: Made | undefined;
    while (!made && (ceiling === undefined || budget < sourceTriangles)) {
      const tried = await make(level, budget);
      if ((tried.error <= wrecked && tried.triangles > 0) || budget >= most) made = tried;
      budget = Math.min(Math.ceil(budget * 1.5), most);
    }
    levels.push(made?.triangles ? made : undefined);
  }
  return levels;
}
