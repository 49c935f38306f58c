/** Makes each level of a model in more than one way, and takes the one that looks most like the source. */
import { LIMITS } from '../home/limits.js';
import type { Simplifier } from '../mesh/simplifier.js';
import { countMorphVertices, countSubmeshTriangles, isMorphed, isRigid, type Submesh } from '../scene/submeshes.js';
import { groupBy, sum } from '../support/collections.js';
import type { WorkerPool } from '../support/pool.js';
import type { BakeMode } from './bake/mode.js';
import { bakeFaces, type Baked } from './bake/bake-faces.js';
import { chooseBakedComponents } from './bake/choose-components.js';
import type { Allowance, AtlasBudget } from './bake/budget.js';
import type { Judge, Verdict } from './judge/judge.js';
import type { Analysis } from './analysis.js';
import { rebuildPieces } from '../stages/fit/surface/write.js';
import { Reducer } from './simplify/fill-budget.js';

/** Baking costs memory and the source's materials, so it has to look better by this factor and this much. */
const BAKING_HANDICAP = { factor: 1.03, difference: 0.1 };
/** A difference under this is hard to see, and baking is not tried against it. */
const GOOD_ENOUGH = 1.5;
/** Once baking wins by this factor, the levels after it do not try to keep the UVs: they reduce further still. */
const CLEAR_WIN = 1.25;
/** Where parts with this share of the pixels are gone, merging them is tried too. */
const MUCH_LOST = 0.08;
/** Baking is tried unasked only where each triangle can get this many texels. */
const LEAST_TEXELS_PER_TRIANGLE = 12;

export interface Candidate extends Verdict {
  submeshes: Submesh[];
  /** 0 where the UVs were kept. */
  atlasCount: number;
  gpuBytes: number;
  /** Components that showed in the source, and are gone. */
  droppedParts: number;
  /** The share of the source's pixels that those had. */
  lostShare: number;
}

export interface Choice extends Candidate {
  /** How different the other way looked, if it was tried. */
  rival?: number;
  /** `-bake always` could not be followed. */
  hadNoRoom: boolean;
}

export interface ContestOptions {
  bake: BakeMode;
  atlases: AtlasBudget;
  pool: WorkerPool;
  /** The most that morph targets may have, if there is a limit. */
  morphVertices: number;
  onStep: () => void;
}

export class Contest {
  #keeper?: Reducer;
  #baker?: Reducer;
  #hasBakingWon = false;

  constructor(
    private readonly simplifier: Simplifier,
    private readonly analysis: Analysis,
    private readonly judge: Judge,
    private readonly options: ContestOptions,
  ) {}

  /** Budgets must come from the largest down. */
  async makeLevel(level: number, triangles: number): Promise<Choice> {
    const { simplifier, analysis, options } = this;
    const allowance = options.atlases.allowanceFor(level);
    const prepareKeeper = (): Promise<unknown> =>
      (this.#keeper ??= new Reducer(simplifier, analysis, () => false)).prepare(triangles, options.pool);
    const keep = (): Promise<Candidate | undefined> =>
      prepareKeeper().then(() => this.#make(this.#keeper!, level, triangles, allowance));
    const triesKeeping = options.bake !== 'always' && !this.#hasBakingWon;
    const mayBake =
      options.bake === 'always' ||
      (options.bake === 'auto' && allowance.texels >= LEAST_TEXELS_PER_TRIANGLE * triangles);
    await Promise.all([
      triesKeeping ? prepareKeeper() : Promise.resolve(),
      mayBake ? this.#prepareBaker(triangles, allowance) : Promise.resolve(),
    ]);

    let kept = triesKeeping ? await keep() : undefined;
    options.onStep();
    const baked =
      mayBake && !(kept && kept.difference < GOOD_ENOUGH) ? await this.#bake(level, triangles, allowance) : undefined;
    if (!baked) kept ??= await keep();
    options.onStep();

    const wins =
      !kept || (baked && baked.difference * BAKING_HANDICAP.factor + BAKING_HANDICAP.difference < kept.difference);
    this.#hasBakingWon ||= !!wins && !!kept && baked!.difference * CLEAR_WIN < kept.difference;
    const [winner, loser] = wins ? [baked!, kept] : [kept!, baked];
    options.atlases.spend(level, winner);
    return { ...winner, rival: loser?.difference, hadNoRoom: options.bake === 'always' && !!this.#baker && !baked };
  }

  async #prepareBaker(triangles: number, allowance: Allowance): Promise<void> {
    const isBaked = this.#baker ? [] : chooseBakedComponents(this.analysis, allowance);
    if (isBaked.includes(true))
      this.#baker = new Reducer(this.simplifier, this.analysis, (component) => isBaked[component]);
    await this.#baker?.prepare(triangles, this.options.pool);
  }

  async #bake(level: number, triangles: number, allowance: Allowance): Promise<Candidate | undefined> {
    const baked = this.#baker && (await this.#make(this.#baker, level, triangles, allowance));

    const wrapped =
      baked && baked.lostShare > MUCH_LOST
        ? await this.#make(this.#baker!, level, triangles, allowance, true)
        : undefined;
    return wrapped && wrapped.difference < baked!.difference ? { ...wrapped, droppedParts: 0 } : baked;
  }

  async #make(
    reducer: Reducer,
    level: number,
    triangles: number,
    allowance: Allowance,
    isWrapped: boolean = false,
  ): Promise<Candidate | undefined> {
    const { analysis } = this;
    let morphTriangles: number | undefined;
    for (let round = 0; ; round++) {
      const choice = await reducer.reduce({ level, triangles, morphTriangles, isWrapped });
      if (!choice) return undefined;
      const componentOf = (face: number): number =>
        analysis.componentOf[choice.shape.sources[choice.shape.indices[3 * (face >> 1)]]];
      const byWay = groupBy(choice.faces, (face) => reducer.treatments[componentOf(face)].isBaked);
      const kept = rebuildPieces(analysis.surface, choice.shape, byWay.get(false) ?? []);
      const atlases = Math.min(allowance.atlases, countAffordableAtlases(analysis, kept));
      const baked = byWay.has(true)
        ? await bakeFaces(analysis, choice, byWay.get(true)!, level, { ...allowance, atlases })
        : NOTHING_BAKED;
      if (!baked) return undefined;

      const submeshes = [...baked.submeshes, ...kept];
      const excess = countMorphVertices(submeshes) / this.options.morphVertices;
      if (excess <= 1 || round === 5) {
        const left = new Set(choice.faces.map(componentOf));
        const dropped = [...reducer.pixels].filter((pixels, component) => pixels > 0 && !left.has(component));
        const lostShare = sum(dropped, (pixels) => pixels) / sum(reducer.pixels, (pixels) => pixels);
        const verdict = await this.judge.assess(submeshes, level);
        return { ...baked, submeshes, droppedParts: dropped.length, lostShare, ...verdict };
      }
      const morphed = morphTriangles ?? countSubmeshTriangles(submeshes.filter(isMorphed));
      morphTriangles = Math.floor((0.95 * morphed) / excess);
    }
  }
}

const NOTHING_BAKED: Baked = { submeshes: [], atlasCount: 0, gpuBytes: 0 };

/** Each atlas is a submesh on every node that cannot be joined with others. */
function countAffordableAtlases({ surface, components, componentOf }: Analysis, kept: Submesh[]): number {
  const holders = new Set(
    surface.pieces.map((piece) =>
      isRigid(piece) && !components[componentOf[piece.firstVertex]].isKept ? null : piece.node,
    ),
  );
  return Math.max(
    Math.floor((LIMITS.submeshes - new Set(kept.map(({ material }) => material)).size) / holders.size),
    2,
  );
}
