import { BLOCK_FORMATS, QUALITIES, type Quality } from '../codec/types.js';
import {
  IMAGE_FORMATS,
  MESH_FORMATS,
  PLATFORMS,
  PROFILES,
  WINDOWS_VERSIONS,
  type ImageFormat,
  type MeshFormat,
  type Platform,
  type Profile,
  type WindowsVersion,
} from '../targets/choice.js';
import { IMAGE_KINDS } from '../image/resize.js';
import { COLOR_MODES, type ColorMode } from '../io/legacy-material/color-space.js';
import { UNITS, type Unit } from '../io/units.js';
import type { Triggers } from '../stages/bind-triggers.js';
import { isSkyFile } from '../stages/light/sky-name.js';
import { BAKE_MODES, type BakeMode } from '../reduce/bake/mode.js';
import { FALLBACK_MODES, type FallbackMode } from '../stages/textures/fallback-mode.js';

/** Where the file has to load. */
export interface TargetOptions {
  /** Default `desktop`. */
  platform?: Platform;
  /** Default `1709`, or `1803` for an environment or a plain file. */
  minVersion?: WindowsVersion;
  /** Default `launcher`. */
  profile?: Profile;
  /** In bytes, or as text such as `2MB`. Default: 256 MB for an environment, 5 MB for the web, 10 MB for AR, and none for a launcher. */
  maxFileSize?: number | string;
  /** Of vertices and textures, in the same form. Default: none. */
  maxGpuMemory?: number | string;
  /** Outside the home, these take the place of the advised limits. */
  maxTriangles?: number;
  maxTextureSize?: number;
  /** In each level. Default: 32 for a launcher, else none. */
  maxDrawCalls?: number;
}

/** The options that decide what is written. Each is the command's flag of the same name. */
export interface AssetOptions extends TargetOptions {
  /** Files of lower levels, best first. */
  lod?: string[];
  screenCoverage?: number[];
  shareMaterials?: boolean;
  textureFormat?: ImageFormat;
  /** For the web. Default `meshopt`. */
  meshFormat?: MeshFormat;
  replaceTextures?: boolean;
  compressMeshes?: boolean;
  quality?: Quality;
  strict?: boolean;
  fit?: boolean;
  autoLod?: boolean;
  trigger?: Triggers;
  center?: boolean;
  size?: number;
  /** Degrees about the fixed X, Y and Z axes, in that order. */
  rotate?: [x: number, y: number, z: number];
  /** Where the user starts in an environment: a point, the name of a node or camera, or `auto`. */
  arrive?: [x: number, y: number, z: number] | string;
  /** Default `auto`. */
  bake?: BakeMode;
  /** Names or globs of nodes that `fit` must not flatten. */
  keep?: string[];
  /** Default `keep`. */
  fallbacks?: FallbackMode;
  plain?: boolean;
  occlusion?: boolean;
  light?: boolean;
  /** For `light`: a CSS colour, or the path of a panorama. */
  sky?: string;
  /** For `light`, in degrees: from −Z toward +X, and up from the horizon. */
  sun?: [azimuth: number, elevation: number];
  /** For `light`: stops brighter than the automatic exposure. */
  exposure?: number;
  /** Default `auto`. */
  colors?: ColorMode;
  /** Files whose animations are added. */
  clips?: string[];
  /** All materials, or those of these names or globs. */
  twoSided?: boolean | string[];
  /** The unit of the files' numbers, whatever they say. */
  units?: Unit;
  scale?: number;
}

export interface OptionSpec {
  type: 'switch' | 'text' | 'number' | 'integer' | 'bytes';
  /** Takes one or more values. */
  list?: boolean;
  /** For a list: it may also stand alone, as a switch does. */
  isOptional?: boolean;
  /** Whether a value is a path, which a config file gives from its own folder. */
  isPath?: (value: string) => boolean;
  /** For a list: exactly this many. */
  count?: number;
  choices?: readonly string[];
  /** Further spellings of choices. */
  aliases?: Record<string, string>;
  /** Stands for the value in the help. */
  value?: string;
  help: string;
}

/** The one description of these options, from which the flags, the config file and its schema are all made. */
export const ASSET_OPTIONS = {
  platform: {
    type: 'text',
    choices: PLATFORMS,
    aliases: { pc: 'desktop', hololens: 'holographic' },
    help: 'Headsets to pack for (default desktop)',
  },
  minVersion: {
    type: 'text',
    choices: WINDOWS_VERSIONS,
    aliases: { rs3: '1709', rs4: '1803', rs5: '1809', latest: '1809' },
    help: 'Oldest Windows 10 to support (default 1709; latest is 1809)',
  },
  profile: { type: 'text', choices: PROFILES, help: 'What the model is for (default launcher)' },
  maxFileSize: {
    type: 'bytes',
    value: 'size',
    help: 'The most that the file may take, such as 2MB; -fit makes it hold',
  },
  maxGpuMemory: {
    type: 'bytes',
    value: 'size',
    help: 'The most that vertices and textures may take on the GPU; -fit makes it hold',
  },
  maxDrawCalls: { type: 'integer', help: 'The most draw calls in a level; -fit makes it hold' },
  lod: { type: 'text', list: true, isPath: () => true, value: 'file', help: 'Lower levels of detail, best first' },
  screenCoverage: { type: 'number', list: true, help: 'One value a level, falling (default 0.5 0.2 0.01)' },
  shareMaterials: { type: 'switch', help: "Lower levels use the main asset's materials" },
  maxTextureSize: {
    type: 'integer',
    value: 'px',
    help: 'Longest side of a texture (default 512; 2048 for an environment or the web)',
  },
  textureFormat: { type: 'text', choices: IMAGE_FORMATS, help: 'Images outside the home (default webp; jpeg for ar)' },
  replaceTextures: { type: 'switch', help: 'Keep only the DDS textures, without PNG or JPEG' },
  meshFormat: { type: 'text', choices: MESH_FORMATS, help: 'Compression of meshes for the web (default meshopt)' },
  compressMeshes: { type: 'switch', help: 'Compress meshes with Draco; the home needs -min-version 1809' },
  quality: {
    type: 'text',
    choices: QUALITIES,
    help: 'Effort of fitting, of the texture encoder and of CAD surfaces (default normal)',
  },
  strict: { type: 'switch', help: 'Write nothing and exit with 2 if the result breaks a rule' },
  fit: { type: 'switch', help: 'Change as little as possible to meet every limit' },
  autoLod: { type: 'switch', help: 'Make the missing lower levels' },
  maxTriangles: { type: 'integer', help: "The best level's budget for -fit (default 10000; 100000 for the web)" },
  trigger: {
    type: 'text',
    list: true,
    value: 'when=animation',
    help: 'Play an animation, by name or index: always, held, gaze, proximity or pointing',
  },
  center: { type: 'switch', help: 'Stand the model on the origin' },
  size: { type: 'number', value: 'metres', help: "Scale the model's longest side to this" },
  units: { type: 'text', choices: UNITS, help: "The unit of the model's numbers (default: the file's own, or m)" },
  scale: { type: 'number', value: 'factor', help: 'Multiply the size by this' },
  rotate: {
    type: 'number',
    list: true,
    count: 3,
    value: 'x y z',
    help: 'Turn the model, in degrees about the fixed X, Y and Z axes in that order',
  },
  arrive: {
    type: 'text',
    list: true,
    value: 'x y z | node | auto',
    help: 'Move a room so that the user starts there',
  },
  bake: {
    type: 'text',
    choices: BAKE_MODES,
    help: "Bake the source's look onto reduced levels (default auto: where it looks better)",
  },
  keep: { type: 'text', list: true, value: 'name', help: 'Nodes that -fit must not flatten; takes globs' },
  fallbacks: {
    type: 'text',
    choices: FALLBACK_MODES,
    help: 'PNG and JPEG beside each DDS: as they came, or at its size (default keep)',
  },
  plain: {
    type: 'switch',
    help: 'Write one level with PNG and JPEG images, no compression and no MSFT_ extension',
  },
  occlusion: { type: 'switch', help: 'Add ambient occlusion where the model has none' },
  light: { type: 'switch', help: "Bake the light of the model's lamps and of the sky into its maps" },
  sky: {
    type: 'text',
    isPath: isSkyFile,
    value: 'colour | image',
    help: 'For -light: a CSS colour, or a panorama as JPEG, PNG or HDR (default: chosen)',
  },
  sun: {
    type: 'number',
    list: true,
    count: 2,
    value: 'azimuth elevation',
    help: 'For -light: add a sun, in degrees from -Z toward +X and up from the horizon',
  },
  exposure: {
    type: 'number',
    value: 'stops',
    help: 'For -light: brighter than automatic by this much; negative for darker',
  },
  colors: {
    type: 'text',
    choices: COLOR_MODES,
    help: 'How the plain colours of FBX, MTL and COLLADA files are meant (default auto: by exporter)',
  },
  clips: {
    type: 'text',
    list: true,
    isPath: () => true,
    value: 'file',
    help: 'Add the animations of these FBX or glTF files',
  },
  twoSided: {
    type: 'text',
    list: true,
    isOptional: true,
    value: 'material',
    help: 'Mark all materials as double-sided, or those named; takes globs',
  },
} satisfies Record<keyof AssetOptions, OptionSpec>;

/** The files that options name beside the asset. */
export const listOptionFiles = ({ lod = [], clips = [], sky }: AssetOptions): string[] => [
  ...lod,
  ...clips,
  ...(sky && isSkyFile(sky) ? [sky] : []),
];

export const IMAGE_OPTIONS = {
  format: { type: 'text', choices: BLOCK_FORMATS, help: 'Block format (default bc7, or bc5 for a normal map)' },
  kind: { type: 'text', choices: IMAGE_KINDS, help: 'How texels are averaged (default color; data for bc4 and bc5)' },
  quality: { ...ASSET_OPTIONS.quality, help: 'Effort of the encoder (default normal)' },
  maxTextureSize: { type: 'integer', value: 'px', help: "Longest side (default: the image's own)" },
} satisfies Record<string, OptionSpec>;
