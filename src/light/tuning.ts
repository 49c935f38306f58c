/** The tuned numbers of a light bake. Lengths are in metres. */
import type { Quality } from '../codec/types.js';

export const TUNING = {
  /** A model that is seen from outside is treated as if its diagonal were this long. */
  outsideDiagonal: 10,
  rays: {
    /** A ray starts this far off its surface, and up to `mostBulge` further where it grazes something round. */
    lift: 0.0004,
    mostBulge: 0.02,
    bounces: 8,
  },
  samples: {
    /** On what nobody sees, they lie this many times further apart. */
    hiddenFactor: 4,
    /** And on what is curved, this many. */
    curvedFactor: 0.5,
    /** A side that is not drawn, or not seen, reflects light only from this area up, in square metres. */
    leastBackArea: 0.05,
    /** What is this near to a lamp takes much of its light, seen or not. */
    lampReach: 0.6,
    /** Beyond as many as so many square metres take, the far ones lie further apart. Each takes about 250 bytes. */
    mostArea: 4000,
    /** A chart has one spacing, and so is at most this many wide. */
    widestChart: 320,
  },
  /** Samples and texels are finest up to `near` from an eye, and grow with the distance beyond. */
  nearness: {
    near: 1.6,
    /** Eyes are few, and the user also stands between them. */
    ofEye: 0.7,
    /** Far from the start, a huge ground is coarse even under an eye. */
    ofStart: 1 / 20,
    /** Where room runs short, what is far from the start gives way first; but not within this distance. */
    leastReach: 4,
  },
  filter: {
    /** The steps of blur at which detail is told from noise. */
    steps: [1, 4, 12, 36],
    /** A blotch shows more than a soft shadow does, so noise counts this many times. */
    caution: 3,
  },
  exposure: {
    /** What the median of all that the user sees comes to, unless a brighter share of it would then be over its own limit. */
    median: 0.2,
    limits: [
      { share: 0.8, value: 0.8 },
      { share: 0.97, value: 10 },
    ],
    /** A surface counts less under this albedo: black stays black in any light. */
    darkAlbedo: 0.05,
    /** An eye counts a quarter at this distance from the start. */
    reach: 3,
    /** It is dark where the median is under this share of the sky, and of the brightest emission. */
    darkBySky: 2e-4,
    darkByEmission: 1e-5,
  },
  daylight: {
    skyColor: [0.86, 0.98, 1.16],
    sunColor: [1.1, 0.98, 0.84],
    /** In degrees. */
    sunElevation: 35,
    /** The sun's light, against the sky's on open ground. */
    sunFactor: 3,
    /** Beside a model's own lamps, daylight adds this share of their light; but the sky is at most `mostSky` times the median. */
    besideLamps: 0.5,
    mostSky: 60,
    /** This share of the median's light is added everywhere, for rooms without a window. */
    fill: 0.3,
  },
};

/** What `-quality` sets. */
export interface LightEffort {
  /** Between samples. */
  spacing: number;
  /** For each sample and round; a power of 2. */
  rays: number;
  /** The most pairs of rounds. */
  pairs: number;
  /** The side of a texel: the least for a map, and for the edge of a shadow. Smooth light takes half the spacing. */
  mapTexel: number;
  shadowTexel: number;
  /** The most that a room's atlases take on the GPU, where the user gives no budget. */
  gpuBytes: number;
}

export const LIGHT_EFFORTS: Record<Quality, LightEffort> = {
  fast: { spacing: 0.1, rays: 8, pairs: 1, mapTexel: 0.006, shadowTexel: 0.02, gpuBytes: 20e6 },
  normal: { spacing: 0.05, rays: 8, pairs: 5, mapTexel: 0.003, shadowTexel: 0.008, gpuBytes: 56e6 },
  best: { spacing: 0.03, rays: 16, pairs: 6, mapTexel: 0.0015, shadowTexel: 0.005, gpuBytes: 170e6 },
};
