// Direct light from point, spot and directional lights, as KHR_lights_punctual defines them.
import { cover, shadeColor } from '../material';
import { CLEAR, kindOf, Model, SOLID } from '../model';
import { RUN } from '../probes';
import { sobolX, sobolY, toDisc } from '../random';
import {
  ANY_GROUP,
  BOTH_SIDES,
  hitDistance,
  hitTriangle,
  hitU,
  hitV,
  isHidden,
  lookFor,
  PAST_HIT,
  trace,
  useStack,
} from '../rays';
import { along, clamp, cross, dot, FAR, length, loadVec3, normalize, times } from '../vector';
import { SAMPLE_RUN } from './filter';
import { LightScene, lookFrom, Sample, sampleAt } from './scene';

/** Behind more see-through layers than this, it is dark. */
export const MOST_LAYERS = 24;

@unmanaged
export class Lamp {
  /** For a distant lamp, the direction toward it. */
  position: v128;
  /** The light that it gives from the distance 1, or from afar. */
  color: v128;
  /** Along its beam. */
  axis: v128;
  /** The cosine off the axis, times the one and plus the other, is the root of the beam's strength. */
  coneScale: f32;
  coneOffset: f32;
  range: f32;
  /** For a distant lamp, an angle. */
  radius: f32;
  /** What is this near to it is its own bulb, and casts no shadow. */
  shell: f32;
  isDistant: u32;
}

export function lampAt(lamps: Lamp, index: u32): Lamp {
  return changetype<Lamp>(changetype<usize>(lamps) + index * offsetof<Lamp>());
}

/** The share of light that gets along a ray, through glass and cut-outs. */
export function transmit(scene: LightScene, triangle: u32, from: v128, direction: v128, distance: f32): f32 {
  lookFrom(scene, triangle, SOLID | CLEAR);
  const model = scene.model;
  if (!isHidden(model, from, direction, distance)) return 1;
  let share: f32 = 1;
  if (kindOf(model, hitTriangle) & SOLID) return 0;
  for (let layer = 0, near: f32 = 0; layer < MOST_LAYERS && share > 0; layer++) {
    if (!trace(model, from, direction, near, distance)) return share;
    if (kindOf(model, hitTriangle) & SOLID) return 0;
    shadeColor(model, hitTriangle, hitU, hitV, 0);
    share *= 1 - cover;
    near = hitDistance + PAST_HIT;
  }
  return 0;
}

/** The factor on a lamp's colour, if nothing is in the way. The lamp counts as no nearer than `least`. */
export function measureStrength(lamp: Lamp, sample: Sample, least: f32): f32 {
  if (lamp.isDistant) return max<f32>(dot(lamp.position, sample.normal), 0);
  const way = f32x4.sub(lamp.position, sample.point);
  const square = dot(way, way) + 1e-20;
  const direction = times(way, 1 / sqrt(square));
  const cone = clamp(lamp.coneOffset - dot(direction, lamp.axis) * lamp.coneScale, 0, 1);
  const ranges = square / (lamp.range * lamp.range);
  const falloff = max<f32>(1 - ranges * ranges, 0) / max(square, least * least);
  return max<f32>(dot(direction, sample.normal), 0) * cone * cone * falloff;
}

/** The share that a sample gets from a point of the lamp's face, which is a square from −1 to 1. */
export function seeLamp(scene: LightScene, lamp: Lamp, sample: Sample, x: f32, y: f32): f32 {
  let way = lamp.isDistant ? lamp.position : f32x4.sub(lamp.position, sample.point);
  const grazing = clamp(1 - 3 * dot(normalize(way), sample.flat), 0, 1);
  const from = along(sample.point, sample.flat, grazing * sample.bulge);
  const right = normalize(cross(way, f32x4(0.31, 0.79, 0.53, 0)));
  // A square of the same spread as the disc.
  const half: f32 = 0.87 * lamp.radius;
  if (!lamp.isDistant) way = f32x4.sub(lamp.position, from);
  way = along(along(way, right, x * half), normalize(cross(way, right)), y * half);
  const distance = lamp.isDistant ? FAR : length(way) - lamp.shell;
  return distance > 0 ? transmit(scene, sample.triangle, from, normalize(way), distance) : 1;
}

/**
 * Adds the light of some lamps to each sample's vector of `light`. `masks` has `maskWords` words for each sample, with a
 * bit for each lamp that reaches it.
 */
export function castLamps(
  run: u32,
  scratch: usize,
  scene: LightScene,
  lamps: Lamp,
  first: u32,
  end: u32,
  light: usize,
  masks: usize,
  maskWords: u32,
): void {
  useStack(scratch);
  // One lamp at a time, since what hid it from the last sample is tried first.
  for (let number = first; number < end; number++) {
    const lamp = lampAt(lamps, number);
    for (let index = run * SAMPLE_RUN; index < min(scene.sampleCount, (run + 1) * SAMPLE_RUN); index++) {
      const sample = sampleAt(scene, index);
      let strength = measureStrength(lamp, sample, 0.4 * sample.sheet.spacing);
      if (strength > 0) strength *= seeLamp(scene, lamp, sample, 0, 0);
      if (!(strength > 0)) continue;
      v128.store(light + index * 16, along(v128.load(light + index * 16), lamp.color, strength));
      const mask = masks + (index * maskWords + (number >> 5)) * 4;
      store<u32>(mask, load<u32>(mask) | (1 << (number & 31)));
    }
  }
}

const SHELL_RAYS: u32 = 64;

/** For each point, how far out the solids go that close it in on all sides within `reach`; 0 where none do. */
export function probeShell(
  run: u32,
  scratch: usize,
  count: u32,
  answers: usize,
  model: Model,
  questions: usize,
  reach: f32,
): void {
  useStack(scratch);
  lookFor(SOLID | BOTH_SIDES, ANY_GROUP, 0);
  for (let n = run * RUN; n < min(count, (run + 1) * RUN); n++) {
    let furthest: f32 = 0;
    let open = 0;
    for (let ray: u32 = 0; ray < SHELL_RAYS; ray++) {
      const disc = toDisc(sobolX(ray >> 1, 1), sobolY(ray >> 1, 1));
      const square = dot(disc, disc);
      const direction = f32x4.replace_lane(times(disc, sqrt<f32>(2 - square)), 2, ray & 1 ? square - 1 : 1 - square);
      if (trace(model, loadVec3(questions, n), direction, 0, reach)) furthest = max(furthest, hitDistance);
      else open++;
    }
    store<f32>(answers + n * 4, open > 1 ? 0 : furthest);
  }
}

/** A question is the number of a sample. The answer is the light that it would get from a sun of 1 in that direction. */
export function probeOpenSky(
  run: u32,
  scratch: usize,
  count: u32,
  answers: usize,
  model: Model,
  questions: usize,
  scene: LightScene,
  sun: Lamp,
): void {
  useStack(scratch);
  for (let n = run * RUN; n < min(count, (run + 1) * RUN); n++) {
    const sample = sampleAt(scene, load<u32>(questions + n * 4));
    const strength = measureStrength(sun, sample, 0);
    store<f32>(answers + n * 4, strength > 0 ? strength * seeLamp(scene, sun, sample, 0, 0) : 0);
  }
}
