import { Primitive, type Document } from '@gltf-transform/core';
import { removeMesh } from '../../scene/nodes.js';
import type { Changes } from '../changes.js';

export function removePointsAndLines(document: Document, changes: Changes): void {
  const root = document.getRoot();
  const emptied = new Set();
  for (const mesh of root.listMeshes()) {
    const unread = mesh.listPrimitives().filter((primitive) => primitive.getMode() < Primitive.Mode.TRIANGLES);
    for (const primitive of unread) mesh.removePrimitive(primitive);
    if (unread.length && !mesh.listPrimitives().length) emptied.add(mesh);
    changes.add('FIT_POINTS_LINES_REMOVED', unread.length);
  }
  for (const node of root.listNodes()) if (emptied.has(node.getMesh())) removeMesh(node);
}
