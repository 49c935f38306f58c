/** A level of detail, taken apart for editing: its nodes stay in the document, and its triangles become submeshes. */
import type { Document, mat4, Material, Mesh, Node, Primitive } from '@gltf-transform/core';
import { addBackFaces, countWrittenVertices } from '../mesh/back-faces.js';
import { countFaces, withoutInfluences, type Geometry } from '../mesh/geometry.js';
import { joinGeometries } from '../mesh/join.js';
import type { AlphaMode } from '../mesh/tracer/material.js';
import { transformGeometry } from '../mesh/transform.js';
import { createNumbering, groupBy, memoize, sum } from '../support/collections.js';
import { IDENTITY, multiply } from '../support/matrix.js';
import { countInstances, isInstanced, listInstances } from './instances.js';
import { listVariantChoices } from './materials/variants.js';
import { listSubtree } from './nodes.js';
import { compose } from './pose.js';
import { createGeometryReader, createPrimitive, hasTriangles } from './primitives.js';
import { orderForGpu } from './vertex-order.js';

/** One drawing of one primitive. Its skin and its morph weights are those of its node. */
export interface Submesh {
  node: Node;
  /** From the geometry's space to the node's. It is baked in as late as possible, when few triangles are left. */
  matrix: mat4;
  geometry: Geometry;
  material: Material | null;
  /** The primitive it came from, and the geometry which that holds. */
  source: { primitive: Primitive; geometry: Geometry; name: string };
  /** What it was joined from, in the order of its triangles. */
  parts?: Part[];
}

/** Triangles that came from one node. */
export interface Part {
  name: string;
  triangles: number;
}

export interface Level {
  document: Document;
  roots: Node[];
  submeshes: Submesh[];
}

export function readLevel(document: Document, roots: Node[]): Level {
  const geometryOf = createGeometryReader();
  const submeshes = listSubtree(roots).flatMap((node) =>
    (node.getMesh()?.listPrimitives() ?? []).filter(hasTriangles).map((primitive): Submesh => {
      const geometry = geometryOf(primitive);
      const source = { primitive, geometry, name: node.getName() };
      return { node, matrix: IDENTITY, geometry, material: primitive.getMaterial(), source };
    }),
  );
  return { document, roots, submeshes: submeshes.filter(({ geometry }) => geometry.indices.length) };
}

/** All scenes and levels as one, for a change that leaves the nodes where they are. */
export function readEveryNode(document: Document): Level {
  const nodes = document.getRoot().listNodes();
  const children = new Set(nodes.flatMap((node) => node.listChildren()));
  return readLevel(
    document,
    nodes.filter((node) => !children.has(node)),
  );
}

export const isMorphed = (submesh: Submesh): boolean => submesh.geometry.targets.length > 0;

export const isSkinned = (submesh: Submesh): boolean =>
  !!submesh.node.getSkin() && submesh.geometry.attributes.has('JOINTS_0');

export const isRigid = (submesh: Submesh): boolean => !isSkinned(submesh) && !isMorphed(submesh);

export const countSubmeshTriangles = (submeshes: Submesh[]): number =>
  sum(submeshes, ({ geometry, node }) => countFaces(geometry) * countInstances(node));

export const hasManyMorphVertices = ({ submeshes }: Level, limit: number): boolean =>
  sum(submeshes.filter(isMorphed), ({ geometry }) => countWrittenVertices(geometry)) > limit;

export const alphaModeOf = ({ material }: Submesh): AlphaMode => material?.getAlphaMode() ?? 'OPAQUE';

export const isDoubleSided = ({ material }: Submesh): boolean => material?.getDoubleSided() ?? false;

/** What no map can hold. Submeshes that differ in it cannot be one draw call. */
export const drawStateOf = (submesh: Submesh): string => [alphaModeOf(submesh), isDoubleSided(submesh)].join();

export const listParts = ({ parts, source, geometry }: Submesh): Part[] =>
  parts ?? [{ name: source.name, triangles: geometry.indices.length / 3 }];

/** A submesh where each of its node's GPU instances puts it; itself, if there are none. */
export function listInstanceCopies(submesh: Submesh): Submesh[] {
  if (!isInstanced(submesh.node)) return [submesh];
  return listInstances(submesh.node).map((trs) => ({ ...submesh, matrix: multiply(compose(...trs), submesh.matrix) }));
}

/** Joins the copies of one primitive that a node draws, as expanding its instances leaves them. */
export function joinByPrimitive(level: Level): void {
  const number = createNumbering();
  joinSubmeshes(level, ({ source, material }) => [number(source.primitive), number(material)].join());
}

/** Joins the submeshes of one node that have the same key and the same variants. */
export function joinSubmeshes(level: Level, keyOf: (submesh: Submesh) => unknown): void {
  const number = createNumbering();
  const groups = groupBy(level.submeshes, (submesh) =>
    [
      number(submesh.node),
      number(keyOf(submesh)),
      isMorphed(submesh),
      ...listVariantChoices(submesh.source.primitive).map(number),
    ].join(),
  );
  level.submeshes = [...groups.values()].map((submeshes) => {
    if (submeshes.length === 1) return submeshes[0];
    const geometry = joinGeometries(submeshes.map((submesh) => transformGeometry(submesh.geometry, submesh.matrix)));
    return {
      ...submeshes[0],
      parts: submeshes.flatMap(listParts),
      matrix: IDENTITY,
      geometry: isSkinned(submeshes[0]) ? geometry : withoutInfluences(geometry),
    };
  });
}

/** Puts the submeshes back as meshes. A node whose submeshes are unchanged keeps its mesh; equal meshes stay shared. */
export async function writeLevel({ document, roots, submeshes }: Level): Promise<void> {
  const submeshesOf = groupBy(submeshes, (submesh) => submesh.node);
  const number = createNumbering();
  const written = new Map<string, Mesh>();
  const trianglesOf = memoize((mesh: Mesh | null) => mesh?.listPrimitives().filter(hasTriangles) ?? []);

  for (const node of listSubtree(roots)) {
    const [own, old] = [submeshesOf.get(node) ?? [], node.getMesh()];
    const before = trianglesOf(old);
    const isKept = (submesh: Submesh, at: number): boolean =>
      hasSourceGeometry(submesh) &&
      submesh.source.primitive === before[at] &&
      submesh.material === before[at].getMaterial();
    if (own.length === before.length && own.every(isKept)) continue;

    const key = [
      number(old),
      ...own.map((submesh) => [number(submesh.geometry), number(submesh.material), submesh.matrix]),
    ].join();
    if (!written.has(key)) written.set(key, createMesh(document, old, own));
    const mesh = written.get(key)!;
    node.setMesh(mesh.listPrimitives().length ? mesh : null);
    if (!node.getMesh()) node.setSkin(null).setExtension('EXT_mesh_gpu_instancing', null);
    if (!hasTargets(mesh)) node.setWeights([]);
  }
  await orderForGpu([...written.values()].flatMap((mesh) => mesh.listPrimitives()));
}

export const hasTargets = (mesh: Mesh | null): boolean =>
  mesh?.listPrimitives().some((primitive) => primitive.listTargets().length > 0) ?? false;

const hasSourceGeometry = (submesh: Submesh): boolean =>
  submesh.geometry === submesh.source.geometry && submesh.matrix === IDENTITY;

const finishGeometry = ({ geometry, matrix, material }: Submesh): Geometry =>
  addBackFaces(transformGeometry(geometry, matrix), !!material?.getNormalTexture());

function createMesh(document: Document, old: Mesh | null, submeshes: Submesh[]): Mesh {
  const mesh = document.createMesh(old?.getName());
  for (const submesh of submeshes) {
    const { primitive: source } = submesh.source;
    const primitive = hasSourceGeometry(submesh)
      ? source.clone()
      : createPrimitive(document, finishGeometry(submesh)).setExtras(source.getExtras());
    primitive.listTargets().forEach((target, at) => target.setName(source.listTargets()[at].getName()));
    primitive.setExtension('KHR_materials_variants', source.getExtension('KHR_materials_variants'));
    mesh.addPrimitive(primitive.setMaterial(submesh.material));
  }
  for (const primitive of old?.listPrimitives() ?? [])
    if (!hasTriangles(primitive)) mesh.addPrimitive(primitive.clone());

  const extras = { ...old?.getExtras() };
  if (hasTargets(mesh)) mesh.setWeights(old?.getWeights() ?? []);
  else delete extras.targetNames;
  return mesh.setExtras(extras);
}
