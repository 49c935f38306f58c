import type { Animation, Document, GLTF } from '@gltf-transform/core';
import { basename } from 'node:path';
import { listPrimitives } from '../scene/accessors.js';
import { encodeRawTextures } from '../scene/materials/pixels.js';
import { orderForGpu } from '../scene/vertex-order.js';
import { assertPaths, assertSignal } from '../support/arguments.js';
import { ConvertError, InstallError, messageOf } from '../support/errors.js';
import type { StageOptions } from '../support/findings.js';
import { load, type Bytes } from '../support/lazy-bytes.js';
import { FindingLimiter, inFile, invalid, ReadError } from './faults.js';
import type { FileStore } from './files/file-store.js';
import { identifyModel } from './files/identify.js';
import { ModelFiles } from './files/model-files.js';
import { parseGlb, parseGltf } from './gltf/container.js';
import { readGltf } from './gltf/read-gltf.js';
import { readResources } from './gltf/source.js';
import type { BytesOptions } from './in-memory.js';
import type { ModelOptions } from './model-options.js';
import type { Model } from './units.js';
import type { ArchivedModel } from './zip/open-archive.js';

export { ReadError };

export interface ReadOptions extends StageOptions, ModelOptions {
  /** Lets a model use buffers and material libraries outside its own folder. */
  allowOutsideBuffers?: boolean;
  /** Reading needs no scratch files, and ignores this. */
  tempDirectory?: string;
}

/** A GLB or glTF file as it was authored. */
export interface AssetSource {
  /** Untouched: fields that reading repaired or left out are still as they were. */
  json: GLTF.IGLTF;
  /** The files that it names, by the URI as written. `data:` URIs and files that cannot be read are not here. */
  resources: Record<string, Uint8Array>;
  /** The whole file, if it is a GLB. */
  glb?: Uint8Array;
}

export interface Asset {
  /** Its images are views into the files' bytes: copy one before changing it or sending it to another thread. */
  document: Document;
  /** The length of the file's own unit. Absent for STL, PLY and OBJ, which state none. The document is in metres. */
  metresAUnit?: number;
  /** Absolute paths of the files that were read, the model itself first. */
  files: string[];
  /** Absolute paths that were looked for and absent. A file that appears at one may change the result. */
  probed: string[];
  /** The animations as the file numbers them. One that had to be left out is disposed of, and keeps its place here. */
  animations: Animation[];
  /** The total size of `files`. */
  byteLength: number;
  /** Of an archive: its `_LOD1` and further files, for `mergeLevels`, and its `Name@Clip` files, for `addClips`. */
  levels?: Document[];
  clips?: { document: Document; fileName: string }[];
}

/**
 * Reads a model in any of the formats of docs/inputs.md into a valid Document: every index in range, every number finite,
 * a default scene, and each image with the MIME type of its bytes. Throws a {@link ReadError} otherwise.
 */
export function readAsset(bytes: Uint8Array, options?: ReadOptions & BytesOptions): Promise<Asset>;
export function readAsset(path: string, options?: ReadOptions): Promise<Asset>;
export async function readAsset(model: string | Uint8Array, options: ReadOptions & BytesOptions = {}): Promise<Asset> {
  if (!ArrayBuffer.isView(model)) return readAssetWithin(Infinity, model, options);
  const { DEFAULT_NAME, storeInMemory } = await import('./in-memory.js');
  const { name = DEFAULT_NAME, files } = options;
  return readAssetWithin(Infinity, name, options, storeInMemory(model, name, files));
}

/** The same, but images beyond `maxHeldBytes` of files stay in them. Only our own stages can use such a document. */
export function readAssetWithin(
  maxHeldBytes: number,
  path: string,
  options: ReadOptions,
  store?: FileStore,
): Promise<Asset> {
  return withFiles(path, { ...options, maxHeldBytes, store }, async (files) => {
    const bytes = files.readModel();
    const contents: Contents = await (identifyModel(path, bytes) === 'zip'
      ? readArchive(bytes, files, options)
      : readModel(files, options));
    const { document, levels, clips } = contents;
    const animations = document.getRoot().listAnimations();
    for (const each of [document, ...(levels ?? []), ...(clips ?? []).map((clip) => clip.document)]) {
      for (const animation of each.getRoot().listAnimations())
        if (animation.listChannels().length === 0) animation.dispose();
      await encodeRawTextures(each, options);
    }
    return {
      ...contents,
      animations,
      files: files.files,
      probed: files.probed,
      byteLength: files.byteLength,
    };
  });
}

/** A GLB or glTF file as authored, for rules on the raw JSON; undefined for other formats. It reports no findings. */
export function readAssetSource(
  path: string,
  options: ReadOptions = {},
  store?: FileStore,
): Promise<AssetSource | undefined> {
  return withFiles(path, { ...options, store, onFinding: undefined }, async (files) => {
    const bytes = load(files.readModel());
    const format = identifyModel(path, bytes);
    if (format !== 'glb' && format !== 'gltf') return undefined;
    const { json } = format === 'glb' ? parseGlb(bytes) : parseGltf(bytes);
    const resources = await readResources(json, files);
    return { json: json as unknown as GLTF.IGLTF, resources, glb: format === 'glb' ? bytes : undefined };
  });
}

async function readModel(files: ModelFiles, options: ReadOptions): Promise<Model> {
  const bytes = files.readModel();
  const format = identifyModel(files.path, bytes);
  switch (format) {
    case 'glb':
      return { document: await readGltf(parseGlb(bytes), files), metresAUnit: 1 };
    case 'gltf':
      return { document: await readGltf(parseGltf(load(bytes)), files), metresAUnit: 1 };
    case 'fbx':
      return ordered(await (await import('./fbx/read-fbx.js')).readFbx(bytes, files, options));
    case 'obj':
      return ordered({ document: await (await import('./obj/read-obj.js')).readObj(load(bytes), files, options) });
    case 'stl':
      return ordered({ document: await (await import('./stl/read-stl.js')).readStl(load(bytes), files, options) });
    case 'ply':
      return ordered({ document: await (await import('./ply/read-ply.js')).readPly(load(bytes), files, options) });
    case 'collada':
      return ordered(await (await import('./collada/read-collada.js')).readCollada(load(bytes), files, options));
    case '3mf':
      return ordered(await (await import('./3mf/read-3mf.js')).read3mf(bytes, files, options));
    case 'step':
    case 'iges':
      return ordered(await (await import('./cad/read-cad.js')).readCad(format, load(bytes), files, options));
    case 'zip':
      throw invalid('it is a further archive');
  }
}

/** For the formats whose vertices we build. */
async function ordered(model: Model): Promise<Model> {
  await orderForGpu(listPrimitives(model.document));
  return model;
}

type Contents = Pick<Asset, keyof Model | 'levels' | 'clips'>;

async function readArchive(bytes: Bytes, files: ModelFiles, options: ReadOptions): Promise<Contents> {
  const archived = await (await import('./zip/open-archive.js')).openArchive(bytes, files);
  if ('listed' in archived)
    return (await import('./collada/read-collada.js'))
      .readListedModels(archived.listed, archived.open, options)
      .then(ordered);
  const read = ({ files: inner, name }: ArchivedModel, isClip?: boolean): Promise<Model> =>
    inFile(name, () => readModel(inner, { ...options, isClip }));
  const asset: Contents = { ...(await read(archived.main, options.isClip)), levels: [], clips: [] };
  for (const level of archived.levels) asset.levels!.push((await read(level)).document);
  for (const clip of archived.clips)
    asset.clips!.push({ document: (await read(clip, true)).document, fileName: basename(clip.name) });
  return asset;
}

/** Runs a reader, and turns whatever it throws into a ReadError that starts with the path. */
export async function withFiles<Result>(
  path: string,
  {
    onFinding = () => {},
    allowOutsideBuffers,
    maxHeldBytes,
    store,
    signal,
  }: ReadOptions & { maxHeldBytes?: number; store?: FileStore },
  read: (files: ModelFiles) => Promise<Result>,
): Promise<Result> {
  assertPaths({ input: path });
  assertSignal(signal);
  signal?.throwIfAborted();
  const findings = new FindingLimiter(onFinding);
  const files = new ModelFiles(path, findings.report, allowOutsideBuffers, maxHeldBytes, store);
  try {
    const result = await read(files);
    findings.finish();
    return result;
  } catch (cause) {
    signal?.throwIfAborted();
    if (cause instanceof InstallError) throw cause;
    const { code, message } =
      cause instanceof ConvertError ? cause : invalid(`it cannot be read (${messageOf(cause)})`);
    throw new ReadError(code, `${path}: ${message}`, files.files, files.probed, { cause });
  }
}
