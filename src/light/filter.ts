/** Takes the noise out of the samples' light, and leaves the edges of shade in. */
import { allocateVectors, vectorsAt, type Samples } from './samples.js';
import { TUNING } from './tuning.js';

/** Blurs a vector for each sample where it is, along the links. */
export function blur(samples: Samples, address: number, steps: number): Promise<void> {
  const { workspace, scene, job, count } = samples;
  return workspace.scope(async () => {
    let from = address;
    let to = workspace.allocate(16 * count);
    for (let step = 0; step < steps; step++) {
      await workspace.run('diffuse', job, { scene, from, to });
      [from, to] = [to, from];
    }
    if (from !== address) vectorsAt(samples, address).set(vectorsAt(samples, from));
  });
}

/** The steps over which detail and noise are averaged, before they are compared. */
const ENERGY_STEPS = 6;
const RESTORING_STEPS = 48;

/**
 * The fourth lane of the light holds noise as strong as its own. Each wider blur takes some detail from both, and the
 * light keeps its detail where that stands out from the noise's.
 */
export function denoise(samples: Samples, light: number): Promise<void> {
  const { workspace, scene, job } = samples;
  const { steps, caution } = TUNING.filter;
  return workspace.scope(async () => {
    await workspace.run('markSpikes', job, { scene, light });
    const sharp = allocateVectors(samples);
    const blurred = allocateVectors(samples);
    const energies = allocateVectors(samples);
    vectorsAt(samples, blurred).set(vectorsAt(samples, light));
    const raw = vectorsAt(samples, light).slice();
    for (const [n, total] of steps.entries()) {
      vectorsAt(samples, sharp).set(vectorsAt(samples, blurred));
      await blur(samples, blurred, total - (steps[n - 1] ?? 0));
      await workspace.run('findDetail', job, { scene, sharp, blurred, energies });
      await blur(samples, energies, Math.max(ENERGY_STEPS, total / 2));
      await workspace.run('keepDetail', job, { scene, sharp, blurred, energies, caution, light });
    }

    // A blur also flattens broad peaks. What they lost is all that is left of the removed part once that is blurred too.
    const result = vectorsAt(samples, light);
    const removed = vectorsAt(samples, sharp);
    for (let at = 0; at < raw.length; at++) removed[at] = raw[at] - result[at];
    await blur(samples, sharp, RESTORING_STEPS);
    for (let at = 0; at < raw.length; at++) result[at] += removed[at];
  });
}
