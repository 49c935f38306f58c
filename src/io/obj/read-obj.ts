/** The reader is our own, since `obj2gltf` depends on all of Cesium and opens a model's files by its own rules. */
import type { Document } from '@gltf-transform/core';
import { dirname, parse } from 'node:path';
import type { SmoothingRule } from '../../mesh/normals.js';

import { memoize } from '../../support/collections.js';
import { codeOf, ConvertError } from '../../support/errors.js';
import { load } from '../../support/lazy-bytes.js';
import { quoted } from '../faults.js';
import { otherReadings } from '../files/code-pages.js';
import { describeImpostor } from '../files/identify.js';
import type { LoadedFile, ModelFiles } from '../files/model-files.js';
import { decodeText } from '../files/text.js';
import { linearizeColors } from '../legacy-material/color-space.js';
import { defaultLegacyMaterial, type LegacyMaterial } from '../legacy-material/legacy-material.js';
import type { ModelOptions } from '../model-options.js';
import { NONE, smoothUpToCrease, toColors, toNormals, toUvs, type CornerValues } from '../polygons/corner-values.js';
import { buildPolygonDocument } from '../polygons/document.js';
import { parseMtl } from './parse-mtl.js';
import { FLAT, parseObj, SMOOTHING_UNSTATED, type ObjModel } from './parse-obj.js';

const ROLE = 'material library';

/** One node for each object, with one primitive for each of its materials. Groups are joined: the home counts submeshes. */
export function readObj(bytes: Uint8Array, files: ModelFiles, options: ModelOptions): Promise<Document> {
  const model = parseObj(bytes, files.report);
  const [corners, uvIndices, normalIndices] = model.corners.map((list) => list.view());
  const polygons = { positions: model.positions.view(), corners, faceStarts: model.faceStarts.view() };
  const normals = { size: 3, values: model.normals.view(), indices: normalIndices };
  const attributes = new Map([['NORMAL', toNormals(polygons, normals, () => smoothByGroup(model.smoothing.items))]]);
  if (model.uvs.length > 0)
    attributes.set('TEXCOORD_0', toUvs({ size: 2, values: model.uvs.view(), indices: uvIndices }));
  if (model.colors.length > 0) attributes.set('COLOR_0', readColors(model.colors.view(), corners));

  const libraries = readLibraries(model, files);
  const surfaces = new Map(libraries.flatMap(({ materials }) => [...materials]));
  // Maya signs only the OBJ, by its first line.
  const heading = decodeText(bytes.subarray(0, 256)).replace('This file uses centimeters', 'Maya');
  const exporter = [/^(\s*#.*)*/.exec(heading)![0], ...libraries.map((library) => library.exporter)].join(' ');
  linearizeColors([...surfaces.values()], exporter, options.colors, files.report);
  const materialOf = memoize((name: string | undefined) => surfaceFor(name, surfaces, files));
  const parts = [...model.parts.values()].map(({ object, material, faces }) => {
    return { object, material: materialOf(material), faces: faces.view() };
  });
  return buildPolygonDocument({ polygons, attributes, parts }, files, options);
}

function smoothByGroup(groups: Int32Array): SmoothingRule {
  return (face, other, cosine) =>
    groups[face] !== FLAT &&
    groups[face] === groups[other] &&
    (groups[face] !== SMOOTHING_UNSTATED || smoothUpToCrease(face, other, cosine));
}

function readColors(values: Float32Array, corners: Int32Array): CornerValues {
  const indices = corners.map((point) => (Number.isNaN(values[point * 3] ?? NaN) ? NONE : point));
  return toColors({ size: 3, values, indices });
}

function surfaceFor(
  name: string | undefined,
  surfaces: Map<string, LegacyMaterial>,
  { report }: ModelFiles,
): LegacyMaterial {
  // Scanners name a library of one material and never say `usemtl`.
  if (name === undefined) return surfaces.size === 1 ? [...surfaces.values()][0] : defaultLegacyMaterial('default');
  const legacy =
    surfaces.get(name) ??
    [...surfaces.values()].find((each) => each.name.toLowerCase() === name.toLowerCase()) ??
    // The model and its library each have their own guess at the code page.
    otherReadings(name)
      .map((reading) => surfaces.get(reading))
      .find(Boolean);
  if (!legacy && !/^(|\(null\)|none|default)$/i.test(name)) {
    const message = 'no material library defines it, so it is plain grey';
    report({ code: 'MATERIAL_MISSING', severity: 'warning', place: `material ${quoted(name)}`, message });
  }
  return legacy ?? defaultLegacyMaterial(name);
}

function readLibraries(model: ObjModel, files: ModelFiles): ReturnType<typeof parseMtl>[] {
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
  if (libraries.length === 0 && wantsLibrary && (libraries = find(`${files.name}.mtl`)).length > 0) {
    const message = `took ${quoted(parse(libraries[0].path).base)}, which has the model's name`;
    files.report({ code: 'FILE_RELOCATED', severity: 'info', place: ROLE, message });
    missing = [];
  }
  for (const { statement } of missing) {
    const [message, remedy] = [`${quoted(statement)} was not found`, 'put it beside the model'];
    files.report({ code: 'MATERIAL_MISSING', severity: 'warning', place: ROLE, message, remedy });
  }

  return libraries.map(({ path, bytes }) => {
    const what = bytes.length > 0 && describeImpostor(bytes);
    if (what) throw new ConvertError('RESOURCE_INVALID', `${ROLE} ${quoted(parse(path).base)} is ${what}.`);
    return parseMtl(load(bytes), dirname(path));
  });
}
