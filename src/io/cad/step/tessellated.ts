/** The triangles that an AP242 file may hold in place of exact surfaces, or beside them. Open CASCADE's importer reads none. */
import { getOrCreate, memoize } from '../../../support/collections.js';
import { dot, faceVector, vectorAt } from '../../../support/matrix.js';
import { invalid } from '../../faults.js';
import { NumberList } from '../../polygons/number-list.js';
import type { Body, Style } from '../parts.js';
import { listOf, type StepRecords, type StepValue } from './records.js';
import type { Styles } from './styles.js';

const GROUPS = /^TESSELLATED_(SOLID|SHELL)$/;
const SURFACES = /^(COMPLEX_)?TRIANGULATED_(FACE|SURFACE_SET)$/;
const OUTLINES = /^TESSELLATED_(CONNECTING_EDGE|EDGE|VERTEX)$/;

export const isTessellated = (type: string): boolean => GROUPS.test(type) || SURFACES.test(type);

export class TessellatedBodies {
  constructor(
    readonly records: StepRecords,
    readonly styles: Styles,
    readonly onUnread: (type: string) => void,
  ) {}

  /** The exact solid or shell that it stands for, if it says. */
  linkOf(item: StepValue): StepValue | undefined {
    return GROUPS.test(this.records.typeOf(item)) ? this.records.valuesOf(item)[2] : undefined;
  }

  read(item: StepValue, millimetres: number, styles: Style[]): Body {
    const { records } = this;
    const [name, members] = records.valuesOf(item);
    const isGroup = GROUPS.test(records.typeOf(item));
    const positions = new NumberList(Float64Array);
    const normals = new NumberList(Float32Array);
    const indices = new NumberList(Int32Array);
    const faces: Body['faces'] = [];
    for (const surface of isGroup ? listOf(members) : [item]) {
      const type = records.typeOf(surface);
      if (!SURFACES.test(type)) {
        if (!OUTLINES.test(type)) this.onUnread(type);
        continue;
      }
      const first = indices.length / 3;
      const { pointAt, normalAt, triangles } = this.#readSurface(surface, type);
      const vertices = new Map<number, number>();
      const vertexOf = (index: number): number =>
        getOrCreate(vertices, index, () => {
          for (const value of pointAt(index)) positions.push(millimetres * value);
          for (const value of normalAt(index)) normals.push(value);
          return positions.length / 3 - 1;
        });
      for (const triangle of triangles) {
        const [a, b, c] = triangle.map(vertexOf);
        // Exporters wind strips and fans either way.
        const isBackwards = dot(faceVector(positions.items, [a, b, c], 0), vectorAt(normals.items, a)) < 0;
        indices.push3(a, isBackwards ? c : b, isBackwards ? b : c);
      }
      faces.push({ first, last: indices.length / 3 - 1, styles: this.styles.of(isGroup ? [surface] : []) });
    }
    return {
      name: records.toText(name),
      positions: positions.view(),
      normals: normals.view(),
      indices: Uint32Array.from(indices.view()),
      styles,
      faces,
    };
  }

  /** Its triangles count from 1, in its own list of points if it has one. It has no normal, one, or one for each point. */
  #readSurface(surface: StepValue, type: string): Surface {
    const [, coordinates, , stated, ...rest] = this.records.valuesOf(surface);
    const [chosen, ...lists] = (type.endsWith('FACE') ? rest.slice(1) : rest).map(listOf);
    const points = this.#pointsOf(coordinates);
    const normals = listOf(stated);
    const [strips = [], fans = []] = lists.map((list) => list.map((each) => listOf(each).map(Number)));
    const triangles = [
      // A plain triangle is a strip of one.
      ...strips.flatMap((strip) =>
        strip.slice(2).map((last, at) => [strip[at + (at % 2)], strip[at + 1 - (at % 2)], last]),
      ),
      ...fans.flatMap((fan) => fan.slice(2).map((last, at) => [fan[0], fan[at + 1], last])),
    ];
    return {
      triangles: triangles.filter(([a, b, c]) => a !== b && b !== c && c !== a),
      pointAt(index) {
        const point = listOf(points[(chosen?.length ? Number(chosen[index - 1]) : index) - 1]);
        if (point.length !== 3)
          throw invalid(`a triangle of its surface ${surface} names a point that it does not have`);
        return point.map(Number);
      },
      normalAt(index) {
        const normal = listOf(normals[normals.length === 1 ? 0 : index - 1]);
        return [0, 1, 2].map((axis) => Number(normal[axis]) || 0);
      },
    };
  }

  readonly #pointsOf = memoize((list: StepValue) => listOf(this.records.valuesOf(list)[2]));
}

interface Surface {
  triangles: number[][];
  pointAt: (index: number) => number[];
  normalAt: (index: number) => number[];
}
