/** Gives materials without maps one material for each alpha mode, whose maps have a patch for each of them. */
import type { ExtensionProperty, Material } from '@gltf-transform/core';
import type { RgbaImage } from '../../../codec/types.js';
import { byteOfLinear } from '../../../image/srgb.js';
import { compact, countVertices, withAttribute, withoutAttributes } from '../../../mesh/geometry.js';
import type { AtlasImages } from '../../../mesh/tracer/transfer.js';
import { createAtlas } from '../../../reduce/bake/materials.js';
import { needsOwnMaterial, UNLIT } from '../../../scene/materials/describe.js';
import { hasMark, setMark } from '../../../scene/materials/marks.js';
import { listSlots } from '../../../scene/materials/slots.js';
import { alphaModeOf, isDoubleSided, drawStateOf, type Level, type Submesh } from '../../../scene/submeshes.js';
import { groupBy } from '../../../support/collections.js';
import type { Fitting } from '../fitting.js';
import { createAtlasMaterials } from '../surface/write.js';

/** A patch fills a block of the compressed formats, so that it keeps its values. */
const PATCH = 4;

export const isPlain = ({ material, source }: Submesh): boolean =>
  listSlots(material).length === 0 && !needsOwnMaterial(source.primitive, material);

export function combinePlainMaterials(level: Level, { changes, isNamed, target }: Fitting): void {
  const plain = level.submeshes.filter((submesh) => isPlain(submesh) && !isNamed(submesh.node));
  const isShaded = ({ material }: Submesh): boolean => hasMark(material, 'shaded');
  const unlitOf = ({ material }: Submesh): ExtensionProperty | null =>
    (target.draws.unlit && material?.getExtension(UNLIT)) || null;
  const kindOf = (submesh: Submesh): string => [drawStateOf(submesh), isShaded(submesh), !!unlitOf(submesh)].join();
  for (const submeshes of groupBy(plain, kindOf).values()) {
    const mode = alphaModeOf(submeshes[0]);
    const groups = [...groupBy(submeshes, ({ material }) => material)];
    if (groups.length < 2) continue;
    const columns = Math.ceil(Math.sqrt(groups.length));
    const patches = groups.map(([material]) => listPatchBytes(material ?? level.document.createMaterial()));
    const paint = (map: keyof AtlasImages): RgbaImage => {
      const side = columns * PATCH;
      const data = new Uint8Array(4 * side * side);
      for (let texel = 0; texel < side * side; texel++) {
        const patch = Math.floor(texel / side / PATCH) * columns + Math.floor((texel % side) / PATCH);
        data.set(patches[Math.min(patch, patches.length - 1)][map], 4 * texel);
      }
      return { width: side, height: side, data };
    };
    const images = { color: paint('color'), orm: paint('orm'), normal: paint('normal'), emissive: paint('emissive') };
    const palette = createAtlasMaterials(level.document, createAtlas(images, [mode]), 'Palette').get(mode)!;
    palette.setDoubleSided(isDoubleSided(submeshes[0])).setExtension(UNLIT, unlitOf(submeshes[0]));
    if (isShaded(submeshes[0])) setMark(palette, 'shaded');

    groups.forEach(([, own], patch) => {
      const middle = [(patch % columns) + 0.5, Math.floor(patch / columns) + 0.5];
      for (const submesh of own) {
        const geometry = withoutAttributes(compact(submesh.geometry), 'TANGENT');
        const uvs = new Float32Array(2 * countVertices(geometry)).map((_, at) => middle[at & 1] / columns);
        Object.assign(submesh, { geometry: withAttribute(geometry, 'TEXCOORD_0', 2, uvs), material: palette });
      }
    });
    changes.add('FIT_PALETTE', groups.length);
  }
}

function listPatchBytes(material: Material): Record<keyof AtlasImages, number[]> {
  const toByte = (value: number): number => Math.round(255 * Math.min(Math.max(value, 0), 1));
  const alpha = material.getAlpha();
  const cutoff = material.getAlphaCutoff();
  // The palette's cutoff is the default of one half.
  const masked = alpha >= cutoff ? Math.max(alpha / 2 / cutoff || 1, 0.55) : 0;
  return {
    color: [
      ...material.getBaseColorFactor().slice(0, 3).map(byteOfLinear),
      toByte({ OPAQUE: 1, BLEND: alpha, MASK: masked }[material.getAlphaMode()]),
    ],
    orm: [1, material.getRoughnessFactor(), material.getMetallicFactor(), 1].map(toByte),
    normal: [128, 128, 255, 255],
    emissive: [...material.getEmissiveFactor().map(byteOfLinear), 255],
  };
}
