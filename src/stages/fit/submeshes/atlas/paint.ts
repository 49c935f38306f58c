/** Paints the maps of an atlas. Each material's factors are baked into its texels. */
import { TextureInfo, type Document, type Material, type Texture } from '@gltf-transform/core';
import type { Transform as TextureTransform } from '@gltf-transform/extensions';
import type { RgbaImage } from '../../../../codec/types.js';
import { decodeImage } from '../../../../image/decode.js';
import { encodePng } from '../../../../image/png.js';
import { resizeImage, type ImageKind } from '../../../../image/resize.js';
import { toLinear, toSrgb } from '../../../../image/srgb.js';
import { groupBy } from '../../../../support/collections.js';
import { ConvertError, messageOf } from '../../../../support/errors.js';
import { normalize } from '../../../../support/matrix.js';
import { placeName } from '../../../../support/text.js';
import { listMaps, SLOTS, type CoreMap } from '../../../unsupported/maps.js';
import type { Layout } from './layout.js';
import type { Cell } from './tile.js';

const tint = (texel: number[], factor: number[]): number[] =>
  [0, 1, 2].map((k) => toSrgb(toLinear(texel[k]) * factor[k]));

interface Painter {
  kind: ImageKind;
  /** The texel of a material that has no such map. */
  blank: number[];
  bake(texel: number[], material: Material): number[];
}

const WHITE = [1, 1, 1, 1];

const PAINTERS: Record<CoreMap, Painter> = {
  BaseColor: {
    kind: 'color',
    blank: WHITE,
    bake(texel, material) {
      const [alpha, cutoff] = [texel[3] * material.getAlpha(), material.getAlphaCutoff()];
      // Masks share the default cutoff of 0.5, so each one's own is moved there.
      const masked = cutoff > 0 ? 0.5 + (alpha - cutoff) / (2 * Math.max(Math.min(cutoff, 1 - cutoff), 0.01)) : 1;
      return [
        ...tint(texel, material.getBaseColorFactor()),
        { OPAQUE: 1, BLEND: alpha, MASK: masked }[material.getAlphaMode()],
      ];
    },
  },
  Normal: {
    kind: 'normal',
    blank: [0.5, 0.5, 1, 1],
    bake([x, y, z], material) {
      const strength = material.getNormalScale();
      return [...normalize([(x - 0.5) * strength, (y - 0.5) * strength, z - 0.5]).map((value) => value / 2 + 0.5), 1];
    },
  },
  MetallicRoughness: {
    kind: 'data',
    blank: WHITE,
    bake: (texel, material) => [
      1,
      texel[1] * material.getRoughnessFactor(),
      texel[2] * material.getMetallicFactor(),
      1,
    ],
  },
  Emissive: {
    kind: 'color',
    blank: WHITE,
    bake: (texel, material) => [...tint(texel, material.getEmissiveFactor()), 1],
  },
  Occlusion: {
    kind: 'data',
    blank: WHITE,
    bake: ([red], material) => [...new Array<number>(3).fill(1 + material.getOcclusionStrength() * (red - 1)), 1],
  },
};

/** The material that draws all the cells. It gets a map only where they have one, or differ. */
export async function paintAtlas(document: Document, name: string, layout: Layout): Promise<Material> {
  const sources = layout.cells.map(({ tile }) => tile.material);
  const [first] = sources;
  const differ = (valueOf: (material: Material) => unknown[]): boolean =>
    sources.some((other) => valueOf(other).join() !== valueOf(first).join());
  const differences: Partial<Record<CoreMap, boolean>> = {
    BaseColor: true,
    MetallicRoughness: differ((material) => [material.getMetallicFactor(), material.getRoughnessFactor()]),
    Emissive: differ((material) => material.getEmissiveFactor()),
  };
  const atlas = document.createMaterial(name).setAlphaMode(first.getAlphaMode());
  for (const slot of SLOTS) {
    if (!differences[slot] && !sources.some((material) => material[`get${slot}Texture`]())) continue;
    const png = await encodePng(
      await paintMap(document, slot, layout),
      slot === 'BaseColor' && first.getAlphaMode() !== 'OPAQUE',
    );
    atlas[`set${slot}Texture`](document.createTexture(`${name} ${slot}`).setMimeType('image/png').setImage(png));
    atlas[`get${slot}TextureInfo`]()!
      .setWrapS(TextureInfo.WrapMode.CLAMP_TO_EDGE)
      .setWrapT(TextureInfo.WrapMode.CLAMP_TO_EDGE);
  }
  if (!atlas.getMetallicRoughnessTexture())
    atlas.setMetallicFactor(first.getMetallicFactor()).setRoughnessFactor(first.getRoughnessFactor());
  return atlas.setEmissiveFactor(atlas.getEmissiveTexture() ? [1, 1, 1] : first.getEmissiveFactor());
}

async function paintMap(
  document: Document,
  slot: CoreMap,
  { size: [width, height], cells }: Layout,
): Promise<RgbaImage> {
  const { blank, bake } = PAINTERS[slot];
  const data = new Uint8ClampedArray(width * height * 4);
  const isPainted = new Uint8Array(width * height);
  for (const [texture, group] of groupBy(cells, ({ tile }) => tile.material[`get${slot}Texture`]())) {
    const image = texture && (await decodeTexture(document, texture));
    for (const cell of group) {
      const sample = image && createSampler(image, slot, cell);
      const plain = bake(blank, cell.tile.material);
      for (let y = 0; y < cell.height; y++) {
        for (let x = 0; x < cell.width; x++) {
          const [texel, at] = [
            sample ? bake(sample(x, y), cell.tile.material) : plain,
            (cell.y + y) * width + cell.x + x,
          ];
          for (let k = 0; k < 4; k++) data[at * 4 + k] = texel[k] * 255;
          isPainted[at] = 1;
        }
      }
    }
  }
  // Gaps take the texel above or to the left, so that small mips do not darken.
  isPainted.forEach((painted, at) => {
    const from = at >= width ? at - width : at - 1;
    if (!painted) data.copyWithin(at * 4, from * 4, from * 4 + 4);
  });
  return { width, height, data: new Uint8Array(data.buffer) };
}

async function decodeTexture(document: Document, texture: Texture): Promise<RgbaImage> {
  try {
    return await decodeImage(texture.getImage() ?? new Uint8Array());
  } catch (cause) {
    const place = placeName(
      'image',
      texture.getName() || texture.getURI(),
      document.getRoot().listTextures().indexOf(texture),
    );
    throw new ConvertError(
      'IMAGE_UNREADABLE',
      `Cannot read ${place}: ${messageOf(cause)}. Save it again as PNG or JPEG.`,
      { cause },
    );
  }
}

/** A function from a texel of the cell to the source's colour there, filtered and wrapped as its sampler would. */
function createSampler(
  source: RgbaImage,
  slot: CoreMap,
  { tile, width, height, gutter }: Cell,
): (x: number, y: number) => number[] {
  const { info } = listMaps(tile.material).find((map) => map.slot === slot)!;
  const steps = [width, height].map((side, axis) => tile.span[axis] / (side - 2 * gutter));
  const [columns, rows] = [source.width, source.height].map((side, axis) =>
    Math.min(side, Math.ceil(1 / steps[axis] - 1e-3)),
  );
  const readsAlpha = slot === 'BaseColor' && tile.material.getAlphaMode() !== 'OPAQUE';
  const isSmaller = columns < source.width || rows < source.height;
  const { data } = isSmaller
    ? resizeImage(readsAlpha ? source : opaque(source), columns, rows, PAINTERS[slot].kind)
    : source;
  const isNearest = !isSmaller && info.getMagFilter() === TextureInfo.MagFilter.NEAREST;
  const transform = info.getExtension<TextureTransform>('KHR_texture_transform');
  const [wrapS, wrapT] = [info.getWrapS(), info.getWrapT()];

  return (x, y) => {
    const uv = [x, y].map((texel, axis) => tile.origin[axis] + (texel + 0.5 - gutter) * steps[axis]);
    const [u, v] = transform ? applyTransform(transform, uv) : uv;
    const [s, t] = [u * columns - 0.5, v * rows - 0.5].map((place) => (isNearest ? Math.round(place) : place));
    const [left, top] = [Math.floor(s), Math.floor(t)];
    const texel = [0, 0, 0, 0];
    for (let corner = 0; corner < 4; corner++) {
      const [column, row] = [left + (corner & 1), top + (corner >> 1)];
      const weight = ((1 - Math.abs(s - column)) * (1 - Math.abs(t - row))) / 255;
      const at = (wrap(row, rows, wrapT) * columns + wrap(column, columns, wrapS)) * 4;
      for (let k = 0; k < 4; k++) texel[k] += weight * data[at + k];
    }
    return texel;
  };
}

function opaque(image: RgbaImage): RgbaImage {
  const data = Uint8Array.from(image.data);
  for (let at = 3; at < data.length; at += 4) data[at] = 255;
  return { ...image, data };
}

function applyTransform(transform: TextureTransform, [u, v]: number[]): number[] {
  const [[x, y], [wide, high], angle] = [transform.getOffset(), transform.getScale(), transform.getRotation()];
  const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
  return [x + cos * u * wide + sin * v * high, y - sin * u * wide + cos * v * high];
}

function wrap(texel: number, size: number, mode: number): number {
  if (mode === TextureInfo.WrapMode.CLAMP_TO_EDGE) return Math.min(Math.max(texel, 0), size - 1);
  const period = mode === TextureInfo.WrapMode.MIRRORED_REPEAT ? 2 * size : size;
  const place = ((texel % period) + period) % period;
  return place < size ? place : period - 1 - place;
}
