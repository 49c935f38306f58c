/** glTF forbids a map whose UV set is not there. Such a primitive gets a set of zeros, as viewers would give it. */
import type { Accessor, Document, Primitive } from '@gltf-transform/core';
import { createAccessor, listPrimitives } from '../../scene/accessors.js';
import { listSlots } from '../../scene/materials/slots.js';
import { getUvMapping } from '../../scene/materials/uv-mapping.js';
import { listPossibleMaterials } from '../../scene/materials/variants.js';
import { unshareVertices } from '../../scene/primitives.js';
import type { FindingSink } from '../../support/findings.js';
import { counted } from '../../support/text.js';

/** Viewers read no more sets than this, and a higher number is no reason to fill the file with zeros. */
const MOST_SETS = 8;

/** For a model whose UV sets stay as they are. `bakeUvs` does the same as it renumbers them. */
export function addMissingUvs(document: Document, onFinding: FindingSink): void {
  let lacking = 0;
  for (const primitive of listPrimitives(document)) {
    const slots = listPossibleMaterials(primitive).flatMap(listSlots);
    const lastSet = Math.max(-1, ...slots.map(({ info }) => getUvMapping(info).set));
    // Sets are numbered without gaps.
    const semantics = Array.from({ length: Math.min(lastSet + 1, MOST_SETS) }, (_, set) => `TEXCOORD_${set}`);
    const missing = semantics.filter((semantic) => !primitive.getAttribute(semantic));
    if (missing.length === 0) continue;
    unshareVertices(document, primitive);
    const zeros = createZeroUvs(document, primitive);
    for (const semantic of missing) primitive.setAttribute(semantic, zeros);
    lacking++;
  }
  reportMissingUvs(lacking, onFinding);
}

export function createZeroUvs(document: Document, primitive: Primitive): Accessor {
  return createAccessor(document, 2, new Float32Array((primitive.listAttributes()[0]?.getCount() ?? 1) * 2));
}

export function reportMissingUvs(count: number, onFinding: FindingSink): void {
  if (count === 0) return;
  const message = `${counted(count, 'submesh', 'submeshes')} had a textured material and no UVs, and will show one texel of it`;
  onFinding({ code: 'UVS_MISSING', severity: 'warning', message, remedy: 'export the model with its UVs' });
}
