/** Paints the room's finishes, each a tile of one square metre, and its two pictures. */
import sharp from 'sharp';
import { mix, noise, ramp, wave } from '../patterns.js';
import type { Finish } from './blocks.js';

type Painter = (u: number, v: number) => number[];

/** Noise that also wraps around in `v`. */
const tiled = (u: number, v: number, cells: number): number => noise(u, Math.abs(v - 0.5), cells);

export const FINISHES: Record<Finish, Painter> = {
  planks(u, v) {
    const plank = Math.floor(u * 6);
    const along = (v + plank * 0.37) % 1;
    const grain = 0.5 * noise(u, Math.abs(along - 0.5) / 12, 120) + 0.5 * noise(plank / 6, 0, 6);
    const gap = ramp(0, 0.03, Math.min((u * 6) % 1, 1 - ((u * 6) % 1))) * ramp(0, 0.005, Math.min(along, 1 - along));
    return mix([58, 38, 24], mix([142, 98, 58], [196, 150, 100], grain), gap);
  },
  plaster: (u, v) => mix([150, 168, 158], [162, 178, 166], 0.6 * tiled(u, v, 48) + 0.4 * tiled(u, v, 128)),
  ceiling: (u, v) => mix([222, 216, 204], [230, 225, 214], tiled(u, v, 64)),
  wood: (u, v) => mix([78, 48, 28], [122, 80, 46], noise(v, Math.abs(u - 0.5) / 14, 90)),
  cloth: (u, v) => mix([128, 34, 32], [196, 140, 84], ramp(1.2, 1.3, Math.abs(wave(u * 4) + wave(v * 4)))),
};

/** Hills at sunset. */
export const landscape: Painter = (u, v) => {
  const sun = 1 - ramp(0.075, 0.085, Math.hypot((u - 0.68) * 1.78, v - 0.42));
  const sky = mix(mix([52, 70, 140], [255, 170, 96], ramp(0, 0.6, v)), [255, 244, 200], sun);
  return [0, 1, 2].reduce((behind, ridge) => {
    const crest = 0.42 + 0.15 * ridge + 0.16 * noise(u, ridge, 5) + 0.03 * noise(u, ridge, 23);
    return mix(behind, mix([150, 92, 116], [30, 32, 62], ridge / 2), ramp(crest, crest + 0.005, v));
  }, sky);
};

/** Ten past ten. */
export const dial: Painter = (u, v) => {
  const [x, y] = [u - 0.5, 0.5 - v];
  const radius = Math.hypot(x, y);
  const hand = (hours: number, reach: number): boolean => {
    const [sin, cos] = [Math.sin((hours * Math.PI) / 6), Math.cos((hours * Math.PI) / 6)];
    return Math.abs(x * cos - y * sin) < 0.014 && x * sin + y * cos > -0.04 && radius < reach;
  };
  const isMark = radius > 0.36 && radius < 0.43 && wave((6 * Math.atan2(y, x)) / Math.PI) > 0.92;
  if (radius > 0.47) return [190, 150, 80];
  return isMark || hand(10.17, 0.22) || hand(2, 0.33) ? [30, 26, 22] : [238, 230, 208];
};

export function paint(painter: Painter, width: number, height: number = width): Promise<Uint8Array> {
  const pixels = new Uint8ClampedArray(width * height * 3);
  for (let at = 0; at < width * height; at++)
    pixels.set(painter(((at % width) + 0.5) / width, (Math.floor(at / width) + 0.5) / height), at * 3);
  return sharp(pixels, { raw: { width, height, channels: 3 } })
    .png()
    .toBuffer();
}
