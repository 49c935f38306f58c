/** Finds the faces of a simplified shape that have to be drawn. */
import { sequence } from '../../mesh/geometry.js';
import { pickEvenly } from '../../support/collections.js';
import type { Analysis } from '../analysis.js';
import { sourceOfFace, type Shape } from '../simplify/collapse.js';
import { forLevel, TUNING, type Effort } from '../tuning.js';
import { measureGaps } from './gaps.js';
import { findVisibleFaces, isBack, listDrawnFaces } from './rays.js';
import { poseShape, traceShape } from './trace-shape.js';

/** They tell the number of faces to about 1%. */
const SAMPLED_TRIANGLES = 1500;

interface SortedFaces {
  seen: number[];
  unseen: number[];
}

/** The faces of some triangles, by whether a few rays from them reach the viewer. */
async function sortByRays(
  analysis: Analysis,
  shape: Shape,
  isBaked: boolean[],
  triangles: Iterable<number>,
): Promise<SortedFaces> {
  const { surface, components, componentOf, viewer } = analysis;
  const rays = viewer.isInside ? TUNING.visibility.roomRays : TUNING.visibility.rays;

  return analysis.model.workspace.scope(async () => {
    const model = traceShape(analysis, shape).buildTree();
    const faces = listDrawnFaces(model, triangles);
    const visible = new Set(await findVisibleFaces(model, poseShape(analysis, shape), viewer, faces, () => rays));
    const [seen, unseen]: number[][] = [[], []];
    for (const face of faces) {
      const vertex = sourceOfFace(shape, face);
      // A double-sided material draws the back for nothing, so the front stands for both.
      const isBackFree =
        surface.pieces[surface.pieceOf[vertex]].material.isDoubleSided && !isBaked[componentOf[vertex]];
      if (isBackFree && isBack(face)) continue;
      const isKept = !isBack(face) && components[componentOf[vertex]].isKept;
      (visible.has(face) || isKept || (isBackFree && visible.has(face + 1)) ? seen : unseen).push(face);
    }
    return { seen, unseen };
  });
}

/** A side of a component that nearly all shows stays whole. That costs little, and keeps a closed surface closed. */
function keepWholeSides(
  { components, componentOf }: Analysis,
  shape: Shape,
  { seen, unseen }: SortedFaces,
): SortedFaces {
  const sideOf = (face: number): number => 2 * componentOf[sourceOfFace(shape, face)] + +isBack(face);
  const room = new Float32Array(2 * components.length);
  for (const face of seen) room[sideOf(face)] += TUNING.visibility.nearlyWhole;
  for (const face of unseen) room[sideOf(face)]--;
  return {
    seen: [...seen, ...unseen.filter((face) => room[sideOf(face)] >= 0)],
    unseen: unseen.filter((face) => room[sideOf(face)] < 0),
  };
}

/** About how many faces plainly show. */
export async function estimateSeenFaces(analysis: Analysis, shape: Shape, isBaked: boolean[]): Promise<number> {
  const count = shape.indices.length / 3;
  const sample = pickEvenly(sequence(count), SAMPLED_TRIANGLES);
  return ((await sortByRays(analysis, shape, isBaked, sample)).seen.length * count) / Math.max(sample.length, 1);
}

export interface VisibleFaces {
  /** Those that plainly show, and then those that show only through a gap, the most missed first. */
  faces: number[];
  /** How many of them it takes to leave no flaw, and the fewest that will do. */
  needed: number;
  least: number;
}

/** Rays find the faces that plainly show, however small they are. Pictures then find those in gaps. */
export async function listVisibleFaces(
  analysis: Analysis,
  shape: Shape,
  isBaked: boolean[],
  level: number,
  effort: Effort,
): Promise<VisibleFaces> {
  const { seen, unseen } = keepWholeSides(
    analysis,
    shape,
    await sortByRays(analysis, shape, isBaked, sequence(shape.indices.length / 3)),
  );
  const missed =
    unseen.length > 0
      ? await measureGaps(analysis, shape, seen, unseen, effort.gapViews * forLevel(TUNING.gaps.views, level))
      : [];
  const glimpsed = [...unseen.keys()].filter((n) => missed[n] > 0).sort((a, b) => missed[b] - missed[a]);
  const countToLeave = (open: number): number => {
    let count = glimpsed.length;
    while (count > 0 && (open -= missed[glimpsed[count - 1]]) > 0) count--;
    return seen.length + count;
  };
  const { leftOpen, reserve } = TUNING.gaps;
  const faces = [...seen, ...glimpsed.map((n) => unseen[n])];
  const open = forLevel(leftOpen, level);
  const withReserve = (count: number, share: number): number => Math.min(Math.round(count * (1 + share)), faces.length);
  return {
    faces,
    needed: withReserve(countToLeave(open), reserve),
    least: withReserve(countToLeave(1.5 * open), reserve / 2),
  };
}
