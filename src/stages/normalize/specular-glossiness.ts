import type { Document, Material, Texture, TextureInfo } from '@gltf-transform/core';
import type { PBRSpecularGlossiness } from '@gltf-transform/extensions';
import { renderRecipe, wholeLayer } from '../../image/recipe.js';
import { resizeImage, type Filter } from '../../image/resize.js';
import { largestSize, type Size } from '../../image/size.js';
import { decodeSource, type SourceImage } from '../../image/source.js';
import { brightness, DIELECTRIC, solveMetallic, type Rgba } from '../../image/specular-glossiness.js';
import { byteOfLinear, LINEAR_OF_BYTE } from '../../image/srgb.js';
import { createRawTexture, encodeRawTextures, workingSize, type PixelOptions } from '../../scene/materials/pixels.js';
import { Sources } from '../../scene/materials/sources.js';
import { removePacking } from '../../scene/materials/unpack-maps.js';
import { uvMappingKey } from '../../scene/materials/uv-mapping.js';
import { removeExtension } from '../../scene/prune.js';
import { getOrCreate } from '../../support/collections.js';
import type { FindingSink } from '../../support/findings.js';
import type { vec3 } from '../../support/matrix.js';
import { counted, placeName } from '../../support/text.js';

const SPECULAR_GLOSSINESS = 'KHR_materials_pbrSpecularGlossiness';

/** Replaces specular-glossiness with the core values that look most like it, and adds no extension. */
export async function convertSpecularGlossiness(
  document: Document,
  onFinding: FindingSink,
  options: PixelOptions = {},
): Promise<void> {
  const sources = new Sources(document);
  const painted = new Map<string, Promise<Texture[]>>();
  let converted = 0;

  for (const [index, material] of document.getRoot().listMaterials().entries()) {
    const old = material.getExtension<PBRSpecularGlossiness>(SPECULAR_GLOSSINESS);
    if (!old) continue;
    converted++;
    const infos = [old.getDiffuseTextureInfo(), old.getSpecularGlossinessTextureInfo()].filter((info) => info !== null);
    if (new Set(infos.map(uvMappingKey)).size > 1) {
      await averageSpecularMap(old, sources);
      infos.pop();
      onFinding({
        code: 'UV_MAPPINGS_DIFFER',
        severity: 'warning',
        place: placeName('material', material.getName(), index),
        message: 'the specular-glossiness map has other UVs than the diffuse map, so only its average was used',
        remedy: 'bake all maps to one UV layout',
      });
    }

    const [diffuse, specular] = [old.getDiffuseFactor(), [...old.getSpecularFactor(), old.getGlossinessFactor()]].map(
      clamped,
    );
    const maps = [old.getDiffuseTexture(), old.getSpecularGlossinessTexture()];
    // Without metal, no texel changes but by a common factor, so the diffuse image can stay as it is.
    if (!maps[1] && (!maps[0] || brightness(specular) <= DIELECTRIC + 1e-6)) {
      const base: Rgba = [0, 0, 0, 0];
      const metallic = solveMetallic(diffuse, specular, base);
      material
        .setBaseColorFactor(base)
        .setMetallicFactor(metallic)
        .setRoughnessFactor(1 - specular[3]);
      setMaps(material, maps, infos);
    } else {
      const images = maps.map((texture) => (texture ? { image: sources.open(texture) } : undefined));
      const size = workingSize(largestSize(images.flatMap((each) => each?.image ?? [])), options);
      const key = sources.keyOf([diffuse, specular, images, material.getAlphaMode() === 'OPAQUE']);
      const textures = await getOrCreate(painted, key, () =>
        paintMaps(document, images, [diffuse, specular], size, material.getAlphaMode() === 'OPAQUE'),
      );
      material.setBaseColorFactor([1, 1, 1, 1]).setMetallicFactor(1).setRoughnessFactor(1);
      setMaps(material, textures, infos);
    }
    removePacking(material);
  }
  removeExtension(document, SPECULAR_GLOSSINESS);
  if (converted === 0) return;
  await encodeRawTextures(document, options);
  const message = `converted ${counted(converted, 'material')} from specular-glossiness to metallic-roughness`;
  onFinding({ code: 'SPECULAR_GLOSSINESS_CONVERTED', severity: 'info', message });
}

function clamped(values: number[]): Rgba {
  return values.map((value) => Math.min(Math.max(value, 0), 1)) as Rgba;
}

function setMaps(material: Material, [color, metalRough]: (Texture | null)[], infos: TextureInfo[]): void {
  material.setBaseColorTexture(color).getBaseColorTextureInfo()?.copy(infos[0]);
  material.setMetallicRoughnessTexture(metalRough).getMetallicRoughnessTextureInfo()?.copy(infos.at(-1)!);
}

async function averageSpecularMap(old: PBRSpecularGlossiness, sources: Sources): Promise<void> {
  const { data } = resizeImage(await decodeSource(sources.open(old.getSpecularGlossinessTexture()!)), 1, 1, 'data');
  old.setSpecularFactor(old.getSpecularFactor().map((factor, at) => factor * LINEAR_OF_BYTE[data[at]]) as vec3);
  old.setGlossinessFactor((old.getGlossinessFactor() * data[3]) / 255).setSpecularGlossinessTexture(null);
}

/** A base colour and a metallic-roughness texture, texel for texel over the old maps, with the factors baked in. */
async function paintMaps(
  document: Document,
  images: ({ image: SourceImage } | undefined)[],
  factors: Rgba[],
  size: Size,
  isOpaque: boolean,
): Promise<Texture[]> {
  // Specular colours are averaged as plain numbers, since glossiness shares their image.
  const filters: Filter[] = [{ kind: 'color', alpha: !isOpaque }, { kind: 'data' }];
  const maps = await Promise.all(
    images.map(async (each, n) => each && renderRecipe(wholeLayer({ ...each, filter: filters[n] }), size)),
  );
  const [color, metalRough] = [0, 1].map(() => new Uint8Array(4 * size.width * size.height).fill(255));
  const [diffuse, specular, base] = [0, 1, 2].map((): Rgba => [0, 0, 0, 0]);
  const read = (map: number, at: number, values: Rgba): void => {
    const data = maps[map]?.data;
    for (let channel = 0; channel < 4; channel++)
      values[channel] =
        factors[map][channel] * (!data ? 1 : channel < 3 ? LINEAR_OF_BYTE[data[at + channel]] : data[at + 3] / 255);
  };
  for (let at = 0; at < color.length; at += 4) {
    read(0, at, diffuse);
    read(1, at, specular);
    metalRough[at + 1] = (1 - specular[3]) * 255 + 0.5;
    metalRough[at + 2] = solveMetallic(diffuse, specular, base) * 255 + 0.5;
    for (let channel = 0; channel < 3; channel++) color[at + channel] = byteOfLinear(base[channel]);
    if (!isOpaque) color[at + 3] = base[3] * 255 + 0.5;
  }
  return [color, metalRough].map((data, n) =>
    createRawTexture(document, ['baseColor', 'metallicRoughness'][n], { ...size, data }),
  );
}
