/** Lays out a mesh and its materials as kernel/model.ts reads them. */
import { memoize } from '../../support/collections.js';
import { ALPHA_MODES, type MapDescription, type MaterialDescription } from './material.js';
import { storeMapRecord, type StoredMip } from './mips.js';
import type { Workspace } from './workspace.js';

// The bits of a triangle's kind. One that is in no layer is neither drawn nor hit.
export const SOLID = 1;
/** It lies flat on a solid. */
export const DECAL = 2;
/** See-through, and standing free: glass and cut-outs. */
export const CLEAR = 4;
export const BACK_DRAWN = 8;

export const STACK_BYTES = 4096;
/** As in kernel/probes.ts. */
const PROBES_PER_RUN = 64;

/** Each array but the first two has an element for each triangle. */
export interface TracedMesh {
  positions: Float32Array;
  indices: Uint32Array;
  kinds: Uint8Array;
  /** Triangles of one group never move against each other. Group 0 never moves at all. */
  groups?: Uint32Array;
  /** Something lies only on what has a higher rank. */
  ranks?: Uint32Array;
  /** In the order of the triangles. Needed to shade. */
  shadings?: Shading[];
}

/** How a run of triangles is shaded. Its arrays start at `firstVertex`. */
export interface Shading {
  firstVertex: number;
  triangleCount: number;
  material: MaterialDescription;
  normals?: Float32Array;
  tangents?: Float32Array;
  /** RGBA. */
  colors?: Float32Array;
  uvSets: (Float32Array | undefined)[];
  /** Undefined leaves the map out. */
  mipsOf(map: MapDescription): StoredMip[] | undefined;
}

/** The kernel's `Model`. */
export class TracedModel {
  readonly address: number;
  readonly vertexCount: number;
  readonly triangleCount: number;

  constructor(
    readonly workspace: Workspace,
    readonly mesh: TracedMesh,
  ) {
    const { positions, indices, kinds, groups, ranks, shadings } = mesh;
    this.vertexCount = positions.length / 3;
    this.triangleCount = indices.length / 3;
    const arrays = [positions, indices, kinds, groups, ranks].map((array) => workspace.store(array));
    const shadingOf = shadings ? storeShadings(workspace, shadings, this.triangleCount) : 0;
    this.address = workspace.storeRecord(this.vertexCount, this.triangleCount, ...arrays, shadingOf, 0);
  }

  /** The kernel's own copy, which may be changed between jobs. */
  get kinds(): Uint8Array {
    return this.workspace.bytes(this.workspace.store(this.mesh.kinds), this.triangleCount);
  }

  /** The same triangles at other positions, with no shading and no tree. */
  posed(positions: Float32Array): TracedModel {
    return new TracedModel(this.workspace, { ...this.mesh, positions, shadings: undefined });
  }

  /** Rays need it. */
  buildTree(): this {
    const { workspace, triangleCount } = this;
    const [items, bins] = [workspace.allocate(32 * triangleCount), workspace.allocate(STACK_BYTES)];
    // At worst a leaf for each triangle, and a node for every two. Pages that are not reached take no memory.
    const tree = workspace.allocate(216 * triangleCount + 512);
    workspace.freeFrom(workspace.call('buildTree', this.address, tree, items, bins));
    return this;
  }

  /** Runs one of kernel/probes.ts on `count` questions, and returns its answers. */
  probe(name: string, questions: ArrayBufferView, count: number, ...args: number[]): Promise<Float32Array> {
    const { workspace } = this;
    return workspace.scope(async () => {
      const [asked, answers] = [workspace.store(questions), workspace.allocate(4 * count)];
      await workspace.run(
        name,
        Math.ceil(count / PROBES_PER_RUN),
        STACK_BYTES,
        count,
        answers,
        this.address,
        asked,
        ...args,
      );
      return workspace.floats(answers, count).slice();
    });
  }
}

function storeShadings(workspace: Workspace, shadings: Shading[], triangleCount: number): number {
  const addresses = shadings.map((shading) => storeShading(workspace, shading));
  const ofTriangles = workspace.allocate(4 * triangleCount);
  const words = workspace.words(ofTriangles, triangleCount);
  let first = 0;
  shadings.forEach((shading, n) => words.fill(addresses[n], first, (first += shading.triangleCount)));
  return ofTriangles;
}

function storeShading(
  workspace: Workspace,
  { firstVertex, material, normals, tangents, colors, uvSets, mipsOf }: Shading,
): number {
  const { color, emissive, occlusionStrength, roughness, metallic, normalScale, cutoff, layers } = material;
  const factors = [...color, ...emissive, 0, occlusionStrength, roughness, metallic, 0, normalScale, cutoff];
  const storeMap = memoize((map: MapDescription | undefined): number => {
    const [uvs, mips] = map ? [uvSets[map.uvSet], mipsOf(map)] : [];
    return map && uvs && mips ? storeMapRecord(workspace, mips, map, uvs) : 0;
  });
  return workspace.storeRecord(
    firstVertex,
    ...[normals, tangents, colors, Float32Array.from(factors)].map((array) => workspace.store(array)),
    ALPHA_MODES.indexOf(material.alphaMode),
    +material.isUnlit,
    ...material.maps.map(storeMap),
    workspace.store(
      layers &&
        Float32Array.of(...layers.sheenColor, layers.clearcoat, layers.clearcoatRoughness, ...layers.sheenExcess),
    ),
  );
}
