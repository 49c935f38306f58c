/** Bakes the light of one level, and gives its submeshes their atlases. */
import type { Material } from '@gltf-transform/core';
import type { EmissiveStrength } from '@gltf-transform/extensions';
import { bakeLight } from '../../light/bake.js';
import type { SunAngles } from '../../light/daylight.js';
import type { Outcome } from '../../light/solve.js';
import type { MaterialDescription } from '../../mesh/tracer/material.js';
import { chooseShade } from '../../reduce/bake/shade.js';
import { UNLIT } from '../../scene/materials/describe.js';
import { hasMark } from '../../scene/materials/marks.js';
import { createRawTexture } from '../../scene/materials/pixels.js';
import { countSubmeshTriangles, type Submesh } from '../../scene/submeshes.js';
import { getOrCreate } from '../../support/collections.js';
import { ConvertError } from '../../support/errors.js';
import { counted } from '../../support/text.js';
import { effortOf } from '../fit/fitting.js';
import { LIGHTS } from '../unsupported/lights.js';
import type { BakeSummary } from './findings.js';
import { readLamps } from './lamps.js';
import type { LevelToBake } from './levels.js';
import { createLitMaterial } from './materials.js';
import { prepareBake, type BakeRequest } from './prepare.js';
import type { OpenedSky } from './sky.js';
import { writePatches } from './write.js';

export interface LitLevel extends BakeSummary {
  outcome: Outcome;
  /** `2 lamps and the sky`. */
  sources: string;
}

export interface LevelRun extends Pick<BakeRequest, 'target' | 'quality' | 'pool' | 'entrances'> {
  sky?: OpenedSky;
  sun?: SunAngles;
  exposure?: number;
  fit?: boolean;
  /** That of the best level, for a lower one. */
  outcome?: Outcome;
  onProgress?: (done: number, total: number) => void;
}

/** The most that sharp maps on large triangles may cost. */
const MOST_ADDED_TRIANGLES = 50_000;

export const takesLight = (material: Material | null): boolean =>
  !material?.getExtension(UNLIT) && !hasMark(material, 'lit');

export async function lightLevel(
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
