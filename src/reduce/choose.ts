/** Makes the candidates for one level, has the judge compare them, and bakes the winner. */
import { memoize } from '../support/collections.js';
import type { Atlas } from './bake/materials.js';
import type { BakeMode } from './bake/mode.js';
import { paintAtlases } from './bake/paint.js';
import type { Budget, Candidate, Maker, Source, Strategy } from './candidates/candidate.js';
import { keepUvs } from './candidates/keep-uvs.js';
import { askToPrune, hasLostSolids, stressHoles } from './candidates/mend.js';
import { remeshAndBake } from './candidates/remesh-and-bake.js';
import { simplifyAndBake } from './candidates/simplify-and-bake.js';
import { handicapBaked, pickWinner, type Contender } from './candidates/winner.js';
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

/** How a level is to be made, from `-bake` and from how the level before it came out. */
export interface Leaning {
  bake: BakeMode;
  /** Baking is likely to win. */
  bakesFirst: boolean;
}

/** The most holes that do not catch the eye. A lower level is seen smaller. */
export const allowedHoles = (level: number): number => forLevel(TUNING.choosing.holes, level);

/** `prepare` gives a strategy's first pass, which the levels share. */
export async function makeLevel(
  source: Source,
  prepare: (strategy: Strategy) => Promise<Maker>,
  budget: Budget,
  { bake, bakesFirst }: Leaning,
): Promise<ReducedLevel> {
  const hasTexels = budget.allowance.texels >= TUNING.choosing.leastTexels * budget.triangles;
  const baking = bake === 'always' || (bake === 'auto' && hasTexels) ? [simplifyAndBake] : [];
  const keeping = bake === 'always' ? [] : [keepUvs];
  const strategies = bakesFirst ? [...baking, ...keeping] : [...keeping, ...baking];
  // The first passes run side by side on other threads, while this one draws the source. A failure is thrown in its turn.
  for (const strategy of strategies) {
    const isSketchedFirst = bakesFirst && strategy === keepUvs && baking.length > 0;
    prepare(strategy)
      .then((maker) => isSketchedFirst || maker.warmUp?.())
      .catch(() => {});
  }
  const contest = new Contest(source, prepare, budget, await createJudge(source, budget.level, budget.allowance.size));

  await contest.enterFirstRound(strategies);
  const hasBakeable = source.components.some(({ isBakeable }, n) => isBakeable && source.roles[n].isSolid);
  const hadNoRoom = contest.entries.length === 0 && hasBakeable;
  if (contest.entries.length === 0) await contest.enter(keepUvs);
  await contest.mendLeader();
  const winner = await pickWinner(contest.entries, contest.allowedHoles);

  const { shape, faces, meshes, plan, holes, dropped, gapFactor } = winner;
  const { atlases: judged, difference } = await winner.finish();
  // The source has no shade, so the judge is not shown any.
  const { shade, effort } = source;
  const atlases =
    plan && shade ? await paintAtlases(source.model, plan, { contrast: effort.edgeContrast, shade }) : judged;
  return {
    ...{ meshes, atlases, holes, hadNoRoom, gapFactor, triangles: faces.length, droppedParts: dropped.length },
    error: await measureError(
      traceFaces(source, shape, faces).buildTree(),
      source.surface,
      source.exposure.seenTriangles,
    ),
    difference,
    lead: await contest.measureLead(winner),
  };
}

/** The candidates for one level. */
class Contest {
  readonly entries: Entry[] = [];
  readonly allowedHoles: number;
  #sketch: Promise<number> | undefined;

  constructor(
    private readonly source: Source,
    private readonly prepare: (strategy: Strategy) => Promise<Maker>,
    private budget: Budget,
    private readonly judge: Judge,
  ) {
    this.allowedHoles = source.effort.holes * allowedHoles(budget.level);
  }

  /** `from` is the source with a change, for another try. */
  async enter(strategy: Strategy, from: Source = this.source): Promise<Entry | undefined> {
    const maker = await (from === this.source ? this.prepare(strategy) : strategy(from, this.budget));
    const candidate = await maker.make(this.budget);
    if (!candidate) return undefined;
    this.budget = { ...this.budget, gapFactor: candidate.gapFactor };
    const entry = { ...(await assess(this.judge, from, candidate)), strategy };
    this.entries.push(entry);
    return entry;
  }

  /** A candidate of each strategy, and then those that their faults call for. One that keeps its UVs well enough stands alone. */
  async enterFirstRound(strategies: Strategy[]): Promise<void> {
    const { source, entries } = this;
    const keepsSecond = strategies[1] === keepUvs;
    const isPromising = keepsSecond && (await this.#measureSketch()) < source.effort.goodEnough;
    for (const strategy of isPromising ? strategies.toReversed() : strategies) {
      if (strategy === keepUvs && (await this.#isKeepingHopeless())) continue;
      const entry = await this.enter(strategy);
      if (entry && strategy === keepUvs && strategies.length > 1 && (await this.#isGoodEnough(entry))) {
        entries.splice(0, entries.length, entry);
        return;
      }
    }
    if (entries.length === 0) return;

    const baked = entries.find(({ strategy }) => strategy === simplifyAndBake);
    const leader = await pickWinner(entries, Infinity);
    const pruned = await askToPrune(source, leader);
    if (pruned) await this.enter(leader.strategy, pruned);
    const manyHoles = TUNING.choosing.manyHoles * this.allowedHoles;
    if (baked && (pruned || hasLostSolids(source, baked) || baked.holes > manyHoles))
      await this.enter(remeshAndBake, pruned);
  }

  /** The one that looks best gets a chance to close its holes, before they count against it. */
  async mendLeader(): Promise<void> {
    const { from, rounds, leastProgress } = TUNING.mending;
    let last = await pickWinner(this.entries, Infinity);
    for (let round = 0; round < rounds && last.holes > (round === 0 ? from : 1) * this.allowedHoles; round++) {
      const mended = await this.enter(last.strategy, await stressHoles(last.source, last, this.budget.level));
      if (!mended || mended.holes > leastProgress * last.holes) break;
      last = mended;
    }
  }

  async measureLead(winner: Entry): Promise<number | undefined> {
    const other = this.entries.find((entry) => entry.isBaked !== winner.isBaked);
    const difference = await (other?.measureDraft() ?? (winner.isBaked ? this.#sketch : undefined));
    return difference && difference / Math.max(await winner.measureDraft(), 1e-3);
  }

  /** The difference of a sketch that keeps its UVs. */
  #measureSketch(): Promise<number> {
    const measure = async (): Promise<number> => {
      const meshes = await (await this.prepare(keepUvs)).sketch!(this.budget);
      return this.judge.measureDifference(meshes, [], this.source.effort.hasDrafts);
    };
    return (this.#sketch ??= measure());
  }

  /** Whether that sketch is far behind a sound candidate that is there already. */
  async #isKeepingHopeless(): Promise<boolean> {
    const { hopeless } = this.source.effort;
    const rival = this.entries.find(({ holes }) => holes <= this.allowedHoles);
    return (
      !!rival &&
      hopeless < Infinity &&
      (await this.#measureSketch()) > hopeless * handicapBaked(await rival.measureDraft())
    );
  }

  async #isGoodEnough({ holes, measureDraft, finish }: Entry): Promise<boolean> {
    const { goodEnough } = this.source.effort;
    return (
      holes <= this.allowedHoles && (await measureDraft()) < goodEnough && (await finish()).difference < goodEnough
    );
  }
}

async function assess(judge: Judge, source: Source, candidate: Candidate): Promise<Omit<Entry, 'strategy'>> {
  const { shape, faces, meshes, plan } = candidate;
  const judgeAt = memoize(async (isDraft: boolean) => {
    const atlases = plan
      ? await paintAtlases(source.model, plan, isDraft ? 'draft' : { contrast: source.effort.edgeContrast })
      : [];
    return { atlases, difference: await judge.measureDifference(meshes, atlases, isDraft) };
  });
  const measureDraft = async (): Promise<number> => (await judgeAt(source.effort.hasDrafts)).difference;
  return {
    ...candidate,
    source,
    isBaked: plan !== undefined,
    holes: await judge.countHoles(shape, faces),
    measureDraft,
    finish: () => judgeAt(false),
  };
}
