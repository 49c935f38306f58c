/** The faces of a COLLADA mesh, in each of the forms that it may have. */
import { sequence } from '../../mesh/geometry.js';
import { computeFaceNormals, type Polygons } from '../../mesh/normals.js';
import { triangulate } from '../../mesh/triangulate.js';
import { memoize } from '../../support/collections.js';
import { invalid, quoted } from '../faults.js';
import { enforceLimit, isModest } from '../limits.js';
import { NONE, smoothUpToCrease, toColors, toNormals, toUvs, type CornerValues } from '../polygons/corner-values.js';
import { NumberList } from '../polygons/number-list.js';
import type { XmlElement } from '../xml/tree.js';
import { nameOf, numbersIn, type ColladaFile, type Source } from './collada-file.js';

/** The faces that have one material. */
export interface FaceSet {
  /** What an instance binds a material to. */
  symbol: string;
  polygons: Polygons;
  attributes: Map<string, CornerValues>;
  /** The file's number for each of its UV sets. */
  uvSets: string[];
}

const FORMS = ['triangles', 'polylist', 'polygons', 'tristrips', 'trifans'];

export function readFaceSets(file: ColladaFile, geometry: XmlElement): FaceSet[] {
  const mesh = geometry.child('mesh');
  const elements = mesh?.children.filter(({ name }) => FORMS.includes(name)) ?? [];
  if (elements.length === 0) return [];
  const place = `geometry ${quoted(nameOf(geometry))}`;
  const vertices = mesh!.child('vertices');
  const points = file.inputOf(vertices, 'POSITION');
  if (!points || points.size < 3) throw invalid(`${place} has no positions`);
  const positions = resize(points, 3);
  const [uvsOf, colorsOf] = [
    memoize(toUvs),
    memoize((source: Source) => toColors({ size: 3, values: resize(source, 3) })),
  ];

  return elements.flatMap((element): FaceSet[] => {
    const inputs = element.all('input').flatMap((input) => {
      const offset = Number(input.attributes.offset ?? 0);
      if (!(Number.isInteger(offset) && offset >= 0)) throw invalid(`${place} has an input with no usable offset`);
      return (input.attributes.semantic === 'VERTEX' ? vertices!.all('input') : [input]).map((own) => ({
        own,
        offset,
      }));
    });
    const having = (semantic: string): typeof inputs =>
      inputs.filter(({ own }) => own.attributes.semantic === semantic);
    const [point] = having('POSITION');
    if (!point) throw invalid(`${place} has faces with no vertices`);
    const stride = 1 + inputs.reduce((most, { offset }) => Math.max(most, offset), 0);
    const { tuples, faceStarts } = readFaces(element, stride, place, (corner) =>
      positions.subarray(3 * corner[point.offset], 3 * corner[point.offset] + 3),
    );
    if (faceStarts.length < 2) return [];
    const indicesAt = (offset: number, count: number): Int32Array => {
      const indices = new Int32Array(tuples.length / stride);
      for (let corner = 0; corner < indices.length; corner++) {
        const index = tuples[corner * stride + offset];
        indices[corner] = index >= 0 && index < Math.floor(count) ? index : NONE;
      }
      return indices;
    };
    const corners = indicesAt(point.offset, positions.length / 3);
    if (corners.includes(NONE)) throw invalid(`a face of ${place} names a vertex that it does not have`);
    if (corners.some((at) => !isModest(positions[3 * at] + positions[3 * at + 1] + positions[3 * at + 2])))
      throw invalid(`${place} has a position that is not a finite number`);

    const read = <Values extends ArrayLike<number>>(
      { own, offset }: (typeof inputs)[number],
      convert: (source: Source) => CornerValues<Values>,
    ): CornerValues<Values> => {
      const { size, values } = convert(file.sourceOf(own));
      return { size, values, indices: indicesAt(offset, values.length / size) };
    };
    const polygons = { positions, corners, faceStarts };
    const [[normal], [color], uvs] = ['NORMAL', 'COLOR', 'TEXCOORD'].map(having);
    const stated = normal && read(normal, (source) => ({ size: 3, values: resize(source, 3) }));
    const attributes = new Map([['NORMAL', toNormals(polygons, stated, () => smoothUpToCrease)]]);
    if (color) attributes.set('COLOR_0', read(color, colorsOf));
    uvs.forEach((input, set) => attributes.set(`TEXCOORD_${set}`, read(input, uvsOf)));
    const uvSets = uvs.map(({ own }, at) => own.attributes.set ?? String(at));
    return [{ symbol: element.attributes.material ?? '', polygons, attributes, uvSets }];
  });
}

function resize({ size, values }: Source, wanted: number): Float64Array {
  if (size === wanted) return values.subarray(0, values.length - (values.length % size));
  return new Float64Array(Math.floor(values.length / size) * wanted).map(
    (_, at) => values[Math.floor(at / wanted) * size + (at % wanted)],
  );
}

/** A corner is `stride` indices, one for each input. Strips, fans and faces with holes become triangles. */
function readFaces(
  element: XmlElement,
  stride: number,
  place: string,
  positionOf: (corner: Float64Array) => Float64Array,
): { tuples: Int32Array; faceStarts: Int32Array } {
  const [tuples, faceStarts] = [new NumberList(Int32Array), new NumberList(Int32Array)];
  faceStarts.push(0);
  const addFace = (indices: Float64Array, corners: ArrayLike<number>, first: number = 0): void => {
    enforceLimit('polygonCorners', corners.length, `a face of ${place} has`, 'corners');
    if (corners.length < 3) return;
    for (let corner = 0; corner < corners.length; corner++)
      for (let at = (first + corners[corner]) * stride, end = at + stride; at < end; at++)
        tuples.push(indices[at] < 2 ** 31 ? indices[at] : NONE);
    faceStarts.push(tuples.length / stride);
  };
  const [triangle, outline] = [sequence(3), memoize(sequence)];

  for (const list of element.children.filter(({ name }) => name === 'p' || name === 'ph')) {
    if (list.name === 'ph') {
      const rings = list.children.map(numbersIn);
      const indices = Float64Array.from(rings.flatMap((ring) => [...ring]));
      const triangles = cutHoles(
        indices,
        rings.map(({ length }) => Math.floor(length / stride)),
        stride,
        place,
        positionOf,
      );
      for (let at = 0; at < triangles.length; at += 3) addFace(indices, triangles.slice(at, at + 3));
      continue;
    }
    const indices = numbersIn(list);
    const count = Math.floor(indices.length / stride);
    if (element.name === 'triangles')
      for (let first = 0; first + 3 <= count; first += 3) addFace(indices, triangle, first);
    else if (element.name === 'polygons') addFace(indices, outline(count));
    else if (element.name === 'trifans') for (let at = 2; at < count; at++) addFace(indices, [0, at - 1, at]);
    else if (element.name === 'tristrips')
      for (let at = 2; at < count; at++) addFace(indices, [at - 2 + (at % 2), at - 1 - (at % 2), at]);
    else {
      let first = 0;
      for (const corners of numbersIn(element.child('vcount'))) {
        if (!(Number.isInteger(corners) && corners >= 0 && first + corners <= count))
          throw invalid(`${place} has fewer indices than its faces need`);
        addFace(indices, outline(corners), first);
        first += corners;
      }
    }
  }
  return { tuples: tuples.view(), faceStarts: faceStarts.view() };
}

/** The triangles of an outline that is followed by its holes. `counts` are the corners of each. */
function cutHoles(
  indices: Float64Array,
  counts: number[],
  stride: number,
  place: string,
  positionOf: (corner: Float64Array) => Float64Array,
): readonly number[] {
  let total = 0;
  const ends = counts.map((count) => (total += count));
  enforceLimit('polygonCorners', total, `a face of ${place} has`, 'corners');
  const corners = sequence(total);
  const positions = [...corners].flatMap((corner) => [...positionOf(indices.subarray(corner * stride))]);
  if (positions.length < 3 * total) throw invalid(`a face of ${place} names a vertex that it does not have`);
  const normals = computeFaceNormals({ positions, corners, faceStarts: [0, counts[0] ?? 0] });
  return triangulate({ positions, corners, faceStarts: [0, total] }, 0, normals, ends.slice(0, -1));
}
