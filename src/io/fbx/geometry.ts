/** The faces of an FBX mesh and their layers, in the file's own space. */
import type { Polygons } from '../../mesh/normals.js';
import type { FindingSink } from '../../support/findings.js';
import { counted, formatCount } from '../../support/text.js';
import { dropped, invalid, listNames, passedOver, repaired } from '../faults.js';
import { enforceLimit, isModest } from '../limits.js';
import { NONE, toColors, toNormals, toUvs, type CornerValues } from '../polygons/corner-values.js';
import { NumberList } from '../polygons/number-list.js';
import { readLayer, readSmoothing, type Layer } from './layers.js';
import { childOf, childrenOf, numbersOf, textOf, type FbxRecord } from './tree.js';

export interface FbxGeometry {
  polygons: Polygons;
  /** By glTF's semantic. There is always a NORMAL. */
  attributes: Map<string, CornerValues>;
  uvNames: string[];
  /** For each face, or one for all: which of a model's materials it has. */
  materialIndices: ArrayLike<number>;
}

export function readMeshGeometry(mesh: FbxRecord, place: string, report: FindingSink): FbxGeometry {
  const polygons = readPolygons(mesh, place);
  const layerOf = (element: FbxRecord | undefined, names: [string, string], size: number): Layer | undefined => {
    const layer = readLayer(element, names, size, polygons);
    if (layer?.lacking)
      dropped(report, place, `its ${names[0]} layer has no value for ${counted(layer.lacking, 'corner')}`);
    return layer;
  };

  const normals = layerOf(childOf(mesh, 'LayerElementNormal'), ['Normals', 'NormalsIndex'], 3);
  const attributes = new Map([['NORMAL', toNormals(polygons, normals, () => readSmoothing(mesh, polygons))]]);
  if (childOf(mesh, 'LayerElementTangent'))
    passedOver(report, place, 'left out its tangents, which can be made from its UVs');
  const uvNames: string[] = [];
  const uvElements = childrenOf(mesh, 'LayerElementUV');
  enforceLimit(
    'decodedBytes',
    uvElements.length * polygons.corners.length * 12,
    `the UV sets of ${place} take`,
    'bytes',
  );
  for (const element of uvElements) {
    const uvs = layerOf(element, ['UV', 'UVIndex'], 2);
    if (uvs) attributes.set(`TEXCOORD_${uvNames.push(textOf(element, 'Name')) - 1}`, toUvs(uvs));
  }

  const [first, ...others] = childrenOf(mesh, 'LayerElementColor');
  const stated = layerOf(first, ['Colors', 'ColorIndex'], 4);
  const colors = stated && readColors(stated, place, report);
  if (colors) attributes.set('COLOR_0', colors);
  if (others.length > 0) {
    dropped(
      report,
      place,
      `left out the colour sets after its first: ${listNames(others.map((set) => textOf(set, 'Name')))}`,
    );
  }

  const element = childOf(mesh, 'LayerElementMaterial');
  const indices = numbersOf(element, 'Materials');
  const isUniform = textOf(element, 'MappingInformationType') === 'AllSame';
  return { polygons, attributes, uvNames, materialIndices: isUniform ? indices.subarray(0, 1) : indices };
}

/** The last index of each face is stored as its complement. */
function readPolygons(mesh: FbxRecord, place: string): Polygons {
  const stated = numbersOf(mesh, 'Vertices');
  const pointCount = Math.floor(stated.length / 3);
  const positions = stated.subarray(0, pointCount * 3);
  const indices = numbersOf(mesh, 'PolygonVertexIndex');
  enforceLimit('accessorElements', Math.max(indices.length, pointCount), `${place} has`, 'corners or points');

  const corners = new Int32Array(indices.length);
  const faceStarts = new NumberList(Int32Array);
  faceStarts.push(0);
  for (let corner = 0, start = 0; corner < corners.length; corner++) {
    const point = indices[corner] < 0 ? -indices[corner] - 1 : indices[corner];
    corners[corner] = point;
    if (point >= pointCount || corners[corner] !== point) {
      throw invalid(`${place}: a face names point ${point}, out of range: the mesh has ${formatCount(pointCount)}`);
    }
    if (!(isModest(positions[point * 3]) && isModest(positions[point * 3 + 1]) && isModest(positions[point * 3 + 2]))) {
      throw invalid(`${place}: point ${point} should be three finite numbers`);
    }
    if (indices[corner] >= 0 && corner + 1 < corners.length) continue;
    enforceLimit('polygonCorners', corner + 1 - start, 'a face has', 'corners');
    faceStarts.push((start = corner + 1));
  }
  return { positions, corners, faceStarts: faceStarts.view() };
}

/** Undefined for a layer that nobody has painted, which tools fill with white or with black. */
function readColors(layer: Layer, place: string, report: FindingSink): CornerValues | undefined {
  const { values, indices } = toColors(layer, 1);
  const [lowest, highest] = [[1, 1], [0, 0]]; // prettier-ignore
  for (let corner = 0; corner < (indices?.length ?? values.length >> 2); corner++) {
    const color = indices ? indices[corner] : corner;
    for (let channel = 0; channel < 4 && color !== NONE; channel++) {
      const kind = channel === 3 ? 1 : 0;
      lowest[kind] = Math.min(lowest[kind], values[color * 4 + channel]);
      highest[kind] = Math.max(highest[kind], values[color * 4 + channel]);
    }
  }
  const hasAlpha = lowest[1] < 1 && highest[1] > 0;
  if (highest[0] === 0 && !hasAlpha) {
    repaired(report, place, 'its vertex colours are all black, as unpainted ones are; they were left out');
    return undefined;
  }
  if (hasAlpha) return { size: 4, values, indices };
  return lowest[0] === 1 ? undefined : { size: 3, values: values.filter((_, at) => at % 4 < 3), indices };
}
