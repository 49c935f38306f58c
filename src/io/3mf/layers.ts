/** Multi-properties lay colours and textures over each other. They blend in linear light, and the lowest is opaque. */
import type { RgbaImage } from '../../codec/types.js';
import { resampleChain } from '../../image/resize.js';
import { isSameSize, largestSize } from '../../image/size.js';
import { byteOfLinear, LINEAR_OF_BYTE, toLinear, toSrgb } from '../../image/srgb.js';
import { lerp, type vec4 } from '../../support/matrix.js';

export interface Layer<Texture> {
  /** In sRGB, with alpha. It is white under a texture. */
  color: vec4;
  texture?: Texture;
  isMultiplied: boolean;
}

const blend = (below: number, above: number, alpha: number, isMultiplied: boolean): number =>
  isMultiplied ? below * above : lerp(below, above, alpha);

export function blendColors([lowest, ...others]: Layer<unknown>[]): vec4 {
  const channel = (at: number): number =>
    others.reduce(
      (below, { color, isMultiplied }) => blend(below, toLinear(color[at]), color[3], isMultiplied),
      toLinear(lowest.color[at]),
    );
  return [toSrgb(channel(0)), toSrgb(channel(1)), toSrgb(channel(2)), 1];
}

/** The textures lie on the same coordinates, and are brought to the size of the largest. */
export function blendImages(layers: Layer<RgbaImage>[]): RgbaImage {
  const size = largestSize(layers.flatMap(({ texture }) => texture ?? []));
  const sources = layers.map(({ color, texture, isMultiplied }) => ({
    texels:
      texture &&
      (isSameSize(texture, size) ? texture : resampleChain(texture, [size], { kind: 'color', alpha: true })[0]).data,
    linear: color.map(toLinear),
    alpha: color[3],
    isMultiplied,
  }));
  const data = new Uint8Array(4 * size.width * size.height).fill(255);
  for (let at = 0; at < data.length; at += 4) {
    for (let channel = 0; channel < 3; channel++) {
      let value: number | undefined;
      for (const { texels, linear, alpha, isMultiplied } of sources) {
        const own = texels ? LINEAR_OF_BYTE[texels[at + channel]] : linear[channel];
        value = value === undefined ? own : blend(value, own, texels ? texels[at + 3] / 255 : alpha, isMultiplied);
      }
      data[at + channel] = byteOfLinear(value!);
    }
  }
  return { ...size, data };
}

/** The image inside a clear border, which is so many texels wide at the sides, and at the top and bottom. */
export function addClearBorder({ width, height, data }: RgbaImage, across: number, down: number): RgbaImage {
  const size = { width: width + 2 * across, height: height + 2 * down };
  const framed = new Uint8Array(4 * size.width * size.height);
  for (let row = 0; row < height; row++)
    framed.set(data.subarray(4 * width * row, 4 * width * (row + 1)), 4 * (size.width * (row + down) + across));
  return { ...size, data: framed };
}
