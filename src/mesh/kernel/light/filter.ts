// Passes over the samples that cast no rays. Each array has a vector for each sample.
import { wordAt } from '../model';
import { along, luminance, times } from '../vector';
import { LightScene, vectorAt } from './scene';

export const SAMPLE_RUN: u32 = 1024;

/**
 * One more bounce, along the scouts' rays. `from` has what each source gives off, and `to` gets that of the samples,
 * which also have the light of `direct`. The fourth lane is importance, of which every surface reflects the same share.
 */
export function bounceOnce(
  run: u32,
  scratch: usize,
  scene: LightScene,
  hits: usize,
  rays: u32,
  direct: usize,
  from: usize,
  to: usize,
): void {
  for (let index = run * SAMPLE_RUN; index < min(scene.sampleCount, (run + 1) * SAMPLE_RUN); index++) {
    let total = f32x4.splat(0);
    for (let ray = index * rays; ray < (index + 1) * rays; ray++)
      total = f32x4.add(total, vectorAt(from, wordAt(hits, ray)));
    const light = along(vectorAt(direct, index), total, 1 / <f32>rays);
    v128.store(to + index * 16, f32x4.mul(light, f32x4.replace_lane(vectorAt(scene.albedos, index), 3, 0.7)));
  }
}

/** One step of a blur along the links. After n steps it is a Gaussian with a variance of 0.4 n spacings squared. */
export function diffuse(run: u32, scratch: usize, scene: LightScene, from: usize, to: usize): void {
  for (let index = run * SAMPLE_RUN; index < min(scene.sampleCount, (run + 1) * SAMPLE_RUN); index++) {
    const links = scene.links + index * 16;
    const across = f32x4.add(vectorAt(from, wordAt(links, 0)), vectorAt(from, wordAt(links, 1)));
    const down = f32x4.add(vectorAt(from, wordAt(links, 2)), vectorAt(from, wordAt(links, 3)));
    v128.store(to + index * 16, times(f32x4.add(f32x4.add(across, down), vectorAt(from, index)), 0.2));
  }
}

/** What a sample has over all its neighbours is noise, even where both halves of its rays happen to agree. */
export function markSpikes(run: u32, scratch: usize, scene: LightScene, light: usize): void {
  for (let index = run * SAMPLE_RUN; index < min(scene.sampleCount, (run + 1) * SAMPLE_RUN); index++) {
    let most: f32 = 0;
    let count = 0;
    for (let slot: u32 = 0; slot < 4; slot++) {
      const other = wordAt(scene.links, index * 4 + slot);
      if (other === index) continue;
      most = max(most, luminance(vectorAt(light, other)));
      count++;
    }
    const excess = luminance(vectorAt(light, index)) - most;
    const noise = load<f32>(light + index * 16, 12);
    if (count >= 3 && excess > abs(noise)) store<f32>(light + index * 16, copysign(excess, noise), 12);
  }
}

/** Noise has at least this share of its energy at the blur before. Two stray rays may cancel in the fourth lane alone. */
const LASTING_NOISE: f32 = 0.25;

/** What a blur took away: the square of its luminance, and the square of the noise in it. */
export function findDetail(
  run: u32,
  scratch: usize,
  scene: LightScene,
  sharp: usize,
  blurred: usize,
  energies: usize,
): void {
  for (let index = run * SAMPLE_RUN; index < min(scene.sampleCount, (run + 1) * SAMPLE_RUN); index++) {
    const detail = f32x4.sub(vectorAt(sharp, index), vectorAt(blurred, index));
    const parts = f32x4(luminance(detail), f32x4.extract_lane(detail, 3), 0, 0);
    const least = f32x4.mul(vectorAt(energies, index), f32x4(0, LASTING_NOISE, 0, 0));
    v128.store(energies + index * 16, f32x4.pmax(f32x4.mul(parts, parts), least));
  }
}

/** Takes from `light` the share of that detail which is noise, as Wiener's filter does. `caution` multiplies the noise. */
export function keepDetail(
  run: u32,
  scratch: usize,
  scene: LightScene,
  sharp: usize,
  blurred: usize,
  energies: usize,
  caution: f32,
  light: usize,
): void {
  for (let index = run * SAMPLE_RUN; index < min(scene.sampleCount, (run + 1) * SAMPLE_RUN); index++) {
    const energy = energies + index * 16;
    const noisy = min<f32>((caution * load<f32>(energy, 4)) / (load<f32>(energy) + 1e-30), 1);
    const detail = f32x4.sub(vectorAt(sharp, index), vectorAt(blurred, index));
    v128.store(light + index * 16, along(vectorAt(light, index), detail, -noisy));
  }
}
