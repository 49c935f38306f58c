/** Where maps lie on the UVs, and how two that lie differently come to share one image. */
import { TextureInfo, type Document } from '@gltf-transform/core';
import { KHRTextureTransform } from '@gltf-transform/extensions';
import type { RgbaImage } from '../../codec/types.js';
import type { Size } from '../../image/size.js';
import { WRAP } from '../../mesh/tracer/material.js';
import { withSampler } from '../../mesh/tracer/sampler.js';
import { TEXTURE_TRANSFORM, uvMatrixOf, type UvMapping } from '../../scene/materials/uv-mapping.js';
import { IDENTITY, invert, multiply, type mat4 } from '../../support/matrix.js';
import type { Placement } from './legacy-material.js';

type Placed = Partial<Placement>;

/** The UV square as it is. */
export const UNIT_SQUARE: Placed = {};

/** glTF's V runs downwards, so its origin is the point (0, 1) of the source. */
function toUvMapping({ offset: [u, v] = [0, 0], scale = [1, 1], rotation = 0 }: Placed): UvMapping {
  return {
    set: 0,
    scale,
    rotation,
    offset: [u - Math.sin(rotation) * scale[1], 1 - v - Math.cos(rotation) * scale[1]],
  };
}

function matrixOf(placed: Placed): mat4 {
  const [a, b, c, d, x, y] = uvMatrixOf(toUvMapping(placed));
  return [a, b, 0, 0, c, d, 0, 0, 0, 0, 1, 0, x, y, 0, 1];
}

/** From a point of the frame's image to the point of the map's that lies there. */
function relate(frame: Placed, map: Placed): mat4 {
  return multiply(matrixOf(map), invert(matrixOf(frame)) ?? IDENTITY);
}

export function placementKey(placed: Placed): string {
  return [...matrixOf(placed), Boolean(placed.clampU), Boolean(placed.clampV)].join();
}

export function applyPlacement(document: Document, info: TextureInfo, placed: Placed): void {
  if (placed.clampU) info.setWrapS(TextureInfo.WrapMode.CLAMP_TO_EDGE);
  if (placed.clampV) info.setWrapT(TextureInfo.WrapMode.CLAMP_TO_EDGE);
  if (placed.mirrorU) info.setWrapS(TextureInfo.WrapMode.MIRRORED_REPEAT);
  if (placed.mirrorV) info.setWrapT(TextureInfo.WrapMode.MIRRORED_REPEAT);
  if (matrixOf(placed).every((value, at) => value === IDENTITY[at])) return;
  const { offset, rotation, scale } = toUvMapping(placed);
  const transform = document.createExtension(KHRTextureTransform).createTransform();
  info.setExtension(TEXTURE_TRANSFORM, transform.setOffset(offset).setRotation(rotation).setScale(scale));
}

/** A placement in whose tile each map repeats a whole number of times, so that one image holds them all exactly. */
export function findCommonFrame(maps: Placed[]): Placed | undefined {
  if (maps.every((map) => placementKey(map) === placementKey(maps[0]))) return maps[0];
  if (maps.some(({ clampU, clampV }) => clampU || clampV)) return undefined;
  const repeatsIn = (frame: Placed, map: Placed): boolean =>
    relate(frame, map)
      .slice(0, 8)
      .every((value) => Math.abs(value - Math.round(value)) < 1e-4);
  return [...maps, UNIT_SQUARE].find((frame) => invert(matrixOf(frame)) && maps.every((map) => repeatsIn(frame, map)));
}

/** The texels that a map shows across and down one tile of the frame. */
export function sizeInFrame({ width, height }: Size, map: Placed, frame: Placed): Size {
  const [a, b, , , c, d] = relate(frame, map);
  return {
    width: Math.round(Math.hypot(a * width, b * height)),
    height: Math.round(Math.hypot(c * width, d * height)),
  };
}

/** What a map shows in one tile of the frame. */
export function drawInFrame(pixels: RgbaImage, map: Placed, frame: Placed, { width, height }: Size): RgbaImage {
  const [a, b, , , c, d, , , , , , , x, y] = relate(frame, map);
  const wrapOf = (isClamped?: boolean): number => (isClamped ? WRAP.clamp : WRAP.repeat);
  const area = Math.abs(a * d - b * c) / (width * height);
  const [data, points] = [new Uint8Array(width * height * 4), new Float32Array(2 * width)];
  withSampler(pixels, [wrapOf(map.clampU), wrapOf(map.clampV)], (sample) => {
    for (let row = 0; row < height; row++) {
      for (let column = 0; column < width; column++) {
        const u = (column + 0.5) / width;
        const v = (row + 0.5) / height;
        points[2 * column] = a * u + c * v + x;
        points[2 * column + 1] = b * u + d * v + y;
      }
      sample(points, area).forEach((value, at) => (data[4 * width * row + at] = value * 255 + 0.5));
    }
  });
  return { width, height, data };
}
