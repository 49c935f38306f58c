import { withoutUndefined } from '../../support/collections.js';
import type { Choice } from '../choice.js';
import { checkArrival } from '../home/rules/environment.js';
import { checkFileSize, checkGpuMemory } from '../rules/bytes.js';
import { checkDrawCalls } from '../rules/draw-calls.js';
import { checkPlacement } from '../rules/placement.js';
import { UNLIMITED, type Target } from '../target.js';
import { checkWebBudgets, checkWebExtensions } from './rules.js';
import { describeNeeds } from './viewers.js';

/** What Khronos 3D Commerce advises. A budget that the user gives takes its place. */
const ADVICE = { triangles: 100_000, textureSize: 2048, fileBytes: 5_000_000 };

const PLACEMENT = { mostMetres: 50, reason: 'AR and headsets show a model at its true size' };

/** More than this makes a baked file larger, and no closer to its source. */
const TEXELS_A_TRIANGLE = 50;

/** These say how the home is to load a file. */
const HOME_OPTIONS = ['platform', 'minVersion', 'replaceTextures', 'fallbacks', 'trigger'];

export const BUDGET_RULES = [checkFileSize, checkGpuMemory, checkDrawCalls, checkWebBudgets];

/** A page, or an engine, that draws all of glTF. */
export function web(choice: Choice): Target {
  const { plain, textureFormat, maxFileSize, maxGpuMemory, maxTriangles, maxTextureSize, maxDrawCalls } = choice;
  const limits = { ...UNLIMITED, triangles: maxTriangles ?? ADVICE.triangles, submeshes: maxDrawCalls ?? Infinity };
  const budgets = withoutUndefined({ maxFileSize, maxGpuMemory, maxTriangles, maxTextureSize, maxDrawCalls });
  const isRoom = choice.room === true || choice.arrive !== undefined;
  const refusal = 'has no meaning with -profile web: it says how the home is to load a file. Leave one out.';
  return {
    record: { platform: 'desktop', minVersion: '1803', profile: 'web', ...budgets, ...(isRoom && { room: true }) },
    viewer: isRoom ? 'inside' : 'outside',
    draws: {
      hiddenNodes: true,
      lights: true,
      materialExtensions: true,
      unlit: true,
      occlusionMap: true,
      secondUvSet: true,
      textureTransform: true,
      pointsAndLines: true,
      morphTargets: true,
      instancing: true,
      longAnimations: true,
    },

    limits,
    budget: limits,
    maxFileBytes: maxFileSize ?? ADVICE.fileBytes,
    maxGpuBytes: maxGpuMemory ?? Infinity,
    maxMaterials: Infinity,
    maxJoints: Infinity,
    maxTextureSize: maxTextureSize ?? ADVICE.textureSize,
    // A KTX2 has whole blocks.
    advisedTextureSize: 4 * Math.ceil((maxTextureSize ?? ADVICE.textureSize) / 4),

    // Few viewers switch between levels, and all must download them.
    holdsLevels: !plain && (choice.autoLod === true || (choice.lod ?? []).length > 0),
    hasThreeLevels: false,
    holdsHomeExtensions: false,
    textureFormat: textureFormat ?? (plain ? 'png' : 'webp'),
    packings: [],
    meshFormat: choice.meshFormat ?? (choice.compressMeshes ? 'draco' : plain ? 'plain' : 'meshopt'),

    keepsStructure: true,
    lightShare: 0,
    usefulAtlasSize: 2 ** Math.max(Math.round(Math.log2(TEXELS_A_TRIANGLE * limits.triangles) / 2), 9),

    rules: [...BUDGET_RULES, checkWebExtensions, isRoom ? checkArrival : checkPlacement(PLACEMENT)],
    enforcesRules: false,
    describeNeeds,
    refusedOptions: Object.fromEntries(HOME_OPTIONS.map((option) => [option, refusal])),
    words: {
      description: isRoom ? 'web, a room' : 'web',
      name: 'a viewer',
      flags: ['-profile web'],
      plainFlag: '-profile web',
      passes: 'Meets the limits',
      fails: 'Misses a limit',
      errors: 'Errors',
      error: 'Error',
    },
  };
}
