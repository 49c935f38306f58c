/** Splits the triangles that are too large for an atlas. A floor of two triangles could otherwise not be sharp. */
import { nextCorner, positionsOf, withAttribute, withoutAttributes, type Geometry } from '../mesh/geometry.js';
import { splitEdges } from '../mesh/split-edges.js';
import type { Piece, Surface } from '../reduce/surface/surface.js';
import { groupBy } from '../support/collections.js';
import { add, scale, vectorAt, type vec3 } from '../support/matrix.js';
import { measureRemoteness } from './audience.js';
import { measureDensities, widestChart, type BakeSettings } from './density.js';

/** An attribute for where a vertex is on the surface. */
const PLACE = '_PLACE';
/** Both halves of a rectangle with a diagonal of this share of the widest chart lie within its radius. */
const LONGEST_SHARE = 0.7;
/** A triangle lies within this share of its longest edge from that edge's middle. */
const BALL = 0.87;
const MOST_ROUNDS = 40;

/**
 * `geometries` has one for each piece, with the same vertices. Returns them with at most about `spare` more triangles.
 * An edge is split in every piece that has it, so that no crack opens between them.
 */
export function splitLargeTriangles(
  surface: Surface,
  geometries: Geometry[],
  settings: BakeSettings,
  spare: number,
): Geometry[] {
  const densities = surface.pieces.map((piece) => (piece.isBakeable ? measureDensities(piece, settings) : undefined));
  const limits = densities.map((own) => (own ? LONGEST_SHARE * widestChart(own, 1, settings) : Infinity));
  const shortest = limits.reduce((least, limit) => Math.min(least, limit));
  const placed = geometries.map((geometry, n) =>
    withAttribute(geometry, PLACE, 3, positionsOf(surface.pieces[n].geometry)),
  );
  const results = [...placed];

  let open = [...placed.keys()];
  for (let round = 0; round < MOST_ROUNDS && open.length > 0; round++) {
    const large = open.map((n) => listLargeTriangles(results[n], PLACE, shortest));
    const isTooLarge = ({ middle, length }: LargeTriangle, n: number): boolean =>
      length > limits[n] * measureRemoteness(settings.audience, middle, BALL * length);
    const chosen = new Set(
      open.flatMap((n, at) => large[at].filter((each) => isTooLarge(each, n)).map(({ edges }) => edges[0].key)),
    );
    chooseLongestToo(large.flat(), chosen);
    const corners = large.map((own) =>
      own.flatMap(({ edges }) => edges.filter(({ key }) => chosen.has(key)).map(({ corner }) => corner)),
    );
    spare -= corners.flat().length;
    if (chosen.size === 0 || spare < 0) break;
    open.forEach((n, at) => corners[at].length > 0 && (results[n] = splitEdges(results[n], corners[at])));
    open = open.filter((_, at) => large[at].length > 0);
  }
  return results.map((result, n) => (result === placed[n] ? geometries[n] : withoutAttributes(result, PLACE)));
}

/** Beyond this factor on the size of their texels, maps are lost and not just softer. */
const MOST_BLUR = 6;

/** Whether a piece has a triangle so large that its maps would be lost on an atlas. */
export function isTooLargeToPaint(piece: Piece, settings: BakeSettings): boolean {
  const { ofMaps, smooth } = measureDensities(piece, settings);
  return (
    ofMaps >= smooth && listLargeTriangles(piece.geometry, 'POSITION', (MOST_BLUR * settings.size) / ofMaps).length > 0
  );
}

interface LargeTriangle {
  /** The longest first: the corner that it starts at, and a key that is the same for every edge between those two places. */
  edges: { corner: number; key: string }[];
  /** Of the longest. */
  middle: vec3;
  length: number;
}

/** A triangle that is split at all is split along its longest edge first, which makes no slivers (Rivara 1984). */
function chooseLongestToo(triangles: LargeTriangle[], chosen: Set<string>): void {
  const users = groupBy(
    triangles.flatMap(({ edges }) => edges.map(({ key }) => ({ key, longest: edges[0].key }))),
    ({ key }) => key,
  );
  for (const key of chosen) for (const { longest } of users.get(key)!) chosen.add(longest);
}

function listLargeTriangles({ indices, attributes }: Geometry, semantic: string, least: number): LargeTriangle[] {
  const places = attributes.get(semantic)!.values;
  const squareAt = (corner: number): number => {
    const from = 3 * indices[corner];
    const to = 3 * indices[nextCorner(corner)];
    return (
      (places[from] - places[to]) ** 2 +
      (places[from + 1] - places[to + 1]) ** 2 +
      (places[from + 2] - places[to + 2]) ** 2
    );
  };
  const endsOf = (corner: number): vec3[] => [corner, nextCorner(corner)].map((end) => vectorAt(places, indices[end]));
  const triangles: LargeTriangle[] = [];
  for (let first = 0; first < indices.length; first += 3) {
    const square = Math.max(squareAt(first), squareAt(first + 1), squareAt(first + 2));
    if (!(square > least * least)) continue;
    const corners = [first, first + 1, first + 2].sort((a, b) => squareAt(b) - squareAt(a));
    const [from, to] = endsOf(corners[0]);
    const edges = corners.map((corner) => ({ corner, key: endsOf(corner).map(String).sort().join() }));
    triangles.push({ edges, middle: scale(add(from, to), 0.5), length: Math.sqrt(square) });
  }
  return triangles;
}
