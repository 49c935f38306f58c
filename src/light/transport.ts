/** Carries light from its sources to the samples, and between them. */
import { GATHER_SCRATCH_BYTES, SCOUT_RAYS, type Records } from '../mesh/tracer/kernel.generated.js';
import type { Pointer } from '../mesh/tracer/records.js';
import type { Shade } from '../mesh/tracer/transfer.js';
import type { Job } from '../mesh/tracer/workspace.js';
import type { Emitters } from './emitters.js';
import { blur, denoise } from './filter.js';
import { allocateVectors, vectorsAt, type Samples } from './samples.js';
import type { Sky } from './sky.js';
import { TUNING } from './tuning.js';

/** The steps of blur on bounced light, which has had only the scouts' few rays. */
const BOUNCE_BLUR = 2;

export class Transport {
  readonly #gathering: Pointer<'Gathering'>;
  readonly #hits: number;
  /** The sources that are no samples: the sky's texels, and one that is black. */
  readonly #further: number;

  constructor(
    private readonly samples: Samples,
    emitters: Emitters,
    skySize: number,
  ) {
    const { workspace, scene, cells, count } = samples;
    this.#further = skySize * skySize + 1;
    this.#hits = workspace.allocate(4 * SCOUT_RAYS * count);
    const { order, starts } = cells;
    this.#gathering = workspace.storeRecord('Gathering', {
      scene,
      order,
      starts,
      skySize,
      hits: this.#hits,
      emitters: emitters.address,
    });
  }

  #overCells(onProgress: Job['onProgress']): Job {
    return { items: this.samples.cells.count, scratchBytes: GATHER_SCRATCH_BYTES, onProgress };
  }

  /** Casts the rays that every bounce then follows. Adds the light of emissive surfaces to `direct`. */
  scout(direct: number, onProgress?: Job['onProgress']): Promise<void> {
    return this.samples.workspace.run('scoutCell', this.#overCells(onProgress), {
      gathering: this.#gathering,
      light: direct,
    });
  }

  /** The address of what each source gives off, once the direct light and the sky's have bounced around. */
  async bounce(direct: number, sky: Sky | { importance: number }): Promise<number> {
    const { samples } = this;
    const { workspace, scene, job, count } = samples;
    const radiances = allocateVectors(samples, this.#further);
    await workspace.scope(async () => {
      let from = radiances;
      let to = allocateVectors(samples, this.#further);
      const texels =
        'texels' in sky
          ? sky.texels
          : new Float32Array(4 * (this.#further - 1)).map((_, at) => (at % 4 === 3 ? sky.importance : 0));
      for (const each of [from, to]) workspace.floats(each + 16 * count, texels.length).set(texels);
      for (let pass = 0; pass < TUNING.rays.bounces; pass++) {
        await workspace.run('bounceOnce', job, { scene, hits: this.#hits, rays: SCOUT_RAYS, direct, from, to });
        [from, to] = [to, from];
      }
      if (from !== radiances) vectorsAt(samples, radiances).set(vectorsAt(samples, from));
    });
    await blur(samples, radiances, BOUNCE_BLUR);
    return radiances;
  }

  /** Adds `factor` times other radiances to these. */
  add(radiances: number, others: number, factor: number): void {
    const { workspace, count } = this.samples;
    const [own, added] = [radiances, others].map((address) => workspace.floats(address, 4 * (count + this.#further)));
    for (let at = 0; at < own.length; at++) own[at] += factor * added[at];
  }

  /** Fills `light` with all that falls on each sample, but for the direct light of lamps. */
  async gather(sources: Records['Sources'], light: number, onProgress?: Job['onProgress']): Promise<void> {
    const { workspace } = this.samples;
    const args = { gathering: this.#gathering, sources: workspace.storeRecord('Sources', sources), light };
    await workspace.run('gatherCell', this.#overCells(onProgress), args);
    await denoise(this.samples, light);
  }

  /** Fills `light` with ambient occlusion. */
  async gatherOpenness({ reach, rays }: Shade, light: number, onProgress?: Job['onProgress']): Promise<void> {
    const args = { gathering: this.#gathering, reach, rays: Math.ceil(rays / 2), light };
    await this.samples.workspace.run('gatherOpenness', this.#overCells(onProgress), args);
    await denoise(this.samples, light);
  }
}
