/** Brings what src/reduce/ has made back to the Document: meshes as submeshes, and atlases as materials. */
import { TextureInfo, type Document, type Material, type Texture, type vec3, type vec4 } from '@gltf-transform/core';
import { positionsOf, withoutAttributes, type Geometry } from '../../../mesh/geometry.js';
import type { AlphaMode } from '../../../mesh/tracer/material.js';
import { deformGeometry, transformGeometry } from '../../../mesh/transform.js';
import { weld } from '../../../mesh/weld.js';
import type { Atlas, MapName } from '../../../reduce/bake/materials.js';
import type { ReducedMesh } from '../../../reduce/simplify/meshes.js';
import { setMark } from '../../../scene/materials/marks.js';
import { createRawTexture } from '../../../scene/materials/pixels.js';
import { setCoreMap, type CoreMap } from '../../../scene/materials/slots.js';
import { isSkinned, type Submesh } from '../../../scene/submeshes.js';
import { memoize } from '../../../support/collections.js';
import { IDENTITY, invert, multiply, scaling, translation, type mat4 } from '../../../support/matrix.js';
import type { LevelSurface } from './read.js';

const SLOTS: Record<MapName, CoreMap[]> = {
  color: ['baseColor'],
  orm: ['metallicRoughness', 'occlusion'],
  normal: ['normal'],
  emissive: ['emissive'],
};

/** A submesh for each mesh, on the node of its piece. `name` is for the atlases. */
export function writeMeshes(
  document: Document,
  read: LevelSurface,
  { meshes, atlases = [] }: { meshes: ReducedMesh[]; atlases?: Atlas[] },
  name: string = '',
): Submesh[] {
  const materials = atlases.map((atlas, n) =>
    createAtlasMaterials(document, atlas, atlases.length > 1 ? `${name} ${n + 1}` : name),
  );
  atlases.forEach(({ maps }, n) => maps.size > 0 && materials[n].forEach((material) => setMark(material, 'baked')));
  return meshes.map(({ piece, geometry, baked }) => {
    const { node, matrix, material, source } = read.submeshes[piece];
    const used = baked ? withoutUnreadAttributes(geometry, atlases[baked.atlas]) : geometry;
    const submesh = {
      node,
      matrix,
      source,
      geometry: used,
      material: baked ? materials[baked.atlas].get(baked.alphaMode)! : material,
    };
    return { ...submesh, geometry: unpose(submesh, read) };
  });
}

function withoutUnreadAttributes(geometry: Geometry, { maps }: Atlas): Geometry {
  if (maps.has('normal')) return geometry;
  return weld(withoutAttributes(geometry, 'TANGENT', ...(maps.size > 0 ? [] : ['TEXCOORD_0'])));
}

/** From the surface's frame to the submesh's own space, in which its morph targets already are. */
function unpose(submesh: Submesh, { pose, frame: { center, diagonal } }: LevelSurface): Geometry {
  const { targets } = submesh.geometry;
  const fromFrame = multiply(translation(center), scaling([diagonal, diagonal, diagonal]));
  const matrixAt = pose.vertexMatrices(submesh);
  const inverseOf = memoize((matrix: mat4) => multiply(invert(matrix) ?? IDENTITY, fromFrame));
  const bare = { ...submesh.geometry, targets: [] };
  const local = isSkinned(submesh)
    ? deformGeometry(bare, (vertex) => inverseOf(matrixAt(vertex)))
    : transformGeometry(bare, inverseOf(matrixAt(0)));
  // The pose had the morph targets applied.
  const positions = positionsOf(local);
  pose.morphWeightsOf(submesh.node).forEach((weight, n) => {
    if (weight) targets[n]?.get('POSITION')?.values.forEach((delta, at) => (positions[at] -= weight * delta));
  });
  return { ...local, targets };
}

export function setAtlas(material: Material, map: CoreMap, texture: Texture): TextureInfo {
  const clamp = TextureInfo.WrapMode.CLAMP_TO_EDGE;
  return setCoreMap(material, map, texture).setWrapS(clamp).setWrapT(clamp);
}

/** A material for each of the atlas's alpha modes. */
export function createAtlasMaterials(document: Document, atlas: Atlas, name: string): Map<AlphaMode, Material> {
  const material = document
    .createMaterial(name)
    .setBaseColorFactor(atlas.color as vec4)
    .setEmissiveFactor(atlas.emissive as vec3)
    .setRoughnessFactor(atlas.roughness)
    .setMetallicFactor(atlas.metallic);

  for (const [map, image] of atlas.maps) {
    const texture = createRawTexture(document, `${name} ${map}`, image);
    for (const slot of SLOTS[map]) setAtlas(material, slot, texture);
  }
  return new Map(atlas.alphaModes.map((mode, at) => [mode, (at ? material.clone() : material).setAlphaMode(mode)]));
}
