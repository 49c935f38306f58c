import { TextureInfo, type Document, type Material, type Texture } from '@gltf-transform/core';
import type { PBRSpecularGlossiness } from '@gltf-transform/extensions';
import { resizeImage } from '../../image/resize.js';
import { largestSize, type Size } from '../../image/size.js';
import { decodeSource } from '../../image/source.js';
import { brightness, DIELECTRIC, solveMetallic, type Rgba } from '../../image/specular-glossiness.js';
import { LINEAR_OF_BYTE } from '../../image/srgb.js';
import { MaterialCanvas } from '../../scene/materials/canvas.js';
import { createRawTexture, encodeRawTextures, workingSize, type PixelOptions } from '../../scene/materials/pixels.js';
import { createMaterialSampler, MaterialValues, SPECULAR_GLOSSINESS } from '../../scene/materials/sampler.js';
import { listSlots } from '../../scene/materials/slots.js';
import { Sources } from '../../scene/materials/sources.js';
import { removePacking } from '../../scene/materials/unpack-maps.js';
import { TEXTURE_TRANSFORM, uvMappingKey } from '../../scene/materials/uv-mapping.js';
import { removeExtension } from '../../scene/prune.js';
import { getOrCreate } from '../../support/collections.js';
import type { FindingSink } from '../../support/findings.js';
import type { vec3 } from '../../support/matrix.js';
import { counted, placeName } from '../../support/text.js';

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
      const textures = await getOrCreate(painted, key, () => paintMaps(document, material, size));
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
async function paintMaps(document: Document, material: Material, size: Size): Promise<Texture[]> {
  // A copy with only the two maps, laid plainly over the unit square.
  const old = material.getExtension<PBRSpecularGlossiness>(SPECULAR_GLOSSINESS)!.clone();
  const flat = document.createMaterial().setAlphaMode(material.getAlphaMode()).setExtension(SPECULAR_GLOSSINESS, old);
  for (const { info } of listSlots(flat)) {
    const clamp = TextureInfo.WrapMode.CLAMP_TO_EDGE;
    info.setTexCoord(0).setWrapS(clamp).setWrapT(clamp).setExtension(TEXTURE_TRANSFORM, null);
  }
  const sample = await createMaterialSampler(flat, new Sources(document));
  flat.dispose();

  const canvas = new MaterialCanvas(size, ['baseColor', 'metallicRoughness']);
  const point = { uvs: [0, 0], footprints: [1 / Math.sqrt(size.width * size.height)] };
  const values = new MaterialValues();
  for (let texel = 0; texel < size.width * size.height; texel++) {
    point.uvs[0] = ((texel % size.width) + 0.5) / size.width;
    point.uvs[1] = (Math.floor(texel / size.width) + 0.5) / size.height;
    canvas.paint(texel, sample(point, values));
  }
  return [...canvas.images].map(([name, pixels]) => createRawTexture(document, name, pixels));
}
