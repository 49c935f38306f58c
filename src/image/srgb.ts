/** Both from 0 to 1. */
export function toLinear(srgb: number): number {
  return srgb <= 0.04045 ? srgb / 12.92 : ((srgb + 0.055) / 1.055) ** 2.4;
}

export function toSrgb(linear: number): number {
  return linear <= 0.0031308 ? linear * 12.92 : 1.055 * linear ** (1 / 2.4) - 0.055;
}

/** Linear light, 0 to 1, for each sRGB byte. */
export const LINEAR_OF_BYTE = Float32Array.from({ length: 256 }, (_, byte) => toLinear(byte / 255));

/** The nearest sRGB byte. */
export function byteOfLinear(linear: number): number {
  return Math.round(255 * toSrgb(Math.min(Math.max(linear, 0), 1)));
}
