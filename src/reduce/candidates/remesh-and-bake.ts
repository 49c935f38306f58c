/** Merges parts that lie close together, such as the bricks of a wall, which look better so than thinned out. */
import { pickValues, renumber } from '../../mesh/geometry.js';
import type { Simplifier } from '../../mesh/simplifier.js';
import type { Surface } from '../surface/surface.js';
import type { Welded } from '../simplify/collapse.js';

/** More skin than this, for each cell of one side of the grid, is that of scattered parts, which it would not help. */
const MOST_TRIANGLES_PER_CELL = 24;

/**
 * The mesh with a skin added, which is found in a grid of voxels around the given triangles of the surface. Only baking
 * can give that a look. All its vertices have one source, so those triangles must be static.
 */
export function withWrap(
  simplifier: Simplifier,
  mesh: Welded,
  surface: Surface,
  indices: Uint32Array,
  budget: number,
  { vertex: source, emphasis }: { vertex: number; emphasis: number },
): Welded | undefined {
  const resolution = Math.min(Math.max(Math.round(Math.sqrt(budget)), 8), 128);
  const corners = simplifier.remesh(indices, surface.positions, 3, resolution, ['Solve']);
  if (corners.length === 0 || corners.length / 9 > MOST_TRIANGLES_PER_CELL * resolution ** 2) return undefined;
  const skin = renumber(simplifier.generatePositionRemap(corners, 3), corners.length / 3);
  const [first, count] = [mesh.sources.length, skin.sources.length];
  const sources = new Uint32Array(count).fill(source);
  const append = <Values extends Float32Array | Uint32Array | Uint8Array>(
    old: Values,
    added: ArrayLike<number>,
  ): Values => {
    const values = new (old.constructor as new (length: number) => Values)(old.length + added.length);
    values.set(old);
    values.set(added, old.length);
    return values;
  };
  const emphasise = (positions: Float32Array): Float32Array => positions.map((value) => value * emphasis);
  return {
    ...mesh,
    indices: append(
      mesh.indices,
      skin.indices.map((vertex) => first + vertex),
    ),
    positions: append(mesh.positions, emphasise(pickValues(corners, 3, skin.sources))),
    origins: append(mesh.origins, emphasise(pickValues(surface.positions, 3, sources))),
    attributes: append(mesh.attributes, new Float32Array(count * mesh.weights.length)),
    flags: append(mesh.flags, new Uint8Array(count)),
    sources: append(mesh.sources, sources),
  };
}
