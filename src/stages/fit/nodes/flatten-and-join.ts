/** Brings a level inside the limits on nodes and submeshes, taking the mildest steps first. */
import type { Node } from '@gltf-transform/core';
import type { LevelStats } from '../../../scene/level-stats.js';
import { listSubtree } from '../../../scene/nodes.js';
import { isMorphed, joinByPrimitive, type Level } from '../../../scene/submeshes.js';
import type { Changes } from '../../changes.js';
import { ensureRoot } from '../../levels/lod-tree.js';
import type { Fitting } from '../fitting.js';
import { mergeEqualMaterials } from '../submeshes/equal-materials.js';
import { joinByMaterial } from '../submeshes/join.js';
import { bakeUndrivenMorphs } from '../submeshes/morphs.js';
import { flatten } from './flatten.js';
import { freezeSlightJoints } from './freeze.js';
import { gatherSkinnedSubmeshes, removeIdleJoints } from './joints.js';
import type { NodeTest } from './kept.js';
import { nestTwins, removeStillChannels } from './motion.js';
import { bakePivots } from './pivots.js';
import { liftOffsetToRoot } from './root-offset.js';

const countNodes = (level: Level): number => listSubtree(level.roots).length;

const hasCamera: NodeTest = (node) => node.getCamera() !== null;

const listSpareCameras = (level: Level, isKept: NodeTest): Node[] =>
  listSubtree(level.roots)
    .slice(1)
    .filter((node) => hasCamera(node) && !isKept(node));

/** The steps that keep the materials. They come before simplifying, which then has fewer seams to keep. */
export function flattenAndJoin(level: Level, limits: LevelStats, fitting: Fitting): void {
  const { changes, isKept } = fitting;
  let isFirstFlattening = true;
  const flattenAll = (isWanted: NodeTest = hasCamera): void => {
    ensureRoot(level);
    if (isFirstFlattening) liftOffsetToRoot(level, isKept);
    isFirstFlattening = false;
    changes.add('FIT_NODES_FLATTENED', flatten(level, isKept, isWanted));
  };
  const hasManyNodes = (): boolean => countNodes(level) > limits.nodes;
  const hasManySubmeshes = (): boolean => level.submeshes.length > limits.submeshes;
  const joinIfNeeded = (): void => {
    if (!hasManySubmeshes()) return;
    mergeEqualMaterials(level, fitting);
    joinByMaterial(level, changes);
  };

  joinByPrimitive(level);
  const drawing = new Set(level.submeshes.map(({ node }) => node));
  if (drawing.size <= limits.submeshes) joinIfNeeded();
  if (hasManyNodes() && !hasManySubmeshes()) flattenAll((node) => drawing.has(node) || hasCamera(node));
  if (!hasManyNodes() && !hasManySubmeshes()) return;

  removeStillChannels(level);
  gatherSkinnedSubmeshes(level, isKept);
  flattenAll();
  joinIfNeeded();
  const countMorphed = (): number => new Set(level.submeshes.filter(isMorphed).map(({ node }) => node)).size;
  const countCameras = (): number => listSpareCameras(level, isKept).length;
  // Cameras, which the home does not use, go before any motion is touched.
  const excess = (): number => countNodes(level) - countCameras() - limits.nodes;
  const steps: [isNeeded: () => boolean, run: () => void][] = [
    [() => hasManyNodes() || hasManySubmeshes(), () => nestTwins(level, isKept)],
    [hasManyNodes, () => removeIdleJoints(level, false, isKept)],
    [() => countMorphed() >= limits.submeshes, () => bakeUndrivenMorphs(level, changes)],
    [() => excess() > 0, () => removeIdleJoints(level, true, isKept)],
    [() => excess() > 0, () => bakePivots(level, excess(), changes, isKept)],
    [() => excess() > 0, () => freezeSlightJoints(level, excess(), changes, isKept)],
    [() => excess() > 0, () => removeIdleJoints(level, true, isKept)],
  ];
  for (const [isNeeded, run] of steps) {
    if (!isNeeded()) continue;
    run();
    gatherSkinnedSubmeshes(level, isKept);
    flattenAll();
    joinIfNeeded();
  }
  if (hasManyNodes()) removeCameras(level, countNodes(level) - limits.nodes, changes, isKept);
}

function removeCameras(level: Level, count: number, changes: Changes, isKept: NodeTest): void {
  const cameras = listSpareCameras(level, isKept);
  const wanted = new Set(cameras.slice(0, Math.max(cameras.length - count, 0)));
  flatten(level, isKept, (node) => wanted.has(node));
  changes.add('FIT_CAMERAS_LIGHTS_REMOVED', cameras.filter((node) => node.isDisposed()).length);
}
