/** From a 3MF file to a Document: one node for each build item and component, and one mesh for each object. */
import type { Document, Mesh, Node } from '@gltf-transform/core';
import { trianglesAsPolygons } from '../../mesh/normals.js';
import { removeUnused } from '../../scene/prune.js';
import { getOrCreate, memoize } from '../../support/collections.js';
import type { Bytes } from '../../support/lazy-bytes.js';
import { multiply, scaling } from '../../support/matrix.js';
import { dropped, invalid, listNames, passedOver, quoted } from '../faults.js';
import type { ModelFiles } from '../files/model-files.js';
import type { LegacyMaterial } from '../legacy-material/legacy-material.js';
import { MaterialAssigner } from '../legacy-material/material-assigner.js';
import { isModest } from '../limits.js';
import type { ModelOptions } from '../model-options.js';
import { NONE, smoothUpToCrease, toColors, toNormals, toUvs } from '../polygons/corner-values.js';
import { createDocument } from '../polygons/document.js';
import { checkExpansion, setTransform } from '../polygons/node-tree.js';
import { NumberList } from '../polygons/number-list.js';
import { PrimitiveBuilder } from '../polygons/primitive-builder.js';
import { METRES_IN, toModel, type Model } from '../units.js';
import { Package, partKey } from './package.js';
import { Paints } from './paints.js';
import { parseModel, type ModelObject, type ModelPart, type Use } from './parse-model.js';

const { mm, cm, m, ft } = METRES_IN;
const METRES = new Map(
  Object.entries({ micron: 1e-6, millimeter: mm, centimeter: cm, meter: m, inch: METRES_IN.in, foot: ft }),
);

/** An object where a build item or a component places it. */
interface Placed extends Use {
  part: ModelPart;
  object: ModelObject;
}

export async function read3mf(bytes: Bytes, files: ModelFiles, options: ModelOptions): Promise<Model> {
  const archive = new Package(bytes);
  const parts = new Map<string, ModelPart>();
  const partAt = (path: string): ModelPart => getOrCreate(parts, partKey(path), () => parseModel(archive.read(path)));
  const root = partAt(archive.findRootModel());
  const unprinted = new Set<string>();

  const resolve = (uses: Use[], from: ModelPart): Placed[] =>
    uses.flatMap((use) => {
      const part = use.path ? partAt(use.path) : from;
      const object = part.objects.get(use.objectId);
      if (!object) throw invalid(`it places object ${quoted(use.objectId)}, which it does not have`);
      // Slicers keep their modifiers and cutters as "other".
      if (object.type === 'support' || object.type === 'other') return unprinted.add(object.name || use.objectId) && [];
      const factor = metresIn(part) / metresIn(from);
      return [{ ...use, matrix: multiply(use.matrix, scaling([factor, factor, factor])), part, object }];
    });
  const components = new Map<ModelObject, Placed[]>();
  const componentsOf = ({ object, part }: Placed): Placed[] =>
    getOrCreate(components, object, () => resolve(object.components, part));
  const items = resolve(root.build, root);
  checkExpansion(items, componentsOf, ({ object, objectId }) => object.name || objectId);

  const document = createDocument();
  const assigner = new MaterialAssigner(document, files, options);
  const paintsOf = memoize((part: ModelPart) => new Paints(part.resources, archive, files.report));
  const meshes = new Map<ModelObject, Mesh>();
  const build = async (placed: Placed): Promise<Node> => {
    const { object, objectId, part, matrix } = placed;
    const node = document.createNode(object.name || `Object ${objectId}`);
    const holder = setTransform(document, node, matrix);
    if (object.corners.length > 0 && !meshes.has(object))
      meshes.set(object, await buildMesh(document, node.getName(), object, paintsOf(part), assigner));
    holder.setMesh(meshes.get(object) ?? null);
    for (const component of componentsOf(placed)) holder.addChild(await build(component));
    return node;
  };
  for (const item of items)
    document
      .getRoot()
      .getDefaultScene()!
      .addChild(await build(item));

  const unread = new Set([...parts.values()].flatMap((part) => [...part.unread]));
  if (meshes.size === 0)
    throw invalid(`its build holds no triangles${unread.size > 0 ? `, only ${[...unread].join(' and ')}` : ''}`);
  for (const what of unread) dropped(files.report, 'the 3MF', `left out ${what}`);
  if (unprinted.size > 0)
    passedOver(files.report, 'the 3MF', `left out the supports and modifiers ${listNames([...unprinted])}`);
  removeUnused(document);
  return toModel(document, metresIn(root), 'Z');
}

function metresIn({ unit }: ModelPart): number {
  if (!METRES.has(unit)) throw invalid(`its unit ${quoted(unit)} is none of ${[...METRES.keys()].join(', ')}`);
  return METRES.get(unit)!;
}

async function buildMesh(
  document: Document,
  name: string,
  object: ModelObject,
  paints: Paints,
  assigner: MaterialAssigner,
): Promise<Mesh> {
  const [positions, corners] = [object.positions.view(), object.corners.view()];
  if (!positions.every(isModest)) throw invalid(`object ${quoted(name)} has a vertex that is not a finite number`);
  if (corners.some((point) => point < 0 || 3 * point >= positions.length))
    throw invalid(`a triangle of object ${quoted(name)} names a vertex that it does not have`);

  const facesOf = new Map<LegacyMaterial, NumberList<Int32Array>>();
  const [colors, uvs] = [0, 1].map(() => ({
    list: new NumberList(Float32Array),
    indices: new Int32Array(corners.length).fill(NONE),
  }));
  for (let face = 0; face < object.groupIds.length; face++) {
    const groupId = object.groupIds.items[face];
    const { material } = paints.at(groupId, object.properties.items[3 * face]);
    getOrCreate(facesOf, material, () => new NumberList(Int32Array)).push(face);
    for (let corner = 3 * face; corner < 3 * face + 3 && groupId !== NONE; corner++) {
      const { color, uv } = paints.at(groupId, object.properties.items[corner]);
      if (uv) {
        uvs.indices[corner] = uvs.list.length / 2;
        for (const value of uv) uvs.list.push(value);
      } else if (color && material === paints.painted) {
        colors.indices[corner] = colors.list.length / 3;
        colors.list.push3(color[0], color[1], color[2]);
      }
    }
  }

  const polygons = trianglesAsPolygons(positions, corners);
  const attributes = new Map([['NORMAL', toNormals(polygons, undefined, () => smoothUpToCrease)]]);
  if (colors.list.length > 0)
    attributes.set('COLOR_0', toColors({ size: 3, values: colors.list.view(), indices: colors.indices }, 1));
  if (uvs.list.length > 0)
    attributes.set('TEXCOORD_0', toUvs({ size: 2, values: uvs.list.view(), indices: uvs.indices }));
  const [mesh, builder] = [document.createMesh(name), new PrimitiveBuilder(document, polygons)];
  for (const [material, faces] of facesOf) {
    const { primitive } = builder.build(faces.view(), attributes, [0, 0, 0]);
    for (const each of await assigner.assign(primitive, material)) mesh.addPrimitive(each);
  }
  return mesh;
}
