/**
 * The settings of objects and their parts. PrusaSlicer writes an object as one mesh, and a part as a range of its
 * triangles. Bambu Studio writes each part as a component. The files are otherwise alike.
 */
import { IDENTITY } from '../../../support/matrix.js';
import { invalid, quoted } from '../../faults.js';
import { parseXml, type XmlElement } from '../../xml/tree.js';
import type { ModelObject, ModelPart, Settings, TriangleMesh } from '../model.js';

const ROLES = new Map(
  Object.entries({
    modifiers: ['ParameterModifier', 'modifier_part'],
    'negative parts': ['NegativeVolume', 'negative_part'],
    'support blockers': ['SupportBlocker', 'support_blocker'],
    'support enforcers': ['SupportEnforcer', 'support_enforcer'],
  }).flatMap(([role, types]) => types.map((type) => [type, role] as const)),
);

export function applyObjectSettings(bytes: Uint8Array, root: ModelPart): void {
  for (const element of parseXml(bytes).all('object')) {
    const { id = '' } = element.attributes;
    const object = root.objects.get(id);
    if (!object) continue;
    Object.assign(object, readSettings(element));
    const parts = element.children.filter(({ name }) => name === 'volume' || name === 'part');
    if (!object.mesh) applyToComponents(object, parts);
    else if (parts.length > 1 && parts.every(({ attributes }) => attributes.firstid)) splitMesh(root, id, parts);
    else if (parts.length === 1) Object.assign(object, readSettings(parts[0]), object.name && { name: object.name });
  }
}

/** Only those that are stated. */
function readSettings(element: XmlElement): Settings {
  const values = new Map(element.all('metadata').map(({ attributes }) => [attributes.key, attributes.value]));
  const name = values.get('name');
  // 0 is that of the object.
  const filament = Number(values.get('extruder'));
  const type = element.attributes.subtype ?? values.get('volume_type') ?? values.get('part_type');
  const role = type === undefined && values.get('modifier') === '1' ? 'modifiers' : ROLES.get(type ?? '');
  return { ...(name && { name }), ...(filament > 0 && { filament }), ...(role && { role }) };
}

/** Parts that share a mesh have one id, and are told apart by their order. */
function applyToComponents({ components }: ModelObject, parts: XmlElement[]): void {
  const byId = new Map(parts.toReversed().map((part) => [part.attributes.id, part]));
  components.forEach((component, at) => {
    const part = parts[at]?.attributes.id === component.objectId ? parts[at] : byId.get(component.objectId);
    if (part) Object.assign(component, readSettings(part));
  });
}

/** Makes a component of each range of triangles. Any that are in no range stay, as one more. */
function splitMesh(root: ModelPart, id: string, volumes: XmlElement[]): void {
  const object = root.objects.get(id)!;
  const mesh = object.mesh!;
  const ranges = volumes
    .map((volume) => ({
      start: Number(volume.attributes.firstid),
      end: Number(volume.attributes.lastid) + 1,
      settings: readSettings(volume),
    }))
    .sort((a, b) => a.start - b.start);
  const pieces: typeof ranges = [];
  let next = 0;
  for (const range of [...ranges, { start: mesh.groupIds.length, end: mesh.groupIds.length, settings: {} }]) {
    if (!(
      Number.isInteger(range.start) &&
      Number.isInteger(range.end) &&
      next <= range.start &&
      range.start <= range.end
    ))
      throw invalid(`the parts of object ${quoted(object.name ?? id)} do not match its triangles`);
    pieces.push({ start: next, end: range.start, settings: {} }, range);
    next = range.end;
  }
  object.mesh = undefined;
  for (const { start, end, settings } of pieces.filter(({ start, end }) => start < end)) {
    const objectId = `${id}.${object.components.length + 1}`;
    const piece = sliceMesh(mesh, start, end);
    root.objects.set(objectId, { name: object.name, ...settings, mesh: piece, components: [], metadata: new Map() });
    object.components.push({ objectId, matrix: IDENTITY });
  }
}

/** With only the span of points that those triangles use. A point that the mesh lacks is still out of range. */
function sliceMesh(mesh: TriangleMesh, start: number, end: number): TriangleMesh {
  const corners = mesh.corners.subarray(3 * start, 3 * end);
  const lowest = Math.max(
    corners.reduce((least, point) => Math.min(least, point)),
    0,
  );
  const highest = corners.reduce((most, point) => Math.max(most, point));
  const paintCodes = new Map<number, string>();
  for (let triangle = start; triangle < end; triangle++)
    if (mesh.paintCodes.has(triangle)) paintCodes.set(triangle - start, mesh.paintCodes.get(triangle)!);
  return {
    positions: mesh.positions.subarray(3 * lowest, 3 * highest + 3),
    corners: corners.map((point) => point - lowest),
    groupIds: mesh.groupIds.subarray(start, end),
    properties: mesh.properties.subarray(3 * start, 3 * end),
    paintCodes,
  };
}
