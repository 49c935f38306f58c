// The conversion in the appendix of KHR_materials_pbrSpecularGlossiness: find the metallic value at which one base
// colour gives both the diffuse and the specular brightness, then blend the base colours that each implies.

/** What every non-metal reflects. */
export const DIELECTRIC = 0.04;

/** Linear RGB, with alpha for diffuse and glossiness for specular. */
export type Rgba = [number, number, number, number];

/** Writes the linear base colour to `base` and returns metallic. */
export function solveMetallic(diffuse: Rgba, specular: Rgba, base: Rgba): number {
  const unreflected = 1 - Math.max(specular[0], specular[1], specular[2]);
  const reflected = brightness(specular);
  let metallic = 0;
  if (reflected > DIELECTRIC) {
    const b = (brightness(diffuse) * unreflected) / (1 - DIELECTRIC) + reflected - 2 * DIELECTRIC;
    const root = Math.sqrt(b * b + 4 * DIELECTRIC * (reflected - DIELECTRIC));
    metallic = Math.min((root - b) / (2 * DIELECTRIC), 1);
  }
  for (let channel = 0; channel < 3; channel++) {
    const fromDiffuse = (diffuse[channel] * unreflected) / (1 - DIELECTRIC) / Math.max(1 - metallic, 1e-6);
    const fromSpecular = (specular[channel] - DIELECTRIC * (1 - metallic)) / Math.max(metallic, 1e-6);
    base[channel] = Math.min(Math.max(fromDiffuse + (fromSpecular - fromDiffuse) * metallic ** 2, 0), 1);
  }
  base[3] = diffuse[3];
  return metallic;
}

export function brightness(color: Rgba): number {
  return Math.sqrt(0.299 * color[0] ** 2 + 0.587 * color[1] ** 2 + 0.114 * color[2] ** 2);
}
