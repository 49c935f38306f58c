import type { Document, Material, Transform } from '@gltf-transform/core';
import { decodeSource } from '../image/source.js';
import { needsOwnMaterial, UNLIT } from '../scene/materials/describe.js';
import { hasMark } from '../scene/materials/marks.js';
import { encodeRawTextures } from '../scene/materials/pixels.js';
import { Sources } from '../scene/materials/sources.js';
import { unpackMaps } from '../scene/materials/unpack-maps.js';
import { removeUnused } from '../scene/prune.js';
import { isMorphed, type Level, type Submesh } from '../scene/submeshes.js';
import { sum } from '../support/collections.js';
import type { Finding } from '../support/findings.js';
import { withPool } from '../support/pool.js';
import { counted, formatCount } from '../support/text.js';
import type { TargetChoice } from '../targets/choice.js';
import { resolveTarget } from '../targets/resolve.js';
import { Changes } from './changes.js';
import type { FitOptions } from './fit.js';
import { describeTexels, warnOfCoarseness } from './light/findings.js';
import { bakeLevels, countBakedTriangles, MOST_BAKED_TRIANGLES } from './light/levels.js';
import { repaint, type Repainted } from './light/repaint.js';
import { findEntrances } from './place/entrances.js';

export type OcclusionOptions = TargetChoice &
  Pick<
    FitOptions,
    'quality' | 'threads' | 'pool' | 'onFinding' | 'rotate' | 'size' | 'scale' | 'arrive' | 'deferPixels' | 'onProgress'
  >;

/**
 * Bakes ambient occlusion into a texture for the materials that have none, and adds no triangle. For HoloLens, which reads
 * no occlusion map, it darkens their colour. `fit({ occlusion: true })` before it shades the atlases that fitting bakes.
 *
 * ```ts
 * await document.transform(occlusion({ profile: 'environment' }));
 * ```
 */
export function occlusion(options: OcclusionOptions = {}): Transform {
  const target = resolveTarget(options);
  const { onFinding = () => {} } = options;
  return async function occlusion(document: Document): Promise<void> {
    if (countBakedTriangles(document) > MOST_BAKED_TRIANGLES)
      return onFinding(
        notAdded(`to a model of over ${formatCount(MOST_BAKED_TRIANGLES)} triangles`, 'add -fit and -max-triangles'),
      );
    await unpackMaps(document);
    const sources = new Sources(document);
    const lacking = new Set<Material | null>([null]);
    for (const material of document.getRoot().listMaterials())
      if (await lacksOcclusion(material, sources)) lacking.add(material);
    const entrances = target.viewer === 'inside' ? findEntrances(document, options) : [];
    // An atlas of whole materials holds only the core values, and a variant would not read the shade.
    const isBarred = (submesh: Submesh): boolean =>
      target.draws.secondUvSet
        ? !!submesh.source.primitive.getExtension('KHR_materials_variants')
        : needsOwnMaterial(submesh.source.primitive, submesh.material);

    const changes = new Changes();
    const results: (Repainted | undefined)[] = [];
    const left = { barred: 0, morphed: 0 };
    await withPool(options, (pool) =>
      bakeLevels(document, changes, async ({ level, index, count, isOwn }) => {
        const wanting = level.submeshes.filter((submesh) => isOwn(submesh) && lacking.has(submesh.material));
        // New UVs split vertices, of which morph targets may have only so many.
        const isSpared = (submesh: Submesh): boolean =>
          isMorphed(submesh) && isNearMorphLimit(level, target.limits.morphVertices);
        const wanted = new Set(wanting.filter((submesh) => !isBarred(submesh) && !isSpared(submesh)));
        left.barred += wanting.filter(isBarred).length;
        left.morphed += wanting.filter((submesh) => !isBarred(submesh) && isSpared(submesh)).length;
        if (wanted.size === 0) return;
        results.push(
          await repaint(level, {
            ...{ ...options, target, pool, entrances, index, addsOcclusion: true, spareTriangles: 0 },
            isWanted: (submesh) => wanted.has(submesh),
            onProgress: (share) => options.onProgress?.(Math.floor((100 * (index + share)) / count), 100),
          }),
        );
      }),
    );
    removeUnused(document);
    await encodeRawTextures(document, options);
    changes.report(onFinding);
    describeResults(results, left, target.draws.occlusionMap).forEach((finding) => onFinding(finding));
  };
}

/** At worst, every corner of a triangle becomes a vertex. */
const isNearMorphLimit = ({ submeshes }: Level, limit: number): boolean =>
  sum(submeshes.filter(isMorphed), ({ geometry }) => geometry.indices.length) > limit;

const notAdded = (where: string, remedy: string): Finding => ({
  code: 'OCCLUSION_NOT_ADDED',
  severity: 'warning',
  message: `added no ambient occlusion ${where}`,
  remedy,
});

function describeResults(
  results: (Repainted | undefined)[],
  left: { barred: number; morphed: number },
  hasMap: boolean,
): Finding[] {
  const done = results.filter((result) => result !== undefined);
  const best = done.find(({ submeshes }) => submeshes > 0);
  const tooLarge = sum(done, (result) => result.tooLarge);
  const some = (count: number): string => `to ${counted(count, 'submesh', 'submeshes')}`;
  const findings: Finding[] = [];
  if (best) {
    const count = counted(
      sum(done, ({ submeshes }) => submeshes),
      'submesh',
      'submeshes',
    );
    const message = `baked the ambient occlusion of ${count} into the ${hasMap ? 'occlusion maps' : 'colours'} of ${describeTexels(best)}`;
    findings.push({ code: 'OCCLUSION_ADDED', severity: 'info', message }, ...warnOfCoarseness(best, '-occlusion'));
  }
  if (done.length < results.length)
    findings.push(
      notAdded('where the atlases have no room for so many small faces', 'add -fit, or raise -max-texture-size'),
    );
  if (tooLarge > 0)
    findings.push(
      notAdded(`${some(tooLarge)}, whose tiled maps an atlas would blur`, 'raise -max-texture-size, or use -light'),
    );
  if (left.barred > 0)
    findings.push(
      notAdded(
        `${some(left.barred)} with material extensions or variants, which would be lost`,
        'for the home, add -fit; or give those an occlusion map of their own',
      ),
    );
  if (left.morphed > 0)
    findings.push(
      notAdded(
        `${some(left.morphed)} whose morph targets have no room for more vertices`,
        'give those an occlusion map of their own',
      ),
    );
  const message = 'added no further ambient occlusion: every material that could take it has it in a map';
  return findings.length > 0 ? findings : [{ code: 'OCCLUSION_NOT_ADDED', severity: 'info', message }];
}

async function lacksOcclusion(material: Material | null, sources: Sources): Promise<boolean> {
  if (!material) return true;
  if (
    hasMark(material, 'shaded') ||
    hasMark(material, 'lit') ||
    material.getAlphaMode() === 'BLEND' ||
    material.getExtension(UNLIT)
  )
    return false;
  const texture = material.getOcclusionTexture();
  if (!texture) return true;
  // Exporters and atlases often fill the slot with a roughness map, whose red is white.
  const { data } = await decodeSource(sources.open(texture));
  return data.every((value, at) => at % 4 > 0 || value >= 250);
}
