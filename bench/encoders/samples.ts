import { readdir, readFile } from 'node:fs/promises';
import { join, parse } from 'node:path';
import type { RgbaImage } from '../../dist/codec/index.js';
import { decodeImage } from '../../dist/image/decode.js';
import { generateImages } from './generate.js';
import { loadHeldOut } from './held-out.js';

export interface Sample {
  name: string;
  image: RgbaImage;
  /** The channels that count: 2 for a normal map, 4 where any texel is not opaque. */
  channels: 2 | 3 | 4;
}

function toSample({ name, image }: { name: string; image: RgbaImage }): Sample {
  if (/normal/i.test(name)) return { name, image, channels: 2 };
  return { name, image, channels: image.data.some((value, at) => at % 4 === 3 && value < 255) ? 4 : 3 };
}

async function loadFolder(folder: string): Promise<{ name: string; image: RgbaImage }[]> {
  const files = (await readdir(folder)).filter((file) => /\.(png|jpe?g|webp)$/i.test(file)).sort();
  const images = [];
  for (const file of files) {
    images.push({ name: parse(file).name, image: await decodeImage(await readFile(join(folder, file))) });
  }
  return images;
}

/** The images directly in `folder`. Without one, the held-out set if there is a corpus, or else generated images. */
export async function loadSamples(folder?: string): Promise<{ title: string; samples: Sample[] }> {
  const corpus = process.env.WMR_CORPUS;
  if (folder !== undefined)
    return { title: `The images in ${folder}.`, samples: (await loadFolder(folder)).map(toSample) };
  if (corpus) {
    return {
      title: 'The held-out set: no constant was fitted on it.',
      samples: (await loadHeldOut(corpus)).map(toSample),
    };
  }
  return {
    title: 'Generated images, most of which the constants were fitted on. Set WMR_CORPUS for the held-out set.',
    samples: generateImages().map(toSample),
  };
}
