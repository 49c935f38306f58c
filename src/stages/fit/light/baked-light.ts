/** Keeps light that the source has baked in ways which the home does not read. */
import { TextureInfo, type Material } from '@gltf-transform/core';
import { blockAlignedSize, largestSize } from '../../../image/size.js';
import { decodeSource, type SourceImage } from '../../../image/source.js';
import { MipPyramid, TextureSampler, type Wrap } from '../../../image/texture-sampler.js';
import { compact, countFaces, TWO_SIDED, withoutAttributes } from '../../../mesh/geometry.js';
import { UNLIT } from '../../../scene/materials/describe.js';
import { MaterialSlots } from '../../../scene/materials/material-slots.js';
import { listSlots, type TextureSlot } from '../../../scene/materials/slots.js';
import { Sources } from '../../../scene/materials/sources.js';
import { headerOf } from '../../../scene/materials/texture-bytes.js';
import { removePacking } from '../../../scene/materials/unpack-maps.js';
import { getUvMapping, uvMatrixOf } from '../../../scene/materials/uv-mapping.js';
import { isMorphed, type Level, type Submesh } from '../../../scene/submeshes.js';
import { groupBy, memoize } from '../../../support/collections.js';
import type { Changes } from '../../changes.js';
import type { Fitting } from '../reduce-level.js';
import { countAtlasesWithin, measureTexelNeeds, rebake } from '../../../reduce/bake/rebake.js';
import { COVERED } from '../../../reduce/bake/budget.js';
import { paintLight } from './vertex-light.js';

/** An atlas may have this few of the texels that the maps on it had; with fewer, tiled detail would be lost. */
const LEAST_TEXEL_SHARE = 0.4;

/** An atlas that is not small may have this many times the texels of the maps on it. More means that they are tiled. */
const [MOST_GROWTH, SMALL_ATLAS] = [4, 512 * 512];

/** Occlusion on other UVs than the material's other maps. */
export function findLightmap(material: Material | null): TextureSlot | undefined {
  const slots = material && new MaterialSlots(material);
  return slots && !slots.packable('occlusionTexture') ? slots.core('occlusionTexture') : undefined;
}

export interface LightLimits {
  /** How many more triangles vertex colours may ask for. */
  spareTriangles: number;
  submeshes: number;
}

/**
 * Lightmaps go onto atlases where those can hold the material's other maps too, and else into vertex colours. Unlit
 * vertex colours go onto atlases, as emission.
 */
export async function keepBakedLight(
  level: Level,
  index: number,
  limits: LightLimits,
  fitting: Fitting,
): Promise<void> {
  const { changes, atlases, bake } = fitting;
  const hasLightmap = memoize((material: Material | null) => findLightmap(material) !== undefined);
  const isUnlit = (material: Material | null): boolean => !!material?.getExtension(UNLIT);
  // New UVs split vertices, of which morph targets may have only so many.
  const wanting = level.submeshes.filter(
    (submesh) => (hasLightmap(submesh.material) || isUnlit(submesh.material)) && !isMorphed(submesh),
  );
  const allowance = atlases.allowanceFor(index);
  if (wanting.length > 0 && bake !== 'never' && allowance.atlases > 0) {
    const count = Math.min(Math.max(countAtlasesWithin(limits.submeshes, level, wanting), 1), allowance.atlases);
    let room = (COVERED * Math.min(allowance.texels, count * allowance.size ** 2)) / LEAST_TEXEL_SHARE;
    const isTiled = (material: Material | null, texels: number): boolean =>
      texels > Math.max(MOST_GROWTH * countTexels(material, allowance.size), SMALL_ATLAS);
    const materials = new Set(
      measureTexelNeeds(level, wanting, allowance.size)
        .filter(
          ([material, texels]) =>
            isUnlit(material) || bake === 'always' || (!isTiled(material, texels) && (room -= texels) >= 0),
        )
        .map(([material]) => material),
    );
    const chosen = wanting.filter(({ material }) => materials.has(material));
    if (chosen.length > 0 && (await rebake(level, chosen, { ...allowance, atlases: count }, fitting)))
      changes.add('FIT_LIGHT_BAKED', materials.size);
  }
  const left = level.submeshes.filter(({ material }) => hasLightmap(material));
  if (left.length > 0) await paintVertices(level, left, limits.spareTriangles, changes);
}

/** Those of the material's largest map. */
function countTexels(material: Material | null, maxSize: number): number {
  const sizes = listSlots(material).flatMap(({ texture }) => headerOf(texture) ?? []);
  const { width, height } = blockAlignedSize(largestSize(sizes), maxSize);
  return width * height;
}

async function paintVertices(
  { document }: Level,
  submeshes: Submesh[],
  spareTriangles: number,
  changes: Changes,
): Promise<void> {
  const sources = new Sources(document);
  const pyramidOf = memoize(async (image: SourceImage) => new MipPyramid(await decodeSource(image), { kind: 'data' }));
  const share = spareTriangles / submeshes.length;
  let carried = 0;
  const byMaterial = groupBy(submeshes, ({ material }) => material!);
  for (const [material, own] of byMaterial) {
    const { texture, info } = findLightmap(material)!;
    const pyramid = await pyramidOf(sources.open(texture));
    const sampler = new TextureSampler(pyramid, {
      wrapU: WRAPS[info.getWrapS()],
      wrapV: WRAPS[info.getWrapT()],
      srgb: false,
      nearest: false,
    });
    const mapping = getUvMapping(info);
    const [a, b, c, d, x, y] = uvMatrixOf(mapping);
    const strength = material.getOcclusionStrength();
    const texel = 1 / Math.sqrt(pyramid.top.width * pyramid.top.height * Math.abs(a * d - b * c));
    const lightAt = (u: number, v: number): number =>
      1 + strength * (sampler.sample(a * u + c * v + x, b * u + d * v + y, 0)[0] - 1);

    const unshadowed = material.clone().setOcclusionTexture(null);
    removePacking(unshadowed);
    for (const [geometry, copies] of groupBy(own, (submesh) => submesh.geometry)) {
      carried += share * copies.length;
      const spare = isMorphed(copies[0]) ? 0 : carried / copies.length / (geometry.attributes.has(TWO_SIDED) ? 2 : 1);
      const lit = paintLight(compact(geometry), `TEXCOORD_${mapping.set}`, { lightAt, texel }, Math.floor(spare));
      const isStillRead = listSlots(unshadowed).some((slot) => getUvMapping(slot.info).set === mapping.set);
      const painted = isStillRead ? lit : withoutAttributes(lit, `TEXCOORD_${mapping.set}`);
      carried -= (countFaces(painted) - countFaces(geometry)) * copies.length;
      for (const submesh of copies) Object.assign(submesh, { geometry: painted, material: unshadowed });
    }
  }
  changes.add('FIT_LIGHT_IN_VERTICES', byMaterial.size);
}

const WRAPS: Record<number, Wrap> = {
  [TextureInfo.WrapMode.REPEAT]: 'repeat',
  [TextureInfo.WrapMode.CLAMP_TO_EDGE]: 'clamp',
  [TextureInfo.WrapMode.MIRRORED_REPEAT]: 'mirror',
};
