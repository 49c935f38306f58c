/** Finds the one asset in a ZIP archive, as download sites give it. */
import { basename, dirname, extname, relative, sep } from 'node:path';
import { groupBy } from '../../support/collections.js';
import { ConvertError } from '../../support/errors.js';
import type { FindingSink } from '../../support/findings.js';
import type { Bytes } from '../../support/lazy-bytes.js';
import type { ListedModel } from '../collada/listed-model.js';
import { dropped, listNames, passedOver, quoted } from '../faults.js';
import { mentionsAnimation, splitClipName, splitLevelName } from '../files/asset-names.js';
import type { ModelFiles } from '../files/model-files.js';
import {
  COLLADA_ARCHIVES,
  EXCHANGE_EXTENSIONS,
  EXPORT_REMEDY,
  FOREIGN_EXTENSIONS,
  MESH_EXTENSIONS,
  MODEL_EXTENSIONS,
  READ_EXTENSIONS,
} from '../formats.js';
import { ArchiveStore } from './archive-store.js';
import { listZipEntries } from './entries.js';

const OTHER_ARCHIVES = ['.rar', '.7z', '.tar', '.gz', '.unitypackage'];

/** Where an archive has a model in one of these formats, its other models are taken for copies. */
const PREFERRED = [...MODEL_EXTENSIONS, ...MESH_EXTENSIONS];

const extensionOf = (path: string): string => extname(path).toLowerCase();

/** A model in an archive, and its name in there. */
export interface ArchivedModel {
  files: ModelFiles;
  name: string;
}

export interface ArchivedAsset {
  main: ArchivedModel;
  /** Its lower levels, best first. */
  levels: ArchivedModel[];
  clips: ArchivedModel[];
}

/** The COLLADA files that a KMZ or ZAE archive lists. */
export interface ArchivedList {
  listed: ListedModel[];
  open: (path: string) => ArchivedModel;
}

export async function openArchive(bytes: Bytes, files: ModelFiles): Promise<ArchivedAsset | ArchivedList> {
  const store = new ArchiveStore(files.path, files.byteLength);
  const nameOf = (path: string): string => relative(store.root, path).replaceAll(sep, '/');
  const pathsOf = (extensions: readonly string[]): string[] =>
    extensions.flatMap((extension) => [...store.entries.keys()].filter((path) => extensionOf(path) === extension));
  const open = (path: string): ArchivedModel => ({
    files: files.within(store, path, store.byteLength),
    name: nameOf(path),
  });
  store.add(listZipEntries(bytes));
  // Sketchfab keeps the author's own archive in `source`, beside `textures`.
  if (pathsOf(PREFERRED).length === 0) for (const path of pathsOf(['.zip', ...COLLADA_ARCHIVES])) store.addNested(path);
  if (store.strays.length > 0)
    dropped(files.report, 'the archive', `ignored entries that lead out of it: ${listNames(store.strays)}`);

  const exchanged = pathsOf(EXCHANGE_EXTENSIONS.filter((extension) => !COLLADA_ARCHIVES.includes(extension)));
  const isExchanged = pathsOf(PREFERRED).length === 0;
  if (pathsOf(['.dae']).length > 0 && (isExchanged || COLLADA_ARCHIVES.includes(extensionOf(files.path)))) {
    const listed = (await import('../collada/archives.js')).listColladaModels(store, files.report);
    if (listed.length > 0) return { listed, open };
  }
  const all = isExchanged ? await withoutParts(exchanged, store) : pathsOf(PREFERRED);
  if (!isExchanged && exchanged.length > 0)
    passedOver(files.report, 'the archive', `did not read ${listNames(exchanged.map(nameOf))}`);
  if (all.length === 0)
    throw noModel((extensions) => pathsOf(extensions).map(nameOf), [...store.entries.keys()].map(nameOf));
  const stems = new Set(all.map(stemOf));
  const clips = all.filter(
    (path) => stems.has(splitClipName(path)?.name.toLowerCase() ?? '') && mentionsAnimation(store.read(path)),
  );
  const models = all.filter((path) => !clips.includes(path));
  const byLevel = [...groupBy(models, (path) => splitLevelName(path).level)]
    .sort(([a], [b]) => a - b)
    .map(([, same]) => same);
  if (new Set(models.map(stemOf)).size > 1 || !byLevel.every((same) => areFormatsOfOne(same.map(nameOf)))) {
    throw new ConvertError(
      'SEVERAL_MODELS',
      `the archive holds ${models.length} models: ${listNames(models.map(nameOf))}. ` +
        'Extract it, and convert the one that you want or the whole folder.',
    );
  }

  const main = pickFormat(byLevel[0], byLevel[0][0]);
  const ofClips = [...groupBy(clips, (path) => splitClipName(path)!.clip).values()];
  const [levels, chosenClips] = [byLevel.slice(1), ofClips].map((groups) =>
    groups.map((same) => pickFormat(same, main)),
  );
  reportOthers(nameOf(main), byLevel[0].filter((path) => path !== main).map(nameOf), files.report);
  return { main: open(main), levels: levels.map(open), clips: chosenClips.map(open) };
}

/** The files of an assembly's parts are no models of their own. */
async function withoutParts(paths: string[], store: ArchiveStore): Promise<string[]> {
  const steps = paths.filter((path) => /\.ste?p$/i.test(path));
  if (steps.length < 2) return paths;
  const { listPartFiles } = await import('../cad/step/read-step.js');
  const parts = new Set(
    steps.flatMap((path) => listPartFiles(store.read(path))).map((name) => name.split(/[\\/]/).at(-1)!.toLowerCase()),
  );
  return paths.filter((path) => !parts.has(basename(path).toLowerCase()));
}

const stemOf = (path: string): string => splitLevelName(path).name.toLowerCase();

/** Two files of one format are one model only where their folders are named after it, as `FBX` and `FBX (Unity)` are. */
function areFormatsOfOne(names: string[]): boolean {
  return [...groupBy(names, extensionOf)].every(
    ([extension, same]) =>
      same.length === 1 ||
      (new Set(same.map(dirname)).size === same.length &&
        same.every((name) => dirname(name).toLowerCase().includes(extension.slice(1)))),
  );
}

/** That of the format of `like`, if there is one; and of those, the one with the shortest path. */
function pickFormat(paths: string[], like: string): string {
  const alike = paths.filter((path) => extensionOf(path) === extensionOf(like));
  return alike.sort((a, b) => a.length - b.length)[0] ?? paths[0];
}

function reportOthers(taken: string, others: string[], report: FindingSink): void {
  if (others.length === 0) return;
  report({
    code: 'INPUT_DROPPED',
    severity: 'warning',
    place: 'the archive',
    message: `it holds one model in several formats; took ${quoted(taken)}, not ${listNames(others)}`,
    remedy: 'to convert another, extract the archive',
  });
}

function noModel(namesOf: (extensions: string[]) => string[], all: string[]): ConvertError {
  const [[packed], [foreign]] = [namesOf(OTHER_ARCHIVES), namesOf([...FOREIGN_EXTENSIONS.keys()])];
  if (foreign) {
    const what = FOREIGN_EXTENSIONS.get(extensionOf(foreign));
    return new ConvertError(
      'FORMAT_UNSUPPORTED',
      `the archive holds ${what}, ${quoted(foreign)}, which cannot be read. ${EXPORT_REMEDY}.`,
    );
  }
  const advice = packed
    ? `but a further archive, ${quoted(packed)}, which cannot be opened. Extract this archive, then extract that one where it lies, and convert the model in it`
    : `${all.length > 0 ? `only ${listNames(all)}` : 'and no other file'}. Name an archive with one of ${READ_EXTENSIONS.join(', ')} in it`;
  return new ConvertError('NOT_A_MODEL', `the archive holds no model, ${advice}.`);
}
