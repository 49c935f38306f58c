import type { Document, Transform } from '@gltf-transform/core';
import type { Quality } from '../codec/types.js';
import { encodeRawTextures, type PixelOptions } from '../scene/materials/pixels.js';
import { unpackMaps } from '../scene/materials/unpack-maps.js';
import { removeExtension, removeUnused } from '../scene/prune.js';
import { ConvertError } from '../support/errors.js';
import type { StageOptions } from '../support/findings.js';
import { withPool, type PoolOptions } from '../support/pool.js';
import { formatCount } from '../support/text.js';
import type { TargetChoice } from '../targets/choice.js';
import { resolveTarget } from '../targets/resolve.js';
import type { Target } from '../targets/target.js';
import { Changes } from './changes.js';
import { addDome } from './light/dome.js';
import { describeOutcome, describeTexels, warnOfCoarseness } from './light/findings.js';
import { bakeLevels, countBakedTriangles, MOST_BAKED_TRIANGLES } from './light/levels.js';
import { lightLevel, takesLight, type LitLevel } from './light/light-level.js';
import { openSky, type OpenedSky } from './light/sky.js';
import { convertSpecularGlossiness } from './normalize/specular-glossiness.js';
import { findEntrances } from './place/entrances.js';
import { LIGHTS } from './unsupported/lights.js';

export interface LightOptions extends TargetChoice, StageOptions, PoolOptions, PixelOptions {
  /** A CSS colour, where white is one nit; or a panorama in JPEG, PNG or Radiance HDR, as a path or as bytes. By default one is chosen. */
  sky?: string | Uint8Array;
  /** In degrees: from −Z toward +X, and up from the horizon. */
  sun?: [azimuth: number, elevation: number];
  /** Stops brighter than the automatic exposure; negative for darker. Default 0. */
  exposure?: number;
  /** Default `normal`. */
  quality?: Quality;
  /** Called as the work goes on, with `total` 100. */
  onProgress?: (done: number, total: number) => void;
}

/**
 * Bakes the light of a model's lamps, its emissive surfaces and the sky into its maps, with shadows and bounces. Its
 * materials become unlit. In a room the user starts on the origin, so `place()` goes before it, and `fit()` after.
 *
 * ```ts
 * await document.transform(place({ arrive: 'auto' }), light({ profile: 'environment', sky: 'dusk.hdr' }));
 * ```
 */
export function light(options: LightOptions = {}): Transform {
  const target = resolveTarget(options);
  return async function light(document: Document): Promise<void> {
    const sky = options.sky === undefined ? undefined : await openSky(options.sky, { ...options, ...target });
    await lightDocument(document, { ...options, target, sky });
    if (sky?.picture && target.viewer === 'inside') addDome(document, sky.picture, target.draws);
    await encodeRawTextures(document, options);
  };
}

export interface LightRun extends Omit<LightOptions, 'sky'> {
  target: Target;
  sky?: OpenedSky;
  /** Whether `fit` follows, and brings the model to its budget. */
  fit?: boolean;
  /** The user has said where to start, and that is now the origin. */
  isPlaced?: boolean;
}

const VARIANTS = 'KHR_materials_variants';

/** All but the dome, which fitting should not see. The atlases stay raw. */
export async function lightDocument(document: Document, run: LightRun): Promise<void> {
  const { target, onFinding = () => {} } = run;
  const triangles = countBakedTriangles(document);
  if (triangles > MOST_BAKED_TRIANGLES) {
    const limit = `-light takes up to ${formatCount(MOST_BAKED_TRIANGLES)} triangles, each copy of a mesh counted`;
    const remedy = 'Reduce it in your modelling tool, or with -fit and -max-triangles, and light the result.';
    throw new ConvertError('INPUT_TOO_LARGE', `${limit}, and this model has ${formatCount(triangles)}. ${remedy}`);
  }
  await unpackMaps(document);
  await convertSpecularGlossiness(document, onFinding, run);
  const entrances = target.viewer === 'inside' ? findEntrances(document, {}, run.isPlaced) : [];

  const changes = new Changes();
  removeVariants(document, changes);
  const results: LitLevel[] = [];
  await withPool(run, (pool) =>
    bakeLevels(document, changes, async (level) => {
      const result = await lightLevel(level, { ...run, pool, entrances, outcome: results[0]?.outcome });
      if (result) results.push(result);
    }),
  );
  const [best] = results;
  if (!best)
    return onFinding({
      code: 'LIGHT_NOT_BAKED',
      severity: 'info',
      message: 'baked no light: it has no surface that is not unlit already',
    });

  removeExtension(document, LIGHTS);
  removeUnused(document);
  changes.report(onFinding);
  const message = `baked the light of ${best.sources} onto ${describeTexels(best)}; surfaces are now matte`;
  onFinding({ code: 'LIGHT_BAKED', severity: 'info', message, value: best.sharpness.nearTexel * best.diagonal });
  const coarse = entrances.length > 0 ? warnOfCoarseness(best, '-light') : [];
  for (const finding of [...describeOutcome(best.outcome), ...coarse]) onFinding(finding);
}

/** Each variant would need a bake of its own. */
function removeVariants(document: Document, changes: Changes): void {
  const primitives = document
    .getRoot()
    .listMeshes()
    .flatMap((mesh) => mesh.listPrimitives());
  if (!primitives.some((primitive) => takesLight(primitive.getMaterial()))) return;
  changes.add('LIGHT_VARIANTS_REMOVED', primitives.filter((primitive) => primitive.getExtension(VARIANTS)).length);
  removeExtension(document, VARIANTS);
}
