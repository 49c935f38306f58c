import type { Document, Material, Transform } from '@gltf-transform/core';
import type { EmissiveStrength } from '@gltf-transform/extensions';
import type { Quality } from '../codec/types.js';
import { bakeLight } from '../light/bake.js';
import type { Outcome } from '../light/solve.js';
import type { MaterialDescription } from '../mesh/tracer/material.js';
import { chooseShade } from '../reduce/bake/shade.js';
import { UNLIT } from '../scene/materials/describe.js';
import { hasMark } from '../scene/materials/marks.js';
import { createRawTexture, encodeRawTextures, type PixelOptions } from '../scene/materials/pixels.js';
import { unpackMaps } from '../scene/materials/unpack-maps.js';
import { removeExtension, removeUnused } from '../scene/prune.js';
import { countSubmeshTriangles, type Submesh } from '../scene/submeshes.js';
import { getOrCreate } from '../support/collections.js';
import { ConvertError } from '../support/errors.js';
import type { StageOptions } from '../support/findings.js';
import { withPool, type PoolOptions, type WorkerPool } from '../support/pool.js';
import { counted, formatCount } from '../support/text.js';
import type { TargetChoice } from '../targets/choice.js';
import { resolveTarget } from '../targets/resolve.js';
import type { Target } from '../targets/target.js';
import type { Entrance } from '../reduce/visibility/viewer.js';
import { Changes } from './changes.js';
import { effortOf } from './fit/fitting.js';
import { addDome } from './light/dome.js';
import { describeOutcome, describeTexels, warnOfCoarseness, type BakeSummary } from './light/findings.js';
import { readLamps } from './light/lamps.js';
import { bakeLevels, countBakedTriangles, MOST_BAKED_TRIANGLES, type LevelToBake } from './light/levels.js';
import { createLitMaterial } from './light/materials.js';
import { prepareBake } from './light/prepare.js';
import { openSky, type OpenedSky } from './light/sky.js';
import { writePatches } from './light/write.js';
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
/** The most that sharp maps on large triangles may cost. */
const MOST_ADDED_TRIANGLES = 50_000;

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
      message: 'baked no light: every material is unlit already',
    });

  removeExtension(document, LIGHTS);
  removeUnused(document);
  changes.report(onFinding);
  const message = `baked the light of ${best.sources} onto ${describeTexels(best)}; surfaces are now matte`;
  onFinding({ code: 'LIGHT_BAKED', severity: 'info', message, value: best.sharpness.nearTexel * best.diagonal });
  const coarse = entrances.length > 0 ? warnOfCoarseness(best, '-light') : [];
  for (const finding of [...describeOutcome(best.outcome), ...coarse]) onFinding(finding);
}

interface LitLevel extends BakeSummary {
  outcome: Outcome;
  /** `2 lamps and the sky`. */
  sources: string;
}

type LevelRun = LightRun & { pool: WorkerPool; entrances: Entrance[]; outcome?: Outcome };

const takesLight = (material: Material | null): boolean => !material?.getExtension(UNLIT) && !hasMark(material, 'lit');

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

async function lightLevel(
  { level, index, count, nodes, isOwn }: LevelToBake,
  run: LevelRun,
): Promise<LitLevel | undefined> {
  const { target, sky, sun, exposure = 0, entrances } = run;
  const isWanted = (submesh: Submesh): boolean => isOwn(submesh) && takesLight(submesh.material);
  if (!level.submeshes.some(isWanted)) return undefined;
  const spare = (run.fit ? target.budget : target.limits).triangles - countSubmeshTriangles(level.submeshes);
  const { read, options } = await prepareBake(level, {
    ...{ ...run, index, isWanted, images: 1, holdsMaps: true, describe: describeAsMatte },
    hasLamps: !sky || !!sun || sky.light.suns.length > 0 || nodes.some((node) => node.getExtension(LIGHTS)),
    spareTriangles: spare < 0 ? MOST_ADDED_TRIANGLES : Math.min(spare, MOST_ADDED_TRIANGLES),
    isInterim: run.fit && spare < 0,
    onProgress: (share) => run.onProgress?.(Math.floor((100 * (index + share)) / count), 100),
  });
  const { diagonal } = read.frame;
  const { lamps, suns } = readLamps(nodes, read.frame);
  const metre = (entrances[0]?.metre ?? 1) / diagonal;
  const shade = chooseShade(effortOf(run), entrances[0] && metre);
  const baked = await bakeLight(
    read.surface,
    { lamps, suns, metre, shade, sun, sky: sky?.light, outcome: run.outcome },
    exposure,
    options,
  );
  if (!baked) {
    const remedy = 'Add -fit, or raise -max-texture-size or -max-file-size.';
    throw new ConvertError(
      'INPUT_TOO_LARGE',
      `-light has no room on its atlases for the many small faces of this model. ${remedy}`,
    );
  }

  const { document } = level;
  const name = index > 0 ? `Light LOD${index}` : 'Light';
  const textures = baked.atlases.map(([image], n) =>
    createRawTexture(document, baked.atlases.length > 1 ? `${name} ${n + 1}` : name, image),
  );
  const materials = new Map<string, Material>();
  writePatches(level, read, baked.patches, ({ piece, atlas, isDoubleSided }) => ({
    material: getOrCreate(materials, [atlas, isDoubleSided].join(), () =>
      createLitMaterial(
        document,
        textures[atlas],
        read.surface.pieces[piece].material.alphaMode,
        target.draws,
      ).setDoubleSided(isDoubleSided),
    ),
    semantic: 'TEXCOORD_0',
    isUnread: (semantic) => /^(TEXCOORD_|COLOR_|TANGENT)/.test(semantic),
  }));

  const glowing = new Set(
    read.surface.pieces.map(({ material }) => material).filter(({ emissive }) => emissive.some(Boolean)),
  );
  const sources = [
    lamps.length + suns.length > 0 && counted(lamps.length + suns.length, 'lamp'),
    glowing.size > 0 && counted(glowing.size, 'emissive material'),
    baked.outcome.dayFactor > 0 && 'the sky',
  ].filter((source) => source !== false);
  const { sharpness, outcome } = baked;
  return {
    sharpness,
    outcome,
    diagonal,
    atlases: textures.length,
    sources: new Intl.ListFormat('en-GB').format(sources) || 'nothing',
  };
}

/** Only its colour and its emission count, the latter at full strength. */
function describeAsMatte(description: MaterialDescription, { material }: Submesh): MaterialDescription {
  const strength =
    material?.getExtension<EmissiveStrength>('KHR_materials_emissive_strength')?.getEmissiveStrength() ?? 1;
  const [color, , , emissive] = description.maps;
  const factors = description.emissive.map((value) => Math.max(value * strength, 0) || 0);
  return {
    ...description,
    emissive: factors,
    maps: [color, undefined, undefined, factors.some(Boolean) ? emissive : undefined, undefined],
  };
}
