/** `convert` and `check` for a program that has no files. Neither touches the disk. */
import { resolve } from 'node:path';
import type { FileStore } from '../io/files/file-store.js';
import { ArchiveStore } from '../io/zip/archive-store.js';
import { assertPaths } from '../support/arguments.js';
import { load } from '../support/lazy-bytes.js';
import { checkIn, type CheckOptions } from './check.js';
import { convertIn, type ConvertOptions } from './convert.js';
import { badOption } from './option-values.js';
import type { CheckReport, ConvertReport } from './report.js';

export interface BytesOptions {
  /** The model's file name, for messages and for finding its files. Its format is told by its content. */
  name?: string;
  /** The files that the model, `lod` and `clips` name, by their paths with `/`. */
  files?: Record<string, Uint8Array>;
}

export type ConvertBytesOptions = Omit<ConvertOptions, 'output' | 'tempDirectory'> & BytesOptions;

export interface ConvertBytesReport extends ConvertReport {
  /** The GLB. Absent if `strict` held it back. */
  bytes?: Uint8Array;
}

/**
 * Converts a model that is in memory.
 *
 * ```ts
 * const { bytes, findings } = await convertBytes(upload, { fit: true, signal: AbortSignal.timeout(60_000) });
 * ```
 */
export async function convertBytes(
  model: Uint8Array,
  { name = 'model', files, ...options }: ConvertBytesOptions = {},
): Promise<ConvertBytesReport> {
  let bytes: Uint8Array | undefined;
  const report = await convertIn(name, options, {
    store: toStore(model, name, files),
    output: '',
    deliver: async (glb, isWanted) => void (bytes = isWanted ? Buffer.concat(glb.chunks.map(load)) : undefined),
  });
  return { ...report, bytes };
}

/** Says whether the home would load a model that is in memory. */
export async function checkBytes(
  model: Uint8Array,
  { name = 'model', files, ...options }: CheckOptions & BytesOptions = {},
): Promise<CheckReport> {
  return checkIn(name, options, toStore(model, name, files));
}

function toStore(model: Uint8Array, name: string, files: Record<string, Uint8Array> = {}): FileStore {
  assertPaths({ name });
  const entries = Object.entries({ ...files, [name]: model }).map(([path, content]) => {
    if (!ArrayBuffer.isView(content)) throw badOption(`"${path}" takes bytes, as a Uint8Array or a Buffer.`);
    // A copy, since the stages write into a model's arrays and free them.
    const read = (): Uint8Array => new Uint8Array(content.buffer, content.byteOffset, content.byteLength).slice();
    return { name: path, otherNames: [], size: content.byteLength, read };
  });
  const store = new ArchiveStore(resolve('.'), 0);
  store.add(entries);
  if (store.kindOf(resolve(name)) !== 'file')
    throw badOption(`"name" takes a file's name, such as "chair.obj", not ${JSON.stringify(name)}.`);
  return store;
}
