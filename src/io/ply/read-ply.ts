/** PLY, binary and ASCII: one mesh, with the colours, UVs and textures that scanners give it. */
import type { Document } from '@gltf-transform/core';
import type { PixelOptions } from '../../scene/materials/pixels.js';
import { groupBy } from '../../support/collections.js';
import { ConvertError } from '../../support/errors.js';
import { counted } from '../../support/text.js';
import { dropped, invalid, listNames } from '../faults.js';
import type { ModelFiles } from '../files/model-files.js';
import { toSingleBytes } from '../files/text.js';
import { defaultLegacyMaterial, type LegacyMaterial } from '../legacy-material/legacy-material.js';
import { isModest } from '../limits.js';
import {
  NONE,
  smoothUpToCrease,
  toColors,
  toNormals,
  toUvs,
  type CornerValues,
  type StatedValues,
} from '../polygons/corner-values.js';
import { buildPolygonDocument, type Part } from '../polygons/document.js';
import { weldPoints } from '../polygons/weld-points.js';
import { parsePlyBody, type Table } from './body.js';
import { readFaces, type PlyFaces } from './faces.js';
import { parsePlyHeader, type PlyHeader } from './header.js';

/** The spellings that programs use. */
const NORMALS = ['nx ny nz', 'normal_x normal_y normal_z'];
const UVS = ['s t', 'u v', 'texture_u texture_v', 'texture_s texture_t'];
const COLORS = ['red green blue', 'r g b', 'diffuse_red diffuse_green diffuse_blue'];
const WANTED = ['x y z alpha vertex_indices vertex_index texcoord texnumber', ...NORMALS, ...UVS, ...COLORS];
const FACE_ELEMENTS = ['face', 'tristrips'];

export function readPly(file: Uint8Array, files: ModelFiles, options: PixelOptions): Promise<Document> {
  const bytes = toSingleBytes(file);
  const header = parsePlyHeader(bytes);
  if (!header.elements.some(({ name, count }) => FACE_ELEMENTS.includes(name) && count > 0)) throw noFaces(header);
  const tables = parsePlyBody(bytes, header, new RegExp(`^(${WANTED.join(' ').replaceAll(' ', '|')})$`));
  const [vertex, face] = [tables.get('vertex'), tables.get('face')];

  const positions = interleave(vertex, ['x y z'])?.values;
  if (!positions) throw invalid('its vertices should have the properties x, y and z');
  const faces = readFaces(tables, positions.length / 3, files.report);
  const { vertices, faceStarts } = faces;
  if (faces.drawn.length === 0) throw invalid('none of its faces has a list of three vertices or more');
  for (const index of vertices) {
    if (isModest(positions[index * 3]) && isModest(positions[index * 3 + 1]) && isModest(positions[index * 3 + 2]))
      continue;
    throw invalid(`vertex ${index} should be three finite numbers`);
  }

  const polygons = { positions, corners: weldPoints(positions, vertices), faceStarts };
  const [normals, ofVertices] = [NORMALS, UVS].map((spellings) => {
    const stated = interleave(vertex, spellings);
    return stated && { ...stated, indices: vertices };
  });
  const attributes = new Map([['NORMAL', toNormals(polygons, normals, () => smoothUpToCrease)]]);
  const uvs = readCornerUvs(face, faces) ?? ofVertices;
  if (uvs) attributes.set('TEXCOORD_0', toUvs(uvs));
  const painted = [
    readColors(vertex, () => vertices),
    readColors(face, (count) => listFaceOfCorners(faceStarts, count)),
  ];
  // A program that writes both leaves white whichever was not painted.
  const colors = painted.find((own) => own?.values.some((value) => value < 1)) ?? painted.find(Boolean);
  if (colors) attributes.set('COLOR_0', colors);

  reportUnread(header, vertex, files);
  return buildPolygonDocument({ polygons, attributes, parts: splitByTexture(header, face, faces) }, files, options);
}

function noFaces({ elements }: PlyHeader): ConvertError {
  const vertex = elements.find(({ name }) => name === 'vertex');
  if (!vertex?.count) return invalid('the file has no vertices and no faces');
  const kind = vertex.properties.some(({ name }) => name === 'f_dc_0') ? 'a Gaussian splat' : 'a point cloud';
  return new ConvertError(
    'POINT_CLOUD',
    `the file is ${kind} of ${counted(vertex.count, 'point')}, with no faces, and only triangles can be converted. ` +
      'Make a mesh of it first, with a tool such as MeshLab or CloudCompare.',
  );
}

/** The columns of the first spelling that the table has, side by side. */
function interleave(
  table: Table | undefined,
  spellings: string[],
): { size: number; values: Float64Array; type: string } | undefined {
  const columns = spellings
    .map((names) => names.split(' ').map((name) => table?.get(name)))
    .find((found) => found.every((column) => column && !column.starts));
  if (!columns) return undefined;
  const size = columns.length;
  const values = new Float64Array(columns[0]!.values.length * size);
  columns.forEach((column, at) => {
    const { items, length } = column!.values;
    for (let entry = 0; entry < length; entry++) values[entry * size + at] = items[entry];
  });
  return { size, values, type: columns[0]!.type };
}

function readColors(table: Table | undefined, indicesOf: (count: number) => Int32Array): CornerValues | undefined {
  const stated = interleave(table, COLORS);
  if (!stated) return undefined;
  const isWide = /^Uint16$/.test(stated.type) && stated.values.some((value) => value > 255);
  const white = stated.type.startsWith('Float') ? undefined : isWide ? 0xffff : 255;
  return toColors({ ...stated, indices: indicesOf(stated.values.length / 3) }, white);
}

function listFaceOfCorners(faceStarts: Int32Array, count: number): Int32Array {
  const faces = new Int32Array(faceStarts.at(-1)!).fill(NONE);
  for (let face = 0; face < count; face++) faces.fill(face, faceStarts[face], faceStarts[face + 1]);
  return faces;
}

/** MeshLab gives each face a list of its corners' UVs. */
function readCornerUvs(face: Table | undefined, { faceStarts, vertices }: PlyFaces): StatedValues | undefined {
  const { values, starts } = face?.get('texcoord') ?? {};
  if (!values?.length || !starts) return undefined;
  const uvs = new Float32Array(vertices.length * 2);
  for (let entry = 0; entry + 1 < Math.min(starts.length, faceStarts.length); entry++) {
    const length = Math.min(
      starts.items[entry + 1] - starts.items[entry],
      2 * (faceStarts[entry + 1] - faceStarts[entry]),
    );
    for (let at = 0; at < length; at++) uvs[faceStarts[entry] * 2 + at] = values.items[starts.items[entry] + at];
  }
  return { size: 2, values: uvs };
}

function splitByTexture({ textureFiles }: PlyHeader, face: Table | undefined, { drawn }: PlyFaces): Part[] {
  const materialOf = (path: string | undefined): LegacyMaterial =>
    path
      ? { ...defaultLegacyMaterial(path.split(/[\\/]/).at(-1)!), maps: { color: { paths: [path] } } }
      : defaultLegacyMaterial('default');
  const numbers = face?.get('texnumber')?.values.view();
  const lists = numbers ? groupBy(drawn, (entry) => textureFiles[numbers[entry]]) : new Map([[textureFiles[0], drawn]]);
  return [...lists].map(([path, faces]) => ({ object: '', material: materialOf(path), faces }));
}

function reportUnread({ elements }: PlyHeader, vertex: Table | undefined, { report }: ModelFiles): void {
  const others = elements.filter(({ name, count }) => count > 0 && name !== 'vertex' && !FACE_ELEMENTS.includes(name));
  if (others.length > 0)
    dropped(report, 'the PLY', `left out these elements: ${listNames(others.map(({ name }) => name))}`);
  // Scanners keep their confidence in a point there.
  const alphas = vertex?.get('alpha')?.values.view();
  if (alphas?.some((alpha) => alpha !== alphas[0]))
    dropped(report, 'the PLY', 'left out the alpha of its vertex colours');
}
