import type { Document } from '@gltf-transform/core';
import { countSubmeshTriangles } from '../../scene/submeshes.js';
import { resolveTarget } from '../../targets/resolve.js';
import { UNLIMITED, type Features } from '../../targets/target.js';
import { fitTo, type FitOptions } from '../fit.js';
import { listBestSubmeshes } from './levels.js';

/** The share of the budget that is left for tiles. */
const SPARE = 0.03;
/** Of the double-sided triangles, about this share is seen from both sides. */
const SEEN_FROM_BOTH = 0.3;

/**
 * Brings a room near its budget of triangles before it is lit, and changes nothing else. Afterwards, the many seams of its
 * atlases would be in the simplifier's way.
 */
export async function thinRoom(document: Document, options: FitOptions): Promise<void> {
  const target = resolveTarget(options);
  const submeshes = listBestSubmeshes(document);
  const own = countSubmeshTriangles(submeshes);
  const doubleSided = countSubmeshTriangles(submeshes.filter(({ material }) => material?.getDoubleSided()));
  const expected = own + doubleSided * (target.keepsStructure ? SEEN_FROM_BOTH : 1);
  if (expected <= target.budget.triangles) return;

  const triangles = Math.max(((1 - SPARE) * target.budget.triangles * own) / expected, 1);
  const draws = Object.fromEntries(Object.keys(target.draws).map((feature) => [feature, true])) as unknown as Features;
  const asItIs = {
    ...target,
    draws,
    keepsStructure: true,
    hasThreeLevels: false,
    lightShare: 0,
    budget: { ...UNLIMITED, triangles },
  };
  await document.transform(fitTo(asItIs, { ...options, bake: 'never', onProgress: undefined }));
}
