/** A KMZ archive lists its COLLADA files in `doc.kml`, and a ZAE archive names its one in `manifest.xml`. */
import { basename, dirname, join } from 'node:path';
import { sum } from '../../support/collections.js';
import { ConvertError } from '../../support/errors.js';
import type { FindingSink } from '../../support/findings.js';
import { IDENTITY } from '../../support/matrix.js';
import { dropped, listNames, passedOver, quoted } from '../faults.js';
import { Locator } from '../files/locate.js';
import { enforceLimit } from '../limits.js';
import { parseXml, type XmlElement } from '../xml/tree.js';
import type { ArchiveStore } from '../zip/archive-store.js';
import { readKml } from './kml.js';
import type { ListedModel } from './listed-model.js';

const PLACE = 'the archive';

/** Empty for an archive that has no list, or none of the files in it. */
export function listColladaModels(store: ArchiveStore, report: FindingSink): ListedModel[] {
  const paths = [...store.entries.keys()];
  const kmls = paths.filter((path) => /\.kml$/i.test(path));
  const [list] = [
    paths.filter((path) => path.toLowerCase() === join(store.root, 'manifest.xml').toLowerCase()),
    kmls.filter((path) => basename(path).toLowerCase() === 'doc.kml'),
    kmls,
  ].flatMap((found) => (found.length === 1 ? found : []));
  const root = list === undefined ? undefined : parseList(list, store, report);
  if (!root) return [];

  const locator = new Locator(store, list);
  const missing = new Set<string>();
  const listed = root.name === 'dae_root' ? [readManifest(root)] : root.name === 'kml' ? readKml(root, report) : [];
  const models = listed.flatMap((model) => {
    const [found] = locator.find({ references: [model.path], folder: dirname(list), isUri: true });
    if (!found) missing.add(model.path);
    return found && /\.dae$/i.test(found.path) ? [{ ...model, path: found.path }] : [];
  });
  if (missing.size > 0)
    dropped(report, PLACE, `${basename(list)} names models that it lacks: ${listNames([...missing])}`);

  const used = new Set(models.map(({ path }) => path));
  enforceLimit(
    'fileBytes',
    sum(used, (path) => store.sizeOf(path)),
    'its models take',
    'bytes',
  );
  const others = paths.filter((path) => /\.dae$/i.test(path) && !used.has(path)).map((path) => basename(path));
  if (used.size > 0 && others.length > 0)
    passedOver(report, PLACE, `did not read ${listNames(others)}, which ${basename(list)} does not show`);
  return models;
}

/** The models can do without a list that is damaged. */
function parseList(path: string, store: ArchiveStore, report: FindingSink): XmlElement | undefined {
  try {
    enforceLimit('textBytes', store.sizeOf(path), 'it takes', 'bytes');
    return parseXml(store.read(path));
  } catch (error) {
    if (!(error instanceof ConvertError)) throw error;
    return void dropped(report, PLACE, `left out ${quoted(basename(path))}, which cannot be read`);
  }
}

function readManifest({ text }: XmlElement): ListedModel {
  const [path, sceneId] = text.trim().split('#');
  return { path, sceneId, matrix: IDENTITY, aliases: new Map() };
}
