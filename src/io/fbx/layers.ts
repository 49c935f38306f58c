/** The layers of an FBX mesh: values for its corners, points, faces or edges. */
import type { Polygons, SmoothingRule } from '../../mesh/normals.js';
import { NONE, smoothUpToCrease, type StatedValues } from '../polygons/corner-values.js';
import { childOf, numbersOf, textOf, type FbxArray, type FbxRecord } from './tree.js';

export interface Layer extends StatedValues {
  values: FbxArray;
  /** The corners for which the layer should have a value, and has none. */
  lacking: number;
}

/** The values of a layer element for each corner. Undefined if it has none. */
export function readLayer(
  element: FbxRecord | undefined,
  [valuesName, indexName]: [string, string],
  size: number,
  { corners, faceStarts, positions }: Polygons,
): Layer | undefined {
  const values = numbersOf(element, valuesName);
  const count = Math.floor(values.length / size);
  if (count === 0) return undefined;
  const isIndexed = textOf(element, 'ReferenceInformationType').startsWith('Index') && childOf(element, indexName);
  const index = isIndexed ? numbersOf(element, indexName) : undefined;

  const faceCount = faceStarts.length - 1;
  let mapping = textOf(element, 'MappingInformationType').replace(/^By(Vertice|ControlPoint)$/, 'ByVertex');
  // Some exporters name the wrong mapping, and the count gives them away.
  const expected = mapping === 'ByVertex' ? positions.length / 3 : mapping === 'ByPolygon' ? faceCount : undefined;
  const length = index?.length ?? count;
  if (length !== expected && length === corners.length && mapping !== 'AllSame') mapping = 'ByPolygonVertex';
  if (mapping === 'ByPolygonVertex' && !index && count >= corners.length) return { size, values, lacking: 0 };

  const indices = new Int32Array(corners.length);
  if (mapping === 'ByVertex') indices.set(corners);
  else if (mapping === 'ByPolygonVertex')
    for (let corner = 0; corner < indices.length; corner++) indices[corner] = corner;
  else if (mapping === 'ByPolygon')
    for (let face = 0; face < faceCount; face++) indices.fill(face, faceStarts[face], faceStarts[face + 1]);
  else if (mapping !== 'AllSame') return undefined;
  let lacking = 0;
  for (let corner = 0; corner < indices.length; corner++) {
    const at = index ? index[indices[corner]] : indices[corner];
    indices[corner] = at >= 0 && at < count ? at : NONE;
    // -1 is how a file says that a face is not mapped.
    if (indices[corner] === NONE && at !== -1) lacking++;
  }
  return { size, values, indices, lacking };
}

/** 3ds Max gives each face a set of smoothing groups, as bits. Maya marks each edge as hard or soft. */
export function readSmoothing(mesh: FbxRecord, polygons: Polygons): SmoothingRule {
  const element = childOf(mesh, 'LayerElementSmoothing');
  const [mapping, values] = [textOf(element, 'MappingInformationType'), numbersOf(element, 'Smoothing')];
  if (values.length === 0) return smoothUpToCrease;
  if (mapping === 'ByPolygon') return (face, other) => (values[face] & values[other]) !== 0;
  if (mapping === 'AllSame') return () => values[0] !== 0;
  const edges = numbersOf(mesh, 'Edges');
  return mapping === 'ByEdge' && edges.length > 0 ? smoothAcrossEdges(polygons, edges, values) : smoothUpToCrease;
}

/** Faces are smooth if soft edges connect them and no hard one lies between them. An edge is known by its first corner. */
function smoothAcrossEdges(
  { corners, faceStarts, positions }: Polygons,
  edges: FbxArray,
  isSoft: FbxArray,
): SmoothingRule {
  const faceCount = faceStarts.length - 1;
  const keys = new Float64Array(corners.length);
  const faceOf = new Int32Array(corners.length);
  for (let face = 0; face < faceCount; face++) {
    for (let corner = faceStarts[face]; corner < faceStarts[face + 1]; corner++) {
      const [from, to] = [corners[corner], corners[corner + 1 < faceStarts[face + 1] ? corner + 1 : faceStarts[face]]];
      keys[corner] = Math.min(from, to) * (positions.length / 3) + Math.max(from, to);
      faceOf[corner] = face;
    }
  }
  const edgeOfKey = new Map<number, number>();
  edges.forEach((corner, edge) => edgeOfKey.set(keys[corner], edge));

  const islands = Int32Array.from({ length: faceCount }, (_, face) => face);
  const islandOf = (face: number): number => {
    while (islands[face] !== face) face = islands[face] = islands[islands[face]];
    return face;
  };
  const hardPairs = new Set<number>();
  keys.forEach((key, corner) => {
    const edge = edgeOfKey.get(key);
    if (edge === undefined) return;
    const [face, other] = [faceOf[corner], faceOf[edges[edge]]];
    if (isSoft[edge]) islands[islandOf(face)] = islandOf(other);
    else hardPairs.add(face * faceCount + other).add(other * faceCount + face);
  });
  return (face, other) => islandOf(face) === islandOf(other) && !hardPairs.has(face * faceCount + other);
}
