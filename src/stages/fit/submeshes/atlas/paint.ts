/** Paints the maps of an atlas. Each material's factors are baked into its texels. */
import { TextureInfo, type Document, type Material } from '@gltf-transform/core';
import { MaterialCanvas } from '../../../../scene/materials/canvas.js';
import { createRawTexture } from '../../../../scene/materials/pixels.js';
import { createMaterialSampler, MaterialValues } from '../../../../scene/materials/sampler.js';
import { CORE_MAPS, listSlots, setCoreMap, type CoreMap } from '../../../../scene/materials/slots.js';
import { Sources } from '../../../../scene/materials/sources.js';
import type { Layout } from './layout.js';

/** The material that draws all the cells. It gets a map only where they have one, or differ. */
export async function paintAtlas(document: Document, name: string, layout: Layout): Promise<Material> {
  const materials = layout.cells.map(({ tile }) => tile.material);
  const [first] = materials;
  const differ = (valueOf: (material: Material) => unknown[]): boolean =>
    materials.some((other) => valueOf(other).join() !== valueOf(first).join());
  const differences: Partial<Record<CoreMap, boolean>> = {
    baseColor: true,
    metallicRoughness: differ((material) => [material.getMetallicFactor(), material.getRoughnessFactor()]),
    emissive: differ((material) => material.getEmissiveFactor()),
  };
  const filled = new Set(materials.flatMap(listSlots).map((slot) => slot.name));
  const maps = CORE_MAPS.filter((map) => differences[map] || filled.has(`${map}Texture`));
  const atlas = document.createMaterial(name).setAlphaMode(first.getAlphaMode());
  for (const [map, pixels] of (await paintCells(document, maps, layout)).images) {
    const clamp = TextureInfo.WrapMode.CLAMP_TO_EDGE;
    setCoreMap(atlas, map, createRawTexture(document, `${name} ${map}`, pixels))
      .setWrapS(clamp)
      .setWrapT(clamp);
  }
  if (!atlas.getMetallicRoughnessTexture())
    atlas.setMetallicFactor(first.getMetallicFactor()).setRoughnessFactor(first.getRoughnessFactor());
  return atlas.setEmissiveFactor(atlas.getEmissiveTexture() ? [1, 1, 1] : first.getEmissiveFactor());
}

async function paintCells(
  document: Document,
  maps: CoreMap[],
  { size: [width, height], cells }: Layout,
): Promise<MaterialCanvas> {
  const canvas = new MaterialCanvas({ width, height }, maps);
  const isPainted = new Uint8Array(width * height);
  const values = new MaterialValues();
  for (const { tile, gutter, ...cell } of cells) {
    const sample = await createMaterialSampler(tile.material, new Sources(document));
    const steps = [cell.width, cell.height].map((side, axis) => tile.span[axis] / (side - 2 * gutter));
    const cutoff = tile.material.getAlphaMode() === 'MASK' ? tile.material.getAlphaCutoff() : undefined;
    for (let y = 0; y < cell.height; y++) {
      for (let x = 0; x < cell.width; x++) {
        const uvs = [x, y].map((texel, axis) => tile.origin[axis] + (texel + 0.5 - gutter) * steps[axis]);
        const { color } = sample({ uvs, footprints: [Math.sqrt(steps[0] * steps[1])] }, values);
        if (cutoff !== undefined) color[3] = aroundHalf(color[3], cutoff);
        canvas.paint((cell.y + y) * width + cell.x + x, values);
        isPainted[(cell.y + y) * width + cell.x + x] = 1;
      }
    }
  }
  // Gaps take the texel above or to the left, so that small mips do not darken.
  isPainted.forEach((painted, at) => {
    const from = at >= width ? at - width : at - 1;
    if (!painted) for (const { data } of canvas.images.values()) data.copyWithin(at * 4, from * 4, from * 4 + 4);
  });
  return canvas;
}

/** Masks share the default cutoff of 0.5, so each one's own is moved there. */
function aroundHalf(alpha: number, cutoff: number): number {
  const moved = cutoff > 0 ? 0.5 + (alpha - cutoff) / (2 * Math.max(Math.min(cutoff, 1 - cutoff), 0.01)) : 1;
  return Math.min(Math.max(moved, 0), 1);
}
