/** How much each face of a mesh is seen. A face is one side of a triangle: number 2n is its front, and 2n + 1 its back. */
import type { TracedModel } from '../../mesh/tracer/model.js';
import { countPixels } from '../../mesh/tracer/views.js';
import type { Component } from '../surface/components.js';
import type { Viewpoints } from './viewer.js';

/** So many pixels can come through a crack of rounding. */
export const STRAY_PIXELS = 2;
/** A face with fewer possible pixels than this is judged more by its neighbours than by its own count. */
const PRIOR_PIXELS = 4;

export interface Exposure {
  /** For each face. */
  pixels: Uint32Array;
  /** For each face: 0 where it is hidden from all sides, and 1 where nothing hides it. */
  shares: Float32Array;
}

export interface ExposedMesh {
  /** Welded, so that neighbours share vertices. */
  indices: Uint32Array;
  areas: Float32Array;
  /** For each vertex. */
  componentOf: Uint32Array;
  components: Component[];
}

export async function measureExposure(
  model: TracedModel,
  poses: Float32Array[],
  viewpoints: Viewpoints,
  mesh: ExposedMesh,
): Promise<Exposure> {
  const sightings = poses.map((positions, n) => ({ positions, cameras: viewpoints.cameras[n] }));
  const pixels = await countPixels(model, sightings, viewpoints.size);
  const shares = new Float32Array(pixels.length);
  for (const side of [0, 1]) estimateShares(pixels, side, mesh, viewpoints.density, shares);
  return { pixels, shares };
}

/**
 * A small triangle gets too few pixels to tell, so its count is blended with that around its corners, and that with its
 * component's. In a room the eyes are too few to tell anything but whole components apart.
 */
function estimateShares(
  pixels: Uint32Array,
  side: number,
  mesh: ExposedMesh,
  density: number | undefined,
  shares: Float32Array,
): void {
  const { indices, areas, componentOf, components } = mesh;
  const [componentPixels, componentAreas] = [new Float64Array(components.length), new Float64Array(components.length)];
  const [nearPixels, nearAreas] = [new Float32Array(componentOf.length), new Float32Array(componentOf.length)];
  for (let triangle = 0; triangle < areas.length; triangle++) {
    const count = pixels[2 * triangle + side];
    componentPixels[componentOf[indices[3 * triangle]]] += count;
    componentAreas[componentOf[indices[3 * triangle]]] += areas[triangle];
    for (let at = 3 * triangle; at < 3 * triangle + 3; at++) {
      nearPixels[indices[at]] += count;
      nearAreas[indices[at]] += areas[triangle];
    }
  }
  for (let triangle = 0; triangle < areas.length; triangle++) {
    const a = indices[3 * triangle];
    const b = indices[3 * triangle + 1];
    const c = indices[3 * triangle + 2];
    const component = componentOf[a];
    let share = Number(componentPixels[component] > STRAY_PIXELS || (side === 0 && components[component].isKept));
    if (density && !(side === 0 && components[component].isKept)) {
      share = blend(componentPixels[component], componentAreas[component] * density, 0);
      share = blend(
        nearPixels[a] + nearPixels[b] + nearPixels[c],
        (nearAreas[a] + nearAreas[b] + nearAreas[c]) * density,
        share,
      );
      share = blend(pixels[2 * triangle + side], areas[triangle] * density, share);
    }
    shares[2 * triangle + side] = share;
  }
}

function blend(pixels: number, possible: number, prior: number): number {
  return Math.min((pixels + PRIOR_PIXELS * prior) / (possible + PRIOR_PIXELS), 1);
}

/** Whether a face shows at all; or, with a larger `share`, by more than a glimpse. */
export function isSeen(
  { pixels, shares }: Exposure,
  face: number,
  share: number = 0.005,
  stray: number = STRAY_PIXELS,
): boolean {
  return pixels[face] > stray || shares[face] > share;
}
