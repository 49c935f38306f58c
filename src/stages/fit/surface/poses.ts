/** Picks the few poses that show all that a moving model can show. */
import type { Document } from '@gltf-transform/core';
import { Box } from '../../../mesh/box.js';
import { countVertices, pickVertices, sequence } from '../../../mesh/geometry.js';
import { spreadDirection } from '../../../mesh/tracer/cameras.js';
import { readFloats } from '../../../scene/accessors.js';
import { listTracksOf } from '../../../scene/animation/tracks.js';
import { Pose } from '../../../scene/pose.js';
import { getOrCreate, maxBy, pickEvenly } from '../../../support/collections.js';
import { scale, subtract, type vec3 } from '../../../support/matrix.js';
import type { Topology } from '../../../reduce/surface/components.js';
import { putInFrame, type Piece, type Surface } from '../../../reduce/surface/surface.js';

const MAX_POSES = 5;
const MAX_MOMENTS = 96;
const MAX_MARKERS = 128;
/** Poses in which no marker is further apart than this share of the diagonal show the same. */
const ALIKE = 0.02;
/** A morph target at full weight counts as a move by this share of the diagonal. */
const MORPH_MOVE = 0.1;

/** The surface's positions in each pose, its own first. */
export function samplePoses(document: Document, surface: Surface, topology: Topology): Float32Array[] {
  const { pieces, pieceOf, frame, positions } = surface;
  const moving = new Set<Piece>();
  topology.componentOf.forEach(
    (component, vertex) => topology.components[component].group && moving.add(pieces[pieceOf[vertex]]),
  );
  if (moving.size === 0) return [positions];

  const markers = pickEvenly([...moving], MAX_MARKERS).map((piece) => {
    const vertices = pickEvenly(sequence(countVertices(piece.geometry)), Math.max(8, MAX_MARKERS / moving.size));
    return { ...piece, geometry: pickVertices(piece.geometry, vertices, new Uint32Array()) };
  });
  const signatureOf = (pose: Pose): number[] =>
    markers.flatMap((marker) => [
      ...pose.positionsOf(marker).map((value) => value / frame.diagonal),
      ...marker.geometry.targets.map((_, target) => (pose.morphWeightsOf(marker.node)[target] ?? 0) * MORPH_MOVE),
    ]);
  const { moments, wasThinned } = listMoments(document);
  const candidates = moments.map((pose) => ({ pose, signature: signatureOf(pose), distance: Infinity }));

  // Each next pose is the one least like those before it.
  const poses = [positions];
  let isCovered = candidates.length === 0;
  for (let last = signatureOf(surface.pose); !isCovered;) {
    for (const candidate of candidates) {
      const gap = candidate.signature.reduce((most, value, at) => Math.max(most, Math.abs(value - last[at]) || 0), 0);
      candidate.distance = Math.min(candidate.distance, gap);
    }
    const farthest = maxBy(candidates, ({ distance }) => distance);
    isCovered = farthest.distance < ALIKE;
    if (isCovered || poses.length === MAX_POSES) break;
    poses.push(positions.slice());
    for (const piece of moving) putInFrame(poses.at(-1)!, piece, farthest.pose.positionsOf(piece), frame);
    last = farthest.signature;
  }
  // Moments between those that were tried may show more too.
  const mayShowMore =
    wasThinned || !isCovered || moving.size > MAX_MARKERS || topology.components.some(({ isKept }) => isKept);
  return mayShowMore ? [...poses, takeApart(positions, topology)] : poses;
}

function listMoments(document: Document): { moments: Pose[]; wasThinned: boolean } {
  const animations = document.getRoot().listAnimations().map(listTracksOf);
  const most = Math.max(MAX_MOMENTS / animations.length, 4);
  let wasThinned = false;
  const moments = animations.flatMap((tracks) => {
    const inputs = new Set(tracks.map(({ channel }) => channel.getSampler()!.getInput()!));
    const keys = [...new Set([...inputs].flatMap((input) => [...readFloats(input)]))].sort((a, b) => a - b);
    // A turn between two keys passes through poses that neither shows.
    const times = keys.flatMap((time, key) => (key > 0 ? [(keys[key - 1] + time) / 2, time] : [time]));
    wasThinned ||= keys.length > 2 * most;
    return pickEvenly(times, most).map((time) => Pose.at(tracks, time));
  });
  return { moments, wasThinned };
}

/** Stands for all the poses that were not tried: each moving group is out on its own, where it hides little. */
function takeApart(positions: Float32Array, { components, componentOf }: Topology): Float32Array {
  const boxes = new Map<number, Box>();
  componentOf.forEach((component, vertex) =>
    getOrCreate(boxes, components[component].group, () => new Box()).include(positions, 3 * vertex),
  );
  const offsets = new Map(
    [...boxes].map(([group, { center, diagonal }], n): [number, vec3] => [
      group,
      group ? subtract(scale(spreadDirection(n, boxes.size), 0.5 + diagonal / 2), center) : [0, 0, 0],
    ]),
  );
  const [moved, ofComponents] = [positions.slice(), components.map(({ group }) => offsets.get(group)!)];
  for (let at = 0; at < moved.length; at++) moved[at] += ofComponents[componentOf[Math.floor(at / 3)]][at % 3];
  return moved;
}
