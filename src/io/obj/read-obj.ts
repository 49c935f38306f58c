import { Document, Logger, type Material, type Mesh } from '@gltf-transform/core';
import { dirname, parse } from 'node:path';
import { codeOf, ConvertError } from '../../support/errors.js';
import { quoted } from '../faults.js';
import { describeImpostor } from '../files/identify.js';
import type { LoadedFile, ModelFiles } from '../files/model-files.js';
import { buildMaterial } from '../legacy-material/build-material.js';
import { defaultLegacyMaterial, type LegacyMaterial } from '../legacy-material/legacy-material.js';
import { MapImages } from '../legacy-material/map-images.js';
import { buildPrimitive } from './build-primitive.js';
import { parseMtl } from './parse-mtl.js';
import { parseObj, type ObjModel } from './parse-obj.js';
import { faceNormals, fillNormals } from './polygons.js';

const ROLE = 'material library';

/** One node for each object, with one primitive for each of its materials. Groups are joined: the home counts submeshes. */
export async function readObj(bytes: Uint8Array, files: ModelFiles): Promise<Document> {
  const model = parseObj(bytes, files.report);
  const normals = faceNormals(model);
  fillNormals(model, normals);
  const colors = model.colors.items;
  if (colors.some((value) => value > 2)) colors.forEach((value, at) => (colors[at] = value / 255));

  const { name } = parse(files.path);
  const document = new Document().setLogger(new Logger(Logger.Verbosity.SILENT));
  const scene = document.createScene();
  document.getRoot().setDefaultScene(scene);
  document.createBuffer();

  const surfaces = readLibraries(model, name, files);
  const images = new MapImages(document, files);
  const materials = new Map<string, Material>();
  const meshes = new Map<string, Mesh>();
  for (const part of model.parts.values()) {
    const primitive = buildPrimitive(document, model, part, normals);
    const isPainted = primitive.getAttribute('COLOR_0') !== null;
    const key = JSON.stringify([part.material, isPainted]);
    if (!materials.has(key)) {
      const legacy = surfaceFor(part.material, surfaces, files);
      // Vertex colours stand in for the diffuse colour; in glTF they would multiply it.
      materials.set(key, await buildMaterial(isPainted ? { ...legacy, color: [1, 1, 1] } : legacy, images));
    }
    const material = materials.get(key)!;
    // A scanner stores the same colours in its vertices and its map, and both together would darken the model.
    if (isPainted && material.getBaseColorTexture() && primitive.getAttribute('TEXCOORD_0')) {
      primitive.getAttribute('COLOR_0')!.dispose();
      const message = 'it has a colour map, which is used in place of the vertex colours';
      files.report({
        code: 'INPUT_DROPPED',
        severity: 'info',
        place: `material ${quoted(material.getName())}`,
        message,
      });
    }
    if (!meshes.has(part.object)) {
      meshes.set(part.object, document.createMesh(part.object || name));
      scene.addChild(document.createNode(part.object || name).setMesh(meshes.get(part.object)!));
    }
    meshes.get(part.object)!.addPrimitive(primitive.setMaterial(material));
  }
  return document;
}

function surfaceFor(
  name: string | undefined,
  surfaces: Map<string, LegacyMaterial>,
  { report }: ModelFiles,
): LegacyMaterial {
  // Scanners name a library of one material and never say `usemtl`.
  if (name === undefined) return surfaces.size === 1 ? [...surfaces.values()][0] : defaultLegacyMaterial('default');
  const legacy =
    surfaces.get(name) ?? [...surfaces.values()].find((each) => each.name.toLowerCase() === name.toLowerCase());
  if (!legacy && !/^(|\(null\)|none|default)$/i.test(name)) {
    const message = 'no material library defines it, so it is plain grey';
    report({ code: 'MATERIAL_MISSING', severity: 'warning', place: `material ${quoted(name)}`, message });
  }
  return legacy ?? defaultLegacyMaterial(name);
}

function readLibraries(model: ObjModel, modelName: string, files: ModelFiles): Map<string, LegacyMaterial> {
  const find = (reference: string): LoadedFile[] => {
    try {
      return [files.readData({ role: ROLE, reference: reference.replace(/^"(.*)"$/, '$1') })];
    } catch (error) {
      if (codeOf(error) === 'RESOURCE_NOT_FOUND' || codeOf(error) === 'URL_REFUSED') return [];
      throw error;
    }
  };
  // One statement may name a file with spaces, or several files.
  const statements = [...model.libraries].map((statement) => {
    const whole = find(statement);
    return { statement, found: whole.length > 0 ? whole : statement.split(/(?<=\.mtl"?)\s+/i).flatMap(find) };
  });
  let libraries = statements.flatMap(({ found }) => found);
  let missing = statements.filter(({ found }) => found.length === 0);

  // Renaming a model and its library leaves the old name inside.
  const wantsLibrary = missing.length > 0 || [...model.parts.values()].some((part) => part.material !== undefined);
  if (libraries.length === 0 && wantsLibrary && (libraries = find(`${modelName}.mtl`)).length > 0) {
    const message = `took ${quoted(parse(libraries[0].path).base)}, which has the model's name`;
    files.report({ code: 'FILE_RELOCATED', severity: 'info', place: ROLE, message });
    missing = [];
  }
  for (const { statement } of missing) {
    const [message, remedy] = [`${quoted(statement)} was not found`, 'put it beside the model'];
    files.report({ code: 'MATERIAL_MISSING', severity: 'warning', place: ROLE, message, remedy });
  }

  return new Map(
    libraries.flatMap(({ path, bytes }) => {
      const what = bytes.length > 0 && describeImpostor(bytes);
      if (what) throw new ConvertError('RESOURCE_INVALID', `${ROLE} ${quoted(parse(path).base)} is ${what}.`);
      return [...parseMtl(bytes, dirname(path))];
    }),
  );
}
