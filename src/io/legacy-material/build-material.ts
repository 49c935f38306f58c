import { TextureInfo, type Material, type Texture, type vec3 } from '@gltf-transform/core';
import { KHRTextureTransform } from '@gltf-transform/extensions';
import { dropped, quoted } from '../faults.js';
import { clamp01, type LegacyMapKind, type LegacyMaterial, type LegacyMap } from './legacy-material.js';
import { hasTransparency, looksLikeNormals, type Ingredient, type MapImage, type MapImages } from './map-images.js';

type FoundMap = LegacyMap & { image: MapImage };
type FoundMaps = Partial<Record<LegacyMapKind, FoundMap>>;

const [RED, GREEN, BLUE, ALPHA] = [0, 1, 2, 3];
const WHITE: vec3 = [1, 1, 1];

/** A metallic-roughness material that looks as the surface did. */
export async function buildMaterial(legacy: LegacyMaterial, images: MapImages): Promise<Material> {
  const place = `material ${quoted(legacy.name)}`;
  const maps: FoundMaps = {};
  for (const [slot, map] of Object.entries(legacy.maps) as [LegacyMapKind, LegacyMap][]) {
    const image = await images.find(map, `${slot} map`, place);
    if (image) maps[slot] = { ...map, image };
  }
  const unused = [...legacy.unusedMaps];
  if (maps.bump && !maps.normal && looksLikeNormals(await images.pixelsOf(maps.bump.image))) maps.normal = maps.bump;
  else if (maps.bump && maps.bump.image !== maps.normal?.image) unused.push('bump (heights, not normals)');
  if (unused.length > 0) dropped(images.files.report, place, `glTF has no place for these maps: ${unused.join(', ')}`);

  const weighted = (color: vec3, weight: number): vec3 => color.map((value) => clamp01(value * weight)) as vec3;
  const material = images.document
    .createMaterial(legacy.name)
    .setBaseColorFactor([...weighted(maps.color ? WHITE : legacy.color, legacy.colorWeight), 1])
    .setEmissiveFactor(weighted(maps.emissive ? WHITE : legacy.emissive, legacy.emissiveWeight))
    .setRoughnessFactor(maps.roughness ? 1 : clamp01(legacy.roughness))
    .setMetallicFactor(maps.metallic ? 1 : clamp01(legacy.metallic));

  const set = (
    slot: 'BaseColor' | 'Emissive' | 'Normal' | 'Occlusion' | 'MetallicRoughness',
    texture: Texture,
    map: FoundMap,
  ): void => {
    material[`set${slot}Texture`](texture);
    applyPlacement(material[`get${slot}TextureInfo`]()!, map, images);
  };
  const { color, opacity, emissive, normal, roughness, metallic, occlusion } = maps;
  const alpha = opacity && (await alphaOf(opacity, color, images));
  if (!alpha) material.setAlpha(clamp01(legacy.opacity));
  if (alpha || material.getAlpha() < 1) material.setAlphaMode('BLEND');
  if (color || alpha) {
    const rgb = [RED, GREEN, BLUE].map((channel) => color && { image: color.image, channel });
    set('BaseColor', await images.join([...rgb, alpha]), (color ?? opacity)!);
  }
  if (emissive) set('Emissive', images.textureOf(emissive.image), emissive);
  if (normal) {
    set('Normal', images.textureOf(normal.image), normal);
    material.setNormalScale(legacy.normalScale);
  }
  // A grey image reads the same in any channel, and one that is already packed has glTF's order.
  if (occlusion) set('Occlusion', await images.join([read(occlusion, RED)]), occlusion);
  if (roughness || metallic) {
    const channels = [undefined, roughness && read(roughness, GREEN), metallic && read(metallic, BLUE)];
    set('MetallicRoughness', await images.join(channels), (roughness ?? metallic)!);
  }
  images.forgetPixels();
  return material;
}

function read({ image, channel, range }: FoundMap, usualChannel: number): Ingredient {
  return { image, channel: channel ?? usualChannel, range };
}

/** An opacity map speaks through its alpha if it has any, else through its brightness. */
async function alphaOf(
  opacity: FoundMap,
  color: FoundMap | undefined,
  images: MapImages,
): Promise<Ingredient | undefined> {
  if (opacity.channel === undefined && hasTransparency(await images.pixelsOf(opacity.image)))
    return read(opacity, ALPHA);
  // Exporters link the colour map's alpha even where it has none.
  return opacity.channel === undefined && opacity.image === color?.image ? undefined : read(opacity, GREEN);
}

function applyPlacement(info: TextureInfo, map: LegacyMap, { document }: MapImages): void {
  const { offset: [u, v] = [0, 0], scale = [1, 1], rotation = 0 } = map;
  info.setTexCoord(map.uvSet ?? 0);
  if (map.clampU) info.setWrapS(TextureInfo.WrapMode.CLAMP_TO_EDGE);
  if (map.clampV) info.setWrapT(TextureInfo.WrapMode.CLAMP_TO_EDGE);
  if (u === 0 && v === 0 && rotation === 0 && scale[0] === 1 && scale[1] === 1) return;
  // glTF's V runs downwards, so its origin is the point (0, 1) of the source.
  const transform = document
    .createExtension(KHRTextureTransform)
    .createTransform()
    .setScale(scale)
    .setRotation(rotation);
  transform.setOffset([u - Math.sin(rotation) * scale[1], 1 - v - Math.cos(rotation) * scale[1]]);
  info.setExtension('KHR_texture_transform', transform);
}
