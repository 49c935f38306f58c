import type { Node } from '@gltf-transform/core';
import { Box } from '../../../mesh/box.js';
import {
  compact,
  countVertices,
  filterTriangles,
  mapAttributes,
  positionsOf,
  type Geometry,
} from '../../../mesh/geometry.js';
import { weld } from '../../../mesh/weld.js';
import { movesNode, tracksByNode } from '../../../scene/animation/tracks.js';
import { restValue } from '../../../scene/pose.js';
import { hasManyMorphVertices, isMorphed, type Level, type Submesh } from '../../../scene/submeshes.js';
import { groupBy } from '../../../support/collections.js';
import { normalize, vectorAt } from '../../../support/matrix.js';
import type { Changes } from '../../changes.js';

const listMorphedNodes = (level: Level): Map<Node, Submesh[]> =>
  groupBy(level.submeshes.filter(isMorphed), ({ node }) => node);

/** The steps that save morph target vertices and lose nothing, each only while there are too many. */
export function shedMorphVertices(level: Level, limit: number, changes: Changes): void {
  if (!hasManyMorphVertices(level, limit)) return;
  for (const submesh of level.submeshes.filter(isMorphed)) submesh.geometry = weld(submesh.geometry);
  if (hasManyMorphVertices(level, limit)) splitUnmovedTriangles(level, changes);
  level.submeshes = level.submeshes.filter(({ geometry }) => geometry.indices.length);
}

/** Moves the triangles that no target moves to a child node, as all the primitives of a mesh have the same targets. */
function splitUnmovedTriangles(level: Level, changes: Changes): void {
  for (const [node, submeshes] of listMorphedNodes(level)) {
    let child: Node | undefined;
    for (const submesh of submeshes) {
      const { indices } = submesh.geometry;
      const moved = findMovedVertices(submesh.geometry);
      const moves = (at: number): boolean => moved[indices[at]] + moved[indices[at + 1]] + moved[indices[at + 2]] > 0;
      const still = filterTriangles(indices, (at) => !moves(at));
      if (!still.length) continue;
      child ??= level.document.createNode(node.getName() && `${node.getName()} (unmoved)`).setSkin(node.getSkin());
      level.submeshes.push({
        ...submesh,
        node: child,
        geometry: compact({ ...submesh.geometry, indices: still, targets: [] }),
      });
      submesh.geometry = compact({ ...submesh.geometry, indices: filterTriangles(indices, moves) });
    }
    if (!child) continue;
    node.addChild(child);
    changes.add('FIT_MORPHS_SPLIT');
  }
}

/** Exporters leave rounding noise in the targets of vertices that nobody moved. */
function findMovedVertices(geometry: Geometry): Uint8Array {
  const box = Box.around(positionsOf(geometry));
  const moved = new Uint8Array(countVertices(geometry));

  for (const [semantic, { size, values }] of geometry.targets.flatMap((target) => [...target])) {
    const noise = semantic === 'POSITION' ? 1e-6 * box.diagonal : /^(NORMAL|TANGENT)$/.test(semantic) ? 2e-3 : 1e-5;
    values.forEach((delta, at) => Math.abs(delta) > noise && (moved[Math.floor(at / size)] = 1));
  }
  return moved;
}

/** Applies the targets that no animation drives at their set weights, so that their submeshes can be joined. */
export function bakeUndrivenMorphs(level: Level, changes: Changes): void {
  const tracks = tracksByNode(level.document);
  for (const [node, submeshes] of listMorphedNodes(level)) {
    if (!(tracks.get(node) ?? []).every(movesNode)) continue;
    const weights = restValue(node, 'weights');
    for (const submesh of submeshes) submesh.geometry = applyTargets(submesh.geometry, weights);
    changes.add('FIT_MORPHS_BAKED');
  }
}

function applyTargets(geometry: Geometry, weights: number[]): Geometry {
  return mapAttributes({ ...geometry, targets: [] }, ({ size, values: base }, semantic) => {
    const values = base.slice();
    geometry.targets.forEach((target, n) => {
      const deltas = target.get(semantic);
      deltas?.values.forEach(
        (delta, at) => (values[Math.floor(at / deltas.size) * size + (at % deltas.size)] += delta * (weights[n] ?? 0)),
      );
    });
    if (semantic === 'NORMAL' || semantic === 'TANGENT') {
      for (let at = 0; at < values.length; at += size) values.set(normalize(vectorAt(values, at / size, size)), at);
    }
    return { size, values };
  });
}
