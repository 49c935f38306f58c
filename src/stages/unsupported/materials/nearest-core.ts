/**
 * The core values that look nearest to a material with extensions, under even light. Each extension's specification says
 * how much light it takes from the layers under it and how much it adds. What is added goes to the diffuse part or to
 * the mirror-like part, and base colour and metallic are then the sum of the two and the share of the second.
 */
import { luminanceOf } from '../../../image/srgb.js';
import { DIELECTRIC } from '../../../image/specular-glossiness.js';
import { lerp } from '../../../support/matrix.js';
import type { MaterialPoint } from './inputs.js';
import { sheenAlbedo } from './sheen.js';

export const OUTPUTS = ['baseColor', 'metallicRoughness', 'emissive'] as const;
export type Output = (typeof OUTPUTS)[number];
export type CorePoint = Record<Output, number[]>;

const GLASS = {
  /** Blending fades the reflections with the rest, so even clear glass keeps this much opacity. */
  opacity: 0.2,
  /** Blending can neither tint nor blur what lies behind, so that is taken to be a grey of this albedo. */
  behind: 0.5,
};

const [diffuse, mirror, passed] = [
  [0, 0, 0],
  [0, 0, 0],
  [0, 0, 0],
];
const largest = (rgb: number[]): number => Math.max(rgb[0], rgb[1], rgb[2]);

/** It runs for every texel, so it writes to `core` and allocates nothing. */
export function findNearestCore(point: MaterialPoint, core: CorePoint): void {
  const metallic = point.metallicRoughness[2];
  let roughness = widenByAnisotropy(point.metallicRoughness[1], point.anisotropy[2]);

  // KHR_materials_ior and KHR_materials_specular set what a non-metal reflects.
  const ofIor = ((point.ior - 1) / (point.ior + 1)) ** 2;
  const reflectance = Math.min(ofIor * largest(point.specularColor), 1) * point.specular[3];
  const transmission = point.transmission[0];
  for (let c = 0; c < 3; c++) {
    const own = Math.min(ofIor * point.specularColor[c], 1) * point.specular[3];
    const entering = ((1 - metallic) * (1 - reflectance)) / (1 - DIELECTRIC);
    const albedo = lerp(point.baseColor[c], point.diffuseTransmissionColor[c], point.diffuseTransmission[3]);
    const attenuation = point.attenuation[c] < 1 ? point.attenuation[c] ** point.thickness[1] : 1;
    diffuse[c] = Math.max(entering * (1 - transmission) * albedo - (1 - metallic) * Math.max(DIELECTRIC - own, 0), 0);
    mirror[c] = metallic * point.baseColor[c] + (1 - metallic) * Math.max(own - DIELECTRIC, 0);
    passed[c] = entering * transmission * point.baseColor[c] * attenuation;
  }
  // The core cannot reflect less than 4%, but it can spread that until no highlight shows.
  roughness = lerp(roughness, 1, (1 - metallic) * Math.max(1 - reflectance / DIELECTRIC, 0) ** 2);

  const opacity = transmission > 0 ? blendTransmission(roughness, metallic) : 1;
  if (largest(point.sheenColor) > 0) addSheen(point.sheenColor, point.sheenRoughness[3]);
  if (point.clearcoat[0] > 0)
    roughness = addClearcoat(point.clearcoat[0], point.clearcoatRoughness[1], roughness, metallic);

  const total = luminanceOf(diffuse) + luminanceOf(mirror);
  const share = total > 0 ? luminanceOf(mirror) / total : metallic;
  // A metal has no 4% beside its colour, so what has become metal takes that into its colour.
  const gained = DIELECTRIC * Math.max(share - metallic, 0);
  // Light that is too bright keeps its hue.
  const peak = Math.max(largest(point.emissive), 1);
  for (let c = 0; c < 3; c++) {
    core.baseColor[c] = Math.min(diffuse[c] + mirror[c] + gained, 1);
    core.emissive[c] = point.emissive[c] / peak;
  }
  core.baseColor[3] = point.baseColor[3] * opacity;
  core.metallicRoughness[1] = roughness;
  core.metallicRoughness[2] = share;
}

/** A highlight that is stretched along the tangent becomes a round one of the same area. */
function widenByAnisotropy(roughness: number, strength: number): number {
  const across = roughness * roughness;
  return strength > 0 ? Math.sqrt(Math.sqrt(across * lerp(across, 1, strength * strength))) : roughness;
}

/** Returns the opacity, and brightens both parts by as much as that fades them. */
function blendTransmission(roughness: number, metallic: number): number {
  const sharp = Math.min(luminanceOf(passed), 1) * (1 - roughness * roughness);
  const opacity = 1 - sharp * (1 - GLASS.opacity);
  for (let c = 0; c < 3; c++) {
    diffuse[c] = (diffuse[c] + GLASS.behind * Math.max(passed[c] - sharp, 0)) / opacity;
    mirror[c] = (mirror[c] + (1 - metallic) * DIELECTRIC * (1 - opacity)) / opacity;
  }
  return opacity;
}

function addSheen(color: number[], roughness: number): void {
  const albedo = sheenAlbedo(roughness);
  const left = 1 - largest(color) * albedo;
  for (let c = 0; c < 3; c++) {
    diffuse[c] = diffuse[c] * left + color[c] * albedo;
    mirror[c] *= left;
  }
}

/**
 * A core material has one highlight. The coat's takes the place of a non-metal's, which becomes diffuse light. A metal's
 * is many times as bright as the coat's, and stays. Returns the roughness.
 */
function addClearcoat(coat: number, coatRoughness: number, roughness: number, metallic: number): number {
  const reflected = coat * DIELECTRIC;
  const isSharper = Math.min(Math.max(4 * (roughness - coatRoughness), 0), 1);
  for (let c = 0; c < 3; c++) {
    diffuse[c] = diffuse[c] * (1 - reflected) + reflected * (1 - metallic) * isSharper;
    mirror[c] = mirror[c] * (1 - reflected) + reflected * (1 - (1 - metallic) * isSharper);
  }
  return lerp(roughness, Math.min(coatRoughness, roughness), coat * (1 - metallic) ** 2);
}
