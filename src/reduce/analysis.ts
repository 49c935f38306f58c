/** All that is learnt by looking at a level before it is reduced. */
import type { Document } from '@gltf-transform/core';
import { lookUp, mapTriangles, sequence } from '../mesh/geometry.js';
import { TracedModel } from '../mesh/tracer/model.js';
import type { Workspace } from '../mesh/tracer/workspace.js';
import { readsAlpha } from '../scene/materials/alpha.js';
import { StoredMaps } from '../mesh/tracer/stored-maps.js';
import { Pose } from '../scene/pose.js';
import type { Level } from '../scene/submeshes.js';
import type { NodeTest } from '../stages/fit/nodes/kept.js';
import { measureExposure, type Exposure } from './visibility/exposure.js';
import { findLayers, type Layer } from './surface/decals.js';
import { samplePoses } from '../stages/fit/surface/poses.js';
import { findComponents, type Topology } from './surface/components.js';
import { buildSurface, type Surface } from './surface/surface.js';
import { listShadings, listKinds } from './surface/trace.js';
import { lookFromInside, lookFromOutside, type Entrance, type Sights } from './visibility/viewer.js';

export interface AnalysisOptions {
  isKept: NodeTest;
  /** For a room, which is seen from inside. */
  entrance?: Entrance;
  /** The longest side of a DDS. Without it the analysis is not for baking, and reads only what alpha needs. */
  textureSize?: number;
}

export interface Analysis extends Topology, Sights {
  document: Document;
  surface: Surface;
  model: TracedModel;
  maps: StoredMaps;
  /** For each component. */
  layers: Layer[];
  /** The surface's positions in each pose that matters. */
  poses: Float32Array[];

  exposure: Exposure;
}

/** Even clear glass shows by its reflections, and even dark glass lets something through. */
const [LEAST_OPACITY, MOST_OPACITY] = [0.3, 0.9];
/** What lies flat on a surface must leave that seen, since baking may take it away. */
const FLAT_OPACITY = 0.5;

export async function analyseLevel(workspace: Workspace, level: Level, options: AnalysisOptions): Promise<Analysis> {
  const { document, submeshes } = level;
  const { textureSize } = options;
  const maps = StoredMaps.of(workspace, document);
  const materials = submeshes.map(({ material }) => material);
  // The first images are decoded on other threads meanwhile.
  const loading = textureSize
    ? maps.load(materials, sourceSizeFor(textureSize))
    : maps.load(materials, 256, readsAlpha);
  const surface = buildSurface(submeshes, Pose.fullSize(document));
  const topology = findComponents(level, surface, options.isKept);
  await loading;
  const { components, componentOf, points, areas } = topology;
  const { positions, indices } = surface;

  const ranks = new Uint32Array(components.length);
  // What is see-through can lie on a solid that is smaller than itself.
  const heftOf = (component: number): number =>
    components[component].area + (components[component].readsAlpha ? 0 : 1e3);
  sequence(components.length)
    .sort((a, b) => heftOf(a) - heftOf(b) || b - a)
    .forEach((component, rank) => (ranks[component] = rank));
  const componentOfTriangle = mapTriangles(indices, componentOf);
  const model = new TracedModel(workspace, {
    ...{ positions, indices, kinds: listKinds(surface, areas), opacities: new Uint8Array(areas.length) },
    groups: lookUp(
      componentOfTriangle,
      Uint32Array.from(components, ({ group }) => group),
    ),
    ranks: lookUp(componentOfTriangle, ranks),
    shadings: listShadings(surface, maps),
  });
  model.buildTree();

  const layers = await findLayers(model, surface, topology);
  const opacities = Uint32Array.from(layers, (layer) => opacityOf(layer, layer.liesFlat));
  model.opacities.set(lookUp(componentOfTriangle, opacities));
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

/** Four atlases hold about as many texels as one image of twice their side, and take them from only part of it. */
export const sourceSizeFor = (textureSize: number): number => Math.max(2048, 2 * textureSize);

/** For counting pixels, from 0 to 255. */
export function opacityOf({ isSolid, opacity }: Layer, mayGo: boolean): number {
  const share = isSolid ? 1 : Math.min(Math.max(opacity || 0, LEAST_OPACITY), MOST_OPACITY);
  return Math.round(255 * Math.min(share, mayGo ? FLAT_OPACITY : 1));
}
