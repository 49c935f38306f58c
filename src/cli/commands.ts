import { ASSET_OPTIONS, IMAGE_OPTIONS, type OptionSpec } from '../pipeline/options.js';
import type { Invocation } from './invocation.js';

export interface Command {
  /** Empty for the default command. */
  name: string;
  operands: string;
  summary: string;
  /** Whether it takes more than one operand. */
  many: boolean;
  flags: Record<string, OptionSpec>;
  /** Loaded only when it runs, since start-up is a large share of a conversion. */
  load(): Promise<{ run(invocation: Invocation<never>): Promise<number> }>;
}

const output = (value: string, help: string): OptionSpec => ({ type: 'text', value, help });
const threads: OptionSpec = { type: 'integer', help: 'Threads to use (default: one a core)' };
const config: OptionSpec = { type: 'text', value: 'file', help: 'Config file (default: the nearest wmr-convert.json)' };
const allowOutsideBuffers: OptionSpec = { type: 'switch', help: 'Let a model use buffers outside its own folder' };
const TARGET_FLAGS: Record<string, OptionSpec> = {
  platform: { ...ASSET_OPTIONS.platform, help: 'Headsets to check for (default: those that it was converted for)' },
  minVersion: { ...ASSET_OPTIONS.minVersion, help: 'Oldest Windows 10 to check for (default: as converted)' },
  profile: { ...ASSET_OPTIONS.profile, help: 'What the model is for (default: as converted)' },
  maxFileSize: {
    ...ASSET_OPTIONS.maxFileSize,
    help: 'The most that the file may take, such as 2MB (default: as converted)',
  },
  maxGpuMemory: { ...ASSET_OPTIONS.maxGpuMemory, help: 'The most that it may take on the GPU (default: as converted)' },
  maxDrawCalls: { ...ASSET_OPTIONS.maxDrawCalls, help: 'The most draw calls in a level (default: as converted)' },
  maxTriangles: { ...ASSET_OPTIONS.maxTriangles, help: 'The limit outside the home (default: as converted)' },
  maxTextureSize: { ...ASSET_OPTIONS.maxTextureSize, help: 'The limit outside the home (default: as converted)' },
};

const COMMON_FLAGS: Record<string, OptionSpec> = {
  json: { type: 'switch', help: 'Print the result as one JSON document' },
  quiet: { type: 'switch', help: 'Print only errors' },
  help: { type: 'switch', help: 'Show this help' },
  version: { type: 'switch', help: 'Show the version' },
};

export const COMMANDS: Command[] = [
  {
    name: '',
    operands: '<asset | folder | glob>...',
    summary:
      'Convert GLB, glTF, FBX, OBJ, COLLADA, STEP, IGES, 3MF, STL, PLY or ZIP for the Windows Mixed Reality and HoloLens home',
    many: true,
    flags: {
      o: output('path', 'Output file, or the output folder for several assets'),
      ...ASSET_OPTIONS,
      tempDirectory: { type: 'text', value: 'folder', help: 'Leave the unpacked result in this folder' },
      allowOutsideBuffers,
      threads,
      force: { type: 'switch', help: 'Convert unchanged assets too' },
      prune: { type: 'switch', help: 'Remove outputs whose source is gone' },
      watch: { type: 'switch', help: 'Convert again whenever a file is saved' },
      shard: { type: 'text', value: 'i/n', help: 'Convert only share i of n, counting from 1' },
      report: { type: 'text', value: 'page.html', help: 'Write a page with a table of the results' },
      preview: {
        type: 'switch',
        help: 'Open the result beside its source in the browser; for several assets, the report',
      },
      config,
      ...COMMON_FLAGS,
    },
    load: () => import('./commands/convert.js'),
  },
  {
    name: 'check',
    operands: '<asset | folder | glob>...',
    summary: 'Say whether the home would load a model, and if not, why',
    many: true,
    flags: { ...TARGET_FLAGS, allowOutsideBuffers, config, ...COMMON_FLAGS },
    load: () => import('./commands/check.js'),
  },
  {
    name: 'preview',
    operands: '<glb>',
    summary: 'Write a page that draws what the headset will',
    many: false,
    flags: {
      o: output('page.html', 'Output page (default: beside the GLB)'),
      source: { type: 'text', value: 'asset', help: 'The original, to stand beside the result' },
      open: { type: 'switch', help: 'Open the page in the browser' },
      ...TARGET_FLAGS,
      allowOutsideBuffers,
      ...COMMON_FLAGS,
    },
    load: () => import('./commands/preview.js'),
  },
  {
    name: 'texture',
    operands: '<image>',
    summary: 'Compress one image to DDS',
    many: false,
    flags: {
      o: output('out.dds', 'Output file (default: beside the image)'),
      ...IMAGE_OPTIONS,
      noMips: { type: 'switch', help: 'Write the top level only' },
      threads,
      ...COMMON_FLAGS,
    },
    load: () => import('./commands/texture.js'),
  },
  {
    name: 'unpack',
    operands: '<glb>',
    summary: 'Write a GLB as loose glTF, buffers and images',
    many: false,
    flags: { o: output('folder', 'Output folder (default: beside the GLB)'), allowOutsideBuffers, ...COMMON_FLAGS },
    load: () => import('./commands/unpack.js'),
  },
];

/** `wmr-convert check`. */
export function commandLine({ name }: Command): string {
  return `wmr-convert ${name}`.trim();
}
