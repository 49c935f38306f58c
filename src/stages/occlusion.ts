import type { Document, Material, Transform } from '@gltf-transform/core';
import { LEVEL_TRIANGLE_SHARES } from '../targets/home/limits.js';
import type { TargetChoice } from '../targets/choice.js';
import { resolveTarget } from '../targets/resolve.js';
import { decodeSource } from '../image/source.js';
import {
  countVertices,
  multiplyColors,
  positionsOf,
  withAttribute,
  withoutAttributes,
  type Geometry,
} from '../mesh/geometry.js';
import { MOST_OF_PREVIOUS } from '../reduce/levels.js';
import { chooseShade, withOpenness } from '../reduce/occlusion/openness.js';
import { PLACE, shadeVertices, TRIANGLE, UP } from '../reduce/occlusion/vertices.js';
import type { Piece } from '../reduce/surface/surface.js';
import { isInstanced } from '../scene/instances.js';
import { listLevelNodes } from '../scene/levels.js';
import { UNLIT } from '../scene/materials/describe.js';
import { hasMark, setMark } from '../scene/materials/marks.js';
import { Sources } from '../scene/materials/sources.js';
import { removeUnused } from '../scene/prune.js';
import {
  countSubmeshTriangles,
  isMorphed,
  listInstanceCopies,
  readEveryNode,
  writeLevel,
  type Level,
  type Submesh,
} from '../scene/submeshes.js';
import { groupBy, memoize } from '../support/collections.js';
import { withPool, type WorkerPool } from '../support/pool.js';
import { counted } from '../support/text.js';
import type { FitOptions } from './fit.js';
import { effortOf } from './fit/fitting.js';
import { isMostlyCopies } from './fit/lighten.js';
import { MOST_ADDED_TRIANGLES } from './fit/light/vertex-light.js';
import { placeEntrance, readSurface } from './fit/surface/read.js';
import { findEntrance } from './place.js';

export type OcclusionOptions = TargetChoice &
  Pick<FitOptions, 'quality' | 'threads' | 'pool' | 'onFinding' | 'rotate' | 'size' | 'scale' | 'arrive'>;

/** A mesh that is nowhere darker than this gets no colours. */
const UNSHADED = 0.98;

/**
 * Puts ambient occlusion into the vertex colours of the materials that have none. Large triangles are split where the
 * shade changes, as far as the budget has room. `fit({ occlusion: true })` before it puts the shade into baked atlases.
 *
 * ```ts
 * await document.transform(occlusion({ profile: 'environment' }));
 * ```
 */
export function occlusion(options: OcclusionOptions = {}): Transform {
  return async function occlusion(document: Document): Promise<void> {
    const [all, sources] = [readEveryNode(document), new Sources(document)];
    const lacking = new Set<Material | null>();
    for (const material of new Set(all.submeshes.map(({ material }) => material)))
      if (await lacksOcclusion(material, sources)) lacking.add(material);

    const shaded = new Set<Submesh>();
    await withPool(options, async (pool) => {
      let above = Infinity;
      for (const [index, nodes] of listLevelNodes(document).entries()) {
        const drawn = new Set(nodes);
        const level = { ...all, submeshes: all.submeshes.filter(({ node }) => drawn.has(node)) };
        const isWanted = (submesh: Submesh): boolean => lacking.has(submesh.material) && !shaded.has(submesh);
        const budget = Math.min(
          resolveTarget(options).budget.triangles * (LEVEL_TRIANGLE_SHARES[index] ?? 0),
          MOST_OF_PREVIOUS * above,
        );
        if (level.submeshes.some(isWanted))
          for (const submesh of await shadeLevel(level, budget, isWanted, pool, options)) shaded.add(submesh);
        above = countSubmeshTriangles(level.submeshes);
      }
    });

    const plain = memoize(() => document.createMaterial());
    for (const submesh of shaded) submesh.material = setMark(submesh.material ?? plain(undefined), 'shaded');
    await writeLevel(all);
    if (shaded.size > 0) removeUnused(document);
    const message =
      shaded.size > 0
        ? `put ambient occlusion into the vertex colours of ${counted(shaded.size, 'submesh', 'submeshes')}`
        : `added no ambient occlusion to vertices: ${lacking.size > 0 ? 'nothing casts any shade' : 'every material that could take it has it in a map'}`;
    options.onFinding?.({
      code: shaded.size > 0 ? 'OCCLUSION_ADDED' : 'OCCLUSION_NOT_ADDED',
      severity: 'info',
      message,
    });
  };
}

async function lacksOcclusion(material: Material | null, sources: Sources): Promise<boolean> {
  if (!material) return true;
  if (hasMark(material, 'shaded') || material.getAlphaMode() === 'BLEND' || material.getExtension(UNLIT)) return false;
  const texture = material.getOcclusionTexture();
  if (!texture) return true;
  // Exporters and atlases often fill the slot with a roughness map, whose red is white.
  const { data } = await decodeSource(sources.open(texture));
  return data.every((value, at) => at % 4 > 0 || value >= 250);
}

/** Returns the submeshes that it has changed. */
async function shadeLevel(
  level: Level,
  budget: number,
  isWanted: (submesh: Submesh) => boolean,
  pool: WorkerPool,
  options: OcclusionOptions,
): Promise<Submesh[]> {
  const target = resolveTarget(options);
  // A forest keeps its meshes shared, and each has the shade of its first copy.
  const isShared = isMostlyCopies(level);
  const groups = [...groupBy(level.submeshes, (submesh) => (isShared ? submesh.geometry : submesh)).values()];
  const spare = isShared ? 0 : Math.min(budget - countSubmeshTriangles(level.submeshes), MOST_ADDED_TRIANGLES);

  const read = readSurface(
    { ...level, submeshes: groups.map(([first]) => listInstanceCopies(first)[0]) },
    { isKept: () => false, isNamed: () => false },
  );
  const shade = chooseShade(
    effortOf(options),
    target.viewer === 'inside' ? placeEntrance(findEntrance(level.document, options), read.frame) : undefined,
  );
  let firstTriangle = 0;
  const meshes = read.surface.pieces
    .map((piece, n) => {
      const geometry = placeOnSurface(read.submeshes[n].geometry, piece, firstTriangle);
      firstTriangle += piece.geometry.indices.length / 3;
      return {
        geometry,
        canSplit: !isMorphed(groups[n][0]) && !isInstanced(groups[n][0].node),
        copies: groups[n].filter(isWanted),
      };
    })
    .filter(({ copies }) => copies.length > 0);

  const changed: Submesh[][] = [];
  await withOpenness(read.surface, shade, pool, async (probe) => {
    for (const [n, { geometry, openness }] of (await shadeVertices(meshes, probe, shade.reach, spare)).entries()) {
      if (openness.every((share) => share > UNSHADED)) continue;
      const painted = multiplyColors(withoutAttributes(geometry, PLACE, UP, TRIANGLE), (vertex) => openness[vertex]);
      changed.push(meshes[n].copies.map((copy) => Object.assign(copy, { geometry: painted })));
    }
  });
  return changed.flat();
}

function placeOnSurface(own: Geometry, { geometry: posed }: Piece, firstTriangle: number): Geometry {
  const triangles = new Float32Array(countVertices(own));
  posed.indices.forEach((vertex, corner) => (triangles[vertex] = firstTriangle + Math.floor(corner / 3)));
  const placed = withAttribute(withAttribute(own, PLACE, 3, positionsOf(posed)), TRIANGLE, 1, triangles);
  const normals = posed.attributes.get('NORMAL');
  return normals ? withAttribute(placed, UP, 3, normals.values) : placed;
}
