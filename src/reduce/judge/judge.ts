/** Compares candidates with their source: by quick pictures, and by distance. */
import { filterTriangles, pickValues } from '../../mesh/geometry.js';
import { TracedModel } from '../../mesh/tracer/model.js';
import { comparePictures, drawPictures, type Pictures } from '../../mesh/tracer/views.js';
import type { Submesh } from '../../scene/submeshes.js';
import { pickEvenly } from '../../support/collections.js';
import { STRAY_PIXELS } from '../visibility/exposure.js';
import type { Analysis } from '../analysis.js';
import { buildSurface } from '../surface/surface.js';
import { listShadings, listKinds } from '../surface/trace.js';

/** For each level: the side of its pictures, and by how much they are shrunk to be compared. */
const PICTURES = [
  { size: 320, shrink: 1 },
  { size: 224, shrink: 1 },
  { size: 224, shrink: 2 },
];
const DISTANCE_PROBES = 3000;

export interface Verdict {
  /** 100 × (1 − SSIM). 0 is identical. */
  difference: number;
  /** The greatest distance from a point that shows on the source to the candidate, as a share of the diagonal. */
  error: number;
}

export class Judge {
  readonly #sources = new Map<number, Pictures>();
  readonly #probes: Float32Array;

  constructor(
    private readonly analysis: Analysis,
    private readonly textureSize: number,
  ) {
    const { surface, exposure } = analysis;
    const seen = filterTriangles(
      surface.indices,
      (at) => exposure.pixels[at / 1.5] + exposure.pixels[at / 1.5 + 1] > STRAY_PIXELS,
    );
    this.#probes = pickProbes(surface.positions, seen.length > 0 ? seen : surface.indices);
  }

  /** Draws the submeshes as the home would, and a lower level smaller. */
  async assess(submeshes: Submesh[], level: number): Promise<Verdict> {
    const {
      model: { workspace },
      surface: source,
      judges,
    } = this.analysis;
    const { size, shrink } = PICTURES[Math.min(level, PICTURES.length - 1)];
    if (!this.#sources.has(size)) this.#sources.set(size, await drawPictures(this.analysis.model, judges, size));
    return workspace.scope(async () => {
      const surface = buildSurface(submeshes, source.pose, source.frame);
      const maps = this.analysis.maps.nest();
      await maps.load(
        submeshes.map(({ material }) => material),
        Infinity,
      );
      const shadings = listShadings(surface, maps, { maxSize: this.textureSize, onlyLeadingUvs: true });
      const model = new TracedModel(workspace, { ...surface, kinds: listKinds(surface), shadings }).buildTree();
      const pictures = await drawPictures(model, judges, size);

      return {
        difference: await comparePictures(workspace, this.#sources.get(size)!, pictures, shrink),
        error: await measureError(model, this.#probes),
      };
    });
  }
}

export function pickProbes(positions: Float32Array, indices: Uint32Array): Float32Array {
  return pickValues(positions, 3, pickEvenly(indices, DISTANCE_PROBES));
}

/** The model needs its tree. */
export async function measureError(model: TracedModel, probes: Float32Array): Promise<number> {
  return Math.min(Math.max(0, ...(await model.probe('probeDistance', probes, probes.length / 3))), 1);
}
