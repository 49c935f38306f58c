import type { Accessor, Document, Material, Primitive } from '@gltf-transform/core';
import { createAccessor, listAttributeOwners, listPrimitives, readFloats } from '../../scene/accessors.js';
import { MaterialSlots } from '../../scene/materials/material-slots.js';
import { listAllSlots, listSlots } from '../../scene/materials/slots.js';
import { FIRST_SET, TEXTURE_TRANSFORM, uvMatrixOf, type UvMapping } from '../../scene/materials/uv-mapping.js';
import { listPossibleMaterials } from '../../scene/materials/variants.js';
import { unshareVertices } from '../../scene/primitives.js';
import { removeExtension } from '../../scene/prune.js';
import { getOrCreate } from '../../support/collections.js';
import type { FindingSink } from '../../support/findings.js';
import { counted, placeName } from '../../support/text.js';
import { createZeroUvs, reportMissingUvs } from './missing-uvs.js';
import { isUntransformed, planUvSets } from './uv-plan.js';

/**
 * Bakes texture transforms into the UVs, and drops the sets that no map reads. The leading map's set becomes
 * TEXCOORD_0, so a material whose maps all read one set ends with that one alone.
 */
export function bakeUvs(document: Document, onFinding: FindingSink): void {
  const materials = document.getRoot().listMaterials();

  const primitives = listPrimitives(document);
  const mappingsOf = new Map<Material, UvMapping[]>();
  for (const family of listFamilies(materials, primitives)) {
    const mappings = planUvSets(document, family.flatMap(listSlots), (slot) => {
      slot.set(null);
      onFinding({
        code: 'MAP_REMOVED',
        severity: 'warning',
        place: placeName('material', slot.material.getName(), materials.indexOf(slot.material)),
        message: `removed its ${slot.name}, whose transform would need a second UV set beside that of the leading map`,
        remedy: 'bake all maps to one UV layout',
      });
    });
    for (const material of family) mappingsOf.set(material, mappings);
  }
  if (!listAllSlots(document).some(({ info }) => info.getExtension(TEXTURE_TRANSFORM)))
    removeExtension(document, TEXTURE_TRANSFORM);

  const baker = new UvBaker(document);
  for (const primitive of primitives) {
    baker.bake(primitive, mappingsOf.get(listPossibleMaterials(primitive)[0]) ?? []);
  }
  baker.report(onFinding);
}

/** Materials that can be drawn on the same primitive have to agree on what each UV set holds. */
function listFamilies(materials: Material[], primitives: Primitive[]): Material[][] {
  const familyOf = new Map(materials.map((material) => [material, [material]]));
  for (const primitive of primitives) {
    const families = [...new Set(listPossibleMaterials(primitive).map((material) => familyOf.get(material)!))];
    if (families.length < 2) continue;
    const joined = families.flat();
    for (const material of joined) familyOf.set(material, joined);
  }
  return [...new Set(familyOf.values())];
}

export function warnOfOddMaps(document: Document, onFinding: FindingSink): void {
  document
    .getRoot()
    .listMaterials()
    .forEach((material, index) => warnOfOddMapsOf(material, index, onFinding));
}

function warnOfOddMapsOf(material: Material, index: number, onFinding: FindingSink): void {
  const slots = new MaterialSlots(material);
  const odd = slots.all.filter((slot) => slot.owner === 'core' && !slots.agrees(slot)).map(({ name }) => name);
  if (odd.length === 0) return;
  onFinding({
    code: 'UV_MAPPINGS_DIFFER',
    severity: 'warning',
    place: placeName('material', material.getName(), index),
    message: `the home reads only the UVs of ${slots.all[0].name}; left out of the packing: ${odd.join(', ')}`,
    remedy: 'bake all maps to one UV layout',
  });
}

class UvBaker {
  readonly #baked = new Map<Accessor, Map<string, Accessor>>();
  #droppedFrom = 0;
  #lacking = 0;

  constructor(private readonly document: Document) {}

  bake(primitive: Primitive, mappings: UvMapping[]): void {
    // An untextured primitive keeps its first set, for materials that an app may put on it.
    const kept = mappings.length > 0 || !primitive.getAttribute('TEXCOORD_0') ? mappings : [FIRST_SET];
    const isUnread = (semantic: string): boolean => !kept.some(({ set }) => semantic === `TEXCOORD_${set}`);
    if (listUvSemantics(primitive.listSemantics()).some(isUnread)) this.#droppedFrom++;
    if (kept.some(({ set }) => !primitive.getAttribute(`TEXCOORD_${set}`))) this.#lacking++;
    // New UVs for a shared vertex buffer would be a copy of all of it for each primitive.
    const getsNewUvs = kept.some(
      (mapping) => !isUntransformed(mapping) || !primitive.getAttribute(`TEXCOORD_${mapping.set}`),
    );
    if (getsNewUvs) unshareVertices(this.document, primitive);

    for (const owner of listAttributeOwners(primitive)) {
      const isTarget = owner !== primitive;
      const sets = kept.map((mapping) => {
        const source =
          owner.getAttribute(`TEXCOORD_${mapping.set}`) ?? (isTarget ? null : createZeroUvs(this.document, primitive));
        return source && this.#transformed(source, isTarget ? { ...mapping, offset: [0, 0] } : mapping);
      });
      const extra = listUvSemantics(owner.listSemantics()).filter((name) => !(Number(name.slice(9)) < sets.length));
      for (const semantic of extra) owner.setAttribute(semantic, null);
      sets.forEach((accessor, set) => {
        if (owner.getAttribute(`TEXCOORD_${set}`) !== accessor) owner.setAttribute(`TEXCOORD_${set}`, accessor);
      });
    }
  }

  report(onFinding: FindingSink): void {
    if (this.#droppedFrom > 0) {
      const message = `removed UV sets that no map reads from ${counted(this.#droppedFrom, 'submesh', 'submeshes')}`;
      onFinding({ code: 'UNUSED_UVS_REMOVED', severity: 'warning', message });
    }
    reportMissingUvs(this.#lacking, onFinding);
  }

  #transformed(source: Accessor, mapping: UvMapping): Accessor {
    if (isUntransformed(mapping)) return source;
    const [a, b, c, d, x, y] = uvMatrixOf(mapping);
    const ofSource = getOrCreate(this.#baked, source, () => new Map<string, Accessor>());
    return getOrCreate(ofSource, JSON.stringify([a, b, c, d, x, y]), () => {
      const uvs = readFloats(source).slice();
      for (let at = 0; at < uvs.length; at += 2) {
        const [u, v] = [uvs[at], uvs[at + 1]];
        uvs[at] = a * u + c * v + x;
        uvs[at + 1] = b * u + d * v + y;
      }
      return createAccessor(this.document, 2, uvs);
    });
  }
}

function listUvSemantics(semantics: string[]): string[] {
  return semantics.filter((semantic) => semantic.startsWith('TEXCOORD_'));
}
