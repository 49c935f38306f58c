import type { Document, Transform } from '@gltf-transform/core';
import type { TargetChoice } from '../targets/choice.js';
import { resolveTarget } from '../targets/resolve.js';
import type { Target } from '../targets/target.js';
import { pruneAnimations } from '../scene/animation/prune.js';
import { INSTANCING, isInstanced } from '../scene/instances.js';
import { listLevelNodes } from '../scene/levels.js';
import { encodeRawTextures } from '../scene/materials/pixels.js';
import { unpackMaps } from '../scene/materials/unpack-maps.js';
import { shownScene } from '../scene/nodes.js';
import { removeExtension, removeUnused } from '../scene/prune.js';
import { ConvertError } from '../support/errors.js';
import type { Finding } from '../support/findings.js';
import { withPool } from '../support/pool.js';
import { Changes } from './changes.js';
import { createAtlasBudget, type Fitting, type LevelOptions } from './fit/fitting.js';
import { fitsInPlace, repairInPlace } from './fit/in-place.js';
import { countLeastDrawCalls } from './fit/merge-draws.js';
import { blameKeptNodes, chooseKeptNodes, type KeepOptions } from './fit/nodes/kept.js';
import { rebuildScene } from './fit/rebuild.js';
import { reduceInPlace } from './fit/reduce-in-place.js';
import { meetShadingLimits } from './fit/shading-limits.js';
import { listUnmetLimits, NOTHING_LEFT } from './fit/unmet.js';
import { findEntrance, type PlaceOptions } from './place.js';
import { expandInstancesToNodes } from './unsupported/instancing.js';
import { removeUnread, replaceUnsupported } from './unsupported/repairs.js';

/** An environment is made cheap to draw, and has no budget unless `maxTriangles` gives one. For the web, only triangles go. */
export interface FitOptions
  extends TargetChoice, LevelOptions, KeepOptions, Pick<PlaceOptions, 'rotate' | 'center' | 'size' | 'scale'> {
  /** Nodes to leave free in each level, for a later stage to add. Default 0. */
  reservedNodes?: number;
}

/**
 * Changes a model as little as it can to bring it inside the home's limits, and reports each change.
 * A limit that cannot be met is a finding of severity `error`; the document is then as near to it as it can get.
 *
 * ```ts
 * await document.transform(fit({ onFinding: ({ message }) => console.log(message) }));
 * ```
 */
export function fit(options: FitOptions = {}): Transform {
  return fitTo(resolveTarget(options), options);
}

export function fitTo(target: Target, options: FitOptions): Transform {
  const { reservedNodes = 0, onFinding = () => {} } = options;
  const { triangles, nodes } = target.budget;
  if (!(triangles >= 1)) throw new ConvertError('BAD_OPTION', `maxTriangles must be 1 or more, not ${triangles}.`);
  const budget = { ...target.budget, triangles: Math.floor(triangles) };
  const limits = { ...budget, nodes: nodes - reservedNodes };

  return async function fit(document: Document): Promise<void> {
    const [changes, levelFindings] = [new Changes(), [] as Finding[]];
    const drewSomething = drawsSomething(document);
    const kept = chooseKeptNodes(document, options);
    const entrance = target.viewer === 'inside' ? findEntrance(document, options) : undefined;
    await unpackMaps(document);
    // Extensions and variants give way only where a budget of draw calls cannot be met with them.
    const materialExtensions = target.draws.materialExtensions && countLeastDrawCalls(document) <= limits.submeshes;
    const draws = { ...target.draws, materialExtensions };
    const layers = await replaceUnsupported(document, draws, changes, { ...options, ...kept });
    if (target.keepsStructure && !draws.instancing) expandInstancesToNodes(document, changes);

    const scene = fitsInPlace(document, limits, target) ? undefined : shownScene(document);
    await withPool(options, async (pool) => {
      const atlasBudget = createAtlasBudget(target, !!scene && target.hasThreeLevels && target.holdsLevels);
      const fitting: Fitting = {
        ...options,
        ...kept,
        target,
        pool,
        atlasBudget,
        changes,
        entrance,
        layers,
        onFinding: (finding) => levelFindings.push(finding),
      };
      if (!target.keepsStructure)
        return scene ? rebuildScene(document, scene, limits, fitting) : repairInPlace(document, limits, fitting);
      if (scene) await reduceInPlace(document, scene, limits, fitting);
      await meetShadingLimits(document, limits, fitting);
    });
    if (scene || !changes.isEmpty) removeUnused(document);
    removeUnread(document, draws, changes);
    if (scene || !changes.isEmpty) tidyUp(document);
    await encodeRawTextures(document, options);

    changes.report(onFinding);
    levelFindings.forEach((finding) => onFinding(finding));
    if (drewSomething && !drawsSomething(document)) onFinding(NOTHING_LEFT);
    for (const finding of scene ? listUnmetLimits(document, budget, options) : [])
      onFinding(blameKeptNodes(finding, document, options));
  };
}

function tidyUp(document: Document): void {
  const root = document.getRoot();
  if (!root.listNodes().some(isInstanced)) removeExtension(document, INSTANCING);
  pruneAnimations(document);
  removeUnused(document);
  if (!root.listAccessors().length && !root.listTextures().length)
    for (const buffer of root.listBuffers()) buffer.dispose();
}

const drawsSomething = (document: Document): boolean => listLevelNodes(document)[0].some((node) => node.getMesh());
