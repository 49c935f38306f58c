/** How many texels a surface needs, and how large a chart may then be. */
import { densityOf } from '../reduce/bake/rebake.js';
import type { Piece } from '../reduce/surface/surface.js';
import type { Audience } from './audience.js';
import { TUNING, type LightEffort } from './tuning.js';

/** What a bake is to make. */
export interface BakeSettings {
  audience: Audience;
  effort: LightEffort;
  /** Whether the atlases hold the materials' own maps too, or only light. */
  holdsMaps: boolean;
  /** Whether light can have sharp edges. */
  hasLamps: boolean;
  /** The longest side of an atlas. */
  size: number;
  /** The longest side that the source's maps would have had. */
  mapSize: number;
  mostAtlases: number;
  mostTexels: number;
}

/** Texels for a unit of length, where the user comes closest. */
export interface Densities {
  /** What a piece's own maps and vertex colours need. It is 0 for a plain colour. */
  ofMaps: number;
  smooth: number;
  atShadows: number;
}

/** Along each side, for smooth light. */
export const TEXELS_PER_SAMPLE = 2.5;

export function measureDensities(
  piece: Piece,
  { audience, effort, holdsMaps, hasLamps, mapSize }: BakeSettings,
): Densities {
  const perLength = (metres: number): number => 1 / (metres * audience.metre);
  const ofMaps = holdsMaps ? Math.min(densityOf(piece, mapSize) || 0, perLength(effort.mapTexel)) : 0;
  const smooth = Math.max(ofMaps, perLength(effort.spacing / TEXELS_PER_SAMPLE));
  return { ofMaps, smooth, atShadows: hasLamps ? Math.max(smooth, perLength(effort.shadowTexel)) : smooth };
}

/** The length of a chart that fills an atlas, gutters apart, or has as many samples as one should. */
export function widestChart(
  { atShadows }: Densities,
  remoteness: number,
  { size, audience, effort }: BakeSettings,
): number {
  return remoteness * Math.min((0.95 * size) / atShadows, TUNING.samples.widestChart * effort.spacing * audience.metre);
}
