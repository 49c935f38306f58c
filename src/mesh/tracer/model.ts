/** Lays out a mesh and its materials as kernel/model.ts reads them. */
import { memoize } from '../../support/collections.js';
import type { StoredMip } from './mips.js';
import type { Workspace } from './workspace.js';

// The bits of a triangle's kind. One that is in no layer is neither drawn nor hit.
export const SOLID = 1;
/** See-through, and lying on a solid. */
export const DECAL = 2;
/** See-through, and standing free: glass and cut-outs. */
export const CLEAR = 4;
export const BACK_DRAWN = 8;

export const STACK_BYTES = 4096;

/** Each array but the first two has an element for each triangle. */
export interface TracedMesh {
  positions: Float32Array;
  indices: Uint32Array;
  kinds: Uint8Array;
  /** From 0 to 255. Needed to count pixels. */
  opacities?: Uint8Array;
  /** Baking takes values only from triangles of the same group. */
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
}

export interface MaterialDescription {
  color: number[];
  emissive: number[];
  occlusionStrength: number;
  roughness: number;
  metallic: number;
  normalScale: number;
  alphaMode: 'OPAQUE' | 'MASK' | 'BLEND';
  cutoff: number;
  isUnlit: boolean;
  /** Base colour, metallic-roughness, normal, emissive and occlusion. */
  maps: (MapDescription | undefined)[];
}

export interface MapDescription {
  mips: StoredMip[];
  uvSet: number;
  /** The columns of the matrix from a vertex's UV to the image. */
  transform: number[];
  /** As glTF numbers them. */
  wrap: [u: number, v: number];
  isNearest: boolean;
}

/** The kernel's `Model`. */
export class TracedModel {
  readonly address: number;
  readonly vertexCount: number;
  readonly triangleCount: number;

  constructor(
    readonly workspace: Workspace,
    { positions, indices, kinds, opacities, groups, ranks, shadings }: TracedMesh,
  ) {
    this.vertexCount = positions.length / 3;
    this.triangleCount = indices.length / 3;
    const arrays = [positions, indices, kinds, opacities, groups, ranks].map((array) => workspace.store(array));
    const shadingOf = shadings ? storeShadings(workspace, shadings, this.triangleCount) : 0;
    this.address = workspace.storeRecord(this.vertexCount, this.triangleCount, ...arrays, shadingOf, 0);
  }

  /** The kernel's own copy, which may be changed between jobs. */
  get kinds(): Uint8Array {
    return this.workspace.bytes(this.#field(4), this.triangleCount);
  }

  get opacities(): Uint8Array {
    return this.workspace.bytes(this.#field(5), this.triangleCount);
  }

  /** Moves the vertices. A tree that was built before holds again once they are back. */
  setPositions(positions: Float32Array): void {
    this.workspace.floats(this.#field(2), positions.length).set(positions);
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
      await workspace.run(name, Math.ceil(count / 256), STACK_BYTES, count, answers, this.address, asked, ...args);
      return workspace.floats(answers, count).slice();
    });
  }

  #field(index: number): number {
    return this.workspace.words(this.address, index + 1)[index];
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
  { firstVertex, material, normals, tangents, colors, uvSets }: Shading,
): number {
  const { color, emissive, occlusionStrength, roughness, metallic, normalScale, cutoff } = material;
  const factors = [...color, ...emissive, 0, occlusionStrength, roughness, metallic, 0, normalScale, cutoff];
  const storeMap = memoize((map: MapDescription | undefined): number => {
    const uvs = map && uvSets[map.uvSet];
    if (!uvs) return 0;
    const mips = map.mips.flatMap(({ address, width, height }) => [address, width, height]);
    const arrays = [workspace.store(uvs), workspace.store(Float32Array.from(map.transform))];
    return workspace.storeRecord(
      ...arrays,
      workspace.storeRecord(...mips),
      map.mips.length,
      ...map.wrap,
      +map.isNearest,
    );
  });
  return workspace.storeRecord(
    firstVertex,
    ...[normals, tangents, colors, Float32Array.from(factors)].map((array) => workspace.store(array)),
    ['OPAQUE', 'MASK', 'BLEND'].indexOf(material.alphaMode),
    +material.isUnlit,
    ...material.maps.map(storeMap),
  );
}
