import { join, parse } from 'node:path';
import { decodeImage } from '../image/decode.js';
import { encodePng } from '../image/encode.js';
import { assertPaths } from '../support/arguments.js';
import { ConvertError } from '../support/errors.js';
import { load, type Bytes } from '../support/lazy-bytes.js';
import { dropped, quoted } from './faults.js';
import { identifyModel } from './files/identify.js';
import type { ModelFiles } from './files/model-files.js';
import { parseGlb } from './gltf/container.js';
import { withFiles, type ReadOptions } from './read.js';
import { FileNames } from './unpack/file-names.js';
import { loosen, type LooseFile } from './unpack/loosen.js';
import { writeFilesAtomically } from './write/atomic.js';
import { assertNotAnInput } from './write/output-path.js';

export type UnpackOptions = Omit<ReadOptions, 'tempDirectory'>;

/** `model_unpacked`, beside `model.glb`. */
function defaultUnpackFolder(glbPath: string): string {
  const { dir, name } = parse(glbPath);
  return join(dir, `${name}_unpacked`);
}

/**
 * Writes a GLB as a glTF file, its buffer, its images and its sounds, with a PNG beside each DDS. Returns the paths that were
 * written, the glTF file first.
 *
 * ```ts
 * const [gltf, ...resources] = await unpack('lantern.glb', 'lantern');
 * ```
 */
export async function unpack(glbPath: string, folder?: string, options: UnpackOptions = {}): Promise<string[]> {
  assertPaths({ glbPath }, { folder });
  const { loose, inputs } = await withFiles(glbPath, options, async (files) => {
    const bytes = files.readModel();
    if (identifyModel(glbPath, bytes) !== 'glb') {
      throw new ConvertError('FORMAT_UNSUPPORTED', 'the file is not a GLB, so it cannot be unpacked. Name a GLB file.');
    }
    return { loose: await takeApart(bytes, parse(glbPath).name, files), inputs: files.files };
  });
  return writeAll(loose, folder ?? defaultUnpackFolder(glbPath), inputs);
}

/** The same for a GLB that is no file. It refuses to overwrite any of `inputs`, before it has written anything. */
export async function unpackGlb(
  glb: Bytes,
  folder: string,
  baseName: string,
  inputs: string[] = [],
): Promise<string[]> {
  const loose = await withFiles(join(folder, `${baseName}.glb`), {}, (files) => takeApart(glb, baseName, files));
  return writeAll(loose, folder, inputs);
}

async function takeApart(glb: Bytes, baseName: string, files: ModelFiles): Promise<LooseFile[]> {
  const names = new FileNames(baseName);
  const loose = await loosen(parseGlb(glb), files, names);
  const previews: LooseFile[] = [];
  for (const { name, chunks } of loose.filter(({ name }) => name.endsWith('.dds'))) {
    const dds = load(chunks[0]);
    try {
      const png = await encodePng(await decodeImage(dds), true);
      // The texture's own fallback often has the plain name already.
      previews.push({ name: names.claim(name.slice(baseName.length), '.png'), chunks: [png] });
    } catch (error) {
      if (!(error instanceof ConvertError)) throw error;
      dropped(files.report, `image ${quoted(name)}`, `no PNG was made of it: ${error.message}`);
    }
  }
  return [...previews, ...loose];
}

/** The glTF file is written last, so it never names a file that is not there yet. */
async function writeAll(loose: LooseFile[], folder: string, inputs: string[]): Promise<string[]> {
  const paths = loose.map(({ name }) => join(folder, name));
  for (const path of paths) assertNotAnInput(path, inputs);
  await writeFilesAtomically(loose.map(({ chunks }, at) => ({ path: paths[at], chunks })));
  return [paths.pop()!, ...paths.sort()];
}
