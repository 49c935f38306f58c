// Gives each point of a grid the nearest point of a sheet's triangles.
import { wordAt } from '../model';
import { closestPoint, closestU, closestV } from '../rays';
import { LightScene, NONE, Sheet } from './scene';

@unmanaged
export class Claim {
  /** The squared distance, in steps of the grid. */
  gap: f32;
  /** Or `NONE`. */
  triangle: u32;
  u: f32;
  v: f32;
}

export const CLAIM_BYTES: usize = offsetof<Claim>();

export function claimAt(claims: usize, index: i32): Claim {
  return changetype<Claim>(claims + index * CLAIM_BYTES);
}

/** A point of the chart lies at `scale` × it + `offset` in the grid. Points further than `rim` from it stay unclaimed. */
export function claimGrid(
  scene: LightScene,
  sheet: Sheet,
  scale: v128,
  offset: v128,
  columns: i32,
  rows: i32,
  rim: f32,
  claims: usize,
): void {
  const unclaimed = i32x4(reinterpret<i32>(rim * rim), NONE, 0, 0);
  for (let n = 0; n < columns * rows; n++) v128.store(claims + n * CLAIM_BYTES, unclaimed);
  for (let n: u32 = 0; n < sheet.triangleCount; n++) {
    const triangle = wordAt(sheet.triangles, n);
    const at = scene.corners + triangle * 24;
    const a = f32x4.add(f32x4.mul(v128.load64_zero(at), scale), offset);
    const b = f32x4.add(f32x4.mul(v128.load64_zero(at, 8), scale), offset);
    const c = f32x4.add(f32x4.mul(v128.load64_zero(at, 16), scale), offset);
    claimTriangle(triangle, a, b, c, columns, rows, rim, claims);
  }
}

function claimTriangle(
  triangle: u32,
  a: v128,
  b: v128,
  c: v128,
  columns: i32,
  rows: i32,
  rim: f32,
  claims: usize,
): void {
  const low = i32x4.trunc_sat_f32x4_s(f32x4.ceil(f32x4.sub(f32x4.pmin(a, f32x4.pmin(b, c)), f32x4.splat(rim))));
  const high = i32x4.trunc_sat_f32x4_s(f32x4.floor(f32x4.add(f32x4.pmax(a, f32x4.pmax(b, c)), f32x4.splat(rim))));
  const left = max(i32x4.extract_lane(low, 0), 0);
  const right = min(i32x4.extract_lane(high, 0), columns - 1);
  const top = max(i32x4.extract_lane(low, 1), 0);
  const bottom = min(i32x4.extract_lane(high, 1), rows - 1);
  if (left > right || top > bottom) return;

  const toB = f32x4.sub(b, a);
  const toC = f32x4.sub(c, a);
  const bx = f32x4.extract_lane(toB, 0);
  const by = f32x4.extract_lane(toB, 1);
  const cx = f32x4.extract_lane(toC, 0);
  const cy = f32x4.extract_lane(toC, 1);
  // The three weights are linear over the grid. Without an area they are no numbers, and no test below holds.
  const perArea = f32x4.splat(1 / (bx * cy - by * cx));
  const perX = f32x4.mul(f32x4(by - cy, cy, -by, 0), perArea);
  const perY = f32x4.mul(f32x4(cx - bx, -cx, bx, 0), perArea);
  const beyondRim = f32x4.mul(f32x4.sqrt(f32x4.add(f32x4.mul(perX, perX), f32x4.mul(perY, perY))), f32x4.splat(-rim));

  for (let y = top; y <= bottom; y++) {
    const downward = <f32>y - f32x4.extract_lane(a, 1);
    const ofRow = f32x4.add(f32x4(1, 0, 0, 0), f32x4.mul(perY, f32x4.splat(downward)));
    for (let x = left; x <= right; x++) {
      const claim = claimAt(claims, y * columns + x);
      if (claim.gap === 0) continue;
      const across = <f32>x - f32x4.extract_lane(a, 0);
      const weights = f32x4.add(ofRow, f32x4.mul(perX, f32x4.splat(across)));
      if (i32x4.bitmask(f32x4.lt(weights, beyondRim)) & 7) continue;
      const isInside = (i32x4.bitmask(f32x4.ge(weights, f32x4.splat(0))) & 7) === 7;
      const gap: f32 = isInside ? 0 : closestPoint(f32x4(across, downward, 0, 0), toB, toC);
      if (!(gap < claim.gap)) continue;
      claim.gap = gap;
      claim.triangle = triangle;
      claim.u = isInside ? f32x4.extract_lane(weights, 1) : closestU;
      claim.v = isInside ? f32x4.extract_lane(weights, 2) : closestV;
    }
  }
}
