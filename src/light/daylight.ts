/** Chooses the sky and the sun, where the user has not. */
import { maxBy, pickEvenly, sum } from '../support/collections.js';
import { scale, type vec3 } from '../support/matrix.js';
import { describeSun, type Sun } from './lamps.js';
import type { Samples } from './samples.js';
import type { Sight } from './sight.js';
import { evenSky, meanLuminance, sunDirection, type Sky } from './sky.js';
import { TUNING } from './tuning.js';

export type SunAngles = [azimuth: number, elevation: number];

export interface DaylightChoice {
  sky?: Sky;
  sun?: SunAngles;
}

export interface Daylight {
  sky: Sky;
  /** With those of the sky. */
  suns: Sun[];
  /** Of the sun that was given or chosen. */
  angles?: SunAngles;
  /** The user has given no sky, so it may be helped. */
  isChosen: boolean;
  /** It has no brightness of its own, and takes what suits the model. */
  isRelative: boolean;
}

/** From behind the left shoulder of one who faces a model, and then ever further round. */
const AZIMUTHS = [-150, 150, -120, 120, 180, -90, 90, -60, 60, -30, 30, 0];
/** Each later azimuth has to light this much more. */
const HANDICAP = 0.93;
const TRIED_SAMPLES = 2048;

/** A model with lamps gets no sun unasked: its author has lit it. */
export async function chooseDaylight(
  samples: Samples,
  sight: Sight,
  choice: DaylightChoice,
  hasLamps: boolean,
): Promise<Daylight> {
  const { skyColor, sunColor, sunFactor } = TUNING.daylight;
  const isChosen = !choice.sky;
  const sky = choice.sky ?? evenSky(skyColor);
  const angles = choice.sun ?? (isChosen && !hasLamps ? await findSunniest(samples, sight) : undefined);
  const isBlack = meanLuminance(sky) === 0;
  const color = scale(sunColor as vec3, sunFactor * Math.PI * (isBlack ? 1 : meanLuminance(sky)));
  const suns = [...sky.suns, ...(angles ? [{ toward: sunDirection(...angles), color }] : [])];
  return { sky, suns, angles, isChosen, isRelative: isChosen || isBlack };
}

/** Where the sun lights most of what the user sees: in a room, it comes through the windows. */
async function findSunniest({ workspace, model, scene }: Samples, sight: Sight): Promise<SunAngles | undefined> {
  const { sunElevation } = TUNING.daylight;
  const tried = pickEvenly(sight, TRIED_SAMPLES);
  const questions = Uint32Array.from(tried, ({ sample }) => sample);
  const scores: number[] = [];
  for (const [n, azimuth] of AZIMUTHS.entries()) {
    const sun = workspace.storeRecord(
      'Lamp',
      describeSun({ toward: sunDirection(azimuth, sunElevation), color: [1, 1, 1] }),
    );
    const lights = await model.probe('probeOpenSky', questions, questions.length, { scene, sun });
    scores.push(HANDICAP ** n * sum(tried.keys(), (at) => tried[at].weight * lights[at]));
  }
  const best = maxBy(scores.keys(), (n) => scores[n]);
  return scores[best] > 0 ? [AZIMUTHS[best], sunElevation] : undefined;
}

/**
 * The factor on the daylight, from the white that the model's own light and the day's would each be exposed for. Exporters
 * differ by a factor of 683 on what a lamp's number means, so no fixed brightness suits them all.
 */
export function scaleDaylight({ isRelative }: Daylight, hasLamps: boolean, ownWhite: number, dayWhite: number): number {
  if (!isRelative) return 1;
  const { besideLamps, mostSky } = TUNING.daylight;
  const { median, darkBySky } = TUNING.exposure;
  if (hasLamps && ownWhite > 0) return Math.min((besideLamps * ownWhite) / dayWhite, mostSky * median * ownWhite);
  // White is then about 1, and colours that glow look as their author saw them.
  return dayWhite * median > darkBySky ? 1 / dayWhite : 0;
}
