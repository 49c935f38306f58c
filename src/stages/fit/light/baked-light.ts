/** Keeps light that the source has baked in ways which the home does not read. */
import type { Material } from '@gltf-transform/core';
import type { LevelStats } from '../../../scene/level-stats.js';
import { blockAlignedSize, largestSize } from '../../../image/size.js';
import { decodeSource } from '../../../image/source.js';
import { compact, countFaces, TWO_SIDED, withoutAttributes } from '../../../mesh/geometry.js';
import { withSampler } from '../../../mesh/tracer/sampler.js';
import { COVERED } from '../../../reduce/bake/budget.js';
import { UNLIT } from '../../../scene/materials/describe.js';
import { setMark } from '../../../scene/materials/marks.js';
import { MaterialSlots } from '../../../scene/materials/material-slots.js';
import { listSlots, type TextureSlot } from '../../../scene/materials/slots.js';
import { Sources } from '../../../scene/materials/sources.js';
import { headerOf } from '../../../scene/materials/texture-bytes.js';
import { removePacking } from '../../../scene/materials/unpack-maps.js';
import { getUvMapping, uvMatrixOf } from '../../../scene/materials/uv-mapping.js';
import { countSubmeshTriangles, isMorphed, type Level, type Submesh } from '../../../scene/submeshes.js';
import { groupBy, memoize } from '../../../support/collections.js';
import type { Changes } from '../../changes.js';
import { isSharp } from '../../light/findings.js';
import { repaint } from '../../light/repaint.js';
import type { Fitting } from '../fitting.js';
import { countAtlasesWithin, measureTexelNeeds, rebake } from '../rebake.js';
import { MOST_ADDED_TRIANGLES, paintLight } from './vertex-light.js';

/** An atlas may have this few of the texels that the maps on it had; with fewer, tiled detail would be lost. */
const LEAST_TEXEL_SHARE = 0.4;

/** An atlas that is not small may have this many times the texels of the maps on it. More means that they are tiled. */
const [MOST_GROWTH, SMALL_ATLAS] = [4, 512 * 512];

/** Occlusion on other UVs than the material's other maps. */
function findLightmap(material: Material | null): TextureSlot | undefined {
  const slots = material && new MaterialSlots(material);
  return slots && !slots.packable('occlusionTexture') ? slots.core('occlusionTexture') : undefined;
}

export const hasLightmaps = ({ submeshes }: Level): boolean => submeshes.some(({ material }) => findLightmap(material));

/**
 * Lightmaps go onto atlases where those can hold the material's other maps too, and else into vertex colours. A room has
 * atlases enough for tiled maps, as with `-light`. Unlit vertex colours go onto atlases, as emission.
 */
export async function keepBakedLight(level: Level, index: number, limits: LevelStats, fitting: Fitting): Promise<void> {
  const { changes, atlasBudget, bake, entrance, isNamed } = fitting;
  const hasLightmap = memoize((material: Material | null) => findLightmap(material) !== undefined);
  const isUnlit = (material: Material | null): boolean =>
    !fitting.target.draws.unlit && !!material?.getExtension(UNLIT);
  // New UVs split vertices, of which morph targets may have only so many.
  const mayBake = (submesh: Submesh): boolean => !isMorphed(submesh) && !isNamed(submesh.node);
  const wanting = level.submeshes.filter(
    (submesh) => (hasLightmap(submesh.material) || isUnlit(submesh.material)) && mayBake(submesh),
  );
  const allowance = atlasBudget.allowanceFor(index);
  if (wanting.length > 0 && bake !== 'never' && allowance.atlases > 0) {
    const count = Math.min(Math.max(countAtlasesWithin(limits.submeshes, level, wanting), 1), allowance.atlases);
    let room = (COVERED * Math.min(allowance.texels, count * allowance.size ** 2)) / LEAST_TEXEL_SHARE;
    const isTiled = (material: Material | null, texels: number): boolean =>
      texels > Math.max(MOST_GROWTH * countTexels(material, allowance.size), SMALL_ATLAS);
    const materials = new Set(
      measureTexelNeeds(level, wanting, fitting)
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
  const countSpare = (): number =>
    Math.min(Math.max(limits.triangles - countSubmeshTriangles(level.submeshes), 0), MOST_ADDED_TRIANGLES);
  const isTiledLightmap = (submesh: Submesh): boolean => hasLightmap(submesh.material) && mayBake(submesh);
  if (entrance && bake !== 'never' && level.submeshes.some(isTiledLightmap)) {
    const materials = new Set(level.submeshes.filter(isTiledLightmap).map(({ material }) => material));
    const request = {
      ...fitting,
      index,
      entrances: [entrance],
      isWanted: isTiledLightmap,
      spareTriangles: countSpare(),
    };
    if (await repaint(level, { ...request, addsOcclusion: false, accepts: isSharp, onProgress: undefined }))
      changes.add('FIT_LIGHT_BAKED', materials.size);
  }
  const left = level.submeshes.filter(({ material }) => hasLightmap(material));
  if (left.length > 0) await paintVertices(level, left, countSpare(), changes);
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
  const decode = memoize(decodeSource);
  const share = spareTriangles / submeshes.length;
  let carried = 0;
  const byMaterial = groupBy(submeshes, ({ material }) => material!);
  for (const [material, own] of byMaterial) {
    const { texture, info } = findLightmap(material)!;
    const pixels = await decode(sources.open(texture));
    const mapping = getUvMapping(info);
    const [a, b, c, d, x, y] = uvMatrixOf(mapping);
    const strength = material.getOcclusionStrength();
    const texel = 1 / Math.sqrt(pixels.width * pixels.height * Math.abs(a * d - b * c));

    const unshadowed = setMark(material.clone().setOcclusionTexture(null), 'shaded');
    removePacking(unshadowed);
    withSampler(pixels, [info.getWrapS(), info.getWrapT()], (sample) => {
      const point = new Float32Array(2);
      const lightAt = (u: number, v: number): number => {
        point.set([a * u + c * v + x, b * u + d * v + y]);
        return 1 + strength * (sample(point)[0] - 1);
      };
      for (const [geometry, copies] of groupBy(own, (submesh) => submesh.geometry)) {
        carried += share * copies.length;
        const spare = isMorphed(copies[0]) ? 0 : carried / copies.length / (geometry.attributes.has(TWO_SIDED) ? 2 : 1);
        const lit = paintLight(compact(geometry), `TEXCOORD_${mapping.set}`, { lightAt, texel }, Math.floor(spare));
        const isStillRead = listSlots(unshadowed).some((slot) => getUvMapping(slot.info).set === mapping.set);
        const painted = isStillRead ? lit : withoutAttributes(lit, `TEXCOORD_${mapping.set}`);
        carried -= (countFaces(painted) - countFaces(geometry)) * copies.length;
        for (const submesh of copies) Object.assign(submesh, { geometry: painted, material: unshadowed });
      }
    });
  }
  changes.add('FIT_LIGHT_IN_VERTICES', byMaterial.size);
}
