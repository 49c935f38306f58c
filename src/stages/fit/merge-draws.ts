/** Meets a budget of draw calls by a launcher's steps, for a target that draws what a launcher cannot. */
import type { Document, Node, Primitive, Scene } from '@gltf-transform/core';
import type { Volume } from '@gltf-transform/extensions';
import { isInstanced } from '../../scene/instances.js';
import type { LevelStats } from '../../scene/level-stats.js';
import { listLevelNodes } from '../../scene/levels.js';
import { needsOwnMaterial } from '../../scene/materials/describe.js';
import { listPossibleMaterials, listVariantChoices } from '../../scene/materials/variants.js';
import { listSubtree } from '../../scene/nodes.js';
import { Pose } from '../../scene/pose.js';
import { hasTriangles } from '../../scene/primitives.js';
import type { Level } from '../../scene/submeshes.js';
import { NODE_VISIBILITY } from '../../scene/visibility.js';
import { createNumbering } from '../../support/collections.js';
import { axesOf, length } from '../../support/matrix.js';
import { hangLevels, separateLevels } from '../levels/lod-tree.js';
import { expandInstancesToSubmeshes } from '../unsupported/instancing.js';
import { fitLevels } from './fit-levels.js';
import type { Fitting } from './fitting.js';
import { canBeExpanded } from './instances.js';

/** It serves for several levels too, of which each gets half the triangles of the one before. */
export async function mergeDraws(document: Document, scene: Scene, limits: LevelStats, given: Fitting): Promise<void> {
  const tree = separateLevels(document, scene);
  for (const level of tree.levels) expandInstancesToSubmeshes(level, given.changes, canBeExpanded);
  const fixed = findFixedNodes(
    document,
    scene,
    tree.levels.flatMap(({ roots }) => listSubtree(roots)),
  );
  const fitting: Fitting = { ...given, isKept: (node) => given.isKept(node) || fixed.has(node) };
  const limitsOf = ({ roots }: Level, index: number): LevelStats => {
    const pointsAndLines = listSubtree(roots)
      .flatMap(listOwnPrimitives)
      .filter((each) => !hasTriangles(each));
    const submeshes = Math.max(limits.submeshes - pointsAndLines.length, 1);
    return { ...limits, submeshes, triangles: Math.max(Math.floor(limits.triangles / 2 ** index), 1) };
  };
  hangLevels(scene, { ...tree, levels: await fitLevels(tree.levels, { limits: tree.levels.map(limitsOf) }, fitting) });
}

/** The fewest draw calls that the model can have while its materials keep their extensions and variants. */
export function countLeastDrawCalls(document: Document): number {
  const number = createNumbering();
  const keyOf = (primitive: Primitive): string => {
    const material = primitive.getMaterial();
    const parts = needsOwnMaterial(primitive, material)
      ? [material, ...listVariantChoices(primitive)]
      : [material?.getAlphaMode() ?? 'OPAQUE', !!material?.getDoubleSided()];
    return parts.map(number).join();
  };
  return new Set(listLevelNodes(document)[0].flatMap(listOwnPrimitives).map(keyOf)).size;
}

const listOwnPrimitives = (node: Node): Primitive[] => node.getMesh()?.listPrimitives() ?? [];

/** The nodes that would lose something if they were flattened, or if their meshes went to another node. */
function findFixedNodes(document: Document, scene: Scene, nodes: Node[]): Set<Node> {
  const pose = new Pose();
  const isScaled = (node: Node): boolean =>
    axesOf(pose.worldOf(node)).some((axis) => Math.abs(length(axis) - 1) > 0.01);
  // A volume's thickness is in the units of its mesh.
  const hasThickness = (primitive: Primitive): boolean =>
    listPossibleMaterials(primitive).some((each) =>
      each.getExtension<Volume>('KHR_materials_volume')?.getThicknessFactor(),
    );
  const isFixed = (node: Node): boolean =>
    node.getExtension('KHR_lights_punctual') !== null ||
    isInstanced(node) ||
    listOwnPrimitives(node).some(
      (primitive) => !hasTriangles(primitive) || (hasThickness(primitive) && isScaled(node)),
    );

  const ofOtherScenes = document
    .getRoot()
    .listScenes()
    .flatMap((other) => (other === scene ? [] : other.listChildren()));
  const switched = nodes.filter((node) => node.getExtension(NODE_VISIBILITY));
  return new Set([...nodes.filter(isFixed), ...listSubtree([...ofOtherScenes, ...switched])]);
}
