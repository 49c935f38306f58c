import { readFile, stat } from 'node:fs/promises';
import { join, parse } from 'node:path';
import { encodeMips, writeDds, type AlphaUse, type BlockFormat, type Quality } from '../codec/index.js';
import { estimateEncodeSeconds, warmEncoders } from '../image/encoder-threads.js';
import { measurePsnr } from '../image/fidelity.js';
import { defaultFilter, resampleChain, type ImageKind } from '../image/resize.js';
import { blockAlignedSize, mipSizes } from '../image/size.js';
import { decodeSource, isOpaque, makeOpaque, openImage } from '../image/source.js';
import { writeFileAtomically } from '../io/write/atomic.js';
import { assertNotAnInput, CONVERTED_SUFFIX } from '../io/write/output-path.js';
import { assertPaths } from '../support/arguments.js';
import { codeOf, ConvertError, messageOf } from '../support/errors.js';
import { withPool, type PoolOptions } from '../support/pool.js';
import { parseOptions } from './option-values.js';
import { IMAGE_OPTIONS } from './options.js';
import { secondsSince } from './stopwatch.js';

export interface ConvertImageOptions extends PoolOptions {
  /** Default: `name.dds` beside the image. */
  output?: string;
  /** Default `bc5` for a normal map, else `bc7`. */
  format?: BlockFormat;
  /** Default `data` for `bc4` and `bc5`, else `color`. */
  kind?: ImageKind;
  /** Default true. */
  mips?: boolean;
  quality?: Quality;
  /** By default the image keeps its size. */
  maxTextureSize?: number;
}

export interface ImageReport {
  input: string;
  output: string;
  format: BlockFormat;
  srgb: boolean;
  kind: ImageKind;
  width: number;
  height: number;
  mips: number;
  bytes: number;
  /** Of the top mip against what was encoded, in dB, over the channels that the format keeps. */
  psnr: number;
  /** Wall time of block encoding alone, all mips. */
  encodeSeconds: number;
}

/**
 * Compresses one image to a DDS file.
 *
 * ```ts
 * const { psnr } = await convertImage('bricks_normal.png', { kind: 'normal' });
 * ```
 */
export async function convertImage(input: string, options: ConvertImageOptions = {}): Promise<ImageReport> {
  assertPaths({ input }, { output: options.output });
  const given = parseOptions<ConvertImageOptions>(IMAGE_OPTIONS, options);
  const { format = given.kind === 'normal' ? 'bc5' : 'bc7', quality, maxTextureSize = Infinity } = given;
  const hasColor = format !== 'bc4' && format !== 'bc5';
  const { kind = hasColor ? 'color' : 'data' } = given;
  const output = options.output ?? defaultDdsPath(input);
  assertNotAnInput(output, [input]);
  const source = openImage(await readImageFile(input), `${input}: the file`);

  return withPool(options, async (available) => {
    const work = estimateEncodeSeconds(source.width * source.height, quality);
    const pool = options.threads ? available : available.forWork(work);
    const [pixels] = await Promise.all([decodeSource(source), warmEncoders(pool, { format, quality })]);
    const { width, height } = blockAlignedSize(pixels, maxTextureSize);
    const sizes = options.mips === false ? [{ width, height }] : mipSizes({ width, height });
    const mips = resampleChain(pixels, sizes, defaultFilter(kind));
    if (kind === 'normal') mips.forEach(makeOpaque);
    const alpha: AlphaUse = kind === 'color' ? 'coverage' : isOpaque(mips[0]) ? 'ignored' : 'data';

    const start = performance.now();
    const blocks = await encodeMips(mips, { format, quality, alpha }, pool);
    const encodeSeconds = secondsSince(start);

    const srgb = hasColor && kind === 'color';
    const dds = writeDds({ format, srgb, width, height, mips: blocks });
    options.signal?.throwIfAborted();
    await writeFileAtomically(output, [dds]);
    const psnr = measurePsnr(mips[0], blocks[0], { format, alpha });
    return {
      input,
      output,
      format,
      srgb,
      kind,
      width,
      height,
      mips: mips.length,
      bytes: dds.length,
      psnr,
      encodeSeconds,
    };
  });
}

function defaultDdsPath(input: string): string {
  const { dir, name, ext } = parse(input);
  return join(dir, `${name}${ext.toLowerCase() === '.dds' ? CONVERTED_SUFFIX : ''}.dds`);
}

async function readImageFile(path: string): Promise<Uint8Array> {
  try {
    if (!(await stat(path)).isFile()) throw new Error('it is not a file');
    return await readFile(path);
  } catch (error) {
    if (codeOf(error) === 'ENOENT') throw new ConvertError('FILE_NOT_FOUND', `${path}: no such file. Check the path.`);
    throw new ConvertError('FILE_UNREADABLE', `${path}: cannot be read: ${messageOf(error)}. Name an image file.`);
  }
}
