/** Says what a bake chose, and how it came out. */
import type { Sharpness } from '../../light/sharpness.js';
import type { Outcome } from '../../light/solve.js';
import type { Finding } from '../../support/findings.js';
import { counted } from '../../support/text.js';

/** Under this share of the texels that they wanted, maps look soft. */
const COARSE_SHARE = 0.5;

export interface BakeSummary {
  atlases: number;
  sharpness: Sharpness;
  /** The length, in metres, of the unit that `sharpness` is in. */
  diagonal: number;
}

const formatTexel = (metres: number): string => `${Number((1000 * metres).toPrecision(2))} mm`;

export const describeTexels = ({ atlases, sharpness, diagonal }: BakeSummary): string =>
  `${counted(atlases, 'atlas', 'atlases')}, with texels of ${formatTexel(sharpness.nearTexel * diagonal)} where they are seen closest`;

export const isSharp = ({ share, farTexel }: Sharpness): boolean => share >= COARSE_SHARE && !farTexel;

/** `flag` is the one that asked for the bake. */
export function warnOfCoarseness({ sharpness, diagonal }: BakeSummary, flag: string): Finding[] {
  const { usualTexel, share, farTexel } = sharpness;
  const warn = (texel: number, message: string, remedy: string): Finding[] => [
    { code: 'LIGHT_COARSE', severity: 'warning', message, remedy, value: texel * diagonal },
  ];
  if (share < COARSE_SHARE && !farTexel) {
    const wanted = formatTexel(usualTexel * share * diagonal);
    const message = `${flag} had room for texels of only ${formatTexel(usualTexel * diagonal)}, where ${wanted} would be sharp`;
    return warn(
      usualTexel,
      message,
      'raise -quality, -max-gpu-memory, -max-file-size or -max-texture-size, or bake a smaller part of the model',
    );
  }
  if (!farTexel) return [];
  const message = `most of the model lies far from where the user starts, and has texels of about ${formatTexel(farTexel * diagonal)}`;
  return warn(
    farTexel,
    message,
    'give a huge ground an unlit material, which stays as it is; or cut it down, or start elsewhere with -arrive',
  );
}

export function describeOutcome({ daylight, dayFactor, isDark }: Outcome): Finding[] {
  if (isDark)
    return [
      {
        code: 'LIGHT_NONE',
        severity: 'warning',
        message: 'no light reaches what the user sees, so it has an even light and ambient occlusion instead',
        remedy:
          'add a lamp or an emissive material; or let a brighter -sky in, through an opening or glass with alpha blending',
      },
    ];
  if (!daylight.isChosen || dayFactor === 0) return [];
  const sun = daylight.angles ? `, and a sun as by -sun ${daylight.angles.join(' ')}` : '';
  const nits = Number(dayFactor.toPrecision(2));
  return [
    {
      code: 'SKY_CHOSEN',
      severity: 'info',
      message: `chose a pale blue sky of ${nits} ${nits === 1 ? 'nit' : 'nits'}${sun}, with a little light for dark corners`,
      remedy: 'choose with -sky and -sun; -sky black leaves only the lights of the model',
    },
  ];
}
