import { countVertices, withAttribute, withoutInfluences } from '../../../mesh/geometry.js';
import { transformGeometry } from '../../../mesh/transform.js';
import { listSubtree } from '../../../scene/nodes.js';
import { Pose } from '../../../scene/pose.js';
import { createSkin } from '../../../scene/skins.js';
import { isRigid, type Level } from '../../../scene/submeshes.js';
import { groupBy } from '../../../support/collections.js';
import { axesOf, IDENTITY, invert, length, multiply, scale, translation } from '../../../support/matrix.js';
import type { Changes } from '../../changes.js';
import type { NodeTest } from '../nodes/kept.js';

/** Makes the nodes of rigid submeshes the joints of one skin, so that submeshes which move apart can share a submesh. */
export function skinRigidSubmeshes(level: Level, nodeLimit: number, changes: Changes, isKept: NodeTest): void {
  const { document, roots } = level;
  const groups = [...groupBy(level.submeshes.filter(isRigid), ({ node }) => node)].filter(([node]) => !isKept(node));
  if (groups.length < 2) return;
  const pose = Pose.fullSize(level.document);
  const isRootFree =
    !isKept(roots[0]) && level.submeshes.every((submesh) => submesh.node !== roots[0] || isRigid(submesh));
  const holder = isRootFree && listSubtree(roots).length >= nodeLimit ? roots[0] : document.createNode('Parts');
  if (holder !== roots[0]) roots[0].addChild(holder);

  // The root's offset, which may be large, is left to the joints' matrices.
  const fromRoot = translation(scale(roots[0].getTranslation(), -1));
  const bindings = groups.map(([joint, submeshes], number) => {
    // Bound where it stands, so that the mesh has the model's bounds; unless it is flattened and would not come back.
    const bound = multiply(fromRoot, pose.worldOf(joint));
    const sizes = axesOf(bound).map(length);
    const inverse = Math.min(...sizes) > 1e-3 * Math.max(...sizes) ? invert(bound) : null;
    for (const submesh of submeshes) {
      const placed = transformGeometry(submesh.geometry, multiply(inverse ? bound : IDENTITY, submesh.matrix));
      const bare = withoutInfluences(placed);
      const inFirstSlot = (value: number): Float32Array =>
        new Float32Array(countVertices(bare) * 4).map((_, at) => (at % 4 ? 0 : value));
      submesh.geometry = withAttribute(
        withAttribute(bare, 'JOINTS_0', 4, inFirstSlot(number)),
        'WEIGHTS_0',
        4,
        inFirstSlot(1),
      );
      [submesh.node, submesh.matrix] = [holder, IDENTITY];
    }
    return { joint, inverse: inverse ?? IDENTITY };
  });
  holder.setSkin(createSkin(document, 'Parts', bindings));
  changes.add('FIT_PARTS_SKINNED', groups.length);
}
