/** Looks at a reduced shape, and picks the faces to pay for. */
import { lookUp, mapTriangles, nextCorner, pickValues, triangleAreas } from '../../mesh/geometry.js';
import { computeFaceNormals, trianglesAsPolygons } from '../../mesh/normals.js';
import { indexCorners } from '../../mesh/topology.js';
import { BACK_DRAWN, SOLID, TracedModel } from '../../mesh/tracer/model.js';
import { findEqualVertices } from '../../mesh/weld.js';
import { isSeen, measureExposure, type Exposure } from './exposure.js';
import { opacityOf, type Analysis } from '../analysis.js';
import { createBackTest } from '../surface/surface.js';
import type { Shape, ComponentTreatment } from '../simplify/collapse.js';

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

export function lookAtShape(analysis: Analysis, shape: Shape, level: number): Promise<Exposure> {
  const { surface, components, layers, points } = analysis;
  const { positions, indices, sources } = shape;
  const componentOf = lookUp(sources, analysis.componentOf);
  const componentOfTriangle = mapTriangles(indices, componentOf);
  const areas = triangleAreas(positions, indices);
  const hasBack = createBackTest(surface);
  const kinds = Uint8Array.from(
    areas,
    (_, triangle) => SOLID | (hasBack(sources[indices[3 * triangle]]) ? BACK_DRAWN : 0),
  );
  const opacities = Uint8Array.from(componentOfTriangle, (component) =>
    opacityOf(layers[component], layers[component].liesFlat),
  );
  // A vertex has moved little, so in another pose its offset from its source need not turn.
  const poses = analysis.poses.map((pose) => {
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

  const { workspace } = analysis.model;
  return workspace.scope(() => {
    const model = new TracedModel(workspace, { positions, indices, kinds, opacities });
    return measureExposure(model, poses, analysis.glances[Math.min(level, 2)], {
      indices: welded,
      areas,
      componentOf,
      components,
    });
  });
}

/**
 * For a shape that was simplified a little further on the same vertices. A new face is seen as much as, at each of its
 * corners, an old one that faced its way.
 */
export function carryExposure({ shape: old, exposure }: SeenShape, { indices, positions }: Shape): Exposure {
  const { heads, next } = indexCorners(old.indices, positions.length / 3);
  const oldNormals = computeFaceNormals(trianglesAsPolygons(old.positions, old.indices));
  const normals = computeFaceNormals(trianglesAsPolygons(positions, indices));
  const carried = { pixels: new Uint32Array(indices.length / 1.5), shares: new Float32Array(indices.length / 1.5) };
  const take = (face: number, from: number): void => {
    carried.pixels[face] = exposure.pixels[from];
    carried.shares[face] = exposure.shares[from];
  };
  for (let at = 0; at < indices.length; at += 3) {
    let same = heads[indices[at]];
    while (
      same >= 0 &&
      (old.indices[nextCorner(same)] !== indices[at + 1] ||
        old.indices[nextCorner(nextCorner(same))] !== indices[at + 2])
    )
      same = next[same];
    for (let side = 0; side < 2; side++) {
      let least = same < 0 ? -1 : 2 * Math.floor(same / 3) + side;
      for (let corner = 0; same < 0 && corner < 3; corner++) {
        let most = -1;
        for (let other = heads[indices[at + corner]]; other >= 0; other = next[other]) {
          const first = other - (other % 3);
          const cosine =
            normals[at] * oldNormals[first] +
            normals[at + 1] * oldNormals[first + 1] +
            normals[at + 2] * oldNormals[first + 2];
          if (cosine > 0 && (most < 0 || exposure.shares[first / 1.5 + side] > exposure.shares[most]))
            most = first / 1.5 + side;
        }
        if (most >= 0 && (least < 0 || exposure.shares[most] < exposure.shares[least])) least = most;
      }
      if (least >= 0) take(at / 1.5 + side, least);
      else carried.shares[at / 1.5 + side] = 1 - side;
    }
  }
  return carried;
}

export function listSeenFaces(
  { surface, componentOf }: Analysis,
  shape: Shape,
  exposure: Exposure,
  treatments: ComponentTreatment[],
  needsGlimpsed: boolean,
): SeenShape {
  const { positions, indices, sources } = shape;
  const areas = triangleAreas(positions, indices);
  const hasBack = createBackTest(surface);
  const isDoubleSided = surface.pieces.map(({ material }) => !!material?.getDoubleSided());
  const isNeeded = (face: number): boolean =>
    needsGlimpsed ? isSeen(exposure, face) : isSeen(exposure, face, GLIMPSE.share, GLIMPSE.pixels);
  const [needed, glimpsed]: number[][] = [[], []];
  for (let face = 0; face < 2 * areas.length; face++) {
    const vertex = sources[indices[3 * (face >> 1)]];
    const isBackFree = isDoubleSided[surface.pieceOf[vertex]] && !treatments[componentOf[vertex]].isBaked;
    if (!(areas[face >> 1] > 0) || (face & 1 && (isBackFree || !hasBack(vertex)))) continue;
    const other = isBackFree ? face + 1 : face;
    if (isNeeded(face) || isNeeded(other)) needed.push(face);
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
