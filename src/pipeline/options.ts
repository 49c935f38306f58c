import { BLOCK_FORMATS, QUALITIES, type Quality } from '../codec/types.js';
import {
  PLATFORMS,
  PROFILES,
  WINDOWS_VERSIONS,
  type Platform,
  type Profile,
  type WindowsVersion,
} from '../home/target.js';
import { IMAGE_KINDS } from '../image/resize.js';
import type { Triggers } from '../stages/bind-triggers.js';

/** Where the file has to load. */
export interface TargetOptions {
  /** Default `desktop`. */
  platform?: Platform;
  /** Default `1709`, or `1803` for an environment. */
  minVersion?: WindowsVersion;
  /** Default `launcher`. */
  profile?: Profile;
}

/** The options that decide what is written. Each is the command's flag of the same name. */
export interface AssetOptions extends TargetOptions {
  /** Files of lower levels, best first. */
  lod?: string[];
  screenCoverage?: number[];
  shareMaterials?: boolean;
  maxTextureSize?: number;
  replaceTextures?: boolean;
  compressMeshes?: boolean;
  quality?: Quality;
  strict?: boolean;
  fit?: boolean;
  autoLod?: boolean;
  maxTriangles?: number;
  trigger?: Triggers;
  center?: boolean;
  size?: number;
}

export interface OptionSpec {
  type: 'switch' | 'text' | 'number' | 'integer';
  /** Takes one or more values. */
  list?: boolean;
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
  lod: { type: 'text', list: true, value: 'file', help: 'Lower levels of detail, best first' },
  screenCoverage: { type: 'number', list: true, help: 'One value a level, falling (default 0.5 0.2 0.01)' },
  shareMaterials: { type: 'switch', help: "Lower levels use the main asset's materials" },
  maxTextureSize: { type: 'integer', value: 'px', help: 'Longest side of a DDS (default 512, at most 4096)' },
  replaceTextures: { type: 'switch', help: 'Keep only the DDS textures, without PNG or JPEG' },
  compressMeshes: { type: 'switch', help: 'Compress meshes with Draco; needs -min-version 1809' },
  quality: { type: 'text', choices: QUALITIES, help: 'Effort of the texture encoder (default normal)' },
  strict: { type: 'switch', help: 'Write nothing and exit with 2 if the home would not load the result' },
  fit: { type: 'switch', help: 'Change as little as possible to meet every limit' },
  autoLod: { type: 'switch', help: 'Make the missing lower levels' },
  maxTriangles: { type: 'integer', help: "The best level's budget for -fit (default 10000)" },
  trigger: {
    type: 'text',
    list: true,
    value: 'when=animation',
    help: 'Play an animation, by name or index: always, held, gaze, proximity or pointing',
  },
  center: { type: 'switch', help: 'Stand the model on the origin' },
  size: { type: 'number', value: 'metres', help: "Scale the model's longest side to this" },
} satisfies Record<keyof AssetOptions, OptionSpec>;

export const IMAGE_OPTIONS = {
  format: { type: 'text', choices: BLOCK_FORMATS, help: 'Block format (default bc7, or bc5 for a normal map)' },
  kind: { type: 'text', choices: IMAGE_KINDS, help: 'How texels are averaged (default color; data for bc4 and bc5)' },
  quality: ASSET_OPTIONS.quality,
  maxTextureSize: { type: 'integer', value: 'px', help: "Longest side (default: the image's own)" },
} satisfies Record<string, OptionSpec>;

/** `maxTextureSize` → `max-texture-size`. */
export function flagName(option: string): string {
  return option.replace(/[A-Z]/g, (capital) => `-${capital.toLowerCase()}`);
}
