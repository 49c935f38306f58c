import { parseLevelName } from '../../scene/level-sets.js';
import type { FindingSink } from '../../support/findings.js';
import { counted } from '../../support/text.js';
import { dropped, invalid, quoted, truncated } from '../faults.js';
import { enforceLimit } from '../limits.js';
import { NONE } from '../polygons/corner-values.js';
import { NumberList } from '../polygons/number-list.js';
import { forEachStatement, toNumber, wordsOf, type Statement } from './lines.js';

/** Smoothing groups are numbered from 1. */
export const FLAT = 0;
export const SMOOTHING_UNSTATED = -1;

const LISTS = ['vertex', 'texture coordinate', 'normal'];

/** The faces of one object that have one material. */
export interface FaceGroup {
  object: string;
  material: string | undefined;
  faces: NumberList<Int32Array>;
}

export class ObjModel {
  readonly positions = new NumberList(Float64Array);
  /** Empty, or three values a position; NaN where a position has none. */
  readonly colors = new NumberList(Float32Array);
  readonly uvs = new NumberList(Float32Array);
  readonly normals = new NumberList(Float32Array);
  /** For each corner: the index of its position, of its UV and of its normal, or NONE. */
  readonly corners = LISTS.map(() => new NumberList(Int32Array));
  /** The corners of face `n` run from `faceStarts[n]` up to `faceStarts[n + 1]`. */
  readonly faceStarts = new NumberList(Int32Array);
  readonly smoothing = new NumberList(Int32Array);
  readonly parts = new Map<string, FaceGroup>();
  readonly libraries = new Set<string>();
}

const NOT_DRAWN = new Map([
  ['l', 'line'],
  ['p', 'point'],
  ['curv', 'free-form curve'],
  ['surf', 'free-form surface'],
]);

export function parseObj(bytes: Uint8Array, report: FindingSink): ObjModel {
  const parser = new ObjParser();
  forEachStatement(bytes, (statement) => parser.accept(statement));
  return parser.finish(report);
}

class ObjParser {
  readonly #model = new ObjModel();
  /** For each of LISTS: its length, and the largest index that a face has named, with its line. */
  readonly #counts = [0, 0, 0];
  readonly #furthest = LISTS.map(() => ({ index: 0, line: 0 }));
  readonly #skipped = new Map<string, number>();
  #object = '';
  /** A group that is named as a level of detail counts as an object: Maya writes no others. */
  #level: string | undefined;
  #material: string | undefined;
  #part: FaceGroup | undefined;
  #smoothing = SMOOTHING_UNSTATED;

  accept(statement: Statement): void {
    const { keyword, rest } = statement;
    if (keyword === 'v') this.#addPosition(statement);
    else if (keyword === 'f') this.#addFace(statement);
    else if (keyword === 'vt' || keyword === 'vn') this.#addDirection(statement);
    else if (keyword === 's') this.#smoothing = /^on/i.test(rest) ? 1 : Math.abs(parseInt(rest)) | 0;
    else if (keyword === 'mtllib') this.#model.libraries.add(rest);
    else if (keyword === 'o') [this.#object, this.#level, this.#part] = [rest, undefined, undefined];
    else if (keyword === 'g') this.#enterGroup(rest);
    else if (keyword === 'usemtl') [this.#material, this.#part] = [rest, undefined];
    else if (NOT_DRAWN.has(keyword)) this.#skip(NOT_DRAWN.get(keyword)!);
  }

  finish(report: FindingSink): ObjModel {
    const model = this.#model;
    if (model.smoothing.length === 0) {
      throw invalid(
        this.#counts[0] > 0
          ? 'the file has vertices but no faces, so it is cut off or holds only points, lines or curves'
          : 'the file has no vertices and no faces, so it is not an OBJ model',
      );
    }
    this.#furthest.forEach(({ index, line }, list) => {
      if (index <= this.#counts[list]) return;
      throw invalid(
        `line ${line}: the face names ${LISTS[list]} ${index}, out of range: the file has ${this.#counts[list]}`,
      );
    });
    for (const [what, count] of this.#skipped) dropped(report, 'the OBJ', `left out ${counted(count, what)}`);
    model.faceStarts.push(model.corners[0].length);
    return model;
  }

  #enterGroup(names: string): void {
    const isInLevel = parseLevelName(this.#object) !== undefined;
    [this.#level, this.#part] = [isInLevel ? undefined : wordsOf(names).find(parseLevelName), undefined];
  }

  #skip(what: string): void {
    this.#skipped.set(what, (this.#skipped.get(what) ?? 0) + 1);
  }

  #fault({ keyword, rest, line, isUnfinished }: Statement, cause: string): Error {
    if (isUnfinished) return truncated(`the file is cut off in line ${line}`);
    return invalid(`line ${line}: ${cause}, but is ${quoted(`${keyword} ${rest}`)}`);
  }

  #addPosition(statement: Statement): void {
    const { positions, colors } = this.#model;
    const values = wordsOf(statement.rest).map(toNumber);
    if (Number.isNaN(values[0] + values[1] + values[2]))
      throw this.#fault(statement, 'a vertex should be three finite numbers');
    if (values.length >= 6) {
      while (colors.length < positions.length) colors.push(NaN);
      colors.push3(values[3], values[4], values[5]);
    }
    positions.push3(values[0], values[1], values[2]);
    enforceLimit('accessorElements', ++this.#counts[0], 'the file has at least', 'vertices');
  }

  /** Exporters write NaN for the normals and UVs of degenerate faces. A zero normal is made anew later. */
  #addDirection({ keyword, rest }: Statement): void {
    const words = wordsOf(rest);
    const [list, length] = keyword === 'vt' ? [this.#model.uvs, 2] : [this.#model.normals, 3];
    for (let at = 0; at < length; at++) list.push(toNumber(words[at]) || 0);
    enforceLimit('accessorElements', ++this.#counts[length - 1], 'the file has at least', `"${keyword}" lines`);
  }

  #addFace(statement: Statement): void {
    const { corners, faceStarts, smoothing, parts } = this.#model;
    const words = wordsOf(statement.rest);
    if (words.length < 3) {
      if (statement.isUnfinished) throw this.#fault(statement, '');
      return this.#skip('unfinished face');
    }
    enforceLimit('polygonCorners', words.length, 'a face has', 'corners');
    enforceLimit('accessorElements', corners[0].length + words.length, 'the faces have at least', 'corners');
    const object = this.#level ?? this.#object;
    const key = this.#part ? '' : JSON.stringify([object, this.#material]);
    this.#part ??= parts.get(key) ?? {
      object,
      material: this.#material,
      faces: new NumberList(Int32Array),
    };
    if (key) enforceLimit('listLength', parts.set(key, this.#part).size, 'the file has at least', 'parts');

    this.#part.faces.push(smoothing.length);
    smoothing.push(this.#smoothing);
    faceStarts.push(corners[0].length);
    for (const word of words) {
      const fields = word.split('/');
      for (let list = 0; list < 3; list++) corners[list].push(this.#resolve(fields[list], list, statement));
    }
  }

  /** Indices count from 1, or back from the end of the list so far. */
  #resolve(field: string | undefined, list: number, statement: Statement): number {
    const written = field ? Number(field) : 0;
    if (list > 0 && written === 0) return NONE;
    const index = written < 0 ? this.#counts[list] + written + 1 : written;
    if (!Number.isInteger(index) || index < 1) {
      throw this.#fault(statement, `each corner of a face should name a ${LISTS[list]} that is in range`);
    }
    const furthest = this.#furthest[list];
    if (index > furthest.index) [furthest.index, furthest.line] = [index, statement.line];
    return index - 1;
  }
}
