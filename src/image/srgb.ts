/** Both from 0 to 1. */
export function toLinear(srgb: number): number {
  return srgb <= 0.04045 ? srgb / 12.92 : ((srgb + 0.055) / 1.055) ** 2.4;
}

export function toSrgb(linear: number): number {
  return linear <= 0.0031308 ? linear * 12.92 : 1.055 * linear ** (1 / 2.4) - 0.055;
}

/** Linear light, 0 to 1, for each sRGB byte. */
export const LINEAR_OF_BYTE = Float32Array.from({ length: 256 }, (_, byte) => toLinear(byte / 255));

/** For each byte, the linear light from which the next is nearer. */
const BOUNDS = Float64Array.from({ length: 256 }, (_, byte) => (byte < 255 ? toLinear((byte + 0.5) / 255) : Infinity));
/** So fine that no step spans two bounds. */
const STEPS = 4096;
const BYTE_OF_STEP = Uint8Array.from({ length: STEPS + 1 }, (_, step) => Math.round(255 * toSrgb(step / STEPS)));

/** The nearest sRGB byte. */
export function byteOfLinear(linear: number): number {
  const byte = BYTE_OF_STEP[(Math.min(Math.max(linear, 0), 1) * STEPS) | 0];
  return linear >= BOUNDS[byte] && byte < 255 ? byte + 1 : byte;
}

/** Of linear red, green and blue. */
export const luminanceOf = (color: ArrayLike<number>): number =>
  0.2126 * color[0] + 0.7152 * color[1] + 0.0722 * color[2];
