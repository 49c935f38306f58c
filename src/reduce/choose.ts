/** Makes the candidates for one level, has the judge compare them, and bakes the winner. */
import { memoize } from '../support/collections.js';
import type { Atlas } from './bake/materials.js';
import type { BakeMode } from './bake/mode.js';
import { paintAtlases } from './bake/paint.js';
import type { Budget, Candidate, Source, Strategy } from './candidates/candidate.js';
import { keepUvs } from './candidates/keep-uvs.js';
import { askToPrune, hasLostSolids, stressHoles } from './candidates/mend.js';
import { remeshAndBake } from './candidates/remesh-and-bake.js';
import { simplifyAndBake } from './candidates/simplify-and-bake.js';
import { pickWinner, type Contender } from './candidates/winner.js';
import { measureError } from './judge/error.js';
import { createJudge, type Judge } from './judge/judge.js';
import type { ReducedMesh } from './simplify/meshes.js';
import { forLevel, TUNING } from './tuning.js';
import { traceFaces } from './visibility/trace-shape.js';

export interface ReducedLevel {
  meshes: ReducedMesh[];
  atlases: Atlas[];
  triangles: number;
  /** The greatest distance from a point that shows on the source to the level, as a share of the diagonal. */
  error: number;
  /** As the judge measures them. */
  difference: number;
  holes: number;
  /** How many times as different the best draft that was made the other way looked: baked, or not. */
  lead?: number;
  /** Components that show in the source, and are gone. */
  droppedParts: number;
  /** Baking was asked for, and the atlases are too small for it. */
  hadNoRoom: boolean;
  gapFactor: number;
}

/** A candidate before the judge. */
interface Entry extends Candidate, Contender {
  strategy: Strategy;
  /** What it was made from. */
  source: Source;
  /** Bakes and judges it at full size. */
  finish: () => Promise<Pick<ReducedLevel, 'atlases' | 'difference'>>;
}

type Enter = (strategy: Strategy, from?: Source) => Promise<Entry | undefined>;

/** The most holes that do not catch the eye. A lower level is seen smaller. */
export const allowedHoles = (level: number): number => forLevel(TUNING.choosing.holes, level);

/** `prepare` gives a strategy's first pass, which the levels share. */
export async function makeLevel(
  source: Source,
  prepare: (strategy: Strategy) => ReturnType<Strategy>,
  budget: Budget,
  bake: BakeMode,
): Promise<ReducedLevel> {
  const { leastTexels } = TUNING.choosing;
  const mayBake = bake === 'always' || (bake === 'auto' && budget.allowance.texels >= leastTexels * budget.triangles);
  // The first passes run side by side on other threads, while this one draws the source.
  const strategies = [...(mayBake ? [simplifyAndBake] : []), ...(bake === 'always' ? [] : [keepUvs])];
  // A failure is thrown when its turn comes.
  for (const strategy of strategies) prepare(strategy).catch(() => {});
  const judge = await createJudge(source, budget.level, budget.allowance.size);
  const allowed = allowedHoles(budget.level);

  let learnt = budget.gapFactor;
  const enter: Enter = async (strategy, from = source) => {
    const make = await (from === source ? prepare(strategy) : strategy(from, budget));
    const candidate = await make({ ...budget, gapFactor: learnt });
    learnt = candidate?.gapFactor ?? learnt;
    return candidate && { ...(await assess(judge, from, candidate)), strategy };
  };
  const entries = await enterFirstRound(source, budget, strategies, enter);
  const hadNoRoom =
    entries.length === 0 && source.components.some(({ isBakeable }, n) => isBakeable && source.roles[n].isSolid);
  if (entries.length === 0) entries.push((await enter(keepUvs))!);

  // The one that looks best gets a chance to close its holes, before they count against it.
  const { from: mendFrom, rounds: mendRounds } = TUNING.mending;
  let last = await pickWinner(entries, Infinity);
  for (let round = 0; round < mendRounds && last.holes > (round === 0 ? mendFrom : 1) * allowed; round++) {
    const mended = await enter(last.strategy, await stressHoles(last.source, last, budget.level));
    if (mended) entries.push(mended);
    if (!mended || mended.holes > 0.8 * last.holes) break;
    last = mended;
  }
  const winner = await pickWinner(entries, allowed);

  const { shape, faces, meshes, plan, holes, dropped, gapFactor } = winner;
  const { atlases: judged, difference } = await winner.finish();
  // The source has no shade, so the judge is not shown any.
  const { shade, effort } = source;
  const atlases =
    plan && shade ? await paintAtlases(source.model, plan, { contrast: effort.edgeContrast, shade }) : judged;
  const other = entries.find((entry) => entry.isBaked !== winner.isBaked);
  return {
    ...{ meshes, atlases, holes, hadNoRoom, gapFactor, triangles: faces.length, droppedParts: dropped.length },
    error: await measureError(
      traceFaces(source, shape, faces).buildTree(),
      source.surface,
      source.exposure.seenTriangles,
    ),
    difference,
    lead: other && (await other.measureDraft()) / Math.max(await winner.measureDraft(), 1e-3),
  };
}

/** A candidate of each strategy, and then those that their faults call for. One that keeps its UVs well enough stands alone. */
async function enterFirstRound(source: Source, budget: Budget, strategies: Strategy[], enter: Enter): Promise<Entry[]> {
  const [{ bakeFirstFrom, manyHoles }, { goodEnough }] = [TUNING.choosing, source.effort];
  const allowed = allowedHoles(budget.level);
  const bakesFirst = budget.level === 0 && source.surface.indices.length > 3 * bakeFirstFrom * budget.triangles;
  const entries: (Entry | undefined)[] = [];
  for (const strategy of bakesFirst ? strategies : strategies.toReversed()) {
    const entry = await enter(strategy);
    const mayStandAlone = entry && strategy === keepUvs && strategies.length > 1 && entry.holes <= allowed;
    if (mayStandAlone && (await entry.measureDraft()) < goodEnough && (await entry.finish()).difference < goodEnough)
      return [entry];
    entries.push(entry);
  }

  const made = entries.filter((entry) => entry !== undefined);
  if (made.length === 0) return [];
  const leader = await pickWinner(made, Infinity);
  const pruned = await askToPrune(source, leader);
  if (pruned) entries.push(await enter(leader.strategy, pruned));
  const baked = made.find(({ strategy }) => strategy === simplifyAndBake);
  if (baked && (pruned || hasLostSolids(source, baked) || baked.holes > manyHoles * allowed))
    entries.push(await enter(remeshAndBake, pruned));
  return entries.filter((entry) => entry !== undefined);
}

async function assess(judge: Judge, source: Source, candidate: Candidate): Promise<Omit<Entry, 'strategy'>> {
  const { shape, faces, meshes, plan } = candidate;
  const judgeAt = memoize(async (isDraft: boolean) => {
    const atlases = plan
      ? await paintAtlases(source.model, plan, isDraft ? 'draft' : { contrast: source.effort.edgeContrast })
      : [];
    return { atlases, difference: await judge.measureDifference(meshes, atlases, isDraft) };
  });
  const measureDraft = async (): Promise<number> => (await judgeAt(true)).difference;
  return {
    ...candidate,
    source,
    isBaked: plan !== undefined,
    holes: await judge.countHoles(shape, faces),
    measureDraft,
    finish: () => judgeAt(false),
  };
}
