import { basename, extname, join, parse, resolve } from 'node:path';
import { ConvertError } from '../../support/errors.js';
import { statOrNothing } from '../../support/files.js';
import type { Finding } from '../../support/findings.js';
import { findWindowsNameFault } from './windows-names.js';

export const CONVERTED_SUFFIX = '_converted';

/** `name_converted.glb` beside a GLB, `name.glb` beside anything else. */
export function defaultOutputPath(input: string): string {
  const { dir, name } = parse(input);
  return join(dir, `${name}${extname(input).toLowerCase() === '.glb' ? CONVERTED_SUFFIX : ''}.glb`);
}

/** For one asset, `-o` names the file, unless it is a folder already or ends as one. */
export function singleOutputPath(input: string, given: string | undefined): string {
  if (given === undefined) return defaultOutputPath(input);
  return /[\\/]$/.test(given) || statOrNothing(given)?.isDirectory() ? join(given, `${parse(input).name}.glb`) : given;
}

/** A warning if the name promises another format than the one that is written, such as a GLB in `model.gltf`. */
export function checkOutputExtension(output: string, extension: '.glb' | '.dds'): Finding[] {
  if (extname(output).toLowerCase() === extension) return [];
  const format = extension.slice(1).toUpperCase();
  const loose = /\.gltf$/i.test(output) && extension === '.glb' ? '; wmr-convert unpack makes a .gltf of that' : '';
  return [
    {
      code: 'OUTPUT_EXTENSION',
      severity: 'warning',
      place: basename(output),
      message: `the output is a ${format}, which other programs will not expect under this name`,
      remedy: `give -o a name that ends in ${extension}${loose}`,
    },
  ];
}

/** Compares files, not names, so a link or another letter case does not get past it. */
export function assertNotAnInput(output: string, inputs: string[]): void {
  if (!inputs.some((input) => isSameFile(input, output))) return;
  throw new ConvertError(
    'OUTPUT_IS_INPUT',
    `${output}: the output is also an input, and inputs are never overwritten. Choose another name with -o.`,
  );
}

export function isSameFile(a: string, b: string): boolean {
  if (resolve(a) === resolve(b)) return true;
  const identity = fileIdentity(b);
  return identity !== undefined && identity === fileIdentity(a);
}

/** Refuses a name that this system cannot give a file or folder, such as `NUL` on Windows. */
export function assertWritableName(path: string): void {
  const fault = process.platform === 'win32' ? findWindowsNameFault(path) : undefined;
  if (fault) throw new ConvertError('OUTPUT_NOT_A_FILE', `${path}: cannot be written: ${fault}. Choose another name.`);
}

export function assertWritableFile(path: string): void {
  assertWritableName(path);
  if (statOrNothing(path)?.isFile() !== false) return;
  throw new ConvertError('OUTPUT_NOT_A_FILE', `${path}: cannot be written: it is a folder or a device. Name a file.`);
}

function fileIdentity(path: string): string | undefined {
  const stats = statOrNothing(path);
  // Some network drives number no files.
  return stats?.ino ? `${stats.dev}:${stats.ino}` : undefined;
}
