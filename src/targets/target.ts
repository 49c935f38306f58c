/** What a file is made for. A stage asks a target what it can do, and never which one it is. */
import type { Animation, Document, GLTF } from '@gltf-transform/core';
import type { LevelStats } from '../scene/level-stats.js';
import type { PackingLayout } from '../scene/materials/packings.js';
import type { Finding } from '../support/findings.js';
import type { MeshFormat, TargetRecord } from './choice.js';
import type { TextureFormatName } from './texture-formats/index.js';
import type { Needs } from './web/viewers.js';

export interface Target {
  /** How reports and the file itself name it. */
  record: TargetRecord;

  /** Whether people look at the model from all around, or stand in it. */
  viewer: 'outside' | 'inside';
  draws: Features;

  /** What `check` holds each level to. */
  limits: LevelStats;
  /** What `fit` brings the best level to. */
  budget: LevelStats;
  maxFileBytes: number;
  maxGpuBytes: number;
  /** In the best level. */
  maxMaterials: number;
  maxJoints: number;
  /** The longest side that a texture is written with. */
  maxTextureSize: number;
  /** `check` remarks on a longer side. */
  advisedTextureSize: number;

  /** Whether lower levels of detail are written. */
  holdsLevels: boolean;
  /** It takes one level or exactly three, and a reduced model gets three. */
  hasThreeLevels: boolean;
  /** Whether the `MSFT_` extensions for sounds and packed maps are written. */
  holdsHomeExtensions: boolean;
  /** `estimateTextureBytes` says what a map takes in it. */
  textureFormat: TextureFormatName;
  /** The packed maps that it looks for. */
  packings: PackingLayout[];
  meshFormat: MeshFormat;

  /** Whether `fit` leaves the node tree and the materials as they are, and only removes triangles. */
  keepsStructure: boolean;
  /** It is made cheap to draw even inside its limits: submeshes are joined within cubes of this side, which can still be culled. */
  regionMetres?: number;
  /** The share of a triangle budget that is held back where a lightmap may have to go into vertex colours. */
  lightShare: number;
  /** The side beyond which a baked atlas is not worth its bytes. */
  usefulAtlasSize: number;

  rules: Rule[];
  /** Whether a file that breaks a rule does not load at all. Otherwise it only loads slowly. */
  enforcesRules: boolean;
  /** Where a file may go to many viewers: which of them load one that requires these extensions. */
  describeNeeds?(extensions?: string[]): Needs;
  /** The options that mean nothing here, each with what to say after its flag. */
  refusedOptions: Record<string, string>;
  /** Why no such target exists, where the choices contradict each other. */
  contradiction?: string;
  words: Words;
}

/** The parts of glTF that every device of a target draws. `stages/unsupported/` repairs the others. */
export interface Features {
  /** `KHR_node_visibility`. */
  hiddenNodes: boolean;
  lights: boolean;
  /** Every `KHR_materials_` extension but unlit. */
  materialExtensions: boolean;
  unlit: boolean;
  occlusionMap: boolean;
  secondUvSet: boolean;
  textureTransform: boolean;
  pointsAndLines: boolean;
  morphTargets: boolean;
  /** `EXT_mesh_gpu_instancing`. */
  instancing: boolean;
  /** Of any length, and with any number of keyframes. */
  longAnimations: boolean;
}

export interface Words {
  /** `launcher, desktop, Windows 1709 or later`. */
  description: string;
  /** What draws the file, within a sentence: `the home`. */
  name: string;
  /** The flags that a remedy repeats, so that it leads to this target again. */
  flags: string[];
  /** The flag that leaves the home's extensions out, where one does. */
  plainFlag?: string;
  passes: string;
  fails: string;
  /** The heading of the errors, and the label of one. */
  errors: string;
  error: string;
  /** What a page says of how far it can be trusted. */
  caveat?: string;
}

/** A file to be judged. */
export interface Subject {
  document: Document;
  /** The animations as the input numbers them, and so as `-trigger` does. Default: the document's. */
  animations?: Animation[];
  /** The JSON as it stands in the file; absent for formats other than glTF. */
  json?: GLTF.IGLTF;
  isGlb: boolean;
  byteLength: number;
}

export type Rule = (subject: Subject, target: Target) => Iterable<Finding>;

export const UNLIMITED: LevelStats = {
  triangles: Infinity,
  nodes: Infinity,
  submeshes: Infinity,
  morphVertices: Infinity,
};
