// Measures how busy the source looks under each triangle, which decides the texels that it gets.
import { RUN } from './probes';
import { cornerOf, faceVector } from './model';
import { useStack } from './rays';
import {
  contrastTo,
  look,
  measureClearance,
  normalOn,
  seenColor,
  seenEmissive,
  seenNormal,
  seenOrm,
  Transfer,
} from './transfer';
import { clamp, dot } from './vector';

/** For each of 64 triangles, how much the source changes over a step of `width`, on average. */
export function measureDetail(run: u32, scratch: usize, transfer: Transfer, width: f32, details: usize): void {
  useStack(scratch);
  for (let triangle = run * RUN; triangle < min(transfer.target.triangleCount, (run + 1) * RUN); triangle++)
    store<f32>(details + triangle * 4, measureTriangle(transfer, triangle, width));
}

function measureTriangle(transfer: Transfer, triangle: u32, width: f32): f32 {
  const target = transfer.target;
  const face = faceVector(target, triangle);
  const count = <i32>clamp(sqrt(dot(face, face)) / (width * width * 48), 2, 400);
  let total: f32 = 0;
  for (let n = 0; n < count; n++) {
    // Steps of irrational length spread the points evenly.
    let u = <f32>(n + 1) * 0.7548777;
    let v = <f32>(n + 1) * 0.5698403;
    u -= floor(u);
    v -= floor(v);
    if (u + v > 1) {
      u = 1 - u;
      v = 1 - v;
    }
    const clearance = measureClearance(transfer, triangle, u, v);
    look(transfer, triangle, u, v, normalOn(transfer, triangle, u, v), clearance, width * 0.5);
    const color = seenColor;
    const orm = seenOrm;
    const emissive = seenEmissive;
    const bump = f32x4.sub(seenNormal, normalOn(transfer, triangle, u, v));
    const edge = f32x4.sub(cornerOf(target, triangle, 1 + (n & 1)), cornerOf(target, triangle, 0));
    const step = width / sqrt<f32>(dot(edge, edge) + 1e-20);
    if (n & 1) v = clamp(v > 0.3 ? v - step : v + step, 0, 1 - u);
    else u = clamp(u > 0.3 ? u - step : u + step, 0, 1 - v);
    look(transfer, triangle, u, v, normalOn(transfer, triangle, u, v), clearance, width * 0.5);
    // One hard edge counts no more than a busy texture.
    total += min<f32>(
      sqrt(contrastTo(color, orm, f32x4.add(bump, normalOn(transfer, triangle, u, v)), emissive)),
      0.25,
    );
  }
  return total / <f32>count;
}
