/** How much of the ambient light reaches points of a surface. */
import type { TracedModel } from '../../mesh/tracer/model.js';
import type { Shade } from '../../mesh/tracer/transfer.js';
import { Workspace } from '../../mesh/tracer/workspace.js';
import type { WorkerPool } from '../../support/pool.js';
import { analyseSolids } from '../analysis.js';
import type { Surface } from '../surface/surface.js';
import { TUNING, type Effort } from '../tuning.js';
import type { Entrance } from '../visibility/viewer.js';

/** A place on a surface. Its triangle tells what it moves with. */
export type Spot = [
  x: number,
  y: number,
  z: number,
  normalX: number,
  normalY: number,
  normalZ: number,
  triangle: number,
];

export type OpennessProbe = (spots: Spot[]) => Promise<Float32Array>;

export function chooseShade({ occlusionRays: rays }: Effort, entrance?: Entrance): Shade {
  const { reach, roomMetres } = TUNING.occlusion;
  return { rays, reach: entrance ? roomMetres * entrance.metre : reach };
}

export function withOpenness(
  surface: Surface,
  shade: Shade,
  pool: WorkerPool,
  use: (probe: OpennessProbe) => Promise<void>,
): Promise<void> {
  return Workspace.use(pool, async (workspace) => {
    const { model } = await analyseSolids(workspace, surface);
    await use((spots) => probeOpenness(model, spots, shade));
  });
}

function probeOpenness(model: TracedModel, spots: Spot[], { reach, rays }: Shade): Promise<Float32Array> {
  const questions = new Float32Array(7 * spots.length);
  const words = new Uint32Array(questions.buffer);
  spots.forEach((spot, n) => {
    questions.set(spot, 7 * n);
    words[7 * n + 6] = spot[6];
  });
  return model.probe('probeOpenness', questions, spots.length, { reach, rays });
}
