/** Lays out a mesh and its materials as kernel/model.ts reads them. */
import { memoize } from '../../support/collections.js';
import { BLEND, MASK, OPAQUE, RUN, STACK_BYTES, type Records } from './kernel.generated.js';
import type { MapDescription, MaterialDescription } from './material.js';
import { storeMapRecord, type StoredMip } from './mips.js';
import type { Pointer } from './records.js';
import type { JobArguments, JobName, Workspace } from './workspace.js';

export { BACK_DRAWN, CLEAR, DECAL, SOLID } from './kernel.generated.js';

/** The jobs of the kernel that answer questions about a model, with a float each. */
export type ProbeName = Extract<JobName, `probe${string}`>;
export type ProbeArguments<Name extends ProbeName> = Omit<
  JobArguments<Name>,
  'count' | 'answers' | 'model' | 'questions'
>;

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

type StoredMesh = Record<keyof Omit<Records['Model'], 'tree'>, number>;

/** The kernel's `Model`. */
export class TracedModel {
  readonly address: Pointer<'Model'>;
  readonly vertexCount: number;
  readonly triangleCount: number;

  constructor(
    readonly workspace: Workspace,
    readonly mesh: TracedMesh,
    private readonly stored: StoredMesh = storeMesh(workspace, mesh),
  ) {
    this.vertexCount = stored.vertexCount;
    this.triangleCount = stored.triangleCount;
    this.address = workspace.storeRecord('Model', { ...stored, tree: undefined });
  }

  /** The kernel's own copy, which may be changed between jobs. */
  get kinds(): Uint8Array {
    return this.workspace.bytes(this.stored.kinds, this.triangleCount);
  }

  /** The same triangles at other positions, with no tree. */
  posed(positions: Float32Array): TracedModel {
    const address = positions === this.mesh.positions ? this.stored.positions : this.workspace.store(positions);
    return new TracedModel(this.workspace, { ...this.mesh, positions }, { ...this.stored, positions: address });
  }

  /** The same triangles as other kinds, with no tree. */
  withKinds(kinds: Uint8Array): TracedModel {
    const stored = { ...this.stored, kinds: this.workspace.store(kinds) };
    return new TracedModel(this.workspace, { ...this.mesh, kinds }, stored);
  }

  /** Rays need it. */
  buildTree(): this {
    const { workspace, triangleCount } = this;
    const items = workspace.allocate(32 * triangleCount);
    const bins = workspace.allocate(STACK_BYTES);
    // At worst a leaf for each triangle, and a node for every two. Pages that are not reached take no memory.
    const start = workspace.allocate(216 * triangleCount + 512);
    workspace.freeFrom(workspace.call('buildTree', { model: this.address, start, items, binRoom: bins }));
    return this;
  }

  /** Asks `count` questions, and returns the answers. */
  probe<Name extends ProbeName>(
    name: Name,
    questions: ArrayBufferView,
    count: number,
    args: ProbeArguments<Name>,
  ): Promise<Float32Array> {
    const { workspace } = this;
    return workspace.scope(async () => {
      const answers = workspace.allocate(4 * count);
      const all = { ...args, count, answers, model: this.address, questions } as unknown as JobArguments<Name>;
      await workspace.run(name, { items: Math.ceil(count / RUN), scratchBytes: STACK_BYTES }, all);
      return workspace.floats(answers, count).slice();
    });
  }
}

function storeMesh(
  workspace: Workspace,
  { positions, indices, kinds, groups, ranks, shadings }: TracedMesh,
): StoredMesh {
  const triangleCount = indices.length / 3;
  return {
    vertexCount: positions.length / 3,
    triangleCount,
    positions: workspace.store(positions),
    indices: workspace.store(indices),
    kinds: workspace.store(kinds),
    groups: groups ? workspace.store(groups) : 0,
    ranks: ranks ? workspace.store(ranks) : 0,
    shadings: shadings ? storeShadings(workspace, shadings, triangleCount) : 0,
  };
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
  const { color, emissive, occlusionStrength, roughness, metallic, normalScale, cutoff, isUnlit, layers } = material;
  const storeUvs = memoize((uvs: Float32Array) => workspace.store(uvs));
  const storeMap = memoize((map: MapDescription | undefined) => {
    const uvs = map && uvSets[map.uvSet];
    const mips = map && mipsOf(map);
    return map && uvs && mips && storeMapRecord(workspace, mips, map, storeUvs(uvs));
  });
  const [colorMap, roughnessMap, normalMap, emissiveMap, occlusionMap] = material.maps.map(storeMap);
  return workspace.storeRecord('Shading', {
    ...{ firstVertex, normals, tangents, colors, color, emissive, normalScale, cutoff, isUnlit },
    ...{ colorMap, roughnessMap, normalMap, emissiveMap, occlusionMap },
    orm: [occlusionStrength, roughness, metallic],
    alphaMode: { OPAQUE, MASK, BLEND }[material.alphaMode],
    layers:
      layers &&
      Float32Array.of(...layers.sheenColor, layers.clearcoat, layers.clearcoatRoughness, ...layers.sheenExcess),
  });
}
