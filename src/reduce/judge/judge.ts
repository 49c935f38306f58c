/** Compares candidates with their source, from views that had no part in making them. */
import { listMaps, type MapDescription } from '../../mesh/tracer/material.js';
import { TracedModel } from '../../mesh/tracer/model.js';
import { storeMaps, type StoredMaps } from '../../mesh/tracer/stored-maps.js';
import { comparePictures, drawPictures } from '../../mesh/tracer/views.js';
import { memoize, sum } from '../../support/collections.js';
import type { Analysis } from '../analysis.js';
import { describeAtlas, type Atlas } from '../bake/materials.js';
import type { Shape } from '../simplify/collapse.js';
import type { ReducedMesh } from '../simplify/meshes.js';
import { createSurface } from '../surface/surface.js';
import { describeForTracer } from '../surface/trace.js';
import { forLevel, type Effort } from '../tuning.js';
import { createHoleFinder } from './holes.js';

/** A lower level is seen smaller. For each: the side of the pictures, by how much they are shrunk, and the side for holes. */
const SIZES = [
  { size: 320, shrink: 1, holeSize: 512, holeViews: 14 },
  { size: 224, shrink: 1, holeSize: 256, holeViews: 8 },
  { size: 224, shrink: 2, holeSize: 128, holeViews: 8 },
];

export interface Judge {
  /** Of 10,000 pixels that the source covers, those at which one sees through these faces of a shape. */
  countHoles(shape: Shape, faces: number[]): Promise<number>;
  /** 100 × (1 − SSIM) of the meshes as the home would draw them. 0 is identical. Drafts are compared at half the size, maps and all. */
  measureDifference(meshes: ReducedMesh[], atlases: Atlas[], isDraft: boolean): Promise<number>;
}

/** It draws the source for one level, into the workspace's present scope. */
export async function createJudge(
  analysis: Analysis & { effort: Effort; readsEveryUvSet?: boolean },
  level: number,
  textureSize: number,
): Promise<Judge> {
  const { model: source, surface, viewer, effort } = analysis;
  const { workspace } = source;
  const { size, shrink, holeSize, holeViews } = forLevel(SIZES, level);
  const cameras = viewer.placeJudges(surface.positions, effort.judgeViews, 0);
  // Every candidate loses the same layers, so drafts are compared without them.
  const hasLayers = surface.pieces.some(({ material }) => material.layers);
  const real = await drawPictures(source, cameras, size, hasLayers);
  const pictures = hasLayers && effort.hasDrafts ? await drawPictures(source, cameras, size) : real;
  const findHoles = await createHoleFinder(analysis, {
    place: viewer.placeJudges,
    count: Math.ceil(holeViews * effort.holeViews),
    size: holeSize,
    margin: 3,
  });
  const countHoles: Judge['countHoles'] = async (shape, faces) =>
    10_000 * sum(await findHoles(shape, faces), (share) => share);

  const measureDifference = (meshes: ReducedMesh[], atlases: Atlas[], isDraft: boolean): Promise<number> =>
    workspace.scope(async () => {
      const describe = memoize(describeAtlas);
      const pieces = meshes.map(({ piece, geometry, baked }) => {
        const own = surface.pieces[piece];
        const material = baked ? { ...describe(atlases[baked.atlas]), alphaMode: baked.alphaMode } : own.material;
        // The home reads only the UVs of the leading map.
        const uvsOf = (map?: MapDescription): string => [map?.uvSet, map?.transform].join();
        const maps = material.maps.map((map) =>
          analysis.readsEveryUvSet || uvsOf(map) === uvsOf(listMaps(material)[0]) ? map : undefined,
        );
        return { ...own, geometry, material: { ...material, maps } };
      });
      const bakedMaps = await storeMaps(workspace, atlases.map(describe).flatMap(listMaps), textureSize);
      const mipsOf: StoredMaps = (map) =>
        bakedMaps(map) ??
        analysis.maps(map)?.filter(({ width, height }) => Math.max(width, height) <= textureSize / (isDraft ? 2 : 1));
      const model = new TracedModel(workspace, describeForTracer(createSurface(pieces), mipsOf)).buildTree();
      return comparePictures(
        workspace,
        isDraft ? pictures : real,
        await drawPictures(model, cameras, size),
        shrink * (isDraft ? 2 : 1),
      );
    });
  return { countHoles, measureDifference };
}
