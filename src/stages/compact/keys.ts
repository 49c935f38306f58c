import type { AnimationSampler, Document, Node } from '@gltf-transform/core';
import { pickValues, sequence } from '../../mesh/geometry.js';
import { createAccessor } from '../../scene/accessors.js';
import { hasHalfTurn, readCurve } from '../../scene/animation/curve.js';
import { isCubic, listTracks, type Track } from '../../scene/animation/tracks.js';
import type { Extremes } from '../../scene/precision/extremes.js';
import { snap, stepWithin } from '../../scene/precision/grid.js';

/** Coarser quaternions are too far from unit length. */
const MOST_ROTATION_STEP = 2 ** -14;
/** A quaternion that is off by one step moves a point by less than this many steps, for each unit of its distance. */
const ROTATION_LEVERAGE = 5;
/** A sampler that loses keys needs times of its own, which is not worth a few keys. */
const MOST_KEPT_SHARE = 0.75;

/** Rounds the translations and rotations of rigid parts. Splines, and all that carries a light, a camera or a joint, stay exact. */
export function roundKeys(document: Document, extremes: Extremes): void {
  const stepOf = createStepChooser(document, extremes);
  const steps = new Map<AnimationSampler, number>();
  for (const track of listTracks(document)) {
    const sampler = track.channel.getSampler()!;
    steps.set(sampler, Math.min(steps.get(sampler) ?? Infinity, stepOf(track)));
  }
  for (const [sampler, step] of steps) {
    const curve = readCurve(sampler);
    if (step > 0 && !isCubic(sampler) && !hasHalfTurn(curve))
      sampler.setOutput(createAccessor(document, curve.size, snap(curve.values, step)));
  }
}

/** Removes the keys in the middle of a run of equal ones, which changes no motion. */
export function removeRepeatedKeys(document: Document): void {
  for (const sampler of new Set(listTracks(document).map(({ channel }) => channel.getSampler()!))) {
    if (isCubic(sampler)) continue;
    const { times, values, size } = readCurve(sampler);
    const repeats = (key: number): boolean => {
      for (let at = key * size; at < (key + 1) * size; at++) if (values[at] !== values[at - size]) return false;
      return true;
    };
    const last = times.length - 1;
    const kept = sequence(times.length).filter(
      (key) => key === 0 || key === last || !repeats(key) || !repeats(key + 1),
    );
    if (kept.length > MOST_KEPT_SHARE * times.length) continue;
    sampler.setInput(createAccessor(document, 1, pickValues(times, 1, kept)));
    sampler.setOutput(createAccessor(document, sampler.getOutput()!.getElementSize(), pickValues(values, size, kept)));
  }
}

const canBeRounded = ({ path }: Track): boolean => path === 'translation' || path === 'rotation';

function createStepChooser(document: Document, extremes: Extremes): (track: Track) => number {
  const exact = findExactNodes(document, extremes);
  const reaches = extremes.measureReaches();

  // The errors of a node and of those above it add up, so each gets an equal part of what the longest chain may have.
  const chains = new Map<Node | null, number>();
  let longestChain = 1;
  for (const node of extremes.nodes.filter((each) => !exact.has(each))) {
    const paths = new Set(
      extremes
        .tracksOf(node)
        .filter(canBeRounded)
        .map(({ path }) => path),
    );
    chains.set(node, (chains.get(extremes.parentOf(node)) ?? 0) + paths.size);
    longestChain = Math.max(longestChain, chains.get(node)!);
  }

  return (track) => {
    const { node, path } = track;
    if (!chains.has(node) || !canBeRounded(track)) return 0;
    const reach = extremes.stretchOf(node) * reaches.get(node)!;
    // A small part of a large model may be looked at closely, so its own size counts.
    const error = extremes.allowedError('motion', 2 * reach) / longestChain;
    return path === 'translation'
      ? stepWithin(error / extremes.stretchOf(extremes.parentOf(node)))
      : stepWithin(Math.min(error / (ROTATION_LEVERAGE * reach), MOST_ROTATION_STEP));
  };
}

/** Lights, cameras and joints, and the nodes above them. */
function findExactNodes(document: Document, extremes: Extremes): Set<Node> {
  const exact = new Set([
    ...document
      .getRoot()
      .listSkins()
      .flatMap((skin) => skin.listJoints()),
    ...extremes.nodes.filter((node) => node.getCamera() || node.getExtension('KHR_lights_punctual')),
  ]);
  for (const node of exact) exact.add(extremes.parentOf(node) ?? node);
  return exact;
}
