import type { Document, Node, Transform } from '@gltf-transform/core';
import type { LevelStats } from '../home/level-stats.js';
import { LEVEL_COUNT, LIMITS } from '../home/limits.js';
import { PROFILE_DEFAULTS, type Profile } from '../home/target.js';
import { countTriangles } from '../scene/accessors.js';
import { pruneAnimations } from '../scene/animation/prune.js';
import { countInstances, INSTANCING, isInstanced } from '../scene/instances.js';
import { listLevelNodes, listLowerLevels, readCoverage } from '../scene/levels.js';
import { encodeRawTextures, type PixelOptions } from '../scene/materials/pixels.js';
import { unpackMaps } from '../scene/materials/unpack-maps.js';
import { shownScene } from '../scene/nodes.js';
import { removeExtension, removeUnused } from '../scene/prune.js';
import { readLevel, writeLevel } from '../scene/submeshes.js';
import { ConvertError } from '../support/errors.js';
import type { Finding } from '../support/findings.js';
import { Changes } from './changes.js';
import { fitLevels } from './fit/fit-levels.js';
import type { LevelOptions } from './fit/lower-levels.js';
import { blameKeptNodes, chooseKeptNodes, type KeepOptions } from './fit/nodes/kept.js';
import { levelLimits, listExceeded, listUnmetLimits, NOTHING_LEFT } from './fit/unmet.js';
import { markBackFaces } from './unsupported/double-sided.js';
import { removeHiddenNodes } from './unsupported/hidden-nodes.js';
import { expandInstancesToNodes } from './unsupported/instancing.js';
import { limitAnimations } from './unsupported/keyframes.js';
import { removeLights } from './unsupported/lights.js';
import { approximateMaterialExtensions } from './unsupported/material-extensions.js';
import { bakeNegativeScale } from './unsupported/negative-scale.js';
import { removePointsAndLines } from './unsupported/points-and-lines.js';
import { removeFurtherUvSets } from './unsupported/uv-sets.js';

export interface FitOptions extends LevelOptions, PixelOptions, KeepOptions {
  /** Default `launcher`. An `environment` has no budgets, so only what the home does not support is repaired. */
  profile?: Profile;
  /** Triangles in the best level; the lower ones get a half and a quarter. Default 10,000. */
  maxTriangles?: number;
  /** The longest side of an atlas. Default 512. */
  maxTextureSize?: number;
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
  const { profile = 'launcher', maxTriangles = LIMITS.triangles, reservedNodes = 0, onFinding = () => {} } = options;
  const { maxTextureSize = PROFILE_DEFAULTS.launcher.maxTextureSize } = options;
  if (!(maxTriangles >= 1))
    throw new ConvertError('BAD_OPTION', `maxTriangles must be 1 or more, not ${maxTriangles}.`);
  const limits = levelLimits(Math.floor(maxTriangles), LIMITS.nodes - reservedNodes);

  return async function fit(document: Document): Promise<void> {
    const changes = new Changes();
    const levelFindings: Finding[] = [];
    const drewSomething = drawsSomething(document);
    const isKept = chooseKeptNodes(document, options);
    await unpackMaps(document);
    removeHiddenNodes(document, changes, isKept);
    removeLights(document, changes);
    await approximateMaterialExtensions(document, changes);
    removePointsAndLines(document, changes);
    removeFurtherUvSets(document, changes);
    limitAnimations(document, changes);

    const scene = shownScene(document);
    const needsRebuild = scene !== undefined && profile === 'launcher' && !fitsOnceSupported(document, limits);
    if (needsRebuild) {
      const budget = { ...limits, isKept, textureSize: Math.min(maxTextureSize, LIMITS.textureSize) };
      await fitLevels(document, scene, budget, changes, {
        ...options,
        onFinding: (finding) => levelFindings.push(finding),
      });
    } else {
      replaceUnsupportedInPlace(document, changes);
    }
    if (needsRebuild || !changes.isEmpty) {
      removeExtension(document, INSTANCING);
      pruneAnimations(document);
      removeUnused(document);
      if (!document.getRoot().listAccessors().length && !document.getRoot().listTextures().length)
        for (const buffer of document.getRoot().listBuffers()) buffer.dispose();
    }

    await encodeRawTextures(document, options);
    changes.report(onFinding);
    levelFindings.forEach((finding) => onFinding(finding));
    if (drewSomething && !drawsSomething(document)) onFinding(NOTHING_LEFT);
    if (needsRebuild)
      for (const finding of listUnmetLimits(document, { ...limits, nodes: LIMITS.nodes }))
        onFinding(blameKeptNodes(finding, document, options));
  };
}

const drawsSomething = (document: Document): boolean => listLevelNodes(document)[0].some((node) => node.getMesh());

/** Whether the levels are inside the limits even with a node for each instance and a back for each double-sided face. */
function fitsOnceSupported(document: Document, limits: LevelStats): boolean {
  const levels = listLevelNodes(document);
  if (levels.length !== 1 && levels.length !== LEVEL_COUNT) return false;
  const owners = levels[0].filter((node) => listLowerLevels(node).length);
  const isComplete = (node: Node): boolean => listLowerLevels(node).length === LEVEL_COUNT - 1 && !!readCoverage(node);
  return (
    owners.every(isComplete) && levels.every((nodes) => listExceeded(measureOnceSupported(nodes), limits).length === 0)
  );
}

function measureOnceSupported(nodes: Node[]): LevelStats {
  const stats = { triangles: 0, nodes: nodes.length, submeshes: 0, morphVertices: 0 };
  for (const node of nodes) {
    const copies = countInstances(node);
    if (isInstanced(node)) stats.nodes += copies;
    for (const primitive of node.getMesh()?.listPrimitives() ?? []) {
      const drawn = copies * (primitive.getMaterial()?.getDoubleSided() ? 2 : 1);
      stats.submeshes += copies;
      stats.triangles += drawn * countTriangles(primitive);
      if (primitive.listTargets().length)
        stats.morphVertices += drawn * (primitive.getAttribute('POSITION')?.getCount() ?? 0);
    }
  }
  return stats;
}

/** Repairs every scene and level where it stands. */
function replaceUnsupportedInPlace(document: Document, changes: Changes): void {
  expandInstancesToNodes(document, changes);
  const nodes = document.getRoot().listNodes();
  const children = new Set(nodes.flatMap((node) => node.listChildren()));
  const level = readLevel(
    document,
    nodes.filter((node) => !children.has(node)),
  );
  const lower = new Set(nodes.flatMap(listLowerLevels));
  markBackFaces(document, [level], changes);
  // A lower level takes the place of its node, under that node's parent, so it is reached from there.
  bakeNegativeScale({ ...level, roots: level.roots.filter((root) => !lower.has(root)) }, changes);
  if (!changes.isEmpty) writeLevel(level);
}
