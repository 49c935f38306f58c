/** Brings a level inside the limits on nodes and submeshes, taking the mildest steps first. */
import type { Node } from '@gltf-transform/core';
import { LIMITS } from '../../home/limits.js';
import { listSubtree } from '../../scene/nodes.js';
import { isMorphed, isRigid, joinParts, type Level } from '../../scene/submeshes.js';
import { groupBy, sum } from '../../support/collections.js';
import type { Changes } from '../changes.js';
import { ensureRoot } from '../levels/lod-tree.js';
import { flatten, hasAttachment } from './nodes/flatten.js';
import { freezeSlightJoints } from './nodes/freeze.js';
import { gatherSkinnedParts, removeIdleJoints } from './nodes/joints.js';
import { nestTwins, removeStillChannels } from './nodes/motion.js';
import { bakePivots } from './nodes/pivots.js';
import { combineMaterials, countCombined } from './submeshes/atlas/atlas.js';
import { mergeEqualMaterials } from './submeshes/equal-materials.js';
import { bakeUndrivenMorphs } from './submeshes/morphs.js';
import { skinRigidParts } from './submeshes/rigid-skin.js';

const countNodes = (level: Level): number => listSubtree(level.roots).length;

function join(level: Level, changes: Changes): void {
  const before = level.parts.length;
  joinParts(level, ({ material }) => material);
  changes.add('FIT_SUBMESHES_JOINED', before - level.parts.length);
}

/** The steps that keep the materials. They come before simplifying, which then has fewer seams to keep. */
export function flattenAndJoin(level: Level, nodeLimit: number, changes: Changes): void {
  const flattenAll = (keep: (node: Node) => boolean = hasAttachment): void => {
    ensureRoot(level);
    changes.add('FIT_NODES_FLATTENED', flatten(level, keep));
  };
  const hasManyNodes = (): boolean => countNodes(level) > nodeLimit;
  const hasManySubmeshes = (): boolean => level.parts.length > LIMITS.submeshes;
  const joinIfNeeded = (): void => {
    if (!hasManySubmeshes()) return;
    mergeEqualMaterials(level, changes);
    join(level, changes);
  };

  joinParts(level, ({ source }) => source.primitive);
  const drawing = new Set(level.parts.map(({ node }) => node));
  if (drawing.size <= LIMITS.submeshes) joinIfNeeded();
  if (hasManyNodes() && !hasManySubmeshes()) flattenAll((node) => drawing.has(node) || hasAttachment(node));
  if (!hasManyNodes() && !hasManySubmeshes()) return;

  removeStillChannels(level);
  gatherSkinnedParts(level);
  flattenAll();
  joinIfNeeded();
  const countMorphed = (): number => new Set(level.parts.filter(isMorphed).map(({ node }) => node)).size;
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
    gatherSkinnedParts(level);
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

/** The steps that change how parts are drawn. They come after simplifying, which may have dropped enough. */
export async function combineSubmeshes(
  level: Level,
  nodeLimit: number,
  maxTextureSize: number,
  changes: Changes,
): Promise<void> {
  if (level.parts.length <= LIMITS.submeshes) return;
  const predict = (skinned: boolean, plainOnly: boolean): number => {
    const holders = groupBy(level.parts, (part) => (skinned && isRigid(part) ? null : part.node));
    return sum(holders.values(), (parts) => countCombined(parts, plainOnly));
  };
  if (predict(false, false) > LIMITS.submeshes && predict(true, false) < predict(false, false)) {
    skinRigidParts(level, nodeLimit, changes);
    join(level, changes);
  }
  if (level.parts.length <= LIMITS.submeshes) return;
  await combineMaterials(level, LIMITS.submeshes, maxTextureSize, changes);
  join(level, changes);
}
