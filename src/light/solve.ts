/** Finds the light on every sample, and how to expose it. See docs/architecture.md. */
import type { Records } from '../mesh/tracer/kernel.generated.js';
import type { Pointer } from '../mesh/tracer/records.js';
import type { Shade } from '../mesh/tracer/transfer.js';
import type { Job } from '../mesh/tracer/workspace.js';
import type { Surface } from '../reduce/surface/surface.js';
import { lightBuried } from './buried.js';
import { chooseDaylight, scaleDaylight, type Daylight, type DaylightChoice } from './daylight.js';
import type { BakeSettings } from './density.js';
import { storeEmitters } from './emitters.js';
import { describeLamps, describeSun, type Lamp, type Sun } from './lamps.js';
import { allocateVectors, vectorsAt, type Samples } from './samples.js';
import { copyImportance, findSight, importanceOfSky, measureWhite, shineImportance } from './sight.js';
import { meanLuminance } from './sky.js';
import { Transport } from './transport.js';
import { TUNING } from './tuning.js';

/** The model's own lights, and the day's. */
export interface Lighting extends DaylightChoice {
  lamps: Lamp[];
  suns: Sun[];
  /** A real one, on the surface. */
  metre: number;
  /** For a model that nothing lights. */
  shade: Shade;
  /** What the best level came to, so that a lower one looks the same. */
  outcome?: Outcome;
}

export interface Outcome {
  daylight: Daylight;
  /** What the daylight was multiplied by. */
  dayFactor: number;
  /** The luminance, in nits, that is shown as 1. */
  white: number;
  /** Nothing lights it, so it has ambient occlusion instead. */
  isDark: boolean;
}

/** The kernel's `Solution`, with what a layout needs to know of it. */
export interface Solution {
  address: Pointer<'Solution'>;
  /** For each sample, `maskWords` words with a bit for each lamp that reaches it. */
  masks: Uint32Array;
  maskWords: number;
  /** The address of the light on each sample, without that of lamps. */
  light: number;
}

/** Gives the progress of the part of the work between two shares. */
export type Progress = (from: number, to: number) => Job['onProgress'];

/** The share of their light by which the two halves of a cell's rays may differ. */
const NOISE = 0.02;

/** What is shut in has under this share of the typical light, or under this openness. */
const BURIED = { light: 0.05, openness: 0.5 };

export async function solveLight(
  surface: Surface,
  samples: Samples,
  lighting: Lighting,
  { audience, effort }: BakeSettings,
  progress: Progress,
): Promise<{ solution: Solution; outcome: Outcome }> {
  const { workspace, model, scene, job, count } = samples;
  const emitters = await storeEmitters(surface, model, audience.metre);
  const sight = await findSight(samples, audience);
  const own = [...(await describeLamps(model, lighting.lamps, lighting.metre)), ...lighting.suns.map(describeSun)];
  // Emission of up to 1 is a colour that glows, and more is meant as a lamp.
  const hasLamps = own.length > 0 || emitters.brightest > 1.01;
  const daylight = lighting.outcome?.daylight ?? (await chooseDaylight(samples, sight, lighting, hasLamps));
  const all = [...own, ...daylight.suns.map(describeSun)];

  const maskWords = Math.ceil(all.length / 32);
  const masks = workspace.store(new Uint32Array(count * maskWords));
  const transport = new Transport(samples, emitters, daylight.sky.size);
  const direct = allocateVectors(samples);
  const light = allocateVectors(samples);
  const lamps = workspace.storeRecord('Lamp', all);
  const castLamps = (first: number, end: number, into: number): Promise<void> =>
    workspace.run('castLamps', job, { scene, lamps, first, end, light: into, masks, maskWords });

  await castLamps(0, own.length, direct);
  vectorsAt(samples, light).set(vectorsAt(samples, direct));
  await transport.scout(light, progress(0, 0.25));
  shineImportance(samples, sight, light);
  const radiances = await transport.bounce(light, { importance: importanceOfSky(audience, sight) });
  const whiteOf = (address: number): number => measureWhite(sight, vectorsAt(samples, address));

  // Light adds up, so the day's is solved alone, and then scaled to suit the model's own.
  const dayFactor = await workspace.scope(async () => {
    if (daylight.suns.length === 0 && meanLuminance(daylight.sky) === 0) return 0;
    vectorsAt(samples, light).fill(0);
    await castLamps(own.length, all.length, light);
    const ofDay = await transport.bounce(light, daylight.sky);
    const factor = lighting.outcome?.dayFactor ?? scaleDaylight(daylight, hasLamps, whiteOf(radiances), whiteOf(ofDay));
    transport.add(radiances, ofDay, factor);
    const ofSuns = vectorsAt(samples, light);
    vectorsAt(samples, direct).forEach((value, at, sums) => (sums[at] = value + factor * ofSuns[at]));
    return factor;
  });

  const { darkBySky, darkByEmission, median } = TUNING.exposure;
  const measured = whiteOf(radiances);
  const least = Math.max(darkBySky * dayFactor * meanLuminance(daylight.sky), darkByEmission * emitters.brightest);
  const isDark = !(measured * median > least);
  const outcome = lighting.outcome ?? { daylight, dayFactor, isDark, white: isDark ? 1 : measured };

  if (outcome.isDark) await transport.gatherOpenness(lighting.shade, light, progress(0.3, 1));
  else {
    const typical = outcome.white * median;
    const sources: Records['Sources'] = {
      ...{ radiances, rays: effort.rays, mostPairs: effort.pairs, noise: NOISE, dim: typical / 2 },
      fill: daylight.isChosen ? TUNING.daylight.fill * typical : 0,
      fillReach: lighting.shade.reach,
    };
    await transport.gather(sources, light, progress(0.3, 1));
  }
  copyImportance(samples, radiances, light);
  lightBuried(
    samples,
    light,
    direct,
    outcome.isDark ? BURIED.openness : BURIED.light * outcome.white * median,
    effort.spacing * audience.metre,
  );
  const scaled = all.map((lamp, n) =>
    n < own.length ? lamp : { ...lamp, color: lamp.color.map((value) => value * dayFactor) },
  );
  return { outcome, solution: storeSolution(samples, light, outcome.isDark ? [] : scaled, masks) };
}

/** Ambient occlusion in place of light. */
export async function solveShade(
  surface: Surface,
  samples: Samples,
  shade: Shade,
  { audience, effort }: BakeSettings,
  progress: Progress,
): Promise<Solution> {
  const transport = new Transport(samples, await storeEmitters(surface, samples.model, audience.metre), 1);
  const light = allocateVectors(samples);
  await transport.scout(light, progress(0, 0.25));
  const sight = await findSight(samples, audience);
  shineImportance(samples, sight, light);
  const importance = await transport.bounce(light, { importance: importanceOfSky(audience, sight) });
  await transport.gatherOpenness(shade, light, progress(0.3, 1));
  copyImportance(samples, importance, light);
  lightBuried(samples, light, allocateVectors(samples), BURIED.openness, effort.spacing * audience.metre);
  return storeSolution(samples, light, [], 0);
}

export function storeSolution(
  { workspace, scene, count }: Samples,
  light: number,
  lamps: Records['Lamp'][],
  masks: number,
): Solution {
  const maskWords = Math.ceil(lamps.length / 32);
  const address = workspace.storeRecord('Solution', {
    scene,
    light,
    masks,
    maskWords,
    lamps: workspace.storeRecord('Lamp', lamps),
  });
  return { address, light, maskWords, masks: workspace.words(masks, count * maskWords) };
}
