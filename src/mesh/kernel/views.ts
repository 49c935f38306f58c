// Quick pictures of a model, and how alike two of them are.
import { loadTexel, storeTexel } from '../../image/kernel/data';
import { color, cover, emissive, normal, orm, shade } from './material';
import { ANY_LAYER, Model, shadingOf, wordAt } from './model';
import { CAMERA_BYTES, drawFaces, rayThrough } from './raster';
import {
  ANY_GROUP,
  hitDistance,
  hitIsBack,
  hitPlaneOf,
  hitTriangle,
  hitU,
  hitV,
  lookFor,
  PAST_HIT,
  STACK_BYTES,
  trace,
  useStack,
} from './rays';
import { along, clamp, dot, FAR, lerp, normalize, saturate, sum3, times } from './vector';

const MAX_LAYERS = 12;

/** Draws one view as RGBA over grey, with coverage in alpha. */
export function drawPicture(
  view: u32,
  scratch: usize,
  model: Model,
  cameras: usize,
  size: i32,
  pictures: usize,
  hasLayers: bool,
): void {
  const camera = cameras + view * CAMERA_BYTES;
  useStack(scratch);
  lookFor(ANY_LAYER, ANY_GROUP, 0);
  const faces = drawFaces(model, camera, size, ANY_LAYER, scratch + STACK_BYTES);
  for (let y = 0; y < size; y++) drawRow(model, camera, size, y, faces, pictures + view * size * size * 4, hasLayers);
}

function drawRow(model: Model, camera: usize, size: i32, y: i32, faces: usize, picture: usize, hasLayers: bool): void {
  const eye = f32x4.replace_lane(v128.load(camera), 3, 0);
  const right = v128.load(camera, 16);
  const pixelAngle: f32 = 2 / (<f32>size * sqrt(dot(right, right)));
  const key = normalize(
    along(along(times(v128.load(camera, 48), -0.6), normalize(right), -1), normalize(v128.load(camera, 32)), -1.2),
  );
  for (let x = 0, pixel = y * size; x < size; x++, pixel++) {
    const face = wordAt(faces, pixel);
    let sum = f32x4.splat(0);
    let clearness: f32 = 1;
    if (face) {
      const ray = rayThrough(x, y);
      hitPlaneOf(model, (face - 1) >> 1, eye, ray);
      // From here on the ray starts at the first surface, where floats are finer.
      const start = clamp(hitDistance, 0, FAR);
      let depth: f32 = 0;
      for (let layer = 0; layer < MAX_LAYERS; layer++) {
        shade(model, hitTriangle, hitU, hitV, hitIsBack, (start + depth) * pixelAngle * 1.4);
        const layers = hasLayers ? shadingOf(model, hitTriangle).layers : 0;
        if (cover > 0) sum = along(sum, light(ray, key, layers), clearness * cover);
        clearness *= 1 - cover;
        if (clearness < 0.01 || !trace(model, along(eye, ray, start), ray, depth + PAST_HIT, FAR)) break;
        depth = hitDistance;
      }
    }
    sum = f32x4.replace_lane(along(sum, f32x4.splat(0.3), clearness), 3, 1 - clearness);
    storeTexel(picture + pixel * 4, times(sum, 255));
  }
}

/** A key light and a room with four lamps: enough for normals, roughness and metal to show. The result is gamma-coded. */
function light(ray: v128, key: v128, layers: usize): v128 {
  const roughness = f32x4.extract_lane(orm, 1);
  const metallic = f32x4.extract_lane(orm, 2);
  const occlusion = f32x4.extract_lane(orm, 0);
  const facing = -dot(normal, ray);
  const mirrored = along(ray, normal, 2 * facing);
  let cosines = times(f32x4(0.8, -0.7, 0.1, -0.2), f32x4.extract_lane(mirrored, 0));
  cosines = along(cosines, f32x4(0.45, 0.3, 0.95, 0.2), f32x4.extract_lane(mirrored, 1));
  cosines = along(cosines, f32x4(0.4, 0.65, -0.3, -0.96), f32x4.extract_lane(mirrored, 2));
  const reflected = reflect(cosines, roughness);

  const grazing: f32 = 1 - clamp(facing, 0, 1);
  const fresnel = grazing * grazing * grazing * grazing * (1 - roughness) * 0.5;
  const specular = lerp(lerp(f32x4.splat(0.04), color, metallic), f32x4.splat(1), fresnel);
  const lit: f32 = (0.5 + 0.2 * f32x4.extract_lane(normal, 1)) * occlusion + 0.5 * clamp(dot(normal, key), 0, 1);
  let sum = along(along(emissive, color, lit * (1 - metallic)), specular, reflected * occlusion);
  if (layers) {
    const excess = load<f32>(layers + 4 * <i32>(<f32>7.5 - grazing * 7), 20);
    const coat: f32 = (0.04 + fresnel) * load<f32>(layers, 12) * (reflect(cosines, load<f32>(layers, 16)) - reflected);
    sum = f32x4.add(along(sum, v128.load(layers), excess * lit), f32x4.splat(coat * occlusion));
  }
  return f32x4.sqrt(saturate(sum));
}

/** The light of the room in a mirror of that roughness, from the cosines to the lamps. */
function reflect(cosines: v128, roughness: f32): f32 {
  const spread = f32x4.splat(0.03 + 2 * roughness * roughness * roughness);
  const lobes = f32x4.div(spread, f32x4.add(spread, f32x4.sub(f32x4.splat(1.01), cosines)));
  const lamps = f32x4.div(f32x4.mul(lobes, lobes), f32x4.add(spread, f32x4.splat(0.02)));
  return 0.2 + 0.25 * (sum3(lamps) + f32x4.extract_lane(lamps, 3));
}

/**
 * Stores the sum of SSIM (Wang et al. 2004) over the 8 × 8 windows of one view, each weighted by how much of it either
 * picture covers; then the sum of those weights. Both pictures are first shrunk by `shrink`.
 */
export function comparePictures(
  view: u32,
  scratch: usize,
  first: usize,
  second: usize,
  size: i32,
  shrink: i32,
  sums: usize,
): void {
  const offset = view * size * size * 4;
  let total = f32x4.splat(0);
  for (let top = 0; top + 8 * shrink <= size; top += 8 * shrink) {
    for (let left = 0; left + 8 * shrink <= size; left += 8 * shrink) {
      const at = offset + (top * size + left) * 4;
      total = f32x4.add(total, compareWindow(first + at, second + at, size, shrink));
    }
  }
  store<f32>(sums + view * 8, sum3(total) / 3);
  store<f32>(sums + view * 8, f32x4.extract_lane(total, 3), 4);
}

function average(pixels: usize, size: i32, shrink: i32): v128 {
  let sum = f32x4.splat(0);
  for (let y = 0; y < shrink; y++)
    for (let x = 0; x < shrink; x++) sum = f32x4.add(sum, loadTexel(pixels + (y * size + x) * 4));
  return times(sum, 1 / <f32>(shrink * shrink));
}

function compareWindow(first: usize, second: usize, size: i32, shrink: i32): v128 {
  let meanA = f32x4.splat(0);
  let meanB = meanA;
  let squares = meanA;
  let products = meanA;
  let covered: f32 = 0;
  for (let n = 0; n < 64; n++) {
    const at = ((n >> 3) * size + (n & 7)) * shrink * 4;
    const a = inline.always(average(first + at, size, shrink));
    const b = inline.always(average(second + at, size, shrink));
    covered += <f32>(f32x4.extract_lane(f32x4.add(a, b), 3) > 0);
    meanA = along(meanA, a, 1.0 / 64);
    meanB = along(meanB, b, 1.0 / 64);
    squares = along(squares, f32x4.add(f32x4.mul(a, a), f32x4.mul(b, b)), 1.0 / 64);
    products = along(products, f32x4.mul(a, b), 2.0 / 64);
  }
  const meanSquares = f32x4.add(f32x4.mul(meanA, meanA), f32x4.mul(meanB, meanB));
  const meanProducts = times(f32x4.mul(meanA, meanB), 2);
  // The paper's two constants, for bytes.
  const c1 = f32x4.splat(6.5);
  const c2 = f32x4.splat(58.5);
  const brightness = f32x4.div(f32x4.add(meanProducts, c1), f32x4.add(meanSquares, c1));
  const structure = f32x4.div(
    f32x4.add(f32x4.sub(products, meanProducts), c2),
    f32x4.add(f32x4.sub(squares, meanSquares), c2),
  );
  return times(f32x4.replace_lane(f32x4.mul(brightness, structure), 3, 1), covered);
}
