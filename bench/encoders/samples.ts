import { readdir, readFile } from 'node:fs/promises';
import { join, parse } from 'node:path';
import type { RgbaImage } from '../../dist/codec/index.js';
import { decodeImage } from '../../dist/image/decode.js';
import { generateImages } from './generate.js';

export interface Sample {
  name: string;
  image: RgbaImage;
  /** The channels that count: 2 for a normal map, 4 where any texel is not opaque. */
  channels: 2 | 3 | 4;
}

function toSample(name: string, image: RgbaImage): Sample {
  if (/normal/i.test(name)) return { name, image, channels: 2 };
  return { name, image, channels: image.data.some((value, at) => at % 4 === 3 && value < 255) ? 4 : 3 };
}

/** The images directly in `folder`, or without one the generated images. */
export async function loadSamples(folder?: string): Promise<Sample[]> {
  if (folder === undefined) return generateImages().map(({ name, image }) => toSample(name, image));
  const files = (await readdir(folder)).filter((file) => /\.(png|jpe?g|webp)$/i.test(file)).sort();
  const samples: Sample[] = [];
  for (const file of files)
    samples.push(toSample(parse(file).name, await decodeImage(await readFile(join(folder, file)))));
  return samples;
}
