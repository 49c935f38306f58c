/** Benchmark images that need no download. Each stands for a kind of texture that stresses other modes. */
import type { RgbaImage } from '../../dist/codec/index.js';
import { cellAt, clouds, grain, hash, mix, ramp } from './noise.js';

const SIDE = 512;
const RGB = [0, 1, 2];

type Painter = (x: number, y: number) => number[];

function objectColor(id: number, channel: number): number {
  return 40 + 110 * hash(id, 9, 4) + 80 * hash(id, channel, 4);
}

/** Shaded objects with soft edges, fine detail that is mostly brightness, and a little sensor noise. */
function photograph(x: number, y: number): number[] {
  const cell = cellAt(x + 40 * clouds(x, y, 64, 0.55, 1), y + 40 * clouds(x, y, 64, 0.55, 11), 56, 3);
  const light = 1 + 0.5 * clouds(x, y, 128, 0.5, 20) + hash(cell.id, 0, 5) ** 2 * clouds(x, y, 12, 0.75, 30);
  return RGB.map((channel) => {
    const color = mix(
      objectColor(cell.neighbour, channel),
      objectColor(cell.id, channel),
      ramp(cell.border, -1.5, 1.5),
    );
    return color * light + 12 * clouds(x, y, 32, 0.55, 40 + 10 * channel) + 0.7 * grain(x, y, channel);
  });
}

function sky(x: number, y: number): number[] {
  const cover = ramp(clouds(x, 2 * y, 192, 0.55, 2), -0.1, 0.4);
  const shade = 30 * clouds(x, y, 48, 0.5, 50);
  return RGB.map((channel) => mix(mix([40, 90, 190][channel], [235, 190, 160][channel], y / SIDE), 225 + shade, cover));
}

/** Stone with strong grain in each channel, as photogrammetry gives. */
function scan(x: number, y: number): number[] {
  const light = 1 + 0.9 * clouds(x, y, 48, 0.8, 60) + 0.05 * grain(x, y, 9);
  const moss = ramp(clouds(x, y, 64, 0.7, 70), 0, 0.2);
  return RGB.map(
    (channel) => mix([150, 135, 120][channel], [80, 110, 50][channel], moss) * light + 4 * grain(x, y, channel),
  );
}

/** Flat saturated shapes with thin outlines, as in logos and interfaces. */
function graphic(x: number, y: number): number[] {
  const cell = cellAt(x, y, 40, 6);
  return RGB.map((channel) => mix(20, 255 * hash(cell.id, channel, 7), ramp(cell.border, 0.3, 1.3)));
}

function foliage(x: number, y: number): number[] {
  const light = 1 + 0.8 * clouds(x, y, 16, 0.65, 80);
  const color = RGB.map((channel) => [70, 130, 45][channel] * light + 25 * clouds(x, y, 32, 0.5, 90 + 10 * channel));
  return [...color, 255 * ramp(clouds(x, y, 24, 0.5, 8), -0.04, 0.04)];
}

/** Worn metal plates with grooves between them. */
function plateHeight(x: number, y: number): number {
  return 2 * ramp(cellAt(x, y, 96, 12).border, 0, 4) + 1.5 * clouds(x, y, 24, 0.45, 120);
}

function rockHeight(x: number, y: number): number {
  return 40 * clouds(x, y, 64, 0.55, 130);
}

function normalOf(heightAt: (x: number, y: number) => number, x: number, y: number): number[] {
  const here = heightAt(x, y);
  const normal = [here - heightAt(x + 1, y), heightAt(x, y + 1) - here, 1];
  return normal.map((value) => 127.5 + (127.5 * value) / Math.hypot(...normal));
}

function roughnessAndMetallic(x: number, y: number): number[] {
  const bare = ramp(clouds(x, y, 64, 0.65, 140), 0, 0.05);
  return [mix(190, 90, bare) + 60 * clouds(x, y, 16, 0.7, 150), 255 * bare];
}

function occlusion(x: number, y: number): number {
  return mix(120, 245, ramp(cellAt(x, y, 96, 12).border, -2, 10)) + 20 * clouds(x, y, 64, 0.5, 160);
}

const PAINTERS: Record<string, Painter> = {
  photograph,
  sky,
  scan,
  graphic,
  foliage,
  'plates-orm': (x, y) => [occlusion(x, y), ...roughnessAndMetallic(x, y)],
  'plates-nrm': (x, y) => [...normalOf(plateHeight, x, y).slice(0, 2), ...roughnessAndMetallic(x, y)],
  'rock-nrm': (x, y) => [...normalOf(rockHeight, x, y).slice(0, 2), 200 + 70 * clouds(x, y, 32, 0.7, 170), 0],
  'plates-normal': (x, y) => normalOf(plateHeight, x, y),
  'rock-normal': (x, y) => normalOf(rockHeight, x, y),
};

function paint(painter: Painter): RgbaImage {
  const data = new Uint8ClampedArray(SIDE * SIDE * 4).fill(255);
  for (let texel = 0; texel < SIDE * SIDE; texel++)
    data.set(painter(texel % SIDE, Math.floor(texel / SIDE)), texel * 4);
  return { width: SIDE, height: SIDE, data: new Uint8Array(data.buffer) };
}

export function generateImages(): { name: string; image: RgbaImage }[] {
  return Object.entries(PAINTERS).map(([name, painter]) => ({ name, image: paint(painter) }));
}
