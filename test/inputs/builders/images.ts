import sharp from 'sharp';
import { pack } from './files';

/** `colorAt(x, y)` gives RGB or RGBA. */
export function paint(width, height, colorAt) {
  const texels = Array.from({ length: width * height }, (_, at) => [
    ...colorAt(at % width, Math.floor(at / width)),
    255,
  ]);
  return { width, height, data: Uint8Array.from(texels.flatMap((texel) => texel.slice(0, 4))) };
}

export const QUADRANT_COLORS = [[255, 0, 0], [0, 255, 0], [0, 0, 255], [255, 255, 255]]; // prettier-ignore

/** Red, green, blue and white in reading order, so that any flip or swap of channels shows. */
export function quadrants(width = 8, height = 8) {
  return paint(width, height, (x, y) => QUADRANT_COLORS[Number(x >= width / 2) + 2 * Number(y >= height / 2)]);
}

export const toSharp = ({ width, height, data }) => sharp(data, { raw: { width, height, channels: 4 } });
export const png = (image = quadrants()) => toSharp(image).png().toBuffer();
export const solidPng = (...color) => png(paint(4, 4, () => color));

function rowsOf({ width, height, data }, topDown) {
  const rows = Array.from({ length: height }, (_, y) =>
    Array.from({ length: width }, (_, x) => [...data.subarray((y * width + x) * 4, (y * width + x + 1) * 4)]),
  );
  return topDown ? rows : rows.reverse();
}

function paletteOf(rows) {
  const keys = [...new Set(rows.flat().map(String))];
  return { colors: keys.map((key) => key.split(',').map(Number)), indexOf: (texel) => keys.indexOf(String(texel)) };
}

function runsOf(items) {
  const runs = [];
  for (const item of items) {
    if (String(runs.at(-1)?.item) === String(item) && runs.at(-1).count < 128) runs.at(-1).count++;
    else runs.push({ item, count: 1 });
  }
  return runs;
}

const bgr = ([red, green, blue, alpha], bits) =>
  bits === 16
    ? [...pack('H', ((red >> 3) << 10) | ((green >> 3) << 5) | (blue >> 3))]
    : [blue, green, red, alpha].slice(0, bits / 8);

/** With 8 bits it has a palette, or is grey. */
export function tga(image, { bits = 24, runs = false, topDown = false, grey = false } = {}) {
  const rows = rowsOf(image, topDown);
  const palette = bits === 8 && !grey ? paletteOf(rows) : undefined;
  const encode = (texel) => (grey ? [texel[0]] : palette ? [palette.indexOf(texel)] : bgr(texel, bits));
  const packets = (row) => runsOf(row).flatMap(({ item, count }) => [count > 1 ? 127 + count : 0, ...encode(item)]);
  const type = (grey ? 3 : palette ? 1 : 2) + (runs ? 8 : 0);
  const descriptor = (topDown ? 32 : 0) + (bits === 32 ? 8 : 0);
  return Buffer.from([
    ...pack('3B2HB', 0, palette ? 1 : 0, type, 0, palette?.colors.length, palette && 24),
    ...pack('4H2B', 0, 0, image.width, image.height, bits, descriptor),
    ...(palette?.colors.flatMap((color) => bgr(color, 24)) ?? []),
    ...rows.flatMap((row) => (runs ? packets(row) : row.flatMap(encode))),
  ]);
}

/** With 8 bits or fewer it has a palette; with `masks` it has 32 bits and alpha. */
export function bmp(image, { bits = 24, runs = false, topDown = false, masks = false } = {}) {
  const rows = rowsOf(image, topDown);
  const palette = bits <= 8 ? paletteOf(rows) : undefined;
  const encodeRow = (row) => {
    const indices = palette && row.map(palette.indexOf);
    if (runs) return [...runsOf(indices).flatMap(({ item, count }) => [count, bits === 4 ? item * 17 : item]), 0, 0];
    const bytes = Array(Math.ceil((row.length * bits) / 32) * 4).fill(0);
    if (indices) indices.forEach((index, x) => (bytes[(x * bits) >> 3] |= index << (8 - bits - ((x * bits) & 7))));
    else row.flatMap((texel) => bgr(texel, bits)).forEach((byte, at) => (bytes[at] = byte));
    return bytes;
  };
  const table = masks
    ? [...pack('4I', 0xff0000, 0xff00, 0xff, 0xff000000)]
    : (palette?.colors.flatMap((color) => [...bgr(color, 24), 0]) ?? []);
  const pixels = [...rows.flatMap(encodeRow), ...(runs ? [0, 1] : [])];
  const compression = masks ? 3 : runs ? (bits === 8 ? 1 : 2) : 0;
  const offset = 54 + table.length;
  return Buffer.from([
    ...Buffer.from('BM'),
    ...pack('4I', offset + pixels.length, 0, offset, masks ? 56 : 40),
    ...pack('2I2H', image.width, topDown ? -image.height : image.height, 1, bits),
    ...pack('6I', compression, pixels.length, 0, 0, palette?.colors.length),
    ...table,
    ...pixels,
  ]);
}

/** Uncompressed, 32 bits a texel. */
export function plainDds({ width, height, data }) {
  const format = pack('8I', 32, 0x41, 0, 32, 0xff, 0xff00, 0xff0000, 0xff000000);
  return Buffer.concat([
    Buffer.from('DDS '),
    pack('18I', 124, 0x100f, height, width, width * 4),
    format,
    pack('5I', 0x1000),
    data,
  ]);
}

export async function blockDds(image, format) {
  const { encodeBlocks, writeDds } = await import('../../../dist/codec/index.js');
  const { width, height } = image;
  return Buffer.from(writeDds({ format, srgb: false, width, height, mips: [encodeBlocks(image, { format })] }));
}

export async function ktx2(image, options) {
  const { NodeBasisEncoder } = await import('ktx2-encoder');
  // The encoder reports its progress through the console.log that it finds as it starts.
  const { log } = console;
  console.log = () => {};
  const settings = { ...options, generateMipmap: false, imageDecoder: async () => image };
  return Buffer.from(
    await new NodeBasisEncoder().encode(new Uint8Array(1), settings).finally(() => (console.log = log)),
  );
}

/** A grey square of 32-bit floats. */
export function floatTiff(side, value) {
  const tags = {
    256: side,
    257: side,
    258: 32,
    259: 1,
    262: 1,
    273: 8,
    277: 1,
    278: side,
    279: 4 * side * side,
    339: 3,
  };
  const entries = Object.entries(tags).map(([tag, own]) => pack('2H2I', Number(tag), 4, 1, own));
  const texels = Buffer.from(new Float32Array(side * side).fill(value).buffer);
  return Buffer.concat([
    Buffer.from('II*\0'),
    pack('I', 8 + texels.length),
    texels,
    pack('H', entries.length),
    ...entries,
    pack('I', 0),
  ]);
}
