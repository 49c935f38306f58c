/** A sphere around a room that shows its panorama. Each half has a square texture of its own. */
import type { Document } from '@gltf-transform/core';
import type { RgbaImage } from '../../codec/types.js';
import { panoramaDirection } from '../../light/sky.js';
import type { Geometry } from '../../mesh/geometry.js';
import { weld } from '../../mesh/weld.js';
import { measureBounds } from '../../scene/bounds.js';
import { listLevelNodes } from '../../scene/levels.js';
import { createRawTexture } from '../../scene/materials/pixels.js';
import { shownScene } from '../../scene/nodes.js';
import { createPrimitive } from '../../scene/primitives.js';
import { scale } from '../../support/matrix.js';
import type { Features } from '../../targets/target.js';
import { createLitMaterial } from './materials.js';

/** Along each side of a half. */
const SEGMENTS = 16;
export const DOME_TRIANGLES = 4 * SEGMENTS * (SEGMENTS - 1);
/** In metres, and against the furthest point of the model. From this far, it seems to stay put as one walks. */
const RADIUS = { least: 100, factor: 3 };

export function addDome(document: Document, picture: RgbaImage, draws: Features): void {
  const bounds = measureBounds(listLevelNodes(document)[0]);
  if (!bounds) return;
  const furthest = Math.hypot(...bounds.min.map((low, axis) => Math.max(-low, bounds.max[axis])));
  const radius = Math.max(RADIUS.least, RADIUS.factor * furthest);
  const mesh = document.createMesh('Sky');
  for (const [half, side] of ['left', 'right'].entries()) {
    const material = createLitMaterial(
      document,
      createRawTexture(document, `Sky ${side}`, cutHalf(picture, half)),
      'OPAQUE',
      draws,
    );
    mesh.addPrimitive(createPrimitive(document, buildHalf(half, radius)).setMaterial(material));
  }
  shownScene(document)!.addChild(document.createNode('Sky').setMesh(mesh));
}

function cutHalf({ height, data }: RgbaImage, half: number): RgbaImage {
  const rowBytes = 4 * height;
  const own = new Uint8Array(rowBytes * height);
  for (let y = 0; y < height; y++)
    own.set(data.subarray((2 * y + half) * rowBytes, (2 * y + half + 1) * rowBytes), y * rowBytes);
  return { width: height, height, data: own };
}

/** It faces inward. */
function buildHalf(half: number, radius: number): Geometry {
  const uvs: number[][] = [];
  const indices: number[] = [];
  for (let row = 0; row <= SEGMENTS; row++) {
    for (let column = 0; column <= SEGMENTS; column++) {
      const vertex = uvs.push([column / SEGMENTS, row / SEGMENTS]) - 1;
      if (row === SEGMENTS || column === SEGMENTS) continue;
      const below = vertex + SEGMENTS + 1;
      // At a pole, a square is one triangle.
      if (row > 0) indices.push(vertex, below, vertex + 1);
      if (row < SEGMENTS - 1) indices.push(vertex + 1, below, below + 1);
    }
  }
  // Rounded, so that the halves meet in the same points.
  const directions = uvs.map(
    ([u, v]) =>
      panoramaDirection((half + u) / 2, v).map((value) => Math.round(value * 1e7) / 1e7) as [number, number, number],
  );
  const times = (factor: number): Float32Array =>
    Float32Array.from(directions.flatMap((direction) => scale(direction, factor)));
  const attributes: Geometry['attributes'] = new Map([
    ['POSITION', { size: 3, values: times(radius) }],
    ['NORMAL', { size: 3, values: times(-1) }],
    ['TEXCOORD_0', { size: 2, values: Float32Array.from(uvs.flat()) }],
  ]);
  return weld({ indices: Uint32Array.from(indices), attributes, targets: [] });
}
