import { countFaces, countVertices, TWO_SIDED, withAttribute, type Geometry } from '../../mesh/geometry.js';
import { findNeededBacks } from '../../reduce/visibility/backs.js';
import { countSubmeshTriangles, type Level, type Submesh } from '../../scene/submeshes.js';
import { getOrCreate, memoize } from '../../support/collections.js';
import type { Fitting } from './fitting.js';
import { isMostlyCopies } from './lighten.js';
import { withPoses } from './surface/poses.js';
import { placeEntrance, readSurface } from './surface/read.js';

/** Takes the backs off the components whose backs nobody sees. A mesh that is drawn several times keeps those that any copy needs. */
export async function removeHiddenBacks(level: Level, fitting: Fitting): Promise<void> {
  const isMarked = ({ geometry }: Submesh): boolean => geometry.attributes.has(TWO_SIDED);
  if (!level.submeshes.some(isMarked) || isMostlyCopies(level)) return;
  const read = readSurface(level, fitting);
  const pool = fitting.pool.forWork(countSubmeshTriangles(level.submeshes) / 50_000);
  const isNeeded = await findNeededBacks(
    withPoses(level.document, read),
    placeEntrance(fitting.entrance, read.frame),
    pool,
  );

  const marksOf = new Map<Geometry, Float32Array>();
  read.submeshes.forEach(({ geometry }, n) => {
    const marks = getOrCreate(marksOf, geometry, () => new Float32Array(countVertices(geometry)));
    geometry.attributes.get(TWO_SIDED)?.values.forEach((mark, vertex) => {
      if (mark && isNeeded[read.surface.pieces[n].firstVertex + vertex]) marks[vertex] = 1;
    });
  });
  const unmark = memoize((geometry: Geometry) => withAttribute(geometry, TWO_SIDED, 1, marksOf.get(geometry)!));
  level.submeshes.forEach((submesh, n) => {
    const geometry = isMarked(submesh) ? unmark(read.submeshes[n].geometry) : submesh.geometry;
    if (countFaces(geometry) === countFaces(submesh.geometry)) return;
    submesh.geometry = geometry;
    fitting.changes.add('FIT_BACK_FACES_SPARED');
  });
}
