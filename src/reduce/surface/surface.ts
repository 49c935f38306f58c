/** What is reduced: the submeshes of a level as one mesh, so that they share a budget by error. */
import {
  countVertices,
  triangleAreas,
  TWO_SIDED,
  positionsOf,
  type Attributes,
  type Geometry,
} from '../../mesh/geometry.js';
import type { MaterialDescription } from '../../mesh/tracer/material.js';

/** One submesh of a surface. */
export interface PieceSource {
  /**
   * It has no unused vertex. Its positions, normals and tangents are posed, with the model at the origin and its
   * diagonal 1. Its morph targets are in the space of the file.
   */
  geometry: Geometry;
  material: MaterialDescription;
  /** The length in the surface of one unit of its morph targets. */
  scale: number;
  /** A number for what moves it, or 0 where nothing does. */
  mover: number;
  /** The same for each joint, if it is skinned. */
  jointMovers?: number[];
  /** Pieces with equal numbers may become one mesh. */
  holder: number;
  /** A program may look it up, so it is never left out. */
  isKept: boolean;
  /** False where it must keep its own material. */
  isBakeable: boolean;
}

export interface Piece extends PieceSource {
  firstVertex: number;
}

export interface Surface {
  pieces: Piece[];
  positions: Float32Array;
  indices: Uint32Array;
  /** For each vertex. */
  pieceOf: Uint32Array;
  /** The positions in further poses, which together show what its animations can. */
  poses: Float32Array[];
}

export function createSurface(sources: PieceSource[]): Surface {
  let vertexCount = 0;
  let cornerCount = 0;
  const pieces = sources.map((source): Piece => {
    const firstVertex = vertexCount;
    vertexCount += countVertices(source.geometry);
    cornerCount += source.geometry.indices.length;
    return { ...source, firstVertex };
  });
  const positions = new Float32Array(3 * vertexCount);
  const indices = new Uint32Array(cornerCount);
  const pieceOf = new Uint32Array(vertexCount);
  let corner = 0;
  pieces.forEach(({ geometry, firstVertex }, n) => {
    for (let at = 0; at < geometry.indices.length; at++) indices[corner++] = firstVertex + geometry.indices[at];
    positions.set(positionsOf(geometry), 3 * firstVertex);
    pieceOf.fill(n, firstVertex, firstVertex + countVertices(geometry));
  });
  return { pieces, positions, indices, pieceOf, poses: [] };
}

/** Whether the triangles at a vertex have backs, by their marks or by their material. */
export function createBackTest({ pieces, pieceOf }: Surface): (vertex: number) => boolean {
  const marks = pieces.map(({ geometry }) => geometry.attributes.get(TWO_SIDED)?.values);
  return (vertex) => {
    const { material, firstVertex } = pieces[pieceOf[vertex]];
    return material.isDoubleSided || marks[pieceOf[vertex]]?.[vertex - firstVertex] === 1;
  };
}

export function measureArea(geometry: Geometry): number {
  return triangleAreas(positionsOf(geometry), geometry.indices).reduce((total, area) => total + area, 0);
}

/**
 * A geometry for one piece, whose vertices come from `sources` of the surface. It has the attributes of `own`; those of
 * the piece's that `isCarried` picks; and the morph targets for them.
 */
export function carryAttributes(
  { pieces, pieceOf }: Surface,
  piece: Piece,
  own: Geometry,
  sources: Uint32Array,
  isCarried: (semantic: string) => boolean,
): Geometry {
  const gather = (setOf: (geometry: Geometry) => Attributes | undefined, isWanted: typeof isCarried): Attributes => {
    const gathered: Attributes = new Map();
    for (const [semantic, { size }] of setOf(piece.geometry)!) {
      if (!isWanted(semantic)) continue;
      const values = new Float32Array(sources.length * size);
      sources.forEach((source, vertex) => {
        const { geometry, firstVertex } = pieces[pieceOf[source]];
        const from = setOf(geometry)?.get(semantic);
        for (let k = 0; from?.size === size && k < size; k++)
          values[vertex * size + k] = from.values[(source - firstVertex) * size + k];
      });
      gathered.set(semantic, { size, values });
    }
    return gathered;
  };
  const carried = gather(
    ({ attributes }) => attributes,
    (semantic) => isCarried(semantic) && !own.attributes.has(semantic),
  );
  const isMorphable = (semantic: string): boolean =>
    (/^(POSITION|NORMAL)$/.test(semantic) ? own.attributes : carried).has(semantic);
  return {
    indices: own.indices,
    attributes: new Map([...own.attributes, ...carried]),
    targets: piece.geometry.targets.map((_, n) => gather(({ targets }) => targets[n], isMorphable)),
  };
}
