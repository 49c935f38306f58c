/** Where people look from, and so where light has to be fine. */
import { spreadDirection } from '../mesh/tracer/cameras.js';
import { scatter } from '../mesh/hash.js';
import { TracedModel } from '../mesh/tracer/model.js';
import { Workspace } from '../mesh/tracer/workspace.js';
import type { Surface } from '../reduce/surface/surface.js';
import { wander, type Entrance } from '../reduce/visibility/viewer.js';
import { add, length, normalize, scale, subtract, type vec3 } from '../support/matrix.js';
import type { WorkerPool } from '../support/pool.js';
import { describeScenery } from './scenery.js';
import { TUNING } from './tuning.js';

export interface Audience {
  /** The places that a user can reach, the start first. With none, the model is seen from all around. */
  eyes: vec3[];
  /** The length of a metre on the surface. */
  metre: number;
}

export const OUTSIDE: Audience = { eyes: [], metre: 1 / TUNING.outsideDiagonal };

/** The user starts at the first entrance, and can also reach what the others can. */
export function findAudience(surface: Surface, entrances: Entrance[], pool: WorkerPool): Promise<Audience> {
  return Workspace.use(pool, async (workspace) => {
    const model = new TracedModel(workspace, {
      ...describeScenery(surface, () => undefined),
      shadings: undefined,
    }).buildTree();
    const eyes: vec3[] = [];
    for (const entrance of entrances) eyes.push(...(await wander(model, entrance)).eyes);
    return { eyes, metre: entrances[0].metre };
  });
}

/** How many times coarser than the finest a ball of the surface may be, by how near the user comes to it. */
export function measureRemoteness({ eyes, metre }: Audience, [x, y, z]: vec3, radius: number): number {
  if (eyes.length === 0) return 1;
  const { near, ofEye, ofStart } = TUNING.nearness;
  const enough = (radius + (near * metre) / ofEye) ** 2;
  let square = Infinity;
  for (let n = 0; n < eyes.length && square > enough; n++)
    square = Math.min(square, (eyes[n][0] - x) ** 2 + (eyes[n][1] - y) ** 2 + (eyes[n][2] - z) ** 2);
  const fromStart = metre * measureFromStart({ eyes, metre }, [x, y, z], radius);
  return Math.max(ofEye * (Math.sqrt(square) - radius), ofStart * fromStart, near * metre) / (near * metre);
}

/** From where the user starts to a ball of the surface, in metres. */
export function measureFromStart({ eyes, metre }: Audience, center: vec3, radius: number): number {
  return eyes.length > 0 ? Math.max(length(subtract(eyes[0], center)) - radius, 0) / metre : 0;
}

/**
 * The distance from the start, in metres, beyond which things have to grow coarser for `cost` to be within a budget.
 * At the least reach it may still be over.
 */
export function findReach(cost: (reach: number) => number, budget: number): number {
  const { near, ofStart, leastReach } = TUNING.nearness;
  let reach = near / ofStart;
  while (reach > leastReach && cost(reach) > budget) reach /= 1.2;
  return reach;
}

export const SIGHT_LINES = 32_768;

/** Rays that look at the surface as people will, each with how much it counts toward the exposure. */
export function listSightLines({ eyes, metre }: Audience): { rays: Float32Array; weights: Float32Array } {
  const rays = new Float32Array(6 * SIGHT_LINES);
  const weights = new Float32Array(SIGHT_LINES).fill(1);
  for (let n = 0; n < SIGHT_LINES; n++) {
    // People look less at the ceiling and at their feet than ahead.
    const direction = spreadDirection(n, SIGHT_LINES, 0, (y) => y * (0.5 + 0.5 * y * y));
    if (eyes.length === 0) {
      const aim = [0, 1, 2].map((axis) => 0.8 * (scatter(n, axis) - 0.5)) as vec3;
      const eye = scale(normalize(add(direction, [0, 0.3, 0])), 1.5);
      rays.set([...eye, ...normalize(subtract(aim, eye))], 6 * n);
      continue;
    }
    const eye = eyes[n % 8 === 0 ? 0 : Math.floor(scatter(n) * eyes.length)];
    rays.set([...eye, ...direction], 6 * n);
    weights[n] = 1 / (1 + (length(subtract(eye, eyes[0])) / (TUNING.exposure.reach * metre)) ** 2) ** 2;
  }
  return { rays, weights };
}
