import type { Animation, Document } from '@gltf-transform/core';
import { basename, resolve } from 'node:path';
import { measureGpuBytes } from '../targets/gpu-memory.js';
import type { FileStore } from '../io/files/file-store.js';
import { readAssetWithin, ReadError, type Asset, type ReadOptions } from '../io/read.js';
import type { Unit } from '../io/units.js';
import { applyPlacement, UNPLACED } from '../scene/placement.js';
import type { Clip } from '../stages/add-clips.js';
import type { OpenedSky } from '../stages/light/sky.js';
import { sum } from '../support/collections.js';
import { ConvertError } from '../support/errors.js';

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
  clips: Clip[];
  /** The main asset's own unit, if it states one. */
  metresAUnit?: number;
  sky?: OpenedSky;
  files: string[];
  fileBytes: number;
  gpuBytes: number;
}

export interface InputOptions extends Omit<ReadOptions, 'deferPixels' | 'isClip'> {
  clips?: string[];
  /** One of `clips` that moves no node is left out with a warning, as suits those that were found by their names. */
  skipUnmatchedClips?: boolean;
  units?: Unit;
  sky?: string;
  /** Hears of each model's files as soon as it is read, also when reading fails. */
  onDependencies?: (dependencies: Dependencies) => void;
}

/** Images in files beyond this much are read again for each use, so that their size does not decide the memory. */
const MAX_HELD_BYTES = 32 * 2 ** 20;

/** `paths` are the main asset's and those of its levels. */
export async function readInputs(paths: string[], options: InputOptions, store: FileStore): Promise<Inputs> {
  const { allowOutsideBuffers, maxTextureSize, colors, quality, signal, onFinding, onDependencies } = options;
  const inputs: Inputs = { documents: [], animations: [], clips: [], files: [], fileBytes: 0, gpuBytes: 0 };
  const read = async (path: string, place?: string, isClip?: boolean): Promise<Asset> => {
    const asset = await readAssetWithin(
      MAX_HELD_BYTES - inputs.fileBytes,
      path,
      {
        ...{ deferPixels: true, maxTextureSize, allowOutsideBuffers, colors, quality, signal, isClip },
        onFinding: (finding) => onFinding?.({ ...(place && { place }), ...finding }),
      },
      store,
    ).catch((error: unknown) => {
      if (error instanceof ReadError) onDependencies?.({ files: error.files, probed: error.probed });
      throw error;
    });
    onDependencies?.({ files: asset.files, probed: asset.probed });
    inputs.files.push(...asset.files);
    inputs.fileBytes += asset.byteLength;
    return asset;
  };

  const readSky = (name: string): Uint8Array => {
    const path = resolve(name);
    const kind = store.kindOf(path);
    onDependencies?.(kind ? { files: [path], probed: [] } : { files: [], probed: [path] });
    if (kind !== 'file') throw new ConvertError(kind ? 'FILE_UNREADABLE' : 'FILE_NOT_FOUND', 'it is no file');
    inputs.files.push(path);
    return store.read(path);
  };
  if (options.sky !== undefined) {
    const { openSky } = await import('../stages/light/sky.js');
    inputs.sky = await openSky(options.sky, { maxTextureSize: maxTextureSize!, read: readSky, onFinding });
  }

  const { document, animations, metresAUnit, levels = [], clips = [] } = await read(paths[0]);
  Object.assign(inputs, { documents: [document, ...(paths.length > 1 ? [] : levels)], animations, metresAUnit });
  inputs.clips = clips.map((clip) => ({ ...clip, isOptional: true }));
  for (const [index, path] of paths.slice(1).entries()) {
    const level = await read(path, `level ${index + 1}`);
    // `units` scales all levels by one factor later, so their units must be alike by then.
    const factor = options.units ? (metresAUnit ?? 1) / (level.metresAUnit ?? 1) : 1;
    if (factor !== 1) applyPlacement(level.document, { ...UNPLACED, factor });
    inputs.documents.push(nameImagesAfter(level.document, path));
  }
  for (const path of options.clips ?? [])
    inputs.clips.push({
      document: (await read(path, basename(path), true)).document,
      fileName: basename(path),
      isOptional: options.skipUnmatchedClips,
    });
  return { ...inputs, gpuBytes: sum(inputs.documents, measureGpuBytes) };
}

/** Once levels are merged, an image's URI is all that tells a message which file it came from. */
function nameImagesAfter(document: Document, path: string): Document {
  for (const [index, texture] of document.getRoot().listTextures().entries()) {
    // setURI also guesses a MIME type.
    const mimeType = texture.getMimeType();
    if (!texture.getURI()) texture.setURI(`${basename(path)}#${texture.getName() || index}`).setMimeType(mimeType);
  }
  return document;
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
