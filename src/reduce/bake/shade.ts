import type { Shade } from '../../mesh/tracer/transfer.js';
import { TUNING, type Effort } from '../tuning.js';

/** How ambient occlusion is found. `metre` is for a room, and is a length on its surface. */
export function chooseShade({ occlusionRays: rays }: Effort, metre?: number): Shade {
  const { reach, roomMetres } = TUNING.occlusion;
  return { rays, reach: metre ? roomMetres * metre : reach };
}
