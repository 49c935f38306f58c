/**
 * The numbers that steer the reduction. Counts of samples, and what a single step needs, are named in that step's file.
 * Lengths are shares of the model's diagonal, holes are in 10,000 pixels, and a list
 * has a value for each level. "Off" is the judge's difference at level 0 without the heuristic, against that with it, on
 * the twelve models of bench/README.md: their geometric mean, and then the worst. One model's figure is good to about
 * a tenth. test/fit/heuristics.test.ts switches the main heuristics off, each on a model of its own.
 */
import type { Quality } from '../codec/types.js';

export const TUNING = {
  decals: {
    /** What lies this near to a larger solid is baked into it. Off: 1.07; SportsCar 1.96. */
    height: 0.002,
    /** The shares of a decal that must be parallel to its solid, and of a clear one that must lie on it. */
    leastParallel: 1 / 3,
    leastSupported: 0.85,
    /** From this alpha up, a blended material hides what is behind it. Off: 1.00; SportsCar 1.03, with twice the holes. */
    opaqueAlpha: 0.98,
    /** An inside-out hull this near to a solid is a cartoon outline. */
    outlineWidth: 0.006,
    /** More than this share of it must be that near. */
    leastOpposed: 0.5,
    /** Outlines go in a reduction by more than this factor. Off: 1.01; LittlestTokyo 1.12. */
    outlinesUpTo: 2,
  },
  visibility: {
    /** Points of the source from which rays tell how much each component is seen. */
    samples: 12_000,
    /** From each face of a simplified shape. With more alone, holes fall only as one over their number. */
    rays: 5,
    /** In a room, most rays end in other rooms. */
    roomRays: 96,
    /** The places in a room from which it is looked at. */
    eyes: 512,
    /** A side of a component stays whole where no more than this share of its faces seem hidden. */
    nearlyWhole: 0.03,
  },
  gaps: {
    /** The pictures that find what rays miss. Off: 1.46, with 94 times the holes. */
    views: [256, 64, 48],
    /** The holes that the pictures may show in the faces which are left out. */
    leftOpen: [0.2, 0.5, 1],
    /** A share of the faces for those that the pictures only hint at. Off, with `shared`: twice the holes. */
    reserve: 0.02,
    /** The share of its pixels, up to `sharedUpTo`, that a face passes to its neighbours. */
    shared: 0.02,
    sharedUpTo: 4,
    /** What a pixel counts where a missing face shows a surface close behind it, and no hole. Off: 1.03; the shoe 1.34. */
    coveredWeight: 0.1,
    /** A crack under this share of a picture's width shows nothing. Off: 1.01; RaceCar 1.07. */
    hairline: 0.0007,
    /** The faces that a shape needs, for each that rays alone find: before a trial has told, and at most. */
    usualFactor: 1.12,
    mostFactor: 2,
  },
  simplifying: {
    /** A component's errors count by this power of how much it is seen. Off, in Chromium: RaceCar 1.07. */
    exposurePower: 0.5,
    /** And by this power of its area. Off: 0.99; RaceCar 1.15. */
    areaPower: 0.15,
    /** And by this power of its diagonal squared over its area, from `wireFrom` up. Off: 1.04; Guitar 1.12. */
    wirePower: 0.35,
    wireFrom: 3,

    /** From this budget up, the triangles at the ends of the model stay, so that it keeps its size. */
    pinsFrom: 400,
    /** What a normal's error counts against a distance. Off: 1.23; the shoe 2.56. At 0.5, 2CylinderEngine is 1.15. */
    normalWeight: 0.2,
    /** The same for UVs, as lengths on the surface; for vertex colours; and for what skins and morph targets do. */
    uvWeight: 4,
    colorWeight: 1,
    motionWeight: 1,
    /** An added level with more error than this gets more triangles, up to `fewTriangles`: a box stays a box. */
    wrecked: 0.1,
    fewTriangles: 100,
  },
  rods: {
    /** Straight rods of this length and radius become tubes, though they may be bent by `bend`. */
    shortest: 0.04,
    thickest: 0.0015,
    bend: 0.002,
    /** A rod that is seen less than this lies on something, and is not missed. */
    leastExposure: 0.5,
    /** The most of the largest budget that tubes take. Off: Bike loses its spokes at level 2. */
    share: 0.09,
  },
  crowds: {
    /** A component is in a crowd where others within this many of its diagonals would cover that disc so many times. */
    reach: 3,
    cover: 1,
    /** The others count if their areas are within this factor of its own: a tree's trunk is no part of a wall beside it. */
    alike: 6,
    /** A component of which less than this shows is remeshed with the crowds. Off: a block of cubes falls apart. */
    sewn: 0.4,
  },
  foliage: {
    /** Leaves are pruned where parts are lost and they take this share of the faces. Off: the cottage loses its fence. */
    from: 0.6,
    /** What they then keep, beside solids that suffer and beside those that do not. */
    share: 0.5,
    shareAlone: 0.85,
    /** Inner leaves count as seen this much: some must stay, or one sees through the tree. */
    leastExposure: 0.03,
    /** A leaf grows to the area of those that it stands for, up to this many times its length. */
    mostGrowth: 3,
  },
  /** A model of `from` triangles is first thinned toward `to`, or that many `budgets`, to bound time and memory. */
  thinning: { from: 450_000, to: 300_000, budgets: 8, maxError: 0.002 },
  baking: {
    /** Faces whose normals have a greater cosine are shaded as one surface. Off: 1.04; ToyCar 1.12. */
    smoothCosine: 0.3,
    /** How far rays look for the source, at 10,000 faces. */
    reach: 0.0045,
    /** Texels go by this power of how much a face is seen. Off: 1.01; Guitar 1.15. */
    exposurePower: 0.2,
    /** And by this power of the detail on it. Off: 0.99, but an even surface then takes 2.4 times the texels. */
    detailPower: 0.15,
    /** Cut-outs that would be sharper baked get an atlas if they are this share of what shows. None of the twelve has any. */
    worthAnAtlas: 0.04,
    /** With more see-through materials than this, all are baked, to save submeshes. */
    manyMaterials: 12,
  },
  mending: {
    /** The best candidate is made again when it has this share of the allowed holes. Off: LittlestTokyo has 2.3 for 0.8. */
    from: 0.6,
    rounds: 2,
    /** It stops after a round that leaves more than this share of the holes. */
    leastProgress: 0.8,
    /** A component's errors then count (1 + `holeWeight` × its holes ÷ its share of the area) to `holePower` times. */
    holeWeight: 600,
    holePower: 0.4,
  },
  choosing: {
    /** The most holes that do not catch the eye. */
    holes: [1, 3, 10],
    /** Baking costs memory and the source's materials, and drafts flatter it. At 1.03, RaceCar's level 1 is 1.5 in Chromium. */
    handicap: 1.15,
    /** Its difference counts that many times, and this much more: drafts cannot tell so little. Off: the shoe's level 2 is 1.55. */
    leastGain: 0.1,
    /** Baking is not tried at level 1 where keeping the UVs won level 0 by this factor. */
    leastLeadOfUvs: 1.25,
    /** Baking is not tried where the atlases have fewer texels than this for each triangle. */
    leastTexels: 12,
    /** From this many budgets, baking is likely to win. It is then tried first, and a sketch may spare the other candidate. */
    bakeFirstFrom: 3,
    /** Remeshing is tried where simplifying has dropped this share of what shows. */
    muchLost: 0.08,
    /** Or where it leaves this many times the allowed holes, as it does in a block of loose cubes. */
    manyHoles: 8,
  },
  occlusion: {
    /** What is further off casts no shade: on a launcher, and in a room. */
    reach: 0.12,
    roomMetres: 1,
  },
};

/** What `-quality` sets. */
export interface Effort {
  /** The quick first pass stops at this many times the triangles that the budget is likely to take. */
  headroom: number;
  /** The share of the triangles that each step of simplifying leaves. In one step: 1.06; Cactus 1.22. */
  step: number;
  /** A level that has this share of its budget is near enough. */
  full: number;
  /** The texels along the diagonal that an ordinary surface gets at level 0, if the atlases have room. */
  density: number;
  /** A texel gets five rays where it differs from its neighbours by this much. It is for thin lines: the mean is the same. */
  edgeContrast: number;
  /** Baking is not tried against a difference under this. */
  goodEnough: number;
  /** Where baking wins by this factor, the lower levels are baked without a comparison. */
  clearWin: number;
  /** Where a sketch that keeps its UVs is this far behind the baked candidate and its handicap, its own is not made. */
  hopeless: number;
  /** Multiplies the holes that are let pass. */
  holes: number;
  /** Multiplies `gaps.views`. */
  gapViews: number;
  /** Whether candidates are compared by drafts. Without them, small atlases are painted once and judged as they are. */
  hasDrafts: boolean;
  /** Multiplies the pictures in which the judge counts holes. */
  holeViews: number;
  /** The pictures that the judge compares. */
  judgeViews: number;
  occlusionRays: number;
}

export const EFFORTS: Record<Quality, Effort> = {
  fast: {
    headroom: 3,
    step: 0.7,
    full: 0.92,
    density: 420,
    edgeContrast: Infinity,
    goodEnough: 4,
    clearWin: 0,
    hopeless: 0.9,
    holes: 3,
    gapViews: 0.5,
    hasDrafts: false,
    holeViews: 0.5,
    judgeViews: 2,
    occlusionRays: 16,
  },
  normal: {
    headroom: 4,
    step: 0.85,
    full: 0.975,
    density: 680,
    edgeContrast: 0.2,
    goodEnough: 1.5,
    clearWin: 1.25,
    hopeless: 1.15,
    holes: 1,
    gapViews: 1,
    hasDrafts: true,
    holeViews: 1,
    judgeViews: 5,
    occlusionRays: 32,
  },
  best: {
    headroom: 4,
    step: 0.9,
    full: 0.99,
    density: 900,
    edgeContrast: 0.08,
    goodEnough: 0.5,
    clearWin: Infinity,
    hopeless: Infinity,
    holes: 1,
    gapViews: 3,
    hasDrafts: true,
    holeViews: 1,
    judgeViews: 5,
    occlusionRays: 96,
  },
};

/** Levels beyond the last of the list take its value. */
export const forLevel = <Value>(ofLevels: Value[], level: number): Value =>
  ofLevels[Math.min(level, ofLevels.length - 1)];
