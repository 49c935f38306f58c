import type { Document, Material, Texture, TextureInfo } from '@gltf-transform/core';
import type { PBRSpecularGlossiness } from '@gltf-transform/extensions';
import type { RgbaImage } from '../../codec/types.js';
import { encodePng } from '../../image/png.js';
import { resizeImage } from '../../image/resize.js';
import { isSameSize, largestSize, type Size } from '../../image/size.js';
import { decodeSource, isOpaque, type SourceImage } from '../../image/source.js';
import {
  brightness,
  convertMaps,
  DIELECTRIC,
  sampleMap,
  solveMetallic,
  type Rgba,
} from '../../image/specular-glossiness.js';
import { Sources } from '../../scene/materials/sources.js';
import { uvMappingKey } from '../../scene/materials/uv-mapping.js';
import { removeExtension } from '../../scene/prune.js';
import { getOrCreate } from '../../support/collections.js';
import type { FindingSink } from '../../support/findings.js';
import { counted, placeName } from '../../support/text.js';

const EXTENSION = 'KHR_materials_pbrSpecularGlossiness';

interface Input {
  factor: Rgba;
  image?: SourceImage;
}

/** Replaces specular-glossiness with the core values that look most like it, and adds no extension. */
export async function convertSpecularGlossiness(document: Document, onFinding: FindingSink): Promise<void> {
  const sources = Sources.of(document);
  const baked = new Map<string, Promise<Texture[]>>();
  const open = (texture: Texture | null): SourceImage | undefined => (texture ? sources.open(texture) : undefined);
  let converted = 0;

  for (const [index, material] of document.getRoot().listMaterials().entries()) {
    const old = material.getExtension<PBRSpecularGlossiness>(EXTENSION);
    if (!old) continue;
    converted++;
    const diffuse: Input = { factor: clamped(old.getDiffuseFactor()), image: open(old.getDiffuseTexture()) };
    let specular: Input = {
      factor: clamped([...old.getSpecularFactor(), old.getGlossinessFactor()]),
      image: open(old.getSpecularGlossinessTexture()),
    };
    const infos = [old.getDiffuseTextureInfo(), old.getSpecularGlossinessTextureInfo()].filter((info) => info !== null);
    if (new Set(infos.map(uvMappingKey)).size > 1) {
      specular = await averaged(specular);
      onFinding({
        code: 'UV_MAPPINGS_DIFFER',
        severity: 'warning',
        place: placeName('material', material.getName(), index),
        message: 'the specular-glossiness map has other UVs than the diffuse map, so only its average was used',
        remedy: 'bake all maps to one UV layout',
      });
    }

    // Without metal, no texel changes but by a common factor, so the diffuse image can stay as it is.
    if (!specular.image && (!diffuse.image || brightness(specular.factor) <= DIELECTRIC + 1e-6)) {
      const base: Rgba = [0, 0, 0, 0];
      const metallic = solveMetallic(diffuse.factor, specular.factor, base);
      material
        .setBaseColorFactor(base)
        .setMetallicFactor(metallic)
        .setRoughnessFactor(1 - specular.factor[3]);
      setMaps(material, [old.getDiffuseTexture(), null], infos);
    } else {
      const key = sources.keyOf([diffuse, specular]);
      material.setBaseColorFactor([1, 1, 1, 1]).setMetallicFactor(1).setRoughnessFactor(1);
      setMaps(material, await getOrCreate(baked, key, () => bakeMaps(document, diffuse, specular)), infos);
    }
  }

  removeExtension(document, EXTENSION);
  if (converted === 0) return;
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

async function averaged({ factor, image }: Input): Promise<Input> {
  const mean: Rgba = [0, 0, 0, 0];
  sampleMap({ factor, pixels: await decodeAt(image, { width: 1, height: 1 }) }, 0, mean);
  return { factor: mean };
}

async function bakeMaps(document: Document, diffuse: Input, specular: Input): Promise<Texture[]> {
  const size = largestSize([diffuse.image, specular.image].filter((image) => image !== undefined));
  const [diffusePixels, specularPixels] = await Promise.all(
    [diffuse, specular].map(({ image }) => decodeAt(image, size)),
  );
  const { color, metalRough } = convertMaps(
    { ...diffuse, pixels: diffusePixels },
    { ...specular, pixels: specularPixels },
  );
  const pngs = await Promise.all([color, metalRough].map((pixels) => encodePng(pixels, !isOpaque(pixels))));
  return ['baseColor', 'metallicRoughness'].map((name, index) =>
    document.createTexture(name).setMimeType('image/png').setImage(pngs[index]),
  );
}

async function decodeAt(image: SourceImage | undefined, size: Size): Promise<RgbaImage | undefined> {
  const pixels = image && (await decodeSource(image));
  // As data, because the specular map's alpha is glossiness and must not weight its colour.
  return !pixels || isSameSize(pixels, size) ? pixels : resizeImage(pixels, size.width, size.height, 'data');
}
