/** What the user sees of the samples. It sets the exposure, and tells a floor from what lies under a wall. */
import { OPEN_SHARE } from '../reduce/visibility/viewer.js';
import { listSightLines, SIGHT_LINES, type Audience } from './audience.js';
import { luminanceAt, vectorsAt, type Samples } from './samples.js';
import { TUNING } from './tuning.js';

/** A sample that a line of sight has met, and how much that line counts. */
export type Sight = { sample: number; weight: number }[];

export async function findSight(samples: Samples, audience: Audience): Promise<Sight> {
  const { model, scene } = samples;
  const { rays, weights } = listSightLines(audience);
  const met = await model.probe('probeSight', rays, weights.length, { scene });
  const albedos = vectorsAt(samples, samples.albedos);
  const weigh = (sample: number): number => Math.min(luminanceAt(albedos, sample) / TUNING.exposure.darkAlbedo, 1);
  return Array.from(met).flatMap((sample, n) => (sample >= 0 ? { sample, weight: weights[n] * weigh(sample) } : []));
}

/** That of the sky, where the user is if a model is seen from outside. Outdoors it only tells open air from a sealed space. */
export function importanceOfSky({ eyes }: Audience, sight: Sight): number {
  if (eyes.length === 0) return 1;
  return sight.length < (1 - OPEN_SHARE) * SIGHT_LINES ? 1e-3 : 0;
}

/** Importance is a light that the user carries. It goes in the fourth lane, and bounces as the others do. */
export function shineImportance(samples: Samples, sight: Sight, direct: number): void {
  const vectors = vectorsAt(samples, direct);
  for (const { sample } of sight) vectors[4 * sample + 3] = 1;
}

export function copyImportance(samples: Samples, from: number, to: number): void {
  const [source, target] = [from, to].map((address) => vectorsAt(samples, address));
  for (let at = 3; at < target.length; at += 4) target[at] = source[at];
}

/** The luminance that exposure should bring to 1, so that what is seen is neither murky nor burnt out. */
export function measureWhite(sight: Sight, radiances: Float32Array): number {
  const { median, limits } = TUNING.exposure;
  const seen = sight
    .map(({ sample, weight }) => ({ weight, value: luminanceAt(radiances, sample) }))
    .sort((a, b) => a.value - b.value);
  const total = seen.reduce((sum, { weight }) => sum + weight, 0);
  const quantile = (share: number): number => {
    let passed = 0;
    return seen.find(({ weight }) => (passed += weight) >= share * total)?.value ?? 0;
  };
  return Math.max(quantile(0.5) / median, ...limits.map(({ share, value }) => quantile(share) / value));
}
