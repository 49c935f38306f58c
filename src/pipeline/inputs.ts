import type { Animation, Document } from '@gltf-transform/core';
import { basename } from 'node:path';
import { measureGpuBytes } from '../home/inventory.js';
import { readAssetWithin, ReadError, type ReadOptions } from '../io/read.js';
import { ConvertError } from '../support/errors.js';
import osTmpdir from 'os-tmpdir';

/** Absolute paths that a result depends on. */
export interface Dependencies {
  files: string[];
  /** Looked for and absent. */
  probed: string[];
}

export interface Inputs {
  /** The main asset, then its levels. */
  documents: Document[];
  /** The main asset's, as its file numbers them. */
  animations: Animation[];
  files: string[];
  fileBytes: number;
  gpuBytes: number;
}

export interface InputOptions extends Omit<ReadOptions, 'deferPixels'> {
  /** Hears of each model's files as soon as it is read, also when reading fails. */
  onDependencies?: (dependencies: Dependencies) => void;
}

/** Images in files beyond this much are read again for each use, so that their size does not decide the memory. */
const MAX_HELD_BYTES = 32 * 2 ** 20;

export async function readInputs(paths: string[], options: InputOptions): Promise<Inputs> {
  const { allowOutsideBuffers, tempDirectory = osTmpdir(), maxTextureSize, onFinding, onDependencies } = options;
  const inputs: Inputs = { documents: [], animations: [], files: [], fileBytes: 0, gpuBytes: 0 };
  for (const [level, path] of paths.entries()) {
    const place = level > 0 ? { place: `level ${level}` } : {};
    const { document, animations, files, probed, byteLength } = await readAssetWithin(
      MAX_HELD_BYTES - inputs.fileBytes,
      path,
      {
        deferPixels: true,
        maxTextureSize,
        allowOutsideBuffers,
        tempDirectory,
        onFinding: (finding) => onFinding?.({ ...place, ...finding }),
      },
    ).catch((error: unknown) => {
      if (error instanceof ReadError) onDependencies?.({ files: error.files, probed: error.probed });
      throw error;
    });
    onDependencies?.({ files, probed });

    if (level > 0) nameImagesAfter(document, path);
    else inputs.animations = animations;
    inputs.documents.push(document);
    inputs.files.push(...files);
    inputs.fileBytes += byteLength;
    inputs.gpuBytes += measureGpuBytes(document);
  }
  return inputs;
}

/** Once levels are merged, an image's URI is all that tells a message which file it came from. */
function nameImagesAfter(document: Document, path: string): void {
  for (const [index, texture] of document.getRoot().listTextures().entries()) {
    // setURI also guesses a MIME type.
    const mimeType = texture.getMimeType();
    if (!texture.getURI()) texture.setURI(`${basename(path)}#${texture.getName() || index}`).setMimeType(mimeType);
  }
}

/** Stages know no file names, so their errors get the asset's here. */
export async function namingFile<Result>(path: string, work: () => Promise<Result>): Promise<Result> {
  try {
    return await work();
  } catch (error) {
    if (!(error instanceof ConvertError)) throw error;
    throw new ConvertError(error.code, `${path}: ${error.message}`, { cause: error });
  }
}
