import type { Document } from '@gltf-transform/core';
import { listTracks, movesNode } from '../../scene/animation/tracks.js';
import { listPrimitives } from '../../scene/accessors.js';
import { readEveryNode, writeLevel } from '../../scene/submeshes.js';
import type { Changes } from '../changes.js';
import { bakeUndrivenMorphs } from '../fit/submeshes/morphs.js';

/** Gives each morphed mesh the shape that it has at rest. */
export async function removeMorphTargets(document: Document, changes: Changes): Promise<void> {
  if (!listPrimitives(document).some((primitive) => primitive.listTargets().length > 0)) return;
  const tracks = listTracks(document).filter((track) => !movesNode(track));
  const names = tracks.map(({ animation }) => animation.getName() || 'unnamed');
  changes.add('FIT_MORPH_ANIMATION_REMOVED', new Set(tracks.map(({ node }) => node)).size, ...names);
  for (const { channel } of tracks) channel.dispose();

  const level = readEveryNode(document);
  bakeUndrivenMorphs(level, changes);
  await writeLevel(level);
}
