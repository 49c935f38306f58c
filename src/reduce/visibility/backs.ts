/** Some exporters make every material double-sided. This finds the backs that are needed, without reducing anything. */
import { BACK_DRAWN } from '../../mesh/tracer/model.js';
import { Workspace } from '../../mesh/tracer/workspace.js';
import { sum } from '../../support/collections.js';
import type { WorkerPool } from '../../support/pool.js';
import { analyse } from '../analysis.js';
import type { Surface } from '../surface/surface.js';
import { backOf, findVisibleFaces, triangleOf } from './rays.js';
import type { Entrance } from './viewer.js';

/** For each pass: the rays that are shared out by area, and as many again by component. Most open ones show at once. */
const PASSES = [20_000, 600_000];

/** For each vertex, whether any back of its component can be seen. */
export function findNeededBacks(
  surface: Surface,
  entrance: Entrance | undefined,
  pool: WorkerPool,
): Promise<boolean[]> {
  return Workspace.use(pool, async (workspace) => {
    const { model, viewer, components, componentOf, componentOfTriangle, areas } = await analyse(
      workspace,
      surface,
      entrance,
    );
    const total = sum(components, ({ area }) => area);
    const isNeeded = components.map(() => false);
    for (const rays of PASSES) {
      const { kinds } = model;
      const backs = [...areas.keys()]
        .filter((triangle) => kinds[triangle] & BACK_DRAWN && !isNeeded[componentOfTriangle[triangle]])
        .map(backOf);
      const raysFor = (face: number): number => {
        const { area } = components[componentOfTriangle[triangleOf(face)]];
        return rays * areas[triangleOf(face)] * (1 / total + 1 / area / components.length);
      };
      for (const face of await findVisibleFaces(model, surface.poses, viewer, backs, raysFor))
        isNeeded[componentOfTriangle[triangleOf(face)]] = true;
    }
    return Array.from(componentOf, (component) => isNeeded[component]);
  });
}
