/** Reads what `-sky` names: a CSS colour, or a panorama. */
import { readFileSync } from 'node:fs';
import type { RgbaImage } from '../../codec/types.js';
import { decodePanorama } from '../../image/panorama.js';
import { toLinear } from '../../image/srgb.js';
import { evenSky, skyOfPanorama, type Sky } from '../../light/sky.js';
import { codeOf, ConvertError, messageOf } from '../../support/errors.js';
import type { FindingSink } from '../../support/findings.js';
import { formatCount } from '../../support/text.js';
import { isSkyFile } from './sky-name.js';

export interface OpenedSky {
  /** For findings. */
  name: string;
  light: Sky;
  /** A panorama's, for the dome. */
  picture?: RgbaImage;
}

export interface SkyOptions {
  /** The longest side of a texture. The dome has two. */
  maxTextureSize: number;
  read?: (path: string) => Uint8Array;
  onFinding?: FindingSink;
}

export async function openSky(
  sky: string | Uint8Array,
  { maxTextureSize, read = readFileSync, onFinding }: SkyOptions,
): Promise<OpenedSky> {
  if (typeof sky === 'string' && !isSkyFile(sky)) return { name: sky, light: evenSky(await parseColor(sky)) };
  const name = typeof sky === 'string' ? sky : 'the panorama';
  try {
    const { light, picture, size } = await decodePanorama(typeof sky === 'string' ? read(sky) : sky, maxTextureSize);
    if (Math.abs(size.width / size.height - 2) > 0.1)
      onFinding?.({
        code: 'SKY_STRETCHED',
        severity: 'warning',
        message: `stretched ${name}, of ${formatCount(size.width)} × ${formatCount(size.height)} pixels, over the whole sky`,
        remedy: 'give an equirectangular panorama, twice as wide as high',
      });
    return { name, picture, light: skyOfPanorama(light) };
  } catch (error) {
    throw describeFault(name, error);
  }
}

async function parseColor(text: string): Promise<number[]> {
  const { default: Color } = await import('color');
  try {
    const color = Color(text.trim().toLowerCase());
    return color
      .rgb()
      .array()
      .slice(0, 3)
      .map((value) => color.alpha() * toLinear(value / 255));
  } catch {
    const expected = 'a CSS colour such as white or "#87ceeb", or a panorama\'s file such as sky.hdr';
    throw new ConvertError('BAD_OPTION', `-sky takes ${expected}, not ${JSON.stringify(text)}.`);
  }
}

function describeFault(name: string, error: unknown): unknown {
  const code = codeOf(error) ?? '';
  const fault = (own: string, cause: string): ConvertError =>
    new ConvertError(own, `-sky ${name}: ${cause}`, { cause: error });
  if (['ENOENT', 'ENOTDIR', 'FILE_NOT_FOUND'].includes(code))
    return fault('FILE_NOT_FOUND', 'there is no such file. Check its path.');
  if (code === 'IMAGE_TOO_LARGE') return fault(code, `${messageOf(error)}. Scale it down; 4,096 × 2,048 is enough.`);
  if (code.startsWith('IMAGE_')) {
    const cause = messageOf(error).replace(/^it: /, '').replace(/\. .*/, '');
    return fault(code, `${cause}. Save it again as JPEG, PNG or Radiance HDR.`);
  }
  return /^E[A-Z]|FILE_/.test(code)
    ? fault('FILE_UNREADABLE', `it cannot be read (${code}). Name a JPEG, PNG or Radiance HDR file.`)
    : error;
}
