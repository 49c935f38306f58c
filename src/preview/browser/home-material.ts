import { FrontSide, ShaderChunk, type MeshStandardMaterial, type Texture } from 'three';
import type { GLTFParser } from 'three/addons/loaders/GLTFLoader.js';

/** Which slot holds a platform's surface values, and in which of its channels. */
const READINGS = {
  orm: { slot: 'occlusionRoughnessMetallicTexture', occlusion: 'r', roughness: 'g', metallic: 'b' },
  rmo: { slot: 'roughnessMetallicOcclusionTexture', occlusion: 'b', roughness: 'r', metallic: 'g' },
  nrm: { slot: 'normalRoughnessMetallicTexture', occlusion: undefined, roughness: 'b', metallic: 'a' },
} as const;

export type Packing = keyof typeof READINGS;

/** A copy of a loaded material that shades from the packed textures of one platform, as the home does. */
export async function homeMaterial(
  loaded: MeshStandardMaterial,
  packing: Packing,
  parser: GLTFParser,
): Promise<MeshStandardMaterial> {
  const material = Object.assign(loaded.clone(), { side: FrontSide });
  const extensions = parser.json.materials?.[parser.associations.get(loaded)?.materials ?? -1]?.extensions ?? {};
  const slots =
    extensions[packing === 'nrm' ? 'MSFT_packing_normalRoughnessMetallic' : 'MSFT_packing_occlusionRoughnessMetallic'];
  if (!slots) return material;

  const { slot, occlusion, roughness, metallic } = READINGS[packing];
  const textureIn = async (name: string): Promise<Texture | null> =>
    slots[name] ? parser.getDependency('texture', slots[name].index) : null;
  material.roughnessMap = material.metalnessMap = await textureIn(slot);
  material.aoMap = occlusion ? material.roughnessMap : null;
  material.normalMap = await textureIn(packing === 'nrm' ? slot : 'normalTexture');
  // The home ignores scale and strength. The sign is three.js's, which flips Y where a mesh has no tangents.
  material.normalScale.set(1, Math.sign(loaded.normalScale.y * loaded.normalScale.x) || 1);
  material.aoMapIntensity = 1;

  material.defines = { ...material.defines, USE_PACKED_NORMALMAP: '' };
  material.customProgramCacheKey = () => packing;
  material.onBeforeCompile = (shader) => {
    const reread = (chunk: keyof typeof ShaderChunk, read: string, channel: string): void => {
      const changed = ShaderChunk[chunk].replace(read, read.slice(0, -1) + channel);
      shader.fragmentShader = shader.fragmentShader.replace(`#include <${chunk}>`, changed);
    };
    reread('roughnessmap_fragment', 'texelRoughness.g', roughness);
    reread('metalnessmap_fragment', 'texelMetalness.b', metallic);
    reread('aomap_fragment', 'vAoMapUv ).r', occlusion ?? 'r');
  };
  return material;
}
