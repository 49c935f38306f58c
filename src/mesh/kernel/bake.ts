// Paints the texels of an atlas with what the source shows there.
import { storeColor } from '../../image/kernel/color';
import { storeTexel } from '../../image/kernel/data';
import { interpolateVec4 } from './material';
import { cornerOf, faceVector, kindOf, SOLID, vertexOf, wordAt } from './model';
import { clear } from './raster';
import { closestPoint, closestU, closestV, STACK_BYTES, useStack } from './rays';
import { look, measureClearance, normalOn, seenColor, seenEmissive, seenNormal, seenOrm, Transfer } from './transfer';
import { along, clamp, cross, dot, normalize, saturate, sum3, times } from './vector';

const BAND_ROWS = 16;
/** Texels this near to a triangle get values of their own; bilinear filtering reads them. */
const RIM: f32 = 0.99;
/** Squared. */
const CONTRAST: f32 = 0.012;
/** The width of a sample in a source's map, as a share of a texel's. */
const FOOTPRINT: f32 = 1;

@unmanaged
class Atlas {
  size: i32;
  triangleCount: u32;
  triangles: usize;
  /** In texels. */
  uvs: usize;
  tangents: usize;
  // Images.
  color: usize;
  orm: usize;
  normal: usize;
  emissive: usize;
  /** A byte a texel, set where it was painted. */
  painted: usize;
}

/** `scratch` needs, beside the stack, 16 bytes for each texel of the band and 64 for each column and two more. */
export function bakeBand(band: i32, scratch: usize, transfer: Transfer, atlas: Atlas): void {
  useStack(scratch);
  const top = band * BAND_ROWS;
  const bottom = min(top + BAND_ROWS, atlas.size);
  // For each texel: the squared distance to the nearest triangle, its number, and the weights of the nearest point.
  const claims = scratch + STACK_BYTES;
  // For each column, the values at the middle of the last texel that was painted there.
  const samples = claims + BAND_ROWS * atlas.size * 16;
  clear(samples, (atlas.size + 2) * 64);
  for (let n = 0; n < (bottom - top) * atlas.size; n++) store<f32>(claims + n * 16, RIM * RIM);
  for (let n: u32 = 0; n < atlas.triangleCount; n++)
    claimTexels(transfer, atlas, wordAt(atlas.triangles, n), top, bottom, claims);
  for (let y = top; y < bottom; y++)
    bakeRow(transfer, atlas, y, y === top, claims + (y - top) * atlas.size * 16, samples);
}

function bakeRow(transfer: Transfer, atlas: Atlas, y: i32, isFirst: bool, claims: usize, samples: usize): void {
  let clearance: f32 = 0;
  for (let x = 0, age = 0, last: u32 = -1; x < atlas.size; x++, age++) {
    const claim = claims + x * 16;
    const isClaimed = load<f32>(claim) < RIM * RIM;
    store<u8>(atlas.painted + y * atlas.size + x, <u8>isClaimed);
    if (!isClaimed) continue;
    const triangle = load<u32>(claim, 4);
    const u = load<f32>(claim, 8);
    const v = load<f32>(claim, 12);
    // What is in the way changes slowly, so a few texels in a row share it.
    if (triangle !== last || age >= 3) {
      clearance = measureClearance(transfer, triangle, u, v);
      last = triangle;
      age = 0;
    }
    const sample = samples + (x + 2) * 64;
    bakeTexel(
      transfer,
      atlas,
      y * atlas.size + x,
      triangle,
      u,
      v,
      clearance,
      sample,
      isFirst ? sample - 64 : sample,
      samples,
    );
  }
}

function uvOf(transfer: Transfer, atlas: Atlas, triangle: u32, corner: u32): v128 {
  return v128.load64_zero(atlas.uvs + vertexOf(transfer.target, triangle, corner) * 8);
}

function claimTexels(transfer: Transfer, atlas: Atlas, triangle: u32, top: i32, bottom: i32, claims: usize): void {
  const a = uvOf(transfer, atlas, triangle, 0);
  const b = uvOf(transfer, atlas, triangle, 1);
  const c = uvOf(transfer, atlas, triangle, 2);
  const low = i32x4.trunc_sat_f32x4_s(f32x4.sub(f32x4.pmin(a, f32x4.pmin(b, c)), f32x4.splat(RIM - 0.5)));
  const high = i32x4.trunc_sat_f32x4_s(f32x4.add(f32x4.pmax(a, f32x4.pmax(b, c)), f32x4.splat(RIM + 0.5)));
  const right = min(i32x4.extract_lane(high, 0), atlas.size);
  for (let y = max(i32x4.extract_lane(low, 1), top); y < min(i32x4.extract_lane(high, 1), bottom); y++) {
    for (let x = max(i32x4.extract_lane(low, 0), 0); x < right; x++) {
      const claim = claims + ((y - top) * atlas.size + x) * 16;
      if (load<f32>(claim) < 1e-6) continue;
      const middle = f32x4(<f32>x + 0.5, <f32>y + 0.5, 0, 0);
      const square = closestPoint(f32x4.sub(middle, a), f32x4.sub(b, a), f32x4.sub(c, a));
      if (square < load<f32>(claim))
        v128.store(claim, i32x4.replace_lane(f32x4(square, 0, closestU, closestV), 1, triangle));
    }
  }
}

function squareOf(a: v128): f32 {
  return dot(a, a) + f32x4.extract_lane(a, 3) * f32x4.extract_lane(a, 3);
}

/** How far what was just found is from these values, as the eye would weigh it. */
function contrastTo(color: v128, orm: v128, normal: v128, emissive: v128): f32 {
  const colors =
    squareOf(f32x4.sub(f32x4.sqrt(seenColor), f32x4.sqrt(color))) + squareOf(f32x4.sub(seenEmissive, emissive));
  return colors + 0.3 * squareOf(f32x4.sub(seenOrm, orm)) + 0.3 * squareOf(f32x4.sub(seenNormal, normal));
}

function contrastToSample(sample: usize): f32 {
  return contrastTo(v128.load(sample), v128.load(sample, 16), v128.load(sample, 32), v128.load(sample, 48));
}

/** One sample in the middle; and four more around it, where that differs from the texel to the left or above. */
function bakeTexel(
  transfer: Transfer,
  atlas: Atlas,
  texel: i32,
  triangle: u32,
  u: f32,
  v: f32,
  clearance: f32,
  sample: usize,
  above: usize,
  spare: usize,
): void {
  const target = transfer.target;
  const toB = f32x4.sub(uvOf(transfer, atlas, triangle, 1), uvOf(transfer, atlas, triangle, 0));
  const toC = f32x4.sub(uvOf(transfer, atlas, triangle, 2), uvOf(transfer, atlas, triangle, 0));
  const uvArea = f32x4.extract_lane(cross(toB, toC), 2);
  const perTexel: f32 = abs(uvArea) > 1e-4 ? 1 / uvArea : 0;
  const face = faceVector(target, triangle);
  const width = sqrt(sqrt(dot(face, face)) * abs(perTexel));
  const isSolid = (kindOf(target, triangle) & SOLID) !== 0;
  const up = normalOn(transfer, triangle, u, v);

  let color = f32x4.splat(0);
  let orm = color;
  let normal = color;
  let emissive = color;
  let count: f32 = 0;
  for (let n = -1; n < 4; n++) {
    // The arms of a tilted cross.
    const reach: f32 = n < 0 ? 0 : n & 1 ? -perTexel : perTexel;
    const offset = times(n & 2 ? f32x4(-0.16, 0.36, 0, 0) : f32x4(0.36, 0.16, 0, 0), reach);
    const sampleU = clamp(u + f32x4.extract_lane(cross(offset, toC), 2), 0, 1);
    const sampleV = clamp(v + f32x4.extract_lane(cross(toB, offset), 2), 0, 1 - sampleU);
    look(transfer, triangle, sampleU, sampleV, up, clearance, width * FOOTPRINT);
    // Colour is weighted by alpha, as `storeColor` takes it.
    const alpha: f32 = isSolid ? 1 : f32x4.extract_lane(seenColor, 3);
    color = along(color, f32x4.replace_lane(seenColor, 3, 1), alpha + 1.0 / 4096);
    orm = f32x4.add(orm, seenOrm);
    normal = f32x4.add(normal, seenNormal);
    emissive = f32x4.add(emissive, seenEmissive);
    count++;
    if (n >= 0) continue;
    const isPlain = contrastToSample(sample - 64) < CONTRAST && contrastToSample(above) < CONTRAST;
    v128.store(sample, seenColor);
    v128.store(sample, seenOrm, 16);
    v128.store(sample, seenNormal, 32);
    v128.store(sample, seenEmissive, 48);
    // The rim of a chart is hardly read.
    if (isPlain || u * v * (1 - u - v) === 0) break;
  }

  v128.store(spare, times(color, 1 / count));
  storeColor(spare, atlas.color + texel * 4, 1);
  v128.store(spare, f32x4.replace_lane(saturate(times(emissive, 1 / count)), 3, 1));
  storeColor(spare, atlas.emissive + texel * 4, 1);
  storeTexel(atlas.orm + texel * 4, f32x4.replace_lane(times(orm, 255 / count), 3, 255));
  const reflectsNothing = sum3(color) === 0 && sum3(orm) === 3 * count;
  const bump = reflectsNothing ? f32x4(0, 0, 1, 0) : toTangentSpace(transfer, atlas, triangle, u, v, up, normal);
  storeTexel(atlas.normal + texel * 4, f32x4.replace_lane(along(f32x4.splat(127.51), bump, 127.5), 3, 255));
}

/** The inverse of what a shader does with the interpolated frame, which is not quite square. */
function toTangentSpace(transfer: Transfer, atlas: Atlas, triangle: u32, u: f32, v: f32, up: v128, normal: v128): v128 {
  const target = transfer.target;
  const a = vertexOf(target, triangle, 0);
  const stored = interpolateVec4(atlas.tangents, a, vertexOf(target, triangle, 1), vertexOf(target, triangle, 2), u, v);
  const tangent = normalize(stored);
  const side = normalize(cross(up, tangent));
  const across = cross(side, up);
  const x = dot(normal, across) / max<f32>(dot(tangent, across), 0.1);
  const y = f32x4.extract_lane(stored, 3) < 0 ? -dot(normal, side) : dot(normal, side);
  const z = dot(normal, up) - x * dot(tangent, up);
  // Only X and Y are stored, so Z cannot point inward.
  return normalize(f32x4(x, y, max<f32>(z, 0.05 * sqrt(dot(normal, normal)) + 1e-6), 0));
}

/** For each of 64 triangles, how much the source changes over a step of `width`, on average. */
export function measureDetail(run: u32, scratch: usize, transfer: Transfer, width: f32, details: usize): void {
  useStack(scratch);
  for (let triangle = run * 64; triangle < min(transfer.target.triangleCount, (run + 1) * 64); triangle++)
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
