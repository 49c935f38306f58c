import type { Document, Node, Transform } from '@gltf-transform/core';
import { BODY } from '../home/arrival/body.js';
import type { LevelStats } from '../home/level-stats.js';
import { LEVEL_COUNT, LIMITS } from '../home/limits.js';
import type { Profile } from '../home/target.js';
import { countTriangles } from '../scene/accessors.js';
import { pruneAnimations } from '../scene/animation/prune.js';
import { countInstances, INSTANCING, isInstanced } from '../scene/instances.js';
import { listLevelNodes, listLowerLevels, readCoverage } from '../scene/levels.js';
import { encodeRawTextures } from '../scene/materials/pixels.js';
import { unpackMaps } from '../scene/materials/unpack-maps.js';
import { shownScene } from '../scene/nodes.js';
import { removeExtension, removeUnused } from '../scene/prune.js';
import { countSubmeshTriangles, readLevel, writeLevel } from '../scene/submeshes.js';
import { ConvertError } from '../support/errors.js';
import type { Finding } from '../support/findings.js';
import { add, scale } from '../support/matrix.js';
import { withPool } from '../support/pool.js';
import { Changes } from './changes.js';
import { keepBakedLight } from './fit/light/baked-light.js';
import { AtlasBudget } from '../reduce/bake/budget.js';
import { fitLevels } from './fit/fit-levels.js';
import { fitRoom, LIGHT_TRIANGLES } from './fit/fit-room.js';
import { blameKeptNodes, chooseKeptNodes, type KeepOptions } from './fit/nodes/kept.js';
import type { Fitting, LevelOptions } from './fit/reduce-level.js';
import type { Entrance } from '../reduce/visibility/viewer.js';
import { levelLimits, listExceeded, listUnmetLimits, NOTHING_LEFT } from './fit/unmet.js';
import { findArrival, type PlaceOptions } from './place.js';
import { markBackFaces } from './unsupported/double-sided.js';
import { removeHiddenNodes } from './unsupported/hidden-nodes.js';
import { expandInstancesToNodes } from './unsupported/instancing.js';
import { limitAnimations } from './unsupported/keyframes.js';
import { removeLights } from './unsupported/lights.js';
import { approximateMaterialExtensions } from './unsupported/material-extensions.js';
import { bakeNegativeScale } from './unsupported/negative-scale.js';
import { removePointsAndLines } from './unsupported/points-and-lines.js';
import { releaseUnreadExtensions } from './unsupported/required-extensions.js';
import { removeUnlit, replaceUnlitWithEmission } from './unsupported/unlit.js';
import { removeFurtherUvSets } from './unsupported/uv-sets.js';

export interface FitOptions extends LevelOptions, KeepOptions, Pick<PlaceOptions, 'rotate' | 'center' | 'size'> {
  /** Default `launcher`. An `environment` is made cheap to draw, and has no budget unless `maxTriangles` gives one. */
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
  const { profile = 'launcher', maxTriangles = LIMITS.triangles, reservedNodes = 0, onFinding = () => {} } = options;

  if (!(maxTriangles >= 1))
    throw new ConvertError('BAD_OPTION', `maxTriangles must be 1 or more, not ${maxTriangles}.`);
  const limits = levelLimits(Math.floor(maxTriangles), LIMITS.nodes - reservedNodes);

  return async function fit(document: Document): Promise<void> {
    const changes = new Changes();
    const levelFindings: Finding[] = [];
    const drewSomething = drawsSomething(document);
    const isKept = chooseKeptNodes(document, options);
    const entrance = profile === 'environment' ? findEntrance(document, options) : undefined;
    await unpackMaps(document);
    removeHiddenNodes(document, changes, isKept);
    removeLights(document, changes);
    await approximateMaterialExtensions(document, changes);
    replaceUnlitWithEmission(document, changes);
    removePointsAndLines(document, changes);
    limitAnimations(document, changes);

    const scene = shownScene(document);
    const needsRebuild = scene !== undefined && profile === 'launcher' && !fitsOnceSupported(document, limits);
    await withPool(options, (pool) => {
      const hasLowerLevels = needsRebuild && !options.plain;
      const atlases = new AtlasBudget(options.maxTextureSize, hasLowerLevels ? LEVEL_COUNT : 1);
      const fitting: Fitting = {
        ...options,
        pool,
        atlases,
        changes,
        isKept,
        entrance,
        onFinding: (finding) => levelFindings.push(finding),
      };
      if (needsRebuild) return fitLevels(document, scene, { ...limits, hasLowerLevels }, fitting);
      // Levels on single objects switch one by one, which rebuilding the scene as a whole would end.
      if (scene && entrance && (options.maxTriangles || listLevelNodes(document).length === 1))
        return fitRoom(document, scene, options.maxTriangles, fitting);
      return replaceUnsupportedInPlace(document, entrance ? undefined : limits, fitting);
    });
    if (needsRebuild || !changes.isEmpty || levelFindings.length > 0) removeUnused(document);
    removeUnlit(document, changes);
    removeFurtherUvSets(document, changes);
    releaseUnreadExtensions(document);
    if (needsRebuild || !changes.isEmpty || levelFindings.length > 0) {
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

function findEntrance(document: Document, options: FitOptions): Entrance {
  const { point, up, metre } = findArrival(document, options);
  return { eye: add(point, scale(up, BODY.eyeHeight * metre)), metre };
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
async function replaceUnsupportedInPlace(
  document: Document,
  limits: LevelStats | undefined,
  fitting: Fitting,
): Promise<void> {
  const { changes } = fitting;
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
  const spareTriangles = limits
    ? Math.max(limits.triangles - countSubmeshTriangles(level.submeshes), 0)
    : LIGHT_TRIANGLES;
  await keepBakedLight(level, 0, { spareTriangles, submeshes: limits?.submeshes ?? Infinity }, fitting);
  if (!changes.isEmpty) await writeLevel(level);
}
