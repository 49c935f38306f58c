import type { RgbaImage } from '../codec/types.js';
import { release, totalLength } from '../support/bytes.js';
import { getOrCreate, sum } from '../support/collections.js';
import { forEachLimited } from '../support/concurrency.js';
import { isLazy } from '../support/lazy-bytes.js';
import { assemble, listImages, listLayers, type Layer, type Recipe } from './recipe.js';
import { decoderBytes, resampleSource, type ChainRequest } from './resample-source.js';
import { largestSize, mipSizes, type Size } from './size.js';
import type { SourceImage } from './source.js';

export interface MipRequest {
  recipe: Recipe;
  size: Size;
}

/** One source, filtered one way to one size. It is kept only until the last request that needs it has taken it. */
interface Chain extends ChainRequest {
  takers: number;
  mips?: RgbaImage[];
}

/** Roughly the raw pixels, and the files read for them, in flight at a time. One request always runs, however large. */
const BYTES_IN_FLIGHT = 160e6;

/**
 * Makes the mip chain of each request and hands it to `consume`, `concurrency` requests at a time, so that decoding one
 * overlaps with encoding another. Each SourceImage object is decoded once, however many requests use it. The
 * pixels are freed once `consume` has ended.
 */
export async function makeMipChains<Request extends MipRequest>(
  requests: Request[],
  concurrency: number,
  consume: (request: Request, mipAt: (mip: number) => RgbaImage) => Promise<void>,
): Promise<void> {
  const chains = new Map<SourceImage, Map<string, Chain>>();
  const chainOf = ({ image, filter }: Layer, size: Size): Chain => {
    const ofImage = getOrCreate(chains, image, () => new Map<string, Chain>());
    return getOrCreate(ofImage, JSON.stringify([filter, size]), () => ({ filter, sizes: mipSizes(size), takers: 0 }));
  };
  for (const { recipe, size } of requests) for (const layer of listLayers(recipe)) chainOf(layer, size).takers++;

  const largestUseOf = (image: SourceImage): Size =>
    largestSize([...chains.get(image)!.values()].map(({ sizes }) => sizes[0]));
  const releasable = sum(requests, workingBytes) > BYTES_IN_FLIGHT;
  const filtering = new Map<SourceImage, Promise<void>>();
  const filterSource = async (image: SourceImage): Promise<void> => {
    const wanted = [...chains.get(image)!.values()];
    (await resampleSource(image, wanted, releasable)).forEach((mips, index) => (wanted[index].mips = mips));
  };
  const take = async (layer: Layer, size: Size): Promise<[Layer, RgbaImage[]]> => {
    await getOrCreate(filtering, layer.image, () => filterSource(layer.image));
    return [layer, chainOf(layer, size).mips!];
  };
  const serve = async (request: Request): Promise<void> => {
    const { recipe, size } = request;
    const layers = new Map(await Promise.all(listLayers(recipe).map((layer) => take(layer, size))));
    const made: Uint8Array[] = [];
    await consume(request, (mip) => {
      const image = assemble(recipe, mipSizes(size)[mip], (layer) => layers.get(layer)![mip].data);
      if (![...layers.values()].some((mips) => mips[mip].data === image.data)) made.push(image.data);
      return image;
    });
    for (const layer of layers.keys()) {
      const chain = chainOf(layer, size);
      if (--chain.takers === 0) made.push(...chain.mips!.splice(0).map(({ data }) => data));
    }
    if (releasable) made.forEach(release);
  };

  // Results pile up, so the sources that need the most working memory go first.
  const needOf = ({ recipe }: Request): number =>
    Math.max(
      0,
      ...listImages(recipe)
        .map(largestUseOf)
        .map(({ width, height }) => width * height),
    );
  // A few images fit at once whatever their decoders take, and are quicker side by side.
  const bytesOf = (request: Request): number =>
    workingBytes(request) + (releasable ? sum(listImages(request.recipe), decoderBytes) : 0);
  await forEachLimited(
    requests.toSorted((a, b) => needOf(b) - needOf(a)),
    (request) => Math.max(1 / concurrency, bytesOf(request) / BYTES_IN_FLIGHT),
    serve,
  );
}

function workingBytes({ recipe, size }: MipRequest): number {
  const images = listImages(recipe);
  const sourceTexels = sum(images, ({ width, height }) => width * height);
  const fileBytes = totalLength(images.map(({ bytes }) => bytes).filter(isLazy));
  return fileBytes + 4 * (sourceTexels + (images.length + 1) * size.width * size.height * (4 / 3));
}
