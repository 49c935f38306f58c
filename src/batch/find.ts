import { basename, extname, join } from 'node:path';
import { describeSkipped, EXCHANGE_EXTENSIONS, MODEL_EXTENSIONS, READ_EXTENSIONS } from '../io/formats.js';
import { ConvertError } from '../support/errors.js';
import { portableRelative, statOrNothing } from '../support/files.js';
import type { Finding } from '../support/findings.js';
import { foldByCause } from '../support/fold-findings.js';
import { EVERYTHING, globFilter, isPattern, splitPattern, type PathFilter } from './glob.js';
import { walkFolder } from './walk.js';

export interface FoundModel {
  path: string;
  /** The folder that was searched; undefined for a file that was named. */
  base?: string;
  /** Its path below `base`, with `/`. */
  relative: string;
  /**
   * A search turned it up, and it may be a point cloud or a copy of another model, so it never fails a run. That is any
   * STL or PLY, and a COLLADA, 3MF or CAD file among models of other formats.
   */
  isOptional?: boolean;
  /** Of two models that would share an output, that of the higher rank gives way. Only 0 never does. */
  rank?: number;
}

export interface Found {
  models: FoundModel[];
  /** What the searches passed over. */
  findings: Finding[];
  scope: Scope;
}

/** Where the searches looked. */
export interface Scope {
  bases: string[];
  /** Whether they would have found a file at this path. */
  covers: (path: string) => boolean;
}

interface Search {
  base: string;
  filter: PathFilter;
}

const MESH_RANK = 1;

export function isSingleFile(inputs: string[]): boolean {
  return inputs.length === 1 && !statOrNothing(inputs[0])?.isDirectory() && !isPattern(inputs[0]);
}

/** The models that files, folders and globs name, in a stable order. Folders in `skipped` are not entered. */
export function findModels(inputs: string[], skipped: string[] = []): Found {
  const findings: Finding[] = [];
  const searches: Search[] = [];
  const models = inputs.flatMap((input): FoundModel[] => {
    const search = toSearch(input);
    if (!search) return [{ path: input, relative: basename(input) }];
    searches.push(search);
    const found = runSearch(input, search, skipped);
    findings.push(...found.findings);
    return found.models;
  });
  const hasOthers = models.some(({ rank = 0 }) => rank <= MESH_RANK);
  for (const model of models) model.isOptional = model.rank === MESH_RANK || (hasOthers && Boolean(model.rank));
  const named = new Set(models.map(({ path }) => join(path)));
  return {
    models,
    findings: findings.filter(({ place }) => !named.has(place!)),
    scope: {
      bases: searches.map(({ base }) => base),
      covers: (path) => searches.some((search) => covers(search, path)),
    },
  };
}

export function skippedFile(path: string, cause: string, remedy?: string): Finding {
  return { code: 'FILE_SKIPPED', severity: 'warning', place: path, message: cause, remedy };
}

function toSearch(input: string): Search | undefined {
  if (statOrNothing(input)?.isDirectory()) return { base: input, filter: EVERYTHING };
  if (!isPattern(input)) return undefined;
  const { base, glob } = splitPattern(input);
  return { base, filter: globFilter(glob) };
}

function runSearch(input: string, { base, filter }: Search, skipped: string[]): Omit<Found, 'scope'> {
  const [models, findings]: [FoundModel[], Finding[]] = [[], []];
  const isThere = statOrNothing(base)?.isDirectory();
  // Whoever asks for `*.zip` means those files, just as if a shell had named each.
  const askedFor = base === input ? undefined : extname(input).toLowerCase();
  for (const relative of isThere ? walkFolder(base, filter, skipped, (finding) => findings.push(finding)) : []) {
    const [path, extension] = [join(base, relative), extname(relative).toLowerCase()];
    const other = describeSkipped(extension);
    if (READ_EXTENSIONS.includes(extension) || (other && extension === askedFor)) {
      const isSecondary = !MODEL_EXTENSIONS.includes(extension) && extension !== askedFor;
      models.push({
        path,
        base,
        relative,
        rank: isSecondary ? MESH_RANK + 1 + EXCHANGE_EXTENSIONS.indexOf(extension) : 0,
      });
    } else if (other) {
      findings.push(skippedFile(path, other.what, other.remedy));
    }
  }
  if (models.length > 0) return { models, findings };
  const reasons = foldByCause(findings).map(({ place, message, remedy }) =>
    [place, message, remedy].filter(Boolean).join(': '),
  );
  const advice = reasons.length > 0 ? `Passed over ${reasons.join('; ')}` : 'Check the path';
  const verb = base === input ? 'holds' : 'matches';
  throw new ConvertError('NO_MODELS', `${input}: ${verb} no model (${READ_EXTENSIONS.join(', ')}). ${advice}.`);
}

function covers({ base, filter }: Search, path: string): boolean {
  const names = portableRelative(base, path).split('/');
  // On Windows, the way to another drive is an absolute path.
  if (names[0] === '..' || names[0].endsWith(':') || names[0] === '') return false;
  return names.reduce<PathFilter | undefined>((at, name) => at?.enter(name), filter)?.matches === true;
}
