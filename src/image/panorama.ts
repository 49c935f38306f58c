/** Reads a panorama twice: small and linear, for its light; and as a picture, to be looked at. */
import type { RgbaImage } from '../codec/types.js';
import { groupBy } from '../support/collections.js';
import { ConvertError } from '../support/errors.js';
import { formatCount } from '../support/text.js';
import { inspectImage } from './decode.js';
import { isRadiance, readRadianceHeader, readRadianceRows } from './formats/radiance.js';
import { resampleSource } from './resample-source.js';
import type { Size } from './size.js';
import { openImage } from './source.js';
import { byteOfLinear, LINEAR_OF_BYTE, luminanceOf } from './srgb.js';

/** Linear RGB. */
export interface HdrImage extends Size {
  data: Float32Array;
}

export interface Panorama {
  light: HdrImage;
  /** Twice as wide as high. */
  picture: RgbaImage;
  /** The file's own. */
  size: Size;
}

const LIGHT_SIZE = { width: 256, height: 128 };
const MOST_PIXELS = 16_384 * 8192;
/** The picture of a high dynamic range shows this quantile of its luminance at that value, and rolls off from `knee`. */
const SHOWN = { quantile: 0.75, value: 0.45, knee: 0.7 };

/** Throws a ConvertError that gives the cause alone. `mostHeight` is that of the picture. */
export async function decodePanorama(bytes: Uint8Array, mostHeight: number): Promise<Panorama> {
  const header = isRadiance(bytes) ? readRadianceHeader(bytes) : undefined;
  const { width, height } = header ?? inspectImage(bytes);
  if (width * height > MOST_PIXELS) {
    const message = `it has ${formatCount(width)} × ${formatCount(height)} pixels, over the limit of 16,384 × 8,192`;
    throw new ConvertError('IMAGE_TOO_LARGE', message);
  }
  const side = 4 * Math.max(Math.floor(Math.min(width / 2, mostHeight) / 4), 1);
  const shown = { width: 2 * side, height: side };
  const size = { width, height };

  if (!header) {
    const request = { sizes: [shown, LIGHT_SIZE], filter: { kind: 'color', alpha: false } as const };
    const [[picture, small]] = await resampleSource(openImage(bytes, 'it'), [request], false);
    const data = Float32Array.from(
      small.data.filter((_, at) => at % 4 < 3),
      (byte) => LINEAR_OF_BYTE[byte],
    );
    return { size, picture, light: { ...LIGHT_SIZE, data } };
  }
  const light = new BoxFilter(size, LIGHT_SIZE);
  const picture = new BoxFilter(size, shown);
  readRadianceRows(bytes, header, (row, y) => [light, picture].forEach((each) => each.addRow(row, y)));
  return { size, light: light.image, picture: expose(picture.image, light.image) };
}

/** Each pixel of the result is the mean over its area, so that a small sun keeps its power. */
class BoxFilter {
  readonly image: HdrImage;
  readonly #row: Float32Array;
  readonly #columns: Overlap[];
  readonly #rows: Map<number, Overlap[]>;

  constructor(from: Size, to: Size) {
    this.image = { ...to, data: new Float32Array(3 * to.width * to.height) };
    this.#row = new Float32Array(3 * to.width);
    this.#columns = listOverlaps(from.width, to.width);
    this.#rows = groupBy(listOverlaps(from.height, to.height), (overlap) => overlap.from);
  }

  addRow(row: Float32Array, y: number): void {
    const own = this.#row.fill(0);
    for (const { from, to, share } of this.#columns)
      for (let channel = 0; channel < 3; channel++) own[3 * to + channel] += share * row[3 * from + channel];
    const { data } = this.image;
    for (const { to, share } of this.#rows.get(y) ?? [])
      for (let at = 0; at < own.length; at++) data[to * own.length + at] += share * own[at];
  }
}

/** `share` is that of pixel `to` of the result which pixel `from` of the source covers. */
type Overlap = Record<'from' | 'to' | 'share', number>;

function listOverlaps(fromCount: number, toCount: number): Overlap[] {
  const overlaps: Overlap[] = [];
  const step = toCount / fromCount;
  for (let from = 0; from < fromCount; from++) {
    for (let to = Math.floor(from * step); to < Math.min((from + 1) * step, toCount); to++)
      overlaps.push({ from, to, share: Math.min((from + 1) * step, to + 1) - Math.max(from * step, to) });
  }
  return overlaps;
}

function expose({ width, height, data }: HdrImage, small: HdrImage): RgbaImage {
  const { quantile, value, knee } = SHOWN;
  const luminances = Float32Array.from({ length: small.width * small.height }, (_, at) =>
    luminanceOf(small.data.subarray(3 * at, 3 * at + 3)),
  ).sort();
  const gain = value / (luminances[Math.floor(quantile * luminances.length)] || luminances.at(-1) || 1);
  const bytes = new Uint8Array(4 * width * height).fill(255);
  for (let at = 0; at < data.length; at++) {
    const over = gain * data[at] - knee;
    bytes[at + Math.floor(at / 3)] = byteOfLinear(
      over > 0 ? knee + ((1 - knee) * over) / (over + 1 - knee) : over + knee,
    );
  }
  return { width, height, data: bytes };
}
