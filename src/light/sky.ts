/** The light from afar, as rays read it. */
import type { HdrImage } from '../image/panorama.js';
import { luminanceOf } from '../image/srgb.js';
import { add, dot, length, normalize, scale, type vec3 } from '../support/matrix.js';
import type { Sun } from './lamps.js';

export interface Sky {
  /** The side of its octahedral map, which kernel/light/gather.ts describes. */
  size: number;
  /** In nits, four floats a texel. */
  texels: Float32Array;
  /** Spots that were too small and bright for the map. */
  suns: Sun[];
}

export const evenSky = (color: readonly number[]): Sky => ({ size: 1, texels: Float32Array.of(...color, 0), suns: [] });

const MAP_SIZE = 32;
/** A sun is this many times as bright as the mean of the sky, and within this angle of its brightest texel. */
const SUN = { contrast: 50, reach: 0.1, most: 4, leastRadius: 0.005 };

/** The middle of a panorama lies along −Z, and its right half toward +X. `u` and `v` go from 0 to 1. */
export function panoramaDirection(u: number, v: number): vec3 {
  const azimuth = 2 * Math.PI * (u - 0.5);
  const level = Math.sin(Math.PI * v);
  return [level * Math.sin(azimuth), Math.cos(Math.PI * v), -level * Math.cos(azimuth)];
}

interface Patch {
  direction: vec3;
  solidAngle: number;
  color: vec3;
}

/** The panorama should be small: a few hundred texels wide. */
export function skyOfPanorama({ width, height, data }: HdrImage): Sky {
  const patches = Array.from({ length: width * height }, (_, at): Patch => {
    const v = (Math.floor(at / width) + 0.5) / height;
    return {
      direction: panoramaDirection(((at % width) + 0.5) / width, v),
      solidAngle: (2 * Math.PI ** 2 * Math.sin(Math.PI * v)) / (width * height),
      color: [data[3 * at], data[3 * at + 1], data[3 * at + 2]],
    };
  });
  const suns = takeSuns(patches);

  const texels = new Float32Array(4 * MAP_SIZE * MAP_SIZE);
  for (const { direction, solidAngle, color } of patches) {
    const at = 4 * texelOf(direction);
    [...color, 1].forEach((value, lane) => (texels[at + lane] += value * solidAngle));
  }
  // The fourth lane, which has the solid angle, goes last.
  return { size: MAP_SIZE, suns, texels: texels.map((value, at) => (at % 4 < 3 ? value / texels[at | 3] || 0 : 0)) };
}

function texelOf(direction: vec3): number {
  const [x, y, z] = scale(
    direction,
    0.9999 / (Math.abs(direction[0]) + Math.abs(direction[1]) + Math.abs(direction[2])),
  );
  const fold = (own: number, other: number): number => (y >= 0 ? own : (own < 0 ? -1 : 1) * (0.9999 - Math.abs(other)));
  const toTexel = (value: number): number => Math.floor(((value + 1) / 2) * MAP_SIZE);
  return toTexel(fold(z, x)) * MAP_SIZE + toTexel(fold(x, z));
}

/** Moves the light of the brightest spots out of the patches, so that it casts sharp shadows and no noise. */
function takeSuns(patches: Patch[]): Sun[] {
  const suns: Sun[] = [];
  const mean =
    patches.reduce((total, { color, solidAngle }) => total + luminanceOf(color) * solidAngle, 0) / (4 * Math.PI);
  const limit = SUN.contrast * mean;
  while (suns.length < SUN.most) {
    const peak = patches.reduce((best, patch) => (luminanceOf(patch.color) > luminanceOf(best.color) ? patch : best));
    if (!(luminanceOf(peak.color) > 1.01 * limit)) break;
    let color: vec3 = [0, 0, 0];
    let toward: vec3 = [0, 0, 0];
    for (const patch of patches) {
      const excess = 1 - mean / luminanceOf(patch.color);
      if (luminanceOf(patch.color) < limit / 10 || dot(patch.direction, peak.direction) < Math.cos(SUN.reach)) continue;
      const taken = scale(patch.color, excess * patch.solidAngle);
      color = add(color, taken);
      toward = add(toward, scale(patch.direction, luminanceOf(taken)));
      patch.color = scale(patch.color, 1 - excess);
    }
    // The mean of the directions in a disc is shorter than 1 by a quarter of its radius squared.
    const radius = 2 * Math.sqrt(Math.max(1 - length(toward) / luminanceOf(color), 0));
    suns.push({ toward: normalize(toward), color, radius: Math.max(radius, SUN.leastRadius) });
  }
  return suns;
}

/** The mean over its map, which is near that over all directions. */
export function meanLuminance({ size, texels }: Sky): number {
  let total = 0;
  for (let at = 0; at < texels.length; at += 4) total += luminanceOf(texels.subarray(at, at + 3));
  return total / (size * size);
}

/** Azimuth turns from −Z toward +X, and elevation from the horizon up. Both are in degrees. */
export const sunDirection = (azimuth: number, elevation: number): vec3 =>
  panoramaDirection(0.5 + azimuth / 360, 0.5 - elevation / 180);
