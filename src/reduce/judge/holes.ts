/** Counts the pixels at which one sees through a candidate, where its source is solid. */
import type { Camera } from '../../mesh/tracer/cameras.js';
import { countHoles, drawSolidDepths, type Pictures } from '../../mesh/tracer/views.js';
import type { Analysis } from '../analysis.js';
import type { Shape } from '../simplify/collapse.js';
import { poseShape, traceFaces } from '../visibility/trace-shape.js';
import type { Viewer } from '../visibility/viewer.js';

/** In pixels. A crack of under twice this leaves a pixel more solid than clear. */
const GROWTH = 0.25;

export interface HoleViews {
  place: Viewer['placeCameras'];
  /** They are shared among the poses. */
  count: number;
  size: number;
  /** An outline may move by so many pixels without making a hole. */
  margin: number;
}

/** For each component of the source, the holes in its place, as a share of all the pixels that the source covers. */
export type HoleFinder = (shape: Shape, faces: number[]) => Promise<number[]>;

/** It draws the source, into the workspace's present scope. */
export async function createHoleFinder(
  analysis: Analysis,
  { place, count, size, margin }: HoleViews,
): Promise<HoleFinder> {
  const { model: source, surface, components, componentOfTriangle } = analysis;
  const poses = [surface.positions, ...surface.poses];
  const views: { cameras: Camera[]; depths: Pictures }[] = [];
  for (const [n, pose] of poses.entries()) {
    const cameras = place(pose, Math.ceil(count / poses.length), 1 + n);
    views.push({ cameras, depths: await drawSolidDepths(source.posed(pose), cameras, size, margin) });
  }
  return (shape, faces) =>
    source.workspace.scope(async () => {
      const model = traceFaces(analysis, shape, faces);
      const holes = components.map(() => 0);
      let covered = 0;
      for (const [n, pose] of [shape.positions, ...poseShape(analysis, shape)].entries()) {
        const counts = await countHoles(model.posed(pose), views[n].cameras, GROWTH, source, views[n].depths);
        covered += counts[0];
        for (let at = 1; at < counts.length; at++) if (counts[at]) holes[componentOfTriangle[at - 1]] += counts[at];
      }
      return holes.map((pixels) => pixels / Math.max(covered, 1));
    });
}
