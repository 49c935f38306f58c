import type { RgbaImage } from '../../codec/types.js';
import { sharp } from '../sharp.js';
import { byteOfLinear } from '../srgb.js';

/** Floats are linear light in a colour map, and the values themselves in any other. Undefined for a TIFF of whole numbers. */
export async function decodeFloatTiff(bytes: Uint8Array, isColor: boolean): Promise<RgbaImage | undefined> {
  const image = sharp(bytes, { ignoreIcc: true });
  const { depth, space } = await image.metadata();
  if (depth !== 'float' && depth !== 'double') return undefined;
  // In the image's own colour space, sharp changes no value.
  const raw = image.pipelineColourspace(space).toColourspace(space).raw({ depth: 'float' });
  const {
    data: buffer,
    info: { width, height, channels },
  } = await raw.toBuffer({ resolveWithObject: true });
  const [values, data] = [new Float32Array(new Uint8Array(buffer).buffer), new Uint8ClampedArray(4 * width * height)];
  for (let texel = 0; texel < width * height; texel++) {
    for (let channel = 0; channel < 3; channel++) {
      const value = values[texel * channels + (channels < 3 ? 0 : channel)];
      data[4 * texel + channel] = isColor ? byteOfLinear(value) : 255 * value;
    }
    data[4 * texel + 3] = channels % 2 ? 255 : 255 * values[(texel + 1) * channels - 1];
  }
  return { width, height, data: new Uint8Array(data.buffer) };
}
