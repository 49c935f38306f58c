/** How much light the sheen of KHR_materials_sheen reflects, integrated from its "Charlie" distribution. */
import { memoize } from '../../../support/collections.js';

const [ROUGHNESS_STEPS, ANGLE_STEPS] = [32, 16];

/** Sheen crowds at the rim, so a mean would be too bright for most of a surface. Half of a ball faces the eye more than this. */
const MEDIAN_VIEW = Math.SQRT1_2;

/** The albedo that a diffuse surface needs to look as bright as a white sheen does, under even light. */
export const sheenAlbedo = (roughness: number): number => albedoAtStep(Math.round(roughness * ROUGHNESS_STEPS));

const albedoAtStep = memoize((step: number) => albedoToward(MEDIAN_VIEW, step / ROUGHNESS_STEPS));

/** What that leaves out, at eight cosines of the view. */
export const listSheenExcess = (roughness: number): number[] =>
  Array.from({ length: 8 }, (_, step) => albedoToward(step / 7, roughness) - sheenAlbedo(roughness));

/** `view` is the cosine between the normal and the eye. */
function albedoToward(view: number, roughness: number): number {
  const alpha = Math.max(roughness, 0.07) ** 2;
  let total = 0;
  for (let up = 0.5; up < ANGLE_STEPS; up++) {
    for (let around = 0.5; around < ANGLE_STEPS; around++) {
      const light = up / ANGLE_STEPS;
      const between =
        view * light + Math.sqrt((1 - view ** 2) * (1 - light ** 2)) * Math.cos((Math.PI * around) / ANGLE_STEPS);
      const halfSineSquared = Math.max(1 - (view + light) ** 2 / (2 + 2 * between), 0);
      const distribution = ((2 + 1 / alpha) * halfSineSquared ** (0.5 / alpha)) / (2 * Math.PI);
      const visibility = 1 / (4 * (light + view - light * view));
      total += distribution * visibility * light;
    }
  }
  return Math.min((2 * Math.PI * total) / ANGLE_STEPS ** 2, 1);
}
