/** Looks at a reduced shape, and picks the faces to pay for. */
import { lookUp, mapTriangles, pickValues, triangleAreas } from '../../../mesh/geometry.js';
import { BACK_DRAWN, SOLID, TracedModel } from '../../../mesh/tracer/model.js';
import { findEqualVertices } from '../../../mesh/weld.js';
import { isSeen, measureExposure, type Exposure } from '../sight/exposure.js';
import { opacityOf, type Study } from '../sight/study.js';
import { createBackTest } from '../sight/surface.js';
import type { Shape, ShellTreatment } from './collapser.js';

/** A face that is seen less than this is the first to go where the budget is short. */
export const GLIMPSE = { share: 0.03, pixels: 5 };

export interface SeenShape {
  shape: Shape;
  exposure: Exposure;
  /** The faces that would be missed. A back that its material draws for nothing is not listed. */
  needed: number[];
  /** Those that barely show. */
  glimpsed: number[];
}

export function lookAtShape(study: Study, shape: Shape, level: number): Promise<Exposure> {
  const { surface, shells, layers, points } = study;
  const { positions, indices, sources } = shape;
  const shellOf = lookUp(sources, study.shellOf);
  const shellOfTriangle = mapTriangles(indices, shellOf);
  const areas = triangleAreas(positions, indices);
  const hasBack = createBackTest(surface);
  const kinds = Uint8Array.from(
    areas,
    (_, triangle) => SOLID | (hasBack(sources[indices[3 * triangle]]) ? BACK_DRAWN : 0),
  );
  const opacities = Uint8Array.from(shellOfTriangle, (shell) => opacityOf(layers[shell], layers[shell].liesFlat));
  // A vertex has moved little, so in another pose its offset from its source need not turn.
  const poses = study.poses.map((pose) => {
    const [posed, rest] = [pickValues(pose, 3, sources), pickValues(surface.positions, 3, sources)];
    return positions.map((value, at) => value + (posed[at] - rest[at]));
  });
  const welded = lookUp(
    indices,
    findEqualVertices(
      [
        { size: 1, values: new Float32Array(lookUp(sources, points)) },
        { size: 3, values: positions },
      ],
      sources.length,
    ),
  );

  const { workspace } = study.model;
  return workspace.scope(() => {
    const model = new TracedModel(workspace, { positions, indices, kinds, opacities });
    return measureExposure(model, poses, study.glances[Math.min(level, 2)], {
      indices: welded,
      areas,
      shellOf,
      shells,
    });
  });
}

/** For a shape that was simplified a little further on the same vertices. A new face is seen if all its corners were. */
export function carryExposure({ shape: old, exposure }: SeenShape, { indices, sources }: Shape): Exposure {
  const count = sources.length;
  // The old triangles that start at each vertex, as linked lists.
  const [heads, next] = [new Int32Array(count).fill(-1), new Int32Array(old.indices.length / 3)];
  for (let triangle = 0; triangle < next.length; triangle++) {
    next[triangle] = heads[old.indices[3 * triangle]];
    heads[old.indices[3 * triangle]] = triangle;
  }
  const olds = new Int32Array(indices.length / 3);
  for (let at = 0; at < indices.length; at += 3) {
    let found = heads[indices[at]];
    while (
      found >= 0 &&
      (old.indices[3 * found + 1] !== indices[at + 1] || old.indices[3 * found + 2] !== indices[at + 2])
    )
      found = next[found];
    olds[at / 3] = found;
  }
  const carry = (values: Float32Array): Float32Array => {
    const [atVertices, carried] = [new Float32Array(2 * count), new Float32Array(2 * olds.length)];
    for (let side = 0; side < 2; side++) {
      for (let at = 0; at < old.indices.length; at++) {
        const place = 2 * old.indices[at] + side;
        atVertices[place] = Math.max(atVertices[place], values[2 * Math.floor(at / 3) + side]);
      }
      for (let triangle = 0, at = 0; at < indices.length; triangle++, at += 3) {
        const least = Math.min(
          atVertices[2 * indices[at] + side],
          atVertices[2 * indices[at + 1] + side],
          atVertices[2 * indices[at + 2] + side],
        );
        carried[2 * triangle + side] = olds[triangle] < 0 ? least : values[2 * olds[triangle] + side];
      }
    }
    return carried;
  };
  return { pixels: new Uint32Array(carry(new Float32Array(exposure.pixels))), shares: carry(exposure.shares) };
}

export function listSeenFaces(
  { surface, shellOf }: Study,
  shape: Shape,
  exposure: Exposure,
  treatments: ShellTreatment[],
): SeenShape {
  const { positions, indices, sources } = shape;
  const areas = triangleAreas(positions, indices);
  const hasBack = createBackTest(surface);
  const isDoubleSided = surface.pieces.map(({ material }) => !!material?.getDoubleSided());
  const [needed, glimpsed]: number[][] = [[], []];
  for (let face = 0; face < 2 * areas.length; face++) {
    const vertex = sources[indices[3 * (face >> 1)]];
    const isBackFree = isDoubleSided[surface.pieceOf[vertex]] && !treatments[shellOf[vertex]].isBaked;
    if (!(areas[face >> 1] > 0) || (face & 1 && (isBackFree || !hasBack(vertex)))) continue;
    const other = isBackFree ? face + 1 : face;
    if (isSeen(exposure, face, GLIMPSE.share, GLIMPSE.pixels) || isSeen(exposure, other, GLIMPSE.share, GLIMPSE.pixels))
      needed.push(face);
    else if (isSeen(exposure, face) || isSeen(exposure, other)) glimpsed.push(face);
  }
  return { shape, exposure, needed, glimpsed };
}

/** As many faces as the budget allows: the needed ones first, and of each kind those that show most. */
export function pickFaces({ needed, glimpsed, exposure }: SeenShape, budget: number): number[] {
  const worthOf = (face: number): number => exposure.pixels[face] + 100 * exposure.shares[face];
  const best = (faces: number[], count: number): number[] =>
    faces.length <= count
      ? faces
      : faces.toSorted((a, b) => worthOf(b) - worthOf(a) || a - b).slice(0, Math.max(count, 0));
  return [...best(needed, budget), ...best(glimpsed, budget - needed.length)].sort((a, b) => a - b);
}
