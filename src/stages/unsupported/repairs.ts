/** One repair for each feature. It runs where the target does not draw that feature. */
import type { Document, Material, Node } from '@gltf-transform/core';
import type { Layers } from '../../mesh/tracer/material.js';
import type { PixelOptions } from '../../scene/materials/pixels.js';
import type { StageOptions } from '../../support/findings.js';
import type { Features } from '../../targets/target.js';
import type { Changes } from '../changes.js';
import { convertSpecularGlossiness } from '../normalize/specular-glossiness.js';
import { removeHiddenNodes } from './hidden-nodes.js';
import { limitAnimations } from './keyframes.js';
import { removeLights } from './lights.js';
import { approximateMaterialExtensions } from './material-extensions.js';
import { removeMorphTargets } from './morph-targets.js';
import { removePointsAndLines } from './points-and-lines.js';
import { releaseUnreadExtensions } from './required-extensions.js';
import { removeUnlit, replaceUnlitWithEmission } from './unlit.js';
import { removeFurtherUvSets } from './uv-sets.js';

export interface RepairOptions extends StageOptions, PixelOptions {
  isKept: (node: Node) => boolean;
}

/** Gives what the target does not draw the nearest form that it does. Returns what the materials lost, for the judge. */
export async function replaceUnsupported(
  document: Document,
  draws: Features,
  changes: Changes,
  options: RepairOptions,
): Promise<Map<Material | null, Layers | undefined> | undefined> {
  if (!draws.hiddenNodes) removeHiddenNodes(document, changes, options.isKept);
  if (!draws.lights) removeLights(document, changes);
  if (!draws.materialExtensions) await convertSpecularGlossiness(document, options.onFinding ?? (() => {}), options);
  const layers = draws.materialExtensions ? undefined : await approximateMaterialExtensions(document, changes, options);
  if (!draws.unlit) replaceUnlitWithEmission(document, changes);
  if (!draws.pointsAndLines) removePointsAndLines(document, changes);
  if (!draws.morphTargets) await removeMorphTargets(document, changes);
  if (!draws.longAnimations) limitAnimations(document, changes);
  return layers;
}

/** What baking could still draw on, and the target does not read. */
export function removeUnread(document: Document, draws: Features, changes: Changes): void {
  if (!draws.unlit) removeUnlit(document, changes);
  if (!draws.secondUvSet) removeFurtherUvSets(document, draws, changes);
  if (!draws.textureTransform) releaseUnreadExtensions(document);
}
