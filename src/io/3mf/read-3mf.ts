/** From a 3MF file to a Document: one node for each build item and component that is printed. */
import type { Node } from '@gltf-transform/core';
import { join } from 'node:path';
import { removeUnused } from '../../scene/prune.js';
import { getOrCreate } from '../../support/collections.js';
import { ConvertError } from '../../support/errors.js';
import type { Bytes } from '../../support/lazy-bytes.js';
import { multiply, scaling } from '../../support/matrix.js';
import { dropped, invalid, listNames, passedOver, quoted } from '../faults.js';
import type { ModelFiles } from '../files/model-files.js';
import type { ModelOptions } from '../model-options.js';
import { createDocument } from '../polygons/document.js';
import { checkExpansion, setTransform } from '../polygons/node-tree.js';
import { attachMesh } from '../polygons/origin.js';
import { METRES_IN, toModel, type Model } from '../units.js';
import { ObjectMeshes } from './meshes.js';
import type { ModelObject, ModelPart, Use } from './model.js';
import { Package, partKey } from './package.js';
import type { Paint } from './paints.js';
import { parseModel } from './parse-model.js';
import { holdsGcode, readSlicerProject } from './slicers/project.js';

const PLACE = 'the 3MF';

const { mm, cm, m, ft } = METRES_IN;
const METRES = new Map(
  Object.entries({ micron: 1e-6, millimeter: mm, centimeter: cm, meter: m, inch: METRES_IN.in, foot: ft }),
);

/** An object where a build item or a component places it, with the settings of both. */
interface Placed extends Use {
  name: string;
  part: ModelPart;
  object: ModelObject;
}

export async function read3mf(bytes: Bytes, files: ModelFiles, options: ModelOptions): Promise<Model> {
  const archive = new Package(bytes);
  const rootName = archive.findRootModel();
  if (!archive.has(rootName) && holdsGcode(archive)) throw onlyGcode();
  const parts = new Map<string, ModelPart>();
  const partAt = (path: string): ModelPart => getOrCreate(parts, partKey(path), () => parseModel(archive.read(path)));
  const root = partAt(rootName);
  const project = readSlicerProject(archive, root, files.report);

  /** Names, by what they are. */
  const unprinted = new Map<string, Set<string>>();
  // Where nothing is to be printed, the project is still worth seeing.
  const hasPrintedItem = root.build.some(({ isSwitchedOff }) => !isSwitchedOff);
  const resolve = (uses: Use[], from: ModelPart): Placed[] =>
    uses.flatMap((use) => {
      const placed = place(use, from, use.path ? partAt(use.path) : from);
      const role = placed.role ?? (use.isSwitchedOff && hasPrintedItem ? 'objects that are not printed' : undefined);
      if (role) getOrCreate(unprinted, role, () => new Set()).add(placed.name);
      return role ? [] : [placed];
    });
  const components = new Map<ModelObject, Placed[]>();
  const componentsOf = ({ object, part }: Placed): Placed[] =>
    getOrCreate(components, object, () => resolve(object.components, part));
  const items = resolve(root.build, root);
  checkExpansion(items, componentsOf, ({ name }) => name);

  const document = createDocument();
  const packaged = files.within(archive.toStore(files.path), join(files.path, 'model'), files.byteLength);
  const meshes = new ObjectMeshes(document, packaged, project, options);
  const build = async (placed: Placed, inherited: Paint): Promise<Node> => {
    const { name, object, part, matrix, filament } = placed;
    const { mesh, property } = object;
    const ofFilament = filament && project.filaments.length > 0 ? meshes.filament(filament) : inherited;
    // The triangles of a mesh have taken their object's property already.
    const otherwise =
      property && object.components.length > 0
        ? meshes.paintsOf(part).at(property.groupId, property.index)
        : ofFilament;
    const node = document.createNode(name);
    const holder = setTransform(document, node, matrix);
    for (const component of componentsOf(placed)) holder.addChild(await build(component, otherwise));
    if (mesh?.corners.length)
      attachMesh(document, holder, await meshes.of({ name, mesh, part, metresAUnit: metresIn(part), otherwise }));
    return node;
  };
  const scene = document.getRoot().getDefaultScene()!;
  for (const item of items) scene.addChild(await build(item, meshes.filament()));

  const unread = [...new Set([...parts.values()].flatMap((part) => [...part.unread]))];
  const leftOut = [...unprinted].map(([role, names]) => `the ${role} ${listNames([...names])}`);
  if (document.getRoot().listMeshes().length === 0) {
    const others = [...unread, ...leftOut].slice(0, 3).join(' and ');
    throw holdsGcode(archive) ? onlyGcode() : invalid(`its build holds no triangles${others && `, only ${others}`}`);
  }
  for (const what of unread) dropped(files.report, PLACE, `left out ${what}`);
  const holes = unprinted.has('negative parts') ? '. Negative parts are not cut out of the others' : '';
  if (leftOut.length > 0) passedOver(files.report, PLACE, `left out ${leftOut.join(' and ')}${holes}`);
  removeUnused(document);
  return toModel(document, metresIn(root), 'Z');
}

function place(use: Use, from: ModelPart, part: ModelPart): Placed {
  const object = part.objects.get(use.objectId);
  if (!object) throw invalid(`it places object ${quoted(use.objectId)}, which it does not have`);
  const factor = metresIn(part) / metresIn(from);
  return {
    ...use,
    name: use.name || object.name || `Object ${use.objectId}`,
    filament: use.filament ?? object.filament,
    role: use.role ?? object.role,
    matrix: multiply(use.matrix, scaling([factor, factor, factor])),
    part,
    object,
  };
}

function metresIn({ unit }: ModelPart): number {
  if (!METRES.has(unit)) throw invalid(`its unit ${quoted(unit)} is none of ${[...METRES.keys()].join(', ')}`);
  return METRES.get(unit)!;
}

function onlyGcode(): ConvertError {
  return new ConvertError(
    'NOT_A_MODEL',
    'the file is sliced G-code for a printer, and holds no model. Save the project in the slicer, and convert that.',
  );
}
