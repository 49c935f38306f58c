/** The files of a model that a program hands over as bytes. */
import { resolve } from 'node:path';
import { types } from 'node:util';
import { assertPaths } from '../support/arguments.js';
import { ConvertError } from '../support/errors.js';
import type { FileStore } from './files/file-store.js';
import { ArchiveStore } from './zip/archive-store.js';

export interface BytesOptions {
  /** The model's file name, for messages and for finding its files. Its format is told by its content. */
  name?: string;
  /** The files that the model, `lod` and `clips` name, by their paths with `/`. */
  files?: Record<string, Uint8Array> | ReadonlyMap<string, Uint8Array>;
}

export const DEFAULT_NAME = 'model';

export function storeInMemory(model: Uint8Array, name: string, files: BytesOptions['files']): FileStore {
  assertPaths({ name });
  const given = types.isMap(files) ? [...(files as Map<string, Uint8Array>)] : Object.entries(files ?? {});
  if (given.some(([path]) => typeof path !== 'string'))
    throw new ConvertError('BAD_OPTION', 'The keys of "files" are paths, as strings.');
  const entries = [...new Map([...given, [name, model]])].map(([path, content]) => {
    if (!ArrayBuffer.isView(content))
      throw new ConvertError('BAD_OPTION', `"${path}" takes bytes, as a Uint8Array or a Buffer.`);
    // A copy, since the stages write into a model's arrays and free them.
    const read = (): Uint8Array => new Uint8Array(content.buffer, content.byteOffset, content.byteLength).slice();
    return { name: path, otherNames: [], size: content.byteLength, read };
  });
  const store = new ArchiveStore(resolve('.'), 0);
  store.add(entries);
  if (store.kindOf(resolve(name)) !== 'file')
    throw new ConvertError(
      'BAD_OPTION',
      `"name" takes a file's name, such as "chair.obj", not ${JSON.stringify(name)}.`,
    );
  return store;
}
