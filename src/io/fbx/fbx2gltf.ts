/**
 * Runs the FBX2glTF program. The package's own wrapper is not used: it cannot start a binary that was installed without
 * its run bit, it has no time limit, and it deletes the `.fbm` folder beside its input.
 */
import { execFile } from 'node:child_process';
import {
  accessSync,
  chmodSync,
  constants,
  copyFileSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readFileSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { createRequire } from 'node:module';
import { type } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { promisify } from 'node:util';
import osTmpdir from 'os-tmpdir';
import { codeOf, ConvertError, messageOf } from '../../support/errors.js';
import { invalid } from '../faults.js';
import { enforceLimit } from '../limits.js';

/** Relative names in the scratch folder, so that no path of the user's meets the program's handling of code pages. */
const ARGUMENTS = [
  ...['--input', 'model.fbx', '--output', 'model', '--binary', '--fbx-temp-dir', '.'],
  ...[
    '--pbr-metallic-roughness',
    '--long-indices',
    'auto',
    '--compute-normals',
    'broken',
    '--anim-framerate',
    'bake30',
  ],
];
const BASE_SECONDS = 60;
const SECONDS_A_MEGABYTE = 20;

export interface Fbx2GltfResult {
  glb: Uint8Array;
  /** The lines that it printed as warnings. */
  warnings: string[];
}

export async function runFbx2Gltf(fbx: Uint8Array, tempDirectory: string = osTmpdir()): Promise<Fbx2GltfResult> {
  const program = findProgram();
  let folder: string | undefined;
  try {
    mkdirSync(tempDirectory, { recursive: true });
    folder = mkdtempSync(resolve(tempDirectory, 'wmr-convert-fbx-'));
    writeFileSync(join(folder, 'model.fbx'), fbx);
    const printed = await run(
      runnable(program, folder),
      folder,
      BASE_SECONDS + (SECONDS_A_MEGABYTE * fbx.length) / 1e6,
    );
    const output = join(folder, 'model.glb');
    if (!existsSync(output)) throw invalid(`FBX2glTF could not read the file${lastLine(printed)}`);
    enforceLimit('fileBytes', statSync(output).size, 'as glTF the model takes', 'bytes');
    const { buffer, byteOffset, length } = readFileSync(output);
    const warnings = [...printed.matchAll(/^warning:? *(.*\S)/gim)].map(([, warning]) => warning);
    return { glb: new Uint8Array(buffer, byteOffset, length), warnings };
  } catch (cause) {
    if (cause instanceof ConvertError) throw cause;
    const why = codeOf(cause) === 'ENOSPC' ? 'the disk is full' : (codeOf(cause) ?? messageOf(cause));
    const message = `scratch files cannot be written to ${tempDirectory} (${why}). Name another folder with -temp-directory.`;
    throw new ConvertError('TEMP_UNWRITABLE', message, { cause });
  } finally {
    if (folder) rmSync(folder, { recursive: true, force: true, maxRetries: 3 });
  }
}

function unavailable(cause: string, remedy: string): ConvertError {
  return new ConvertError('FBX_UNAVAILABLE', `${cause}. ${remedy}, or export the model as GLB.`);
}

function findProgram(): string {
  if (process.env.WMR_FBX2GLTF) return resolve(process.env.WMR_FBX2GLTF);
  let folder: string;
  try {
    folder = dirname(createRequire(import.meta.url).resolve('fbx2gltf/package.json'));
  } catch {
    throw unavailable(
      'reading FBX needs the optional package fbx2gltf, which is not installed',
      'Run "npm install fbx2gltf" where wmr-convert is installed',
    );
  }
  return join(folder, 'bin', type(), process.platform === 'win32' ? 'FBX2glTF.exe' : 'FBX2glTF');
}

/** The package may be read-only, so a program without its run bit is copied, not changed. */
function runnable(program: string, folder: string): string {
  try {
    accessSync(program, constants.X_OK);
    return program;
  } catch (error) {
    if (codeOf(error) !== 'EACCES') return program;
    const copy = join(folder, 'FBX2glTF');
    copyFileSync(program, copy, constants.COPYFILE_FICLONE);
    chmodSync(copy, 0o700);
    return copy;
  }
}

async function run(program: string, cwd: string, seconds: number, retries: number = 20): Promise<string> {
  try {
    const settings = {
      cwd,
      timeout: Math.round(seconds * 1000),
      killSignal: 'SIGKILL',
      maxBuffer: 1 << 28,
      windowsHide: true,
    } as const;
    const { stdout, stderr } = await promisify(execFile)(program, ARGUMENTS, settings);
    return `${stdout}\n${stderr}`;
  } catch (error) {
    const { code, killed, signal, stdout = '', stderr = '' } = error as Record<string, string | number | undefined>;
    // A process that another thread starts holds the fresh copy open for a moment.
    if (code === 'ETXTBSY' && retries > 0) return sleep(50).then(() => run(program, cwd, seconds, retries - 1));
    if (killed) throw invalid(`FBX2glTF did not finish in ${Math.round(seconds)} seconds, so the file may be corrupt`);
    // 126 and 127 come from a loader that lacks a library or the processor type, and 0xC0000135 from Windows without a DLL.
    if (typeof code === 'string' || [126, 127, 0xc0000135].includes(code ?? 0) || /syntax error/i.test(`${stderr}`)) {
      throw unavailable(
        `FBX2glTF cannot run on this system (${code}); the fbx2gltf package has it for x64 Windows, macOS and Linux`,
        'Set WMR_FBX2GLTF to a build that runs here, name a folder that allows programs with -temp-directory',
      );
    }
    const outcome = signal
      ? `crashed on the file (${signal})`
      : `could not read the file${lastLine(`${stdout}\n${stderr}`)}`;
    throw invalid(`FBX2glTF ${outcome}, so it is corrupt or of a version that is not supported`);
  }
}

function lastLine(printed: string): string {
  const line = printed
    .trim()
    .split('\n')
    .at(-1)!
    .trim()
    .replace(/^ERROR:+ *|:? *model\.fbx/g, '');
  return line && ` (${line.slice(0, 200)})`;
}
