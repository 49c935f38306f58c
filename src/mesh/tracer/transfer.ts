/** Carries the look of one model over to the texels of another. */
import type { RgbaImage } from '../../codec/types.js';
import { sequence } from '../geometry.js';
import { CELL, type AtlasLayout } from '../unwrap/pack.js';
import { BAKE_BAND_ROWS, BAKE_TEXEL_BYTES, RUN, STACK_BYTES } from './kernel.generated.js';
import { TracedModel } from './model.js';
import type { Pointer } from './records.js';
import type { Workspace } from './workspace.js';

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
  readonly #address: Pointer<'Transfer'>;
  readonly #workspace: Workspace;
  readonly #triangleCount: number;

  constructor(source: TracedModel, { normals, originals, reach, ...mesh }: TransferTarget) {
    const workspace = (this.#workspace = source.workspace);
    const target = new TracedModel(workspace, { ...mesh, indices: sequence(normals.length / 3) });
    if (!originals) target.buildTree();
    const models = { source: source.address, target: target.address };
    this.#address = workspace.storeRecord('Transfer', { ...models, normals, originals, reach });
    this.#triangleCount = target.triangleCount;
  }

  /** For each triangle, how much the source's look changes over a step of `width`: from 0 to a quarter. */
  measureDetail(width: number): Promise<Float32Array> {
    const [workspace, count] = [this.#workspace, this.#triangleCount];
    return workspace.scope(async () => {
      const details = workspace.allocate(4 * count);
      const job = { items: Math.ceil(count / RUN), scratchBytes: STACK_BYTES };
      await workspace.run('measureDetail', job, { transfer: this.#address, width, details });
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
      const images = [0, 1, 2, 3].map(() => workspace.allocate(4 * size * size));
      const painted = workspace.allocate(size * size);
      const record = workspace.storeRecord('Atlas', {
        ...{ size, triangles, tangents, painted },
        ...{ color: images[0], orm: images[1], normal: images[2], emissive: images[3] },
        triangleCount: triangles.length,
        uvs: uvs.map((value) => value * size),
        contrast: contrast ** 2,
        shadeRays: shade?.rays ?? 0,
        shadeReach: shade?.reach ?? 0,
      });
      const scratchBytes = STACK_BYTES + 16 + BAKE_TEXEL_BYTES * BAKE_BAND_ROWS * size;
      const job = { items: Math.ceil(size / BAKE_BAND_ROWS), scratchBytes };
      await workspace.run('bakeBand', job, { transfer: this.#address, atlas: record });

      workspace.call('fillGutters', {
        size,
        cells: atlas.size / CELL,
        painted,
        owners: atlas.owners,
        images: Uint32Array.from(images),
        count: images.length,
        queue: workspace.allocate(4 * size * size),
      });
      const [color, orm, normal, emissive] = images.map((image): RgbaImage => ({
        width: size,
        height: size,
        data: workspace.bytes(image, 4 * size * size).slice(),
      }));
      return { color, orm, normal, emissive };
    });
  }
}
