/** All that is learnt about a surface before it is reduced. */
import { lookUp, sequence } from '../mesh/geometry.js';
import { listMaps } from '../mesh/tracer/material.js';
import { TracedModel } from '../mesh/tracer/model.js';
import { storeMaps, type StoredMaps } from '../mesh/tracer/stored-maps.js';
import type { Workspace } from '../mesh/tracer/workspace.js';
import { findComponents, type Topology } from './surface/components.js';
import { findRoles, type Role } from './surface/decals.js';
import type { Surface } from './surface/surface.js';
import { describeForTracer } from './surface/trace.js';
import { placeViewer, type Entrance, type Viewer } from './visibility/viewer.js';

export interface Analysis extends Topology {
  surface: Surface;
  /** It has its tree. */
  model: TracedModel;
  maps: StoredMaps;
  /** For each component. */
  roles: Role[];
  viewer: Viewer;
}

/** Without `mapSize`, it reads only the maps that hold alpha, and nothing can be baked from it. */
export async function analyse(
  workspace: Workspace,
  surface: Surface,
  entrance?: Entrance,
  mapSize?: number,
): Promise<Analysis> {
  const solids = await analyseSolids(workspace, surface, mapSize);
  return { ...solids, viewer: await placeViewer(solids.model, entrance) };
}

/** All that does not depend on where people look from. */
export async function analyseSolids(
  workspace: Workspace,
  surface: Surface,
  mapSize?: number,
): Promise<Omit<Analysis, 'viewer'>> {
  const wanted = surface.pieces
    .flatMap(({ material }) => listMaps(material))
    .filter((map) => mapSize || map.readsAlpha);
  // The first images are decoded on other threads meanwhile.
  const storing = storeMaps(workspace, wanted, mapSize ?? 256);
  const topology = findComponents(surface);
  const maps = await storing;
  const { components, componentOfTriangle, areas } = topology;

  // Opaque components rank above transparent ones, whatever their area, so that a large decal is baked onto a small part.
  const ranks = new Uint32Array(components.length);
  sequence(components.length)
    .sort(
      (a, b) =>
        +components[b].readsAlpha - +components[a].readsAlpha || components[a].area - components[b].area || b - a,
    )
    .forEach((component, rank) => (ranks[component] = rank));
  const groups = Uint32Array.from(components, ({ group }) => group);
  const model = new TracedModel(workspace, {
    ...describeForTracer(surface, maps, areas),
    groups: lookUp(componentOfTriangle, groups),
    ranks: lookUp(componentOfTriangle, ranks),
  }).buildTree();

  const roles = await findRoles(model, surface, topology);
  return { ...topology, surface, model, maps, roles };
}
