// Light from emissive triangles. Rays are aimed at them, and also meet them by chance; each way is weighted by the power
// heuristic of Veach and Guibas, "Optimally Combining Sampling Techniques for Monte Carlo Rendering" (1995).
import { cover, emissive, shadeColor } from '../material';
import { BACK_DRAWN, faceVector, kindOf, Model, pointOn, shadingOf, wordAt } from '../model';
import { RUN } from '../probes';
import { sobolX, sobolY } from '../random';
import { along, dot, length, luminance, times } from '../vector';
import { transmit } from './lamps';
import { LightScene, NONE, Sample } from './scene';

export const MAX_CLUSTERS: u32 = 256;

/** Emitters that lie near each other, and are picked as one. */
@unmanaged
export class Cluster {
  center: v128;
  radius: f32;
  power: f32;
  first: u32;
  count: u32;
}

@unmanaged
export class Emitters {
  clusters: Cluster;
  clusterCount: u32;
  /** For each emitter: its triangle, and the share of its cluster's power up to and with it. */
  triangles: usize;
  sums: usize;
  /** For each triangle of the model: its cluster or `NONE`, and the chance that it is picked there, over its area. */
  clusterOf: usize;
  densities: usize;
}

/** The chance of each cluster, summed. It is of one cell. */
let chances: usize = 0;

function clusterAt(emitters: Emitters, index: u32): Cluster {
  return changetype<Cluster>(changetype<usize>(emitters.clusters) + index * offsetof<Cluster>());
}

function chanceOf(cluster: u32): f32 {
  return load<f32>(chances + cluster * 4) - (cluster ? load<f32>(chances + cluster * 4 - 4) : 0);
}

/** Favours the clusters that are bright as seen from around a point. `room` takes a float for each. */
export function weighClusters(emitters: Emitters, point: v128, spread: f32, room: usize): void {
  chances = room;
  let total: f32 = 0;
  for (let n: u32 = 0; n < emitters.clusterCount; n++) {
    const cluster = clusterAt(emitters, n);
    const way = f32x4.sub(cluster.center, point);
    total += cluster.power / (dot(way, way) + cluster.radius * cluster.radius + spread * spread);
    store<f32>(chances + n * 4, total);
  }
  for (let n: u32 = 0; n < emitters.clusterCount; n++) store<f32>(chances + n * 4, load<f32>(chances + n * 4) / total);
}

/** What is left of the number that `pick` was given, from 0 to 1 again. */
export let rest: f32 = 0;

/** The first of `count` rising floats that is above `value`. */
export function pick(sums: usize, count: u32, value: f32): u32 {
  let low: u32 = 0;
  for (let high = count - 1; low < high;) {
    const middle = (low + high) >> 1;
    if (load<f32>(sums + middle * 4) > value) high = middle;
    else low = middle + 1;
  }
  const before: f32 = low ? load<f32>(sums + low * 4 - 4) : 0;
  rest = min<f32>((value - before) / (load<f32>(sums + low * 4) - before + 1e-30), 0.999999);
  return low;
}

/** How much likelier a way to an emitter is by aiming than by chance. The cosines are those at its two ends. */
function oddsOf(emitters: Emitters, triangle: u32, distance: f32, atSample: f32, atEmitter: f32): f32 {
  const density = chanceOf(wordAt(emitters.clusterOf, triangle)) * load<f32>(emitters.densities + triangle * 4);
  return min<f32>((Mathf.PI * density * distance * distance) / (atSample * atEmitter + 1e-20), 1e15);
}

/** One estimate of the light that a sample gets by aiming. */
export function aimAtEmitter(scene: LightScene, emitters: Emitters, sample: Sample, x: f32, y: f32): v128 {
  const model = scene.model;
  const cluster = clusterAt(emitters, pick(chances, emitters.clusterCount, x));
  const triangle = wordAt(
    emitters.triangles,
    cluster.first + pick(emitters.sums + cluster.first * 4, cluster.count, rest),
  );
  const out = sqrt(rest);
  const u = out * y;
  const v = out - u;
  const way = f32x4.sub(pointOn(model, triangle, u, v), sample.point);
  const distance = length(way);
  const direction = times(way, 1 / distance);
  const face = faceVector(model, triangle);
  const facing = -dot(direction, face) / length(face);
  const atSample = dot(direction, sample.normal);
  const atEmitter = kindOf(model, triangle) & BACK_DRAWN ? abs(facing) : facing;
  if (!(atSample > 0 && atEmitter > 0)) return f32x4.splat(0);
  // The ray stops short of the emitter, by more than a see-through one counts as nearer.
  const share = transmit(scene, sample.triangle, sample.point, direction, distance - max<f32>(scene.lift, 3e-5));
  if (share === 0) return f32x4.splat(0);
  shadeColor(model, triangle, u, v, 0);
  const odds = oddsOf(emitters, triangle, distance, atSample, atEmitter);
  return times(emissive, (cover * share * odds) / (1 + odds * odds));
}

/** What a ray gets from the point that it has met by chance. */
export function meetEmitter(
  scene: LightScene,
  emitters: Emitters,
  sample: Sample,
  direction: v128,
  triangle: u32,
  isBack: bool,
  u: f32,
  v: f32,
  distance: f32,
): v128 {
  const model = scene.model;
  const shading = shadingOf(model, triangle);
  const isDark = !shading.isUnlit && !v128.any_true(shading.emissive);
  if (isDark || (isBack && !(kindOf(model, triangle) & BACK_DRAWN))) return f32x4.splat(0);
  shadeColor(model, triangle, u, v, 0);
  if (!emitters.clusterCount || wordAt(emitters.clusterOf, triangle) === NONE) return emissive;
  const face = faceVector(model, triangle);
  const atEmitter = abs(dot(direction, face)) / length(face);
  const odds = oddsOf(emitters, triangle, distance, max<f32>(dot(direction, sample.normal), 0), atEmitter);
  return times(emissive, 1 / (1 + odds * odds));
}

const EMISSION_SPOTS: u32 = 16;

/** A question is a triangle, and the answer its mean luminance. */
export function probeEmission(
  run: u32,
  scratch: usize,
  count: u32,
  answers: usize,
  model: Model,
  questions: usize,
): void {
  for (let n = run * RUN; n < min(count, (run + 1) * RUN); n++) {
    let total = f32x4.splat(0);
    for (let spot: u32 = 0; spot < EMISSION_SPOTS; spot++) {
      const out = sqrt(sobolX(spot, 1));
      const u = out * sobolY(spot, 1);
      shadeColor(model, wordAt(questions, n), u, out - u, 1 / <f32>EMISSION_SPOTS);
      total = along(total, emissive, cover);
    }
    store<f32>(answers + n * 4, luminance(total) / <f32>EMISSION_SPOTS);
  }
}
