// Sends rays from the samples, a cell at a time. A ray reads the light of the sample where it lands, so a bounce costs
// one ray and not a path. The samples of a cell take consecutive runs of one Sobol sequence: neighbours then make up for
// each other's errors, and a small filter removes them (Ahmed and Wonka 2020).
import { cover, shadeColor } from '../material';
import { ANY_LAYER, BACK_DRAWN, CLEAR, kindOf, SOLID, wordAt } from '../model';
import { golden, hash, shuffle, sobolX, sobolY, toDisc, toUnit } from '../random';
import {
  ANY_GROUP,
  hitDistance,
  hitIsBack,
  hitTriangle,
  hitU,
  hitV,
  lookFor,
  PAST_HIT,
  STACK_BYTES,
  trace,
  useStack,
} from '../rays';
import { along, cross, dot, FAR, luminance, normalize, times } from '../vector';
import { aimAtEmitter, Emitters, MAX_CLUSTERS, meetEmitter, weighClusters } from './emitters';
import { GUIDE_BYTES, settleGuide, startGuide, steer, steeredX, steeredY, teach } from './guide';
import { MOST_LAYERS } from './lamps';
import { findHitSample } from './links';
import { sideOf } from './samples';
import { LightScene, lookFrom, NONE, Sample, sampleAt, vectorAt } from './scene';

export const SCOUT_RAYS: u32 = 8;
export const GATHER_SCRATCH_BYTES: usize = STACK_BYTES + 4 * MAX_CLUSTERS + GUIDE_BYTES;

/** A ray ends at a source: a sample, or after the samples a texel of the sky, or after those one that is black. */
@unmanaged
export class Gathering {
  scene: LightScene;
  emitters: Emitters;
  /** The samples by cell, and where each cell starts among them. */
  order: usize;
  starts: usize;
  /** The side of the sky's octahedral map. */
  skySize: i32;
  /** For each sample, the sources that its `SCOUT_RAYS` ended at. */
  hits: usize;
}

// What `follow` met on its way.
let metEmission = f32x4.splat(0);
let metDistance: f32 = 0;
/** It met a face from behind that is not drawn so. */
let metInside = false;

function blackOf(gathering: Gathering): u32 {
  return gathering.scene.sampleCount + gathering.skySize * gathering.skySize;
}

/** The upper half of the sky is a diamond in the middle of the map, and the lower half is folded out to its corners. */
function skyTexelOf(direction: v128, size: i32): u32 {
  const onOctahedron = times(direction, 0.9999 / dot(f32x4.abs(direction), f32x4.splat(1)));
  const x = f32x4.extract_lane(onOctahedron, 0);
  const z = f32x4.extract_lane(onOctahedron, 2);
  const isUp = f32x4.extract_lane(direction, 1) >= 0;
  const u = isUp ? x : copysign<f32>(0.9999 - abs(z), x);
  const v = isUp ? z : copysign<f32>(0.9999 - abs(x), z);
  return <i32>((v + 1) * 0.5 * <f32>size) * size + <i32>((u + 1) * 0.5 * <f32>size);
}

/** Where a point of the unit square leads from a sample. Even points give directions as likely as their cosines. */
function toDirection(sample: Sample, right: v128, x: f32, y: f32): v128 {
  const disc = toDisc(x, y);
  const inPlane = along(
    times(right, f32x4.extract_lane(disc, 0)),
    cross(sample.normal, right),
    f32x4.extract_lane(disc, 1),
  );
  const direction = along(inPlane, sample.normal, sqrt(max<f32>(1 - dot(disc, disc), 1e-6)));
  // A smooth normal may lead into its own triangle.
  return along(direction, sample.flat, -2 * min<f32>(dot(direction, sample.flat), 0));
}

/** It turns little within a cell, so that a guide holds for all its samples. */
function rightOf(sample: Sample): v128 {
  return normalize(cross(sample.normal, sideOf(sample.normal) >> 1 === 1 ? f32x4(1, 0, 0, 0) : f32x4(0, 1, 0, 0)));
}

/** A real back face lies in its front face. Of the two, a ray is to meet the one that faces it. */
function preferTwin(scene: LightScene, sample: Sample, direction: v128): void {
  const distance = hitDistance;
  lookFor(SOLID, ANY_GROUP, 0);
  trace(scene.model, sample.point, direction, distance - scene.lift, distance + scene.lift);
  hitDistance = distance;
}

/** Returns the source that a ray ends at. `luck` decides whether it passes through what is see-through. */
function follow(gathering: Gathering, sample: Sample, direction: v128, luck: f32): u32 {
  const scene = gathering.scene;
  const model = scene.model;
  metEmission = f32x4.splat(0);
  metDistance = FAR;
  metInside = false;
  lookFrom(scene, sample.triangle, ANY_LAYER);
  for (let layer = 0, near: f32 = 0; layer < MOST_LAYERS; layer++) {
    if (!trace(model, sample.point, direction, near, FAR))
      return scene.sampleCount + skyTexelOf(direction, gathering.skySize);
    if (kindOf(model, hitTriangle) & CLEAR) {
      shadeColor(model, hitTriangle, hitU, hitV, 0);
      if (luck >= cover) {
        luck = (luck - cover) / (1 - cover);
        near = hitDistance + PAST_HIT;
        continue;
      }
    }
    metInside = hitIsBack && !(kindOf(model, hitTriangle) & BACK_DRAWN);
    if (metInside) preferTwin(scene, sample, direction);
    metDistance = hitDistance;
    metEmission = meetEmitter(
      scene,
      gathering.emitters,
      sample,
      direction,
      hitTriangle,
      hitIsBack,
      hitU,
      hitV,
      hitDistance,
    );
    const source = findHitSample(scene);
    return source === NONE ? blackOf(gathering) : source;
  }
  return blackOf(gathering);
}

function beginCell(gathering: Gathering, cell: u32, scratch: usize): void {
  useStack(scratch);
  const middle = (wordAt(gathering.starts, cell) + wordAt(gathering.starts, cell + 1)) >> 1;
  const sample = sampleAt(gathering.scene, wordAt(gathering.order, middle));
  weighClusters(gathering.emitters, sample.point, 8 * sample.sheet.spacing, scratch + STACK_BYTES);
}

/** Notes where a few rays of each sample end, and adds to `light` what they find of emitters. */
export function scoutCell(run: u32, scratch: usize, gathering: Gathering, light: usize): void {
  beginCell(gathering, run, scratch);
  const first = wordAt(gathering.starts, run);
  const seed = hash(run + 1);
  for (let at = first; at < wordAt(gathering.starts, run + 1); at++) {
    const index = wordAt(gathering.order, at);
    const sample = sampleAt(gathering.scene, index);
    const right = rightOf(sample);
    let total = f32x4.splat(0);
    let inside: f32 = 0;
    for (let ray: u32 = 0; ray < SCOUT_RAYS; ray++) {
      const number = (at - first) * SCOUT_RAYS + ray;
      const x = sobolX(number, seed);
      const y = sobolY(number, seed);
      const source = follow(gathering, sample, toDirection(sample, right, x, y), toUnit(golden(number) + seed));
      store<u32>(gathering.hits + (index * SCOUT_RAYS + ray) * 4, source);
      total = f32x4.add(total, metEmission);
      if (metInside) inside += 1 / <f32>SCOUT_RAYS;
      if (gathering.emitters.clusterCount)
        total = f32x4.add(total, aimAtEmitter(gathering.scene, gathering.emitters, sample, x, y));
    }
    store<f32>(gathering.scene.albedos + index * 16, inside, 12);
    v128.store(light + index * 16, along(vectorAt(light, index), f32x4.replace_lane(total, 3, 0), 1 / <f32>SCOUT_RAYS));
  }
}

/** What `gatherCell` reads. */
@unmanaged
export class Sources {
  /** A vector for each source: what it gives off, but for its emission. */
  radiances: usize;
  /** For each sample and round. It is a power of 2. */
  rays: u32;
  /** A cell gets further pairs of rounds, up to this many, while its rounds differ by more than `noise` of its light. */
  mostPairs: u32;
  noise: f32;
  /** Light under this counts as this much, since noise does not show in the dark. */
  dim: f32;
  /** An even light that comes from all that is further than `fillReach`. */
  fill: f32;
  fillReach: f32;
}

/**
 * Stores each sample's light in `light`, without that of lamps. The fourth lane is half the difference in luminance
 * between its even and its odd rounds, which is as large as its noise.
 */
export function gatherCell(run: u32, scratch: usize, gathering: Gathering, sources: Sources, light: usize): void {
  beginCell(gathering, run, scratch);
  const first = wordAt(gathering.starts, run);
  const end = wordAt(gathering.starts, run + 1);
  startGuide(scratch + STACK_BYTES + 4 * MAX_CLUSTERS);
  const seed = hash(run + 1);
  for (let number: u32 = 0; number < (end - first) * SCOUT_RAYS; number++) {
    const index = wordAt(gathering.order, first + number / SCOUT_RAYS);
    const source = wordAt(gathering.hits, index * SCOUT_RAYS + (number % SCOUT_RAYS));
    teach(sobolX(number, seed), sobolY(number, seed), luminance(vectorAt(sources.radiances, source)));
    v128.store(light + index * 16, f32x4.splat(0));
  }

  let rounds: u32 = 0;
  do {
    gatherRound(gathering, sources, run, rounds++, light);
    gatherRound(gathering, sources, run, rounds++, light);
  } while (rounds < 2 * sources.mostPairs && isNoisy(gathering, sources, first, end, rounds, light));
  for (let at = first; at < end; at++) {
    const index = wordAt(gathering.order, at);
    v128.store(light + index * 16, times(vectorAt(light, index), 1 / <f32>rounds));
  }
}

/** A ray counts for at most this many times the mean of its cell. One that a guide has not foreseen would leave a spot. */
const BRIGHTEST: f32 = 40;

function gatherRound(gathering: Gathering, sources: Sources, cell: u32, round: u32, light: usize): void {
  const brightest = BRIGHTEST * max(settleGuide(), sources.dim);
  const first = wordAt(gathering.starts, cell);
  const seed = hash(hash(cell + 1) + round);
  for (let at = first; at < wordAt(gathering.starts, cell + 1); at++) {
    const index = wordAt(gathering.order, at);
    const sample = sampleAt(gathering.scene, index);
    const right = rightOf(sample);
    let total = f32x4.splat(0);
    // Unshuffled, two rounds may err alike over a whole cell, and their noise would pass for detail.
    const start = shuffle(at - first, seed) * sources.rays;
    for (let ray: u32 = 0; ray < sources.rays; ray++) {
      const number = start + ray;
      const x = sobolX(number, seed);
      const y = sobolY(number, seed);
      const weight = steer(x, y);
      const direction = toDirection(sample, right, steeredX, steeredY);
      const source = follow(gathering, sample, direction, toUnit(golden(number) + seed));
      const fill = f32x4.splat(sources.fill * min<f32>(metDistance / sources.fillReach, 1));
      const found = f32x4.add(f32x4.add(vectorAt(sources.radiances, source), metEmission), fill);
      teach(steeredX, steeredY, luminance(found));
      total = along(total, found, min(weight, brightest / (luminance(found) + 1e-30)));
      if (gathering.emitters.clusterCount)
        total = f32x4.add(total, aimAtEmitter(gathering.scene, gathering.emitters, sample, x, y));
    }
    total = f32x4.replace_lane(total, 3, round & 1 ? -luminance(total) : luminance(total));
    v128.store(light + index * 16, along(vectorAt(light, index), total, 1 / <f32>sources.rays));
  }
}

/** Noise is measured on the mean of so many samples. */
const GROUP: u32 = 16;

/** By the noise that the filter will leave, which is more on a small sheet. */
function isNoisy(gathering: Gathering, sources: Sources, first: u32, end: u32, rounds: u32, light: usize): bool {
  let squares: f32 = 0;
  for (let start = first; start < end; start += GROUP) {
    let total = f32x4.splat(0);
    let unfiltered: f32 = 0;
    const count = min(end - start, GROUP);
    for (let at = start; at < start + count; at++) {
      const index = wordAt(gathering.order, at);
      total = f32x4.add(total, vectorAt(light, index));
      unfiltered += 1 / sampleAt(gathering.scene, index).sheet.support;
    }
    const error = f32x4.extract_lane(total, 3) / max(luminance(total), sources.dim * <f32>(rounds * count));
    squares += error * error * unfiltered * <f32>count;
  }
  return squares > <f32>(end - first) * sources.noise * sources.noise;
}
