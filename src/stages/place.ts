import type { AnimationChannel, Document, Transform, vec3 } from '@gltf-transform/core';
import { readFloats, writeFloats } from '../scene/accessors.js';
import { measureBounds } from '../scene/bounds.js';
import { listLevelNodes, listLowerLevels } from '../scene/levels.js';
import { shownScene } from '../scene/nodes.js';
import type { StageOptions } from '../support/findings.js';

export interface PlaceOptions extends StageOptions {
  /** Stands the model on the origin: centred in X and Z, with its lowest point at Y = 0. */
  center?: boolean;
  /** The length of the model's longest side, in metres. */
  size?: number;
}

/**
 * Moves and scales every level alike, going by the best one at rest. It changes the roots and their keyframes, and
 * adds no node, so a model at the node limit stays inside it.
 *
 * ```ts
 * await document.transform(place({ center: true, size: 0.5 }));
 * ```
 */
export function place({ center = false, size, onFinding }: PlaceOptions): Transform {
  return (document) => {
    const bounds = (center || size) && measureBounds(listLevelNodes(document)[0]);
    if (!bounds) return;
    const { min, max } = bounds;
    const longest = Math.max(...max.map((high, axis) => high - min[axis]));
    const factor = size && longest > 0 ? size / longest : 1;
    const anchor = center ? [(min[0] + max[0]) / 2, min[1], (min[2] + max[2]) / 2] : [0, 0, 0];
    const offset = anchor.map((value) => -value * factor);
    // Placing a placed model again must not move it by rounding errors.
    if (Math.abs(factor - 1) < 1e-5 && offset.every((value) => Math.abs(value) <= longest * 1e-5)) return;

    transformRoots(document, factor, offset);
    const short = (value: number): number => Number(value.toPrecision(4));
    const changes = [size && `scaled by ${short(factor)}`, center && `moved by ${offset.map(short).join(', ')}`];
    onFinding?.({ code: 'PLACED', severity: 'info', message: changes.filter(Boolean).join(' and ') });
  };
}

function transformRoots(document: Document, factor: number, offset: number[]): void {
  const roots = new Set(
    shownScene(document)!
      .listChildren()
      .flatMap((root) => [root, ...listLowerLevels(root)])
      // A skinned mesh follows its joints, whatever its own node does.
      .filter((root) => !root.getSkin() || root.listChildren().length > 0),
  );
  for (const root of roots) {
    root.setTranslation(root.getTranslation().map((value, axis) => value * factor + offset[axis]) as vec3);
    root.setScale(root.getScale().map((value) => value * factor) as vec3);
  }
  for (const animation of document.getRoot().listAnimations()) {
    for (const channel of animation.listChannels()) {
      const path = channel.getTargetPath();
      if (!roots.has(channel.getTargetNode()!) || (path !== 'translation' && path !== 'scale')) continue;
      const old = channel.getSampler()!;
      transformKeyframes(channel, factor, path === 'translation' ? offset : [0, 0, 0]);
      animation.addSampler(channel.getSampler()!);
      if (!animation.listChannels().some((other) => other.getSampler() === old)) old.dispose();
    }
  }
}

/** Works on copies, since other channels may share the sampler or its values. */
function transformKeyframes(channel: AnimationChannel, factor: number, offset: number[]): void {
  const sampler = channel.getSampler()!.clone();
  const isSpline = sampler.getInterpolation() === 'CUBICSPLINE';
  const isTangent = (at: number): boolean => isSpline && Math.floor(at / 3) % 3 !== 1;
  const values = readFloats(sampler.getOutput()!).map(
    (value, at) => value * factor + (isTangent(at) ? 0 : offset[at % 3]),
  );
  channel.setSampler(sampler.setOutput(writeFloats(sampler.getOutput()!.clone(), values)));
}
