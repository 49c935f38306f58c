/** Puts submeshes onto shared atlases as they are, with no change to their triangles. */
import type { Material } from '@gltf-transform/core';
import { MAX_ATLASES, type Allowance } from '../../reduce/bake/budget.js';
import { countNeededTexels, rebakeSurface } from '../../reduce/bake/rebake.js';
import {
  alphaModeOf,
  drawStateOf,
  isDoubleSided,
  isMorphed,
  joinSubmeshes,
  type Level,
  type Submesh,
} from '../../scene/submeshes.js';
import { createNumbering, groupBy, memoize, sum } from '../../support/collections.js';
import { effortOf, type Fitting } from './fitting.js';
import { readSurface, type LevelSurface } from './surface/read.js';
import { writeMeshes } from './surface/write.js';

/** The submeshes that draw each geometry with each material, and a surface with a piece for each such group. */
function readDistinct(level: Level, submeshes: Submesh[], fitting: Fitting): [Submesh[][], LevelSurface] {
  const number = createNumbering();
  const groups = [
    ...groupBy(submeshes, ({ geometry, material }) => [number(geometry), number(material)].join()).values(),
  ];
  return [groups, readSurface({ ...level, submeshes: groups.map(([first]) => first) }, fitting)];
}

/** For each material, the texels that its submeshes would take on an atlas to lose nothing; the fewest first. */
export function measureTexelNeeds(level: Level, submeshes: Submesh[], fitting: Fitting): [Material | null, number][] {
  const [groups, { surface }] = readDistinct(level, submeshes, fitting);
  const texelsOf = (n: number): number => countNeededTexels(surface.pieces[n], fitting.atlasBudget.textureSize);
  return [...groupBy(groups.keys(), (n) => groups[n][0].material)]
    .map(([material, pieces]): [Material | null, number] => [material, sum(pieces, texelsOf)])
    .sort((a, b) => a[1] - b[1]);
}

/** False, with nothing changed, if the atlases have no room for that many triangles. */
export async function rebake(
  level: Level,
  chosen: Submesh[],
  allowance: Allowance,
  fitting: Fitting,
): Promise<boolean> {
  const [groups, read] = readDistinct(level, chosen, fitting);
  const baked = await rebakeSurface(read.surface, allowance, effortOf(fitting), fitting.pool);
  if (!baked) return false;
  fitting.atlasBudget.spend(allowance.level, baked.atlases);

  const written = writeMeshes(level.document, read, baked, 'Atlas');
  const ofPieces = groupBy(written.keys(), (n) => baked.meshes[n].piece);
  const replacements = new Map(
    groups.flatMap((copies, piece) => copies.map((copy) => [copy, ofPieces.get(piece) ?? []])),
  );
  const doubleSided = memoize((material: Material) => material.clone().setDoubleSided(true));
  const materials = new Set<Material | null>();
  const replace = (submesh: Submesh, { geometry, material: atlas }: Submesh): Submesh => {
    const material = isDoubleSided(submesh) ? doubleSided(atlas!) : atlas;
    materials.add(material);
    return { ...submesh, geometry, material };
  };
  level.submeshes = level.submeshes.flatMap(
    (submesh) => replacements.get(submesh)?.map((n) => replace(submesh, written[n])) ?? submesh,
  );
  joinSubmeshes(level, (submesh) => (materials.has(submesh.material) ? submesh.material : submesh));
  return true;
}

/** How many atlases the chosen submeshes can spread over, if each node draws them all, within a limit on submeshes. */
export function countAtlasesWithin(limit: number, level: Level, chosen: Submesh[]): number {
  const number = createNumbering();
  const holders = new Set(
    chosen.map((submesh) => [number(submesh.node), isMorphed(submesh), drawStateOf(submesh)].join()),
  );
  const each = Math.floor((limit - level.submeshes.length + chosen.length) / holders.size);
  // What is see-through has an atlas of its own, and is counted among the holders.
  const kinds = new Set(chosen.map((submesh) => alphaModeOf(submesh) === 'OPAQUE')).size;
  return each < 1 ? 0 : Math.min(each + kinds - 1, MAX_ATLASES);
}
