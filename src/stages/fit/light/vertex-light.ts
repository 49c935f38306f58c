/** Multiplies a lightmap into vertex colours, and splits the triangles that are too large to follow it. */
import { multiplyColors, type Geometry } from '../../../mesh/geometry.js';
import { splitEdges } from '../../../mesh/split-edges.js';

/** A triangle is split where it misses the map by more than this, and is longer than that many of its texels. */
const LIMITS = [
  { miss: 0.02, texels: 4 },
  { miss: 0.06, texels: 1 },
];
/** The most that vertex colours may add to a level. */
export const MOST_ADDED_TRIANGLES = 100_000;
const MAX_ROUNDS = 24;
const MAX_STEPS = 12;

export interface Lightmap {
  lightAt: (u: number, v: number) => number;
  /** The width of a texel, in UV units. */
  texel: number;
}

export function paintLight(source: Geometry, semantic: string, map: Lightmap, spareTriangles: number): Geometry {
  if (!source.attributes.has(semantic)) return source;
  const uvsOf = ({ attributes }: Geometry): Float32Array => attributes.get(semantic)!.values;
  let geometry = source;
  for (let round = 0; round < MAX_ROUNDS; round++) {
    const left = spareTriangles - (geometry.indices.length - source.indices.length) / 3;
    // A split edge has a triangle on each side.
    const edges = listCoarseEdges(uvsOf(geometry), geometry.indices, map).slice(0, Math.floor(left / 2));
    const next = edges.length > 0 ? splitEdges(geometry, edges) : geometry;
    if (next === geometry || next.indices.length - geometry.indices.length > 3 * left) break;
    geometry = next;
  }

  const uvs = uvsOf(geometry);
  return multiplyColors(geometry, (vertex) => map.lightAt(uvs[2 * vertex], uvs[2 * vertex + 1]));
}

/** The longest edge of each triangle that misses the map, as the corner that it starts at; the worst first. */
function listCoarseEdges(uvs: Float32Array, indices: Uint32Array, { lightAt, texel }: Lightmap): number[] {
  const found: { corner: number; harm: number }[] = [];
  for (let at = 0; at < indices.length; at += 3) {
    const [us, vs] = [0, 1].map((axis) => [0, 1, 2].map((corner) => uvs[2 * indices[at + corner] + axis]));
    const lengths = [0, 1, 2].map(
      (from) => Math.hypot(us[(from + 1) % 3] - us[from], vs[(from + 1) % 3] - vs[from]) / texel,
    );
    const longest = Math.max(...lengths);
    if (!(longest > LIMITS[1].texels)) continue;
    const lights = us.map((u, corner) => lightAt(u, vs[corner]));
    const steps = Math.min(Math.max(Math.ceil(longest / 4), 3), MAX_STEPS);
    let miss = 0;
    for (let i = 0; i <= steps; i++) {
      for (let j = 0; i + j <= steps; j++) {
        const between = (values: number[]): number =>
          (values[0] * (steps - i - j) + values[1] * i + values[2] * j) / steps;
        miss = Math.max(miss, Math.abs(lightAt(between(us), between(vs)) - between(lights)));
      }
    }
    if (LIMITS.some((limit) => miss > limit.miss && longest > limit.texels))
      found.push({ corner: at + lengths.indexOf(longest), harm: miss * longest });
  }
  return found.sort((a, b) => b.harm - a.harm).map(({ corner }) => corner);
}
