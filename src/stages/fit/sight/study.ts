/** All that is learnt by looking at a level before it is reduced. */
import type { Document } from '@gltf-transform/core';
import { lookUp, mapTriangles, sequence } from '../../../mesh/geometry.js';
import { TracedModel } from '../../../mesh/tracer/model.js';
import type { Workspace } from '../../../mesh/tracer/workspace.js';
import { readsAlpha } from '../../../scene/materials/alpha.js';
import { StoredMaps } from '../../../scene/materials/stored-maps.js';
import { Pose } from '../../../scene/pose.js';
import type { Level } from '../../../scene/submeshes.js';
import type { NodeTest } from '../nodes/kept.js';
import { measureExposure, type Exposure } from './exposure.js';
import { findLayers, type Layer } from './layers.js';
import { samplePoses } from './poses.js';
import { findShells, type Topology } from './shells.js';
import { buildSurface, type Surface } from './surface.js';
import { listFinishes, listKinds } from './trace-surface.js';
import { lookFromInside, lookFromOutside, type Entrance, type Sights } from './viewpoints.js';

export interface StudyOptions {
  isKept: NodeTest;
  /** For a room, which is seen from inside. */
  entrance?: Entrance;
  /** The longest side of a DDS. Without it the study is not for baking, and reads only what alpha needs. */
  textureSize?: number;
}

export interface Study extends Topology, Sights {
  document: Document;
  surface: Surface;
  model: TracedModel;
  maps: StoredMaps;
  /** For each shell. */
  layers: Layer[];
  /** The surface's positions in each pose that matters. */
  poses: Float32Array[];

  exposure: Exposure;
}

/** Even clear glass shows by its reflections, and even dark glass lets something through. */
const [LEAST_OPACITY, MOST_OPACITY] = [0.3, 0.9];
/** What lies flat on a surface must leave that seen, since baking may take it away. */
const FLAT_OPACITY = 0.5;

export async function studyLevel(workspace: Workspace, level: Level, options: StudyOptions): Promise<Study> {
  const { document, submeshes } = level;
  const { textureSize } = options;
  const maps = StoredMaps.of(workspace, document);
  const materials = submeshes.map(({ material }) => material);
  // The first images are decoded on other threads meanwhile.
  const loading = textureSize
    ? maps.load(materials, sourceSizeFor(textureSize))
    : maps.load(materials, 256, readsAlpha);
  const surface = buildSurface(submeshes, Pose.fullSize(document));
  const topology = findShells(level, surface, options.isKept);
  await loading;
  const { shells, shellOf, points, areas } = topology;
  const { positions, indices } = surface;

  const ranks = new Uint32Array(shells.length);
  // What is see-through can lie on a solid that is smaller than itself.
  const heftOf = (shell: number): number => shells[shell].area + (shells[shell].readsAlpha ? 0 : 1e3);
  sequence(shells.length)
    .sort((a, b) => heftOf(a) - heftOf(b) || b - a)
    .forEach((shell, rank) => (ranks[shell] = rank));
  const shellOfTriangle = mapTriangles(indices, shellOf);
  const model = new TracedModel(workspace, {
    ...{ positions, indices, kinds: listKinds(surface, areas), opacities: new Uint8Array(areas.length) },
    groups: lookUp(
      shellOfTriangle,
      Uint32Array.from(shells, ({ group }) => group),
    ),
    ranks: lookUp(shellOfTriangle, ranks),
    finishes: listFinishes(surface, maps),
  });
  model.buildTree();

  const layers = await findLayers(model, surface, topology);
  const opacities = Uint32Array.from(layers, (layer) => opacityOf(layer, layer.liesFlat));
  model.opacities.set(lookUp(shellOfTriangle, opacities));
  const poses = samplePoses(document, surface, topology);
  const sights = options.entrance
    ? await lookFromInside(model, surface.frame, options.entrance, poses.length)
    : lookFromOutside(poses);
  const exposure = await measureExposure(model, poses, sights.viewpoints, {
    ...topology,
    indices: lookUp(indices, points),
  });
  return { ...topology, document, surface, model, maps, layers, poses, ...sights, exposure };
}

/** Four sheets hold about as many texels as one image of twice their side, and take them from only part of it. */
export const sourceSizeFor = (textureSize: number): number => Math.max(2048, 2 * textureSize);

/** For counting pixels, from 0 to 255. */
export function opacityOf({ isSolid, opacity }: Layer, mayGo: boolean): number {
  const share = isSolid ? 1 : Math.min(Math.max(opacity || 0, LEAST_OPACITY), MOST_OPACITY);
  return Math.round(255 * Math.min(share, mayGo ? FLAT_OPACITY : 1));
}
