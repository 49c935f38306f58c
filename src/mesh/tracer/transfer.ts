/** Carries the look of one model over to the texels of another. */
import type { RgbaImage } from '../../codec/types.js';
import { sequence } from '../geometry.js';
import { CELL, type AtlasLayout } from '../unwrap/pack.js';
import { STACK_BYTES, TracedModel } from './model.js';
import { floatBits, type Workspace } from './workspace.js';

/** As in kernel/bake.ts. */
const [BAND_ROWS, TEXEL_BYTES] = [16, 96];

/** A mesh in which every corner is a vertex of its own. */
export interface TransferTarget {
  positions: Float32Array;
  normals: Float32Array;
  kinds: Uint8Array;
  groups?: Uint32Array;
  /** For each triangle, the one of the source that it is a copy of. Without them, rays decide. */
  originals?: Uint32Array;
  /** How far from it the rays look for the source. */
  reach: number;
}

/** Ambient occlusion. */
export interface Shade {
  /** What is further off than this casts none. */
  reach: number;
  rays: number;
}

export interface Sampling {
  /** A texel gets five rays where it differs from its neighbours by this much. */
  contrast: number;
  shade?: Shade;
}

export interface AtlasImages {
  color: RgbaImage;
  /** Occlusion, roughness and metallic. */
  orm: RgbaImage;
  normal: RgbaImage;
  emissive: RgbaImage;
}

export class Transfer {
  readonly #address: number;
  readonly #workspace: Workspace;
  readonly #triangleCount: number;

  constructor(source: TracedModel, { normals, originals, reach, ...mesh }: TransferTarget) {
    const workspace = (this.#workspace = source.workspace);
    const target = new TracedModel(workspace, { ...mesh, indices: sequence(normals.length / 3) });
    if (!originals) target.buildTree();
    const arrays = [normals, originals, Float32Array.of(reach)].map((array) => workspace.store(array));
    this.#address = workspace.storeRecord(source.address, target.address, ...arrays);
    this.#triangleCount = target.triangleCount;
  }

  /** For each triangle, how much the source's look changes over a step of `width`: from 0 to a quarter. */
  measureDetail(width: number): Promise<Float32Array> {
    const [workspace, count] = [this.#workspace, this.#triangleCount];
    return workspace.scope(async () => {
      const details = workspace.allocate(4 * count);
      await workspace.run('measureDetail', Math.ceil(count / 64), STACK_BYTES, this.#address, width, details);
      return workspace.floats(details, count).slice();
    });
  }

  /** `size` is the atlas's own, or half of that. */
  bake(
    atlas: AtlasLayout,
    size: number,
    uvs: Float32Array,
    tangents: Float32Array,
    { contrast, shade }: Sampling,
  ): Promise<AtlasImages> {
    const [workspace, { triangles }] = [this.#workspace, atlas];
    return workspace.scope(async () => {
      const arrays = [triangles, uvs.map((value) => value * size), tangents].map((array) => workspace.store(array));
      const images = [0, 1, 2, 3].map(() => workspace.allocate(4 * size * size));
      const painted = workspace.allocate(size * size);
      const record = workspace.storeRecord(
        size,
        triangles.length,
        ...arrays,
        ...images,
        painted,
        floatBits(contrast ** 2),
        shade?.rays ?? 0,
        floatBits(shade?.reach ?? 0),
      );
      const scratchBytes = STACK_BYTES + 16 + TEXEL_BYTES * BAND_ROWS * size;
      await workspace.run('bakeBand', Math.ceil(size / BAND_ROWS), scratchBytes, this.#address, record);

      workspace.call(
        'fillGutters',
        size,
        atlas.size / CELL,
        painted,
        workspace.store(atlas.owners),
        workspace.storeRecord(...images),
        workspace.allocate(4 * size * size),
      );
      const [color, orm, normal, emissive] = images.map((image): RgbaImage => ({
        width: size,
        height: size,
        data: workspace.bytes(image, 4 * size * size).slice(),
      }));
      return { color, orm, normal, emissive };
    });
  }
}
