import type { FindingSink } from '../../support/findings.js';
import { counted, formatCount } from '../../support/text.js';
import { dropped, invalid } from '../faults.js';
import { enforceLimit } from '../limits.js';
import { NumberList } from '../polygons/number-list.js';
import type { Column, Table } from './body.js';

export interface PlyFaces {
  /** The vertex of each corner. */
  vertices: Int32Array;
  faceStarts: Int32Array;
  /** The faces that have three corners or more. */
  drawn: Int32Array;
}

/** The entries of `face` keep their numbers, so that its other columns go with them. Strips follow, as triangles. */
export function readFaces(tables: Map<string, Table>, vertexCount: number, report: FindingSink): PlyFaces {
  const [vertices, faceStarts, drawn] = [0, 1, 2].map(() => new NumberList(Int32Array));
  faceStarts.push(0);
  const addCorner = (vertex: number): void => {
    if (Number.isInteger(vertex) && vertex >= 0 && vertex < vertexCount) return vertices.push(vertex);
    throw invalid(
      `face ${faceStarts.length - 1} names vertex ${vertex}, out of range: the file has ${formatCount(vertexCount)}`,
    );
  };
  const endFace = (): void => {
    const corners = vertices.length - faceStarts.items[faceStarts.length - 1];
    enforceLimit('polygonCorners', corners, 'a face has', 'corners');
    if (corners >= 3) drawn.push(faceStarts.length - 1);
    faceStarts.push(vertices.length);
  };

  forEachList(tables.get('face'), (values, start, end) => {
    for (let at = start; at < end; at++) addCorner(values[at]);
    endFace();
  });
  forEachList(tables.get('tristrips'), (values, start, end) => {
    // -1 starts a new strip.
    for (let at = start, first = start; at < end; at++) {
      if (values[at] === -1) first = at + 1;
      if (at - first < 2 || new Set([values[at - 2], values[at - 1], values[at]]).size < 3) continue;
      for (const back of (at - first) % 2 ? [1, 2, 0] : [2, 1, 0]) addCorner(values[at - back]);
      endFace();
    }
  });
  const skipped = faceStarts.length - 1 - drawn.length;
  if (skipped > 0) dropped(report, 'the PLY', `left out ${counted(skipped, 'face')} of fewer than three corners`);
  return { vertices: vertices.view(), faceStarts: faceStarts.view(), drawn: drawn.view() };
}

function forEachList(
  table: Table | undefined,
  visit: (values: Float64Array, start: number, end: number) => void,
): void {
  const { values, starts }: Partial<Column> = table?.get('vertex_indices') ?? table?.get('vertex_index') ?? {};
  if (!values || !starts) return;
  for (let entry = 0; entry + 1 < starts.length; entry++)
    visit(values.items, starts.items[entry], starts.items[entry + 1]);
}
