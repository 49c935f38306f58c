import type { Choice } from '../choice.js';
import { checkPlacement } from '../rules/placement.js';
import type { Target } from '../target.js';
import { checkArExtensions, checkArFeatures, checkArLimits } from './ar-rules.js';
import { BUDGET_RULES, web } from './web.js';

/** Google's limits for Android's Scene Viewer. Its triangles and texture size are those of the web. */
const LIMITS = { fileBytes: 10_000_000, materials: 10, joints: 254 };

const PLACEMENT = { mostMetres: 15, reason: 'AR shows a model at its true size', stands: 'on' } as const;

/** Beside those that the web refuses. */
const REFUSED = ['lod', 'autoLod', 'screenCoverage', 'shareMaterials', 'arrive', 'compressMeshes'];

/** One file for a shop's page, which every viewer loads with no decoder. */
export function ar(choice: Choice): Target {
  const base = web({ ...choice, lod: undefined, autoLod: false, arrive: undefined, room: undefined });
  const refusal = 'has no meaning with -profile ar, which writes one level that needs no decoder. Leave one out.';
  return {
    ...base,
    record: { ...base.record, profile: 'ar' },
    draws: {
      ...base.draws,
      hiddenNodes: false,
      lights: false,
      materialExtensions: false,
      secondUvSet: false,
      pointsAndLines: false,
      instancing: false,
      morphTargets: false,
    },
    maxFileBytes: choice.maxFileSize ?? LIMITS.fileBytes,
    maxMaterials: LIMITS.materials,
    maxJoints: LIMITS.joints,
    textureFormat: choice.plain && !choice.textureFormat ? 'png' : 'jpeg',
    meshFormat: 'plain',
    lightShare: 0.2,

    rules: [...BUDGET_RULES, checkArLimits, checkArFeatures, checkArExtensions, checkPlacement(PLACEMENT)],
    refusedOptions: Object.fromEntries(
      [...Object.keys(base.refusedOptions), ...REFUSED].map((name) => [name, refusal]),
    ),
    contradiction: findContradiction(choice),
    words: {
      ...base.words,
      description: 'AR',
      name: 'Scene Viewer',
      flags: ['-profile ar'],
      plainFlag: '-profile ar',
      caveat: "Checked against Scene Viewer's published limits, not on a phone.",
    },
  };
}

function findContradiction({ textureFormat = 'jpeg', meshFormat = 'plain' }: Choice): string | undefined {
  const flag =
    textureFormat !== 'jpeg'
      ? `-texture-format ${textureFormat}`
      : meshFormat !== 'plain' && `-mesh-format ${meshFormat}`;
  return flag ? `${flag} needs a decoder, and a file for -profile ar needs none. Use -profile web.` : undefined;
}
