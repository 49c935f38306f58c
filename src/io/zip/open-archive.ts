/** Finds the one model in a ZIP archive, as download sites give it. */
import { dirname, extname, parse, relative, sep } from 'node:path';
import { ConvertError } from '../../support/errors.js';
import type { Bytes } from '../../support/lazy-bytes.js';
import { dropped, listNames, quoted } from '../faults.js';
import type { ModelFiles } from '../files/model-files.js';
import { EXPORT_REMEDY, FOREIGN_EXTENSIONS, MESH_EXTENSIONS, MODEL_EXTENSIONS } from '../formats.js';
import { enforceLimit } from '../limits.js';
import { ArchiveStore } from './archive-store.js';
import { listZipEntries } from './entries.js';

/** The format that keeps the most comes first. */
const READABLE = [...MODEL_EXTENSIONS, ...MESH_EXTENSIONS];

const extensionOf = (path: string): string => extname(path).toLowerCase();

/** The files of the archive's model, and its name in there. */
export function openArchive(bytes: Bytes, files: ModelFiles): { inner: ModelFiles; name: string } {
  const store = new ArchiveStore(files.path);
  const nameOf = (path: string): string => relative(store.root, path).replaceAll(sep, '/');
  const pathsOf = (extensions: readonly string[]): string[] =>
    extensions.flatMap((extension) => [...store.entries.keys()].filter((path) => extensionOf(path) === extension));
  store.add(listZipEntries(bytes));

  // Sketchfab keeps the author's own archive in `source`, beside `textures`.
  let byteLength = files.byteLength;
  for (const path of pathsOf(READABLE).length === 0 ? pathsOf(['.zip']) : []) {
    enforceLimit(
      'fileBytes',
      (byteLength += store.sizeOf(path)),
      `${quoted(nameOf(path))} brings the model to`,
      'bytes',
    );
    store.add(listZipEntries(store.read(path)), dirname(path));
    enforceLimit('zipEntries', store.entries.size, 'the archive has at least', 'entries');
  }
  if (store.strays.length > 0)
    dropped(files.report, 'the archive', `ignored entries that lead out of it: ${listNames(store.strays)}`);

  const [model, ...others] = pathsOf(READABLE);
  if (!model) throw noModel(pathsOf([...FOREIGN_EXTENSIONS.keys()]).map(nameOf), [...store.entries.keys()].map(nameOf));
  const stems = new Set([model, ...others].map((path) => parse(path).name.toLowerCase()));
  if (stems.size > 1 || new Set([model, ...others].map(extensionOf)).size <= others.length) {
    throw new ConvertError(
      'SEVERAL_MODELS',
      `the archive holds ${others.length + 1} models: ${listNames([model, ...others].map(nameOf))}. ` +
        'Extract it, and convert the one that you want or the whole folder.',
    );
  }
  if (others.length > 0) {
    const message = `it holds one model in several formats; took ${quoted(nameOf(model))}, not ${listNames(others.map(nameOf))}`;
    files.report({
      code: 'INPUT_DROPPED',
      severity: 'warning',
      place: 'the archive',
      message,
      remedy: 'to convert another, extract the archive',
    });
  }
  return { inner: files.within(store, model, byteLength), name: nameOf(model) };
}

function noModel(foreign: string[], all: string[]): ConvertError {
  if (foreign.length > 0) {
    const what = FOREIGN_EXTENSIONS.get(extensionOf(foreign[0]));
    return new ConvertError(
      'FORMAT_UNSUPPORTED',
      `the archive holds ${what}, ${quoted(foreign[0])}, which cannot be read. ${EXPORT_REMEDY}.`,
    );
  }
  const content = all.length > 0 ? `only ${listNames(all)}` : 'and no other file';
  return new ConvertError(
    'NOT_A_MODEL',
    `the archive holds no model, ${content}. Name an archive with one of ${READABLE.join(', ')} in it.`,
  );
}
