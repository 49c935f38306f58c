// Ambient occlusion with a falloff, as in Zhukov et al., "An Ambient Light Illumination Model" (1998).
import { DEFORMING, Model, SOLID } from './model';
import { BOTH_SIDES, hitDistance, lookFor, trace } from './rays';
import { along, cross, normalize, times } from './vector';

/** A ray starts this share of the reach off its surface, clear of the facets that smooth normals hide. */
const LIFT: f32 = 0.004;
/** Light also bounces, so not even a closed corner is black. */
const DARKEST: f32 = 0.25;

/**
 * The share of the ambient light that reaches a point. Only solids that move with it cast any shade. Points with the
 * same `turn`, a unit vector in X and Y, have the same directions, so that the result is smooth and not noisy.
 */
export function measureOpenness(
  model: Model,
  point: v128,
  up: v128,
  group: u32,
  reach: f32,
  rays: u32,
  turn: v128,
): f32 {
  // What bends shades only its own creases, since its limbs move apart.
  if (group === DEFORMING) reach *= 0.25;
  lookFor(SOLID | BOTH_SIDES, group, 0);
  const right = normalize(cross(up, f32x4(0.31, 0.79, 0.53, 0)));
  const ahead = cross(up, right);
  const origin = along(point, up, LIFT * reach);
  let shade: f32 = 0;
  let x = f32x4.extract_lane(turn, 0);
  let y = f32x4.extract_lane(turn, 1);
  for (let ray: u32 = 0; ray < rays; ray++) {
    // A sunflower spiral on the disc, lifted to the hemisphere. Each step turns by the golden angle.
    const square = (<f32>ray + 0.5) / <f32>rays;
    const direction = along(times(along(times(right, x), ahead, y), sqrt(square)), up, sqrt<f32>(1 - square));
    if (trace(model, origin, direction, 0, reach)) shade += 1 - hitDistance / reach;
    const turned: f32 = -0.73736888 * x - 0.6754903 * y;
    y = 0.6754903 * x - 0.73736888 * y;
    x = turned;
  }
  return 1 - ((1 - DARKEST) * shade) / <f32>rays;
}
