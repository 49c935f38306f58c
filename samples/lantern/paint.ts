/** Paints the lantern's maps: hammered brass, chipped enamel with an inlay, and glowing ribbed glass. */
import sharp from 'sharp';
import { mix, noise, ramp, wave } from '../patterns.js';
import { BANDS, type Finish } from './shape.js';

const SIZE = 1024;

interface Texel {
  color: number[];
  roughness: number;
  metallic: number;
  /** In texels. */
  height: number;
  occlusion: number;
  glow?: number[];
}

function brass(u: number, v: number): Texel {
  const tarnish = ramp(0.45, 0.9, 0.6 * noise(u, v, 14) + 0.4 * noise(u, v, 60));
  const color = mix([236, 192, 112], [150, 116, 66], tarnish);
  return { color, roughness: 0.28 + 0.3 * tarnish, metallic: 1, height: 0.9 * noise(u, v, 90), occlusion: 1 };
}

/** `t` runs from the top of the band to its bottom. */
const FINISHES: Record<Finish, (u: number, v: number, t: number) => Texel> = {
  brass,
  vents(u, v, t) {
    const hole = 1 - ramp(0.24, 0.3, Math.hypot(((u * 12) % 1) - 0.5, (t - 0.5) * 1.1));
    const metal = brass(u, v);
    const color = mix(metal.color, [20, 12, 6], hole);
    return {
      ...metal,
      color,
      metallic: 1 - hole,
      height: -3 * hole,
      occlusion: 1 - 0.8 * hole,
      glow: mix([0, 0, 0], [190, 84, 16], hole),
    };
  },
  enamel(u, v, t) {
    const line = Math.min(
      Math.abs(t - 0.55 - 0.14 * wave(u * 9)),
      Math.abs(t - 0.55 + 0.14 * wave(u * 9)),
      Math.abs(t - 0.85),
    );
    const inlay = 1 - ramp(0.012, 0.026, line);
    const chip = ramp(0.8, 0.83, 0.55 * noise(u, v, 26) + 0.45 * noise(u, v, 120));
    const [metal, bare] = [brass(u, v), Math.max(inlay, chip)];
    const color = mix(mix([14, 92, 104], [28, 124, 128], noise(u, v, 8)), metal.color, bare);
    return {
      color,
      roughness: 0.2 + 0.2 * bare,
      metallic: bare,
      height: 1.6 * inlay - 0.8 * chip,
      occlusion: 1 - 0.25 * chip,
    };
  },
  glass(u, v, t) {
    const rib = Math.min(Math.abs(wave(u * 9 + t * 1.5)), Math.abs(wave(u * 9 - t * 1.5)));
    const flame = Math.exp(-(((t - 0.56) / 0.3) ** 2)) * (0.72 + 0.28 * ramp(0, 0.5, rib));
    const glow = mix(mix([70, 18, 0], [255, 140, 30], Math.min(flame * 1.5, 1)), [255, 226, 150], ramp(0.65, 1, flame));
    return { color: [120, 76, 30], roughness: 0.12, metallic: 0, height: 2.2 * ramp(0, 0.6, rib), occlusion: 1, glow };
  },
};

function paintTexel(u: number, v: number): Texel {
  const band = BANDS.find(({ rows }) => v >= rows[0] && v < rows[1]);
  if (!band) return brass(u, v);
  const [top, bottom] = band.rows;
  const texel = FINISHES[band.finish](u, v, (v - top) / (bottom - top));
  // Light does not reach into the seams between bands.
  texel.occlusion *= 0.55 + 0.45 * ramp(0, 0.014, Math.min(v - top, bottom - v));
  return texel;
}

export type MapName = 'color' | 'normal' | 'metallicRoughness' | 'occlusion' | 'emissive';

export async function paintMaps(): Promise<Record<MapName, Uint8Array>> {
  const texels = Array.from({ length: SIZE * SIZE }, (_, at) =>
    paintTexel((at % SIZE) / SIZE, Math.floor(at / SIZE) / SIZE),
  );
  const heightAt = (at: number): number => texels.at(at % texels.length)!.height;
  const normalAt = (at: number): number[] => {
    // glTF's green points up the image.
    const normal = [(heightAt(at - 1) - heightAt(at + 1)) / 2, (heightAt(at + SIZE) - heightAt(at - SIZE)) / 2, 1];
    return normal.map((value) => 127.5 + (127.5 * value) / Math.hypot(...normal));
  };
  const png = (rgbOf: (texel: Texel, at: number) => number[]): Promise<Uint8Array> => {
    const pixels = new Uint8ClampedArray(texels.length * 3);
    texels.forEach((texel, at) => pixels.set(rgbOf(texel, at), at * 3));
    return sharp(pixels, { raw: { width: SIZE, height: SIZE, channels: 3 } })
      .png()
      .toBuffer();
  };
  return {
    color: await png(({ color }) => color),
    normal: await png((_, at) => normalAt(at)),
    metallicRoughness: await png(({ roughness, metallic }) => [0, 255 * roughness, 255 * metallic]),
    occlusion: await png(({ occlusion }) => [255 * occlusion, 255 * occlusion, 255 * occlusion]),
    emissive: await png(({ glow }) => glow ?? [0, 0, 0]),
  };
}
