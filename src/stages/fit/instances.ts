/** For a target that draws GPU instances: whether they can stay that while a level is reduced. */
import type { Node } from '@gltf-transform/core';
import type { InstancedMesh } from '@gltf-transform/extensions';
import { INSTANCING, isInstanced } from '../../scene/instances.js';
import { hasTriangles } from '../../scene/primitives.js';
import { countSubmeshTriangles, joinByPrimitive, type Level } from '../../scene/submeshes.js';
import type { Changes } from '../changes.js';
import { expandInstancesToSubmeshes } from '../unsupported/instancing.js';
import { SHARED_UP_TO, simplifyLevelCopies } from './lighten.js';

/**
 * Instances keep a file small, but their shared mesh can only be simplified as it is: it cannot be judged or baked, and
 * no copy can go. So they stay only where they are most of a level, and that alone meets the budget with nothing lost.
 */
export async function expandInstancesToReduce(level: Level, budget: number, changes: Changes): Promise<void> {
  const instanced = level.submeshes.filter(({ node }) => isInstanced(node));
  if (instanced.length === 0) return;
  const triangles = countSubmeshTriangles(level.submeshes);
  if (2 * countSubmeshTriangles(instanced) > triangles && triangles <= SHARED_UP_TO * budget) {
    const shared = await simplifyLevelCopies(level, budget, 0);
    if (shared.triangles <= budget && shared.submeshes.length === level.submeshes.length) return;
  }
  expandInstancesToSubmeshes(level, changes, canBeExpanded);
  joinByPrimitive(level);
}

/** A joined mesh has no place for an instance's own colour or number, nor for its points and lines. */
export function canBeExpanded(node: Node): boolean {
  const semantics = node.getExtension<InstancedMesh>(INSTANCING)?.listSemantics() ?? [];
  return !semantics.some((name) => name.startsWith('_')) && !!node.getMesh()?.listPrimitives().every(hasTriangles);
}
