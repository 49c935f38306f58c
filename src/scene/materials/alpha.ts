import { Primitive, type Document, type Material } from '@gltf-transform/core';
import { decodeSource, isOpaque } from '../../image/source.js';
import { createAccessor, readFloats } from '../accessors.js';
import { createRawTexture } from './pixels.js';
import type { TextureSlot } from './slots.js';
import { Sources } from './sources.js';

export function readsAlpha({ name, material }: TextureSlot): boolean {
  return (name === 'baseColorTexture' || name === 'diffuseTexture') && material.getAlphaMode() !== 'OPAQUE';
}

/**
 * Switches a material to blending with no change to how it looks: the alpha that its mode ignored, in the factor,
 * the map and the vertex colours, would otherwise start to count.
 */
export async function switchToBlending(document: Document, material: Material): Promise<void> {
  const mode = material.getAlphaMode();
  if (mode === 'BLEND') return;
  const cutoff = mode === 'MASK' ? material.getAlphaCutoff() : 0;
  const factor = material.getAlpha();
  const texture = material.getBaseColorTexture();
  const pixels =
    texture && texture.getMimeType() !== 'image/jpeg' && (await decodeSource(new Sources(document).open(texture)));
  if (pixels && !isOpaque(pixels)) {
    const data = Uint8Array.from(pixels.data);
    for (let at = 3; at < data.length; at += 4) data[at] = (data[at] / 255) * factor >= cutoff ? 255 : 0;
    material.setBaseColorTexture(createRawTexture(document, texture.getName(), { ...pixels, data }));
  }
  material.setAlphaMode('BLEND').setAlpha(factor >= cutoff ? 1 : 0);

  for (const primitive of material.listParents().filter((parent) => parent instanceof Primitive)) {
    const colors = primitive.getAttribute('COLOR_0');
    if (colors?.getType() !== 'VEC4') continue;
    const values = readFloats(colors).map((value, at) => (at % 4 < 3 ? value : Number(value * factor >= cutoff)));
    primitive.setAttribute('COLOR_0', createAccessor(document, 4, values));
  }
}
