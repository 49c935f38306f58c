/** Brings a level inside the limits on nodes and submeshes, taking the mildest steps first. */
import type { Node } from '@gltf-transform/core';
import { LIMITS } from '../../../home/limits.js';
import { listSubtree } from '../../../scene/nodes.js';
import { isMorphed, joinSubmeshes, type Level } from '../../../scene/submeshes.js';
import type { Changes } from '../../changes.js';
import { ensureRoot } from '../../levels/lod-tree.js';
import { mergeEqualMaterials } from '../submeshes/equal-materials.js';
import { joinByMaterial } from '../submeshes/join.js';
import { bakeUndrivenMorphs } from '../submeshes/morphs.js';
import { flatten, hasAttachment } from './flatten.js';
import { freezeSlightJoints } from './freeze.js';
import { gatherSkinnedSubmeshes, removeIdleJoints } from './joints.js';
import { nestTwins, removeStillChannels } from './motion.js';
import { bakePivots } from './pivots.js';
import { liftOffsetToRoot } from './root-offset.js';

const countNodes = (level: Level): number => listSubtree(level.roots).length;

/** The steps that keep the materials. They come before simplifying, which then has fewer seams to keep. */
export function flattenAndJoin(level: Level, nodeLimit: number, changes: Changes): void {
  let isFirstFlattening = true;
  const flattenAll = (keep: (node: Node) => boolean = hasAttachment): void => {
    ensureRoot(level);
    if (isFirstFlattening) liftOffsetToRoot(level);
    isFirstFlattening = false;
    changes.add('FIT_NODES_FLATTENED', flatten(level, keep));
  };
  const hasManyNodes = (): boolean => countNodes(level) > nodeLimit;
  const hasManySubmeshes = (): boolean => level.submeshes.length > LIMITS.submeshes;
  const joinIfNeeded = (): void => {
    if (!hasManySubmeshes()) return;
    mergeEqualMaterials(level, changes);
    joinByMaterial(level, changes);
  };

  joinSubmeshes(level, ({ source }) => source.primitive);
  const drawing = new Set(level.submeshes.map(({ node }) => node));
  if (drawing.size <= LIMITS.submeshes) joinIfNeeded();
  if (hasManyNodes() && !hasManySubmeshes()) flattenAll((node) => drawing.has(node) || hasAttachment(node));
  if (!hasManyNodes() && !hasManySubmeshes()) return;

  removeStillChannels(level);
  gatherSkinnedSubmeshes(level);
  flattenAll();
  joinIfNeeded();
  const countMorphed = (): number => new Set(level.submeshes.filter(isMorphed).map(({ node }) => node)).size;
  const countAttached = (): number => listSubtree(level.roots).slice(1).filter(hasAttachment).length;
  // Cameras and lights, which the home does not use, go before any motion is touched.
  const excess = (): number => countNodes(level) - countAttached() - nodeLimit;
  const steps: [isNeeded: () => boolean, run: () => void][] = [
    [() => hasManyNodes() || hasManySubmeshes(), () => nestTwins(level)],
    [hasManyNodes, () => removeIdleJoints(level, false)],
    [() => countMorphed() >= LIMITS.submeshes, () => bakeUndrivenMorphs(level, changes)],
    [() => excess() > 0, () => removeIdleJoints(level, true)],
    [() => excess() > 0, () => bakePivots(level, excess(), changes)],
    [() => excess() > 0, () => freezeSlightJoints(level, excess(), changes)],
    [() => excess() > 0, () => removeIdleJoints(level, true)],
  ];
  for (const [isNeeded, run] of steps) {
    if (!isNeeded()) continue;
    run();
    gatherSkinnedSubmeshes(level);
    flattenAll();
    joinIfNeeded();
  }
  if (hasManyNodes()) removeAttachments(level, countNodes(level) - nodeLimit, changes);
}

function removeAttachments(level: Level, count: number, changes: Changes): void {
  const attached = listSubtree(level.roots).slice(1).filter(hasAttachment);
  const kept = new Set(attached.slice(0, Math.max(attached.length - count, 0)));
  flatten(level, (node) => kept.has(node));
  changes.add('FIT_CAMERAS_LIGHTS_REMOVED', attached.filter((node) => node.isDisposed()).length);
}
