/** Picks the few poses that together show what a moving model can show. */
import type { Document } from '@gltf-transform/core';
import { countVertices, pickVertices, sequence } from '../../../mesh/geometry.js';
import type { Surface } from '../../../reduce/surface/surface.js';
import { readFloats } from '../../../scene/accessors.js';
import { listTracksOf } from '../../../scene/animation/tracks.js';
import { Pose } from '../../../scene/pose.js';
import { maxBy, pickEvenly } from '../../../support/collections.js';
import { toFrame, type LevelSurface } from './read.js';

const MAX_POSES = 7;
const MAX_MOMENTS = 96;
const MAX_MARKERS = 128;
/** Poses in which no marker is further apart than this share of the diagonal show the same. */
const ALIKE = 0.01;
/** A morph target at full weight counts as a move by this share of the diagonal. */
const MORPH_MOVE = 0.1;

/** The surface with its further poses. */
export function withPoses(document: Document, { surface, submeshes, pose: first, frame }: LevelSurface): Surface {
  const moving = [...surface.pieces.keys()].filter((n) => {
    const { mover, jointMovers = [], geometry } = surface.pieces[n];
    return mover > 0 || jointMovers.some(Boolean) || geometry.targets.length > 0;
  });
  const markers = pickEvenly(moving, MAX_MARKERS).map((n) => {
    const { geometry } = submeshes[n];
    const vertices = pickEvenly(sequence(countVertices(geometry)), Math.max(8, MAX_MARKERS / moving.length));
    return { ...submeshes[n], geometry: pickVertices(geometry, vertices, new Uint32Array()) };
  });
  const signatureOf = (pose: Pose): number[] =>
    markers.flatMap((marker) => [
      ...pose.positionsOf(marker).map((value) => value / frame.diagonal),
      ...marker.geometry.targets.map((_, target) => (pose.morphWeightsOf(marker.node)[target] ?? 0) * MORPH_MOVE),
    ]);
  const moments = listMoments(document).map((pose) => ({ pose, signature: signatureOf(pose), distance: Infinity }));

  // Each next pose is the one least like those before it.
  const poses: Float32Array[] = [];
  for (let last = signatureOf(first); moments.length > 0 && poses.length < MAX_POSES;) {
    for (const moment of moments) {
      const gap = moment.signature.reduce((most, value, at) => Math.max(most, Math.abs(value - last[at]) || 0), 0);
      moment.distance = Math.min(moment.distance, gap);
    }
    const { pose, signature, distance } = maxBy(moments, (moment) => moment.distance);
    if (distance < ALIKE) break;
    const positions = surface.positions.slice();
    for (const n of moving)
      positions.set(toFrame(pose.positionsOf(submeshes[n]), frame), 3 * surface.pieces[n].firstVertex);
    poses.push(positions);
    last = signature;
  }
  return { ...surface, poses };
}

function listMoments(document: Document): Pose[] {
  const animations = document.getRoot().listAnimations().map(listTracksOf);
  return animations.flatMap((tracks) => {
    const inputs = new Set(tracks.map(({ channel }) => channel.getSampler()!.getInput()!));
    const keys = [...new Set([...inputs].flatMap((input) => [...readFloats(input)]))].sort((a, b) => a - b);
    // A turn between two keys passes through poses that neither shows.
    const times = keys.flatMap((time, key) => (key > 0 ? [(keys[key - 1] + time) / 2, time] : [time]));
    return pickEvenly(times, Math.max(MAX_MOMENTS / animations.length, 4)).map((time) => Pose.at(tracks, time));
  });
}
