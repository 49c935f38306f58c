import type { Document } from '@gltf-transform/core';
import { markTwoSided } from '../../mesh/back-faces.js';
import type { Level } from '../../scene/submeshes.js';
import { memoize } from '../../support/collections.js';
import type { Changes } from '../changes.js';

/** Moves double-sidedness from the materials to the triangles, which get back faces when they are written. */
export function markBackFaces(document: Document, levels: Level[], changes: Changes): void {
  const mark = memoize(markTwoSided);
  const submeshes = levels.flatMap((level) => level.submeshes).filter(({ material }) => material?.getDoubleSided());
  for (const submesh of submeshes) submesh.geometry = mark(submesh.geometry);
  changes.add('FIT_BACK_FACES_ADDED', new Set(submeshes.map(({ material }) => material)).size);
  for (const material of document.getRoot().listMaterials()) material.setDoubleSided(false);
}
