// What a worker thread loads to thin out meshes.
import {
  collapseEdges,
  compactMesh,
  loadSimplifier,
  thinOut,
  type CompactMesh,
  type WeightedMesh,
} from './simplifier.js';

export interface Patch extends Omit<WeightedMesh, 'flags'> {
  /** The share of its triangles to aim at. */
  share: number;
  maxError: number;
  /** Its seams must stay, as a texture's do. */
  keepsSeams: boolean;
}

/** Their borders stay where they are, so that they still meet. */
export async function thinPatches(patches: Patch[]): Promise<{ indices: Uint32Array; error: number }[]> {
  const simplifier = await loadSimplifier();
  return patches.map(({ indices, positions, attributes, weights, share, maxError, keepsSeams }) => {
    const target = 3 * Math.ceil((indices.length / 3) * share);
    const options = [
      'LockBorder',
      'ErrorAbsolute',
      'ErrorClamped',
      'PreserveFolds',
      ...(keepsSeams ? [] : ['Permissive' as const]),
    ] as const;
    const [kept, error] = simplifier.simplifyWithAttributes(
      indices,
      positions,
      3,
      attributes,
      weights.length,
      weights,
      null,
      target,
      maxError,
      [...options],
    );
    return { indices: kept, error };
  });
}

export async function thinMesh({ mesh, triangles }: { mesh: WeightedMesh; triangles: number }): Promise<Uint32Array> {
  return thinOut(await loadSimplifier(), mesh, triangles);
}

/** Ever coarser meshes, one for each target, each made from the one before. */
export async function collapseInSteps({
  mesh,
  targets,
}: {
  mesh: WeightedMesh;
  targets: number[];
}): Promise<CompactMesh[]> {
  const simplifier = await loadSimplifier();
  const steps: CompactMesh[] = [];
  for (const target of targets) steps.push(compactMesh(collapseEdges(simplifier, steps.at(-1) ?? mesh, target)));
  return steps;
}

export const COLLAPSE_TASK = { moduleUrl: import.meta.url, name: 'collapseInSteps', run: collapseInSteps };
export const THIN_PATCHES_TASK = { moduleUrl: import.meta.url, name: 'thinPatches', run: thinPatches };
export const THIN_MESH_TASK = { moduleUrl: import.meta.url, name: 'thinMesh', run: thinMesh };
