/** The steps that the strategies share, from their first pass to a candidate. */
import { countVertices } from '../../mesh/geometry.js';
import { groupBy, sum } from '../../support/collections.js';
import { planBake } from '../bake/bake-faces.js';
import { sourceOfFace } from '../simplify/collapse.js';
import { buildMeshes, type ReducedMesh } from '../simplify/meshes.js';
import type { Budget, Candidate, Source } from './candidate.js';
import { fillBudget } from './fill-budget.js';
import type { Start } from './start.js';

const MORPH_ROUNDS = 6;

/** Undefined where the atlases have no room for what is to be baked. */
export async function makeCandidate(source: Source, start: Start, budget: Budget): Promise<Candidate | undefined> {
  let morphTriangles: number | undefined;
  for (let round = 1; ; round++) {
    const { shape, faces, gapFactor } = await fillBudget(source, start, budget, morphTriangles);
    const componentOf = (face: number): number => source.componentOf[sourceOfFace(shape, face)];
    const byWay = groupBy(faces, (face) => start.treatment.isBaked[componentOf(face)]);
    const unbaked = buildMeshes(source.surface, shape, byWay.get(false) ?? []);
    const atlases = Math.min(budget.allowance.atlases, countAffordableAtlases(source, unbaked, budget));
    const plan = byWay.has(true)
      ? await planBake(source, shape, byWay.get(true)!, { ...budget.allowance, atlases }, source.effort)
      : undefined;
    if (byWay.has(true) && !plan) return undefined;

    // Seams split vertices, so the count is known only now.
    const meshes = [...(plan?.meshes ?? []), ...unbaked];
    const morphed = meshes.map(({ geometry }) => geometry).filter(({ targets }) => targets.length > 0);
    const excess = sum(morphed, countVertices) / budget.morphVertices;
    if (excess <= 1 || round === MORPH_ROUNDS) {
      const left = new Set(faces.map(componentOf));
      return {
        shape,
        faces,
        meshes,
        plan,
        gapFactor,
        dropped: start.drawn.filter((component) => !left.has(component)),
      };
    }
    morphTriangles = Math.floor(
      (0.95 * (morphTriangles ?? sum(morphed, ({ indices }) => indices.length / 3))) / excess,
    );
  }
}

/** Each atlas is a submesh on every mesh that cannot be joined with others. */
function countAffordableAtlases(
  { surface: { pieces } }: Source,
  unbaked: ReducedMesh[],
  { submeshes }: Budget,
): number {
  const materials = new Set(unbaked.map(({ piece }) => pieces[piece].material));
  return Math.max(Math.floor((submeshes - materials.size) / new Set(pieces.map(({ holder }) => holder)).size), 2);
}
