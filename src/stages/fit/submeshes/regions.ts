import type { Node } from '@gltf-transform/core';
import { countWrittenVertices } from '../../../mesh/back-faces.js';
import { compact, countFaces } from '../../../mesh/geometry.js';
import { boxAround } from '../../../scene/bounds.js';
import { Pose } from '../../../scene/pose.js';
import { alphaModeOf, isRigid, joinSubmeshes, type Level, type Submesh } from '../../../scene/submeshes.js';
import { createNumbering, groupBy } from '../../../support/collections.js';
import { ensureRoot } from '../../levels/lod-tree.js';
import { flatten } from '../nodes/flatten.js';
import { liftOffsetToRoot } from '../nodes/root-offset.js';
import type { Fitting } from '../fitting.js';
import { mergeEqualMaterials } from './equal-materials.js';
import { combinePlainMaterials, isPlain } from './palette.js';

/** So few plain materials save too little to give up their names and values for a palette. */
const FEW_MATERIALS = 4;
/** A joined submesh keeps to 16-bit indices. */
const MAX_VERTICES = 0xffff;
/** A mesh that is drawn many times stays shared where its copies would add more triangles than this. */
const MOST_COPIED = 20_000;

/** Joins the static submeshes of a room that have one material and lie in one cube of that side. */
export function joinByRegion(level: Level, side: number, fitting: Fitting): void {
  const { changes, isKept, entrance } = fitting;
  mergeEqualMaterials(level, fitting);
  const plain = new Set(level.submeshes.filter(isPlain));
  if (new Set([...plain].map(({ material }) => material)).size > FEW_MATERIALS) combinePlainMaterials(level, fitting);
  const copies = groupBy(level.submeshes, ({ geometry }) => geometry);
  // Blended submeshes are sorted by distance, one by one. Plain glass looks nearly the same in any order.
  const staysApart = (submesh: Submesh): boolean =>
    !isRigid(submesh) ||
    (alphaModeOf(submesh) === 'BLEND' && !plain.has(submesh)) ||
    (copies.get(submesh.geometry)!.length - 1) * countFaces(submesh.geometry) > MOST_COPIED;
  const apartNodes = new Set(level.submeshes.filter(staysApart).map(({ node }) => node));
  const joinable = groupBy(
    level.submeshes.filter((submesh) => !staysApart(submesh) && !isKept(submesh.node)),
    ({ material }) => material,
  );
  const joiningNodes = new Set(
    [...joinable.values()].flatMap((same) => (same.length > 1 ? same.map(({ node }) => node) : [])),
  );
  if (joiningNodes.size === 0) return;

  const drawing = new Set(level.submeshes.map(({ node }) => node));
  ensureRoot(level);
  liftOffsetToRoot(level, isKept);
  const isWanted = (node: Node): boolean =>
    !!node.getCamera() || apartNodes.has(node) || (drawing.has(node) && !joiningNodes.has(node));
  changes.add('FIT_NODES_FLATTENED', flatten(level, isKept, isWanted));

  const pose = Pose.fullSize(level.document);
  const number = createNumbering();
  const batches = new Map<string, { vertices: number }>();
  const before = level.submeshes.length;
  joinSubmeshes(level, (submesh) => {
    if (staysApart(submesh)) return submesh;
    const geometry = compact(submesh.geometry);
    const { center, diagonal } = boxAround([{ ...submesh, geometry }], pose);
    const region =
      diagonal > 2 * side ? 'all' : center.map((value, axis) => Math.round((value - entrance!.eye[axis]) / side));
    const key = [number(submesh.node), number(submesh.material), region].join();
    const vertices = countWrittenVertices(geometry);
    if ((batches.get(key)?.vertices ?? Infinity) + vertices > MAX_VERTICES) batches.set(key, { vertices: 0 });
    batches.get(key)!.vertices += vertices;
    return batches.get(key);
  });
  changes.add('FIT_SUBMESHES_JOINED', before - level.submeshes.length);
}
