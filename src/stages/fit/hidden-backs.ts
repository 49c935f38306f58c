import { countFaces, countVertices, lookUp, TWO_SIDED, withAttribute, type Geometry } from '../../mesh/geometry.js';
import { findOpenVertices } from '../../mesh/topology.js';
import { Workspace } from '../../mesh/tracer/workspace.js';
import { countSubmeshTriangles, type Level, type Submesh } from '../../scene/submeshes.js';
import { getOrCreate, memoize } from '../../support/collections.js';
import type { Changes } from '../changes.js';
import type { Fitting } from './reduce-level.js';
import { isMostlyCopies } from './lighten.js';
import { STRAY_PIXELS } from '../../reduce/visibility/exposure.js';
import { analyseLevel, type Analysis } from '../../reduce/analysis.js';

/** A leaf with fewer pixels than this was not seen well enough to tell that its back is hidden. */
const WELL_SEEN = 200;

/**
 * The level's submeshes without back faces on the components whose backs nobody sees. Some exporters make every material
 * double-sided. A mesh that is drawn several times keeps those that any copy needs.
 */
export function withoutUnseenBacks(level: Level, fitting: Fitting): Promise<Submesh[]> {
  const isMarked = ({ geometry }: Submesh): boolean => geometry.attributes.has(TWO_SIDED);
  if (!level.submeshes.some(isMarked) || isMostlyCopies(level)) return Promise.resolve(level.submeshes);
  const pool = fitting.pool.forWork(countSubmeshTriangles(level.submeshes) / 50_000);
  return Workspace.use(pool, async (workspace) => {
    const analysis = await analyseLevel(workspace, level, fitting);
    const { surface, componentOf } = analysis;
    const needsBacks = findComponentsWithSeenBacks(analysis);

    const marksOf = new Map<Geometry, Float32Array>();
    for (const { geometry, firstVertex } of surface.pieces.filter(isMarked)) {
      const marks = getOrCreate(marksOf, geometry, () => new Float32Array(countVertices(geometry)));
      geometry.attributes.get(TWO_SIDED)!.values.forEach((mark, vertex) => {
        if (mark && needsBacks[componentOf[firstVertex + vertex]]) marks[vertex] = 1;
      });
    }
    const unmark = memoize((geometry: Geometry) => withAttribute(geometry, TWO_SIDED, 1, marksOf.get(geometry)!));
    return level.submeshes.map((submesh, n) => {
      const geometry = isMarked(submesh) ? unmark(surface.pieces[n].geometry) : submesh.geometry;
      return countFaces(geometry) < countFaces(submesh.geometry) ? { ...submesh, geometry } : submesh;
    });
  });
}

function findComponentsWithSeenBacks({
  surface: { indices },
  components,
  componentOf,
  points,
  layers,
  exposure,
}: Analysis): boolean[] {
  const [fronts, backs] = [new Float64Array(components.length), new Float64Array(components.length)];
  for (let at = 0; at < indices.length; at += 3) {
    fronts[componentOf[indices[at]]] += exposure.pixels[at / 1.5];
    backs[componentOf[indices[at]]] += exposure.pixels[at / 1.5 + 1];
  }
  const isOpen = new Uint8Array(components.length);
  findOpenVertices(lookUp(indices, points), points.length).forEach(
    (open, vertex) => open && (isOpen[componentOf[vertex]] = 1),
  );
  return components.map((_, component) => {
    const isSealed = !isOpen[component] && layers[component].isSolid;
    return (
      backs[component] > STRAY_PIXELS + (isSealed ? 1e-3 : 1e-4) * fronts[component] ||
      (!isSealed && fronts[component] < WELL_SEEN)
    );
  });
}

export function adoptSparedBacks(level: Level, spared: Submesh[], changes: Changes): void {
  changes.add('FIT_BACK_FACES_SPARED', spared.filter((submesh, n) => submesh !== level.submeshes[n]).length);
  level.submeshes = spared;
}
