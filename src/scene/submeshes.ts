/** A level of detail, taken apart for editing: its nodes stay in the document, and its triangles become parts. */
import type { Document, mat4, Material, Mesh, Node, Primitive } from '@gltf-transform/core';
import { countWrittenVertices } from '../mesh/back-faces.js';
import { countFaces, withoutInfluences, type Geometry } from '../mesh/geometry.js';
import { joinGeometries } from '../mesh/join.js';
import { transformGeometry } from '../mesh/transform.js';
import { createNumbering, groupBy, memoize, sum } from '../support/collections.js';
import { IDENTITY } from '../support/matrix.js';
import { countInstances } from './instances.js';
import { listSubtree } from './nodes.js';
import { createGeometryReader, createPrimitive, hasTriangles } from './primitives.js';

/** One drawing of one primitive. Its skin and its morph weights are those of its node. */
export interface Part {
  node: Node;
  /** From the geometry's space to the node's. It is baked in as late as possible, when few triangles are left. */
  matrix: mat4;
  geometry: Geometry;
  material: Material | null;
  /** The primitive it came from, and the geometry which that holds. */
  source: { primitive: Primitive; geometry: Geometry };
}

export interface Level {
  document: Document;
  roots: Node[];
  parts: Part[];
}

export function readLevel(document: Document, roots: Node[]): Level {
  const geometryOf = createGeometryReader();
  const parts = listSubtree(roots).flatMap((node) =>
    (node.getMesh()?.listPrimitives() ?? []).filter(hasTriangles).map((primitive): Part => {
      const geometry = geometryOf(primitive);
      return { node, matrix: IDENTITY, geometry, material: primitive.getMaterial(), source: { primitive, geometry } };
    }),
  );
  return { document, roots, parts: parts.filter(({ geometry }) => geometry.indices.length) };
}

export const isMorphed = (part: Part): boolean => part.geometry.targets.length > 0;

export const isSkinned = (part: Part): boolean => !!part.node.getSkin() && part.geometry.attributes.has('JOINTS_0');

export const isRigid = (part: Part): boolean => !isSkinned(part) && !isMorphed(part);

export const countPartTriangles = (parts: Part[]): number =>
  sum(parts, ({ geometry, node }) => countFaces(geometry) * countInstances(node));

export const countMorphVertices = (parts: Part[]): number =>
  sum(parts.filter(isMorphed), ({ geometry }) => countWrittenVertices(geometry));

/** Joins the parts of one node that have the same key. */
export function joinParts(level: Level, keyOf: (part: Part) => unknown): void {
  const number = createNumbering();
  const groups = groupBy(level.parts, (part) => [number(part.node), number(keyOf(part)), isMorphed(part)].join());
  level.parts = [...groups.values()].map((parts) => {
    if (parts.length === 1) return parts[0];
    const geometry = joinGeometries(parts.map((part) => transformGeometry(part.geometry, part.matrix)));
    return { ...parts[0], matrix: IDENTITY, geometry: isSkinned(parts[0]) ? geometry : withoutInfluences(geometry) };
  });
}

/** Puts the parts back as meshes. A node whose parts are unchanged keeps its mesh; equal meshes stay shared. */
export function writeLevel({ document, roots, parts }: Level): void {
  const partsOf = groupBy(parts, (part) => part.node);
  const number = createNumbering();
  const written = new Map<string, Mesh>();
  const trianglesOf = memoize((mesh: Mesh | null) => mesh?.listPrimitives().filter(hasTriangles) ?? []);

  for (const node of listSubtree(roots)) {
    const [own, old] = [partsOf.get(node) ?? [], node.getMesh()];
    const before = trianglesOf(old);
    const isKept = (part: Part, at: number): boolean =>
      hasSourceGeometry(part) && part.source.primitive === before[at] && part.material === before[at].getMaterial();
    if (own.length === before.length && own.every(isKept)) continue;

    const key = [number(old), ...own.map((part) => [number(part.geometry), number(part.material), part.matrix])].join();
    if (!written.has(key)) written.set(key, createMesh(document, old, own));
    const mesh = written.get(key)!;
    node.setMesh(mesh.listPrimitives().length ? mesh : null);
    if (!node.getMesh()) node.setSkin(null).setExtension('EXT_mesh_gpu_instancing', null);
    if (!hasTargets(mesh)) node.setWeights([]);
  }
}

export const hasTargets = (mesh: Mesh | null): boolean =>
  mesh?.listPrimitives().some((primitive) => primitive.listTargets().length > 0) ?? false;

const hasSourceGeometry = (part: Part): boolean => part.geometry === part.source.geometry && part.matrix === IDENTITY;

function createMesh(document: Document, old: Mesh | null, parts: Part[]): Mesh {
  const mesh = document.createMesh(old?.getName());
  for (const part of parts) {
    const { primitive: source } = part.source;
    const primitive = hasSourceGeometry(part)
      ? source.clone()
      : createPrimitive(document, transformGeometry(part.geometry, part.matrix)).setExtras(source.getExtras());
    primitive.listTargets().forEach((target, at) => target.setName(source.listTargets()[at].getName()));
    primitive.setExtension('KHR_materials_variants', source.getExtension('KHR_materials_variants'));
    mesh.addPrimitive(primitive.setMaterial(part.material));
  }
  for (const primitive of old?.listPrimitives() ?? [])
    if (!hasTriangles(primitive)) mesh.addPrimitive(primitive.clone());

  const extras = { ...old?.getExtras() };
  if (hasTargets(mesh)) mesh.setWeights(old?.getWeights() ?? []);
  else delete extras.targetNames;
  return mesh.setExtras(extras);
}
