import type { Document, Transform } from '@gltf-transform/core';
import { PROFILE_TABLE } from '../targets/profiles.js';
import type { Profile } from '../targets/target.js';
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
import { blameKeptNodes, chooseKeptNodes, type KeepOptions, type KeptNodes } from './fit/nodes/kept.js';
import { rebuildScene } from './fit/rebuild.js';
import { reduceInPlace } from './fit/reduce-in-place.js';
import { listUnmetLimits, NOTHING_LEFT } from './fit/unmet.js';
import { convertSpecularGlossiness } from './normalize/specular-glossiness.js';
import { findEntrance, type PlaceOptions } from './place.js';
import { removeHiddenNodes } from './unsupported/hidden-nodes.js';
import { limitAnimations } from './unsupported/keyframes.js';
import { removeLights } from './unsupported/lights.js';
import { approximateMaterialExtensions } from './unsupported/material-extensions.js';
import { removePointsAndLines } from './unsupported/points-and-lines.js';
import { releaseUnreadExtensions } from './unsupported/required-extensions.js';
import { removeUnlit, replaceUnlitWithEmission } from './unsupported/unlit.js';
import { removeFurtherUvSets } from './unsupported/uv-sets.js';

export interface FitOptions
  extends LevelOptions, KeepOptions, Pick<PlaceOptions, 'rotate' | 'center' | 'size' | 'scale'> {
  /** Default `launcher`. An `environment` is made cheap to draw, and has no budget unless `maxTriangles` gives one. With `web`, only triangles go. */
  profile?: Profile;
  /** Triangles in the best level; the lower ones get a half and a quarter. Default 10,000 for a launcher. */
  maxTriangles?: number;
  /** The longest side of a baked atlas. Default 512. */
  maxTextureSize?: number;
  /** Nodes to leave free in each level, for a later stage to add. Default 0. */
  reservedNodes?: number;
  /** Makes no lower levels. */
  plain?: boolean;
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
  const row = PROFILE_TABLE[options.profile ?? 'launcher'];
  const { maxTriangles = row.limits.triangles, reservedNodes = 0, onFinding = () => {} } = options;
  if (!(maxTriangles >= 1))
    throw new ConvertError('BAD_OPTION', `maxTriangles must be 1 or more, not ${maxTriangles}.`);
  const limits = { ...row.limits, triangles: Math.floor(maxTriangles) };
  const profile = { ...row, limits: { ...limits, nodes: limits.nodes - reservedNodes } };

  return async function fit(document: Document): Promise<void> {
    const [changes, levelFindings] = [new Changes(), [] as Finding[]];
    const drewSomething = drawsSomething(document);
    const kept = chooseKeptNodes(document, options);
    const entrance = profile.viewer === 'inside' ? findEntrance(document, options) : undefined;
    await unpackMaps(document);
    const layers = profile.isHome ? await replaceUnsupported(document, changes, kept, options) : undefined;

    const scene = fitsInPlace(document, profile) ? undefined : shownScene(document);
    await withPool(options, async (pool) => {
      const atlasBudget = createAtlasBudget(options, !!scene && profile.hasThreeLevels && !options.plain, profile);
      const fitting: Fitting = {
        ...options,
        ...kept,
        pool,
        atlasBudget,
        changes,
        entrance,
        layers,
        onFinding: (finding) => levelFindings.push(finding),
      };
      if (!profile.isHome) return scene && reduceInPlace(document, scene, limits, fitting);
      return scene ? rebuildScene(document, scene, profile, fitting) : repairInPlace(document, profile.limits, fitting);
    });
    if (scene || !changes.isEmpty) removeUnused(document);
    if (profile.isHome) removeUnread(document, changes);
    if (scene || !changes.isEmpty) tidyUp(document);
    await encodeRawTextures(document, options);

    changes.report(onFinding);
    levelFindings.forEach((finding) => onFinding(finding));
    if (drewSomething && !drawsSomething(document)) onFinding(NOTHING_LEFT);
    for (const finding of scene ? listUnmetLimits(document, limits, options) : [])
      onFinding(blameKeptNodes(finding, document, options));
  };
}

/** Gives what the home does not draw the nearest form that it does. Returns what the materials lost, for the judge. */
async function replaceUnsupported(
  document: Document,
  changes: Changes,
  { isKept }: KeptNodes,
  options: FitOptions,
): Promise<Fitting['layers']> {
  removeHiddenNodes(document, changes, isKept);
  removeLights(document, changes);
  await convertSpecularGlossiness(document, options.onFinding ?? (() => {}), options);
  const layers = await approximateMaterialExtensions(document, changes, options);
  replaceUnlitWithEmission(document, changes);
  removePointsAndLines(document, changes);
  limitAnimations(document, changes);
  return layers;
}

/** What baking could still draw on, and the home does not read. */
function removeUnread(document: Document, changes: Changes): void {
  removeUnlit(document, changes);
  removeFurtherUvSets(document, changes);
  releaseUnreadExtensions(document);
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
