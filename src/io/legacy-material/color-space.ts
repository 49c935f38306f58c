/** FBX, MTL and COLLADA files do not say whether their plain colours are linear, as glTF's are, or sRGB. */
import { toLinear } from '../../image/srgb.js';
import type { FindingSink } from '../../support/findings.js';
import type { vec3 } from '../../support/matrix.js';
import { DEFAULT_COLOR, type LegacyMaterial } from './legacy-material.js';

export const COLOR_MODES = ['auto', 'srgb', 'linear'] as const;
export type ColorMode = (typeof COLOR_MODES)[number];

const WRITES_LINEAR = /blender|maya|3ds ?max/i;
const WRITES_SRGB = /cinema ?4d|asset forge|sketchup/i;

/** Brings the colours of all a file's materials to linear light. `exporter` is whatever the file says of its maker. */
export function linearizeColors(
  materials: LegacyMaterial[],
  exporter: string,
  mode: ColorMode = 'auto',
  report: FindingSink,
): void {
  const plain = materials
    .filter(({ color, maps }) => color !== DEFAULT_COLOR && !maps.color)
    .flatMap(({ color }) => color);
  const named = WRITES_SRGB.exec(exporter)?.[0];
  const isSrgb = mode === 'auto' ? !!named || (!WRITES_LINEAR.test(exporter) && lookLikeBytes(plain)) : mode === 'srgb';
  if (!isSrgb) return;
  for (const material of materials) {
    if (material.color !== DEFAULT_COLOR) material.color = material.color.map(toLinear) as vec3;
    material.emissive = material.emissive.map(toLinear) as vec3;
  }
  if (mode !== 'auto' || plain.every((value) => value <= 0 || value >= 1)) return;
  report({
    code: 'COLORS_SRGB',
    severity: 'info',
    message: `took its plain colours as sRGB, since ${named ? `${named} writes them so` : 'they are whole 255ths, as a colour picker gives them'}`,
    remedy: 'if they look too dark, convert with -colors linear',
  });
}

/** A value such as 0.8 is 204 of 255 by chance, and tells nothing. */
function lookLikeBytes(values: number[]): boolean {
  const bytes = values.map((value) => 255 * value);
  return (
    bytes.every((byte) => Math.abs(byte - Math.round(byte)) < 0.015) &&
    bytes.some((byte) => Math.round(byte) % 51 !== 0)
  );
}
