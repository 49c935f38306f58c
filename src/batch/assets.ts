import { closeSync, constants, openSync, readSync } from 'node:fs';
import { dirname, extname, join, parse, resolve } from 'node:path';
import { splitClipName, splitLevelName } from '../io/files/asset-names.js';
import { CONVERTED_SUFFIX } from '../io/write/output-path.js';
import { holdsAnimation } from '../pipeline/clip-files.js';
import { groupBy } from '../support/collections.js';
import { ConvertError, messageOf } from '../support/errors.js';
import type { FindingSink } from '../support/findings.js';
import { skippedFile, type FoundModel } from './find.js';

export interface FoundAsset extends FoundModel {
  /** The file's name without its extension and `_LOD0`. */
  name: string;
  /** Files of its lower levels, best first. */
  levels: string[];
  clips?: string[];
}

/** Equal for paths that are one file on Windows and macOS. */
export function pathKey(path: string): string {
  return resolve(path).normalize('NFC').toLowerCase();
}

function familyKey(path: string): string {
  return pathKey(join(dirname(path), splitLevelName(path).name));
}

function isGlb(path: string): boolean {
  return extname(path).toLowerCase() === '.glb';
}

/**
 * Hangs `hero_LOD1` and `hero_LOD2` on `hero` or `hero_LOD0`. Levels without a main asset stand as their own.
 * Models of each rank keep to themselves, so that a stray `hero_LOD1.stl` does not change `hero.fbx`.
 */
export function groupLevels(models: FoundModel[], onFinding: FindingSink): FoundAsset[] {
  const families = groupBy(models, ({ path, rank = 0 }) => `${rank} ${familyKey(path)}`);
  return [...families.values()].flatMap((family) => {
    try {
      return groupFamily(family);
    } catch (error) {
      if (!family[0].isOptional) throw error;
      for (const { path } of family) onFinding(skippedFile(path, messageOf(error).replace(/\.$/, '')));
      return [];
    }
  });
}

/** Hangs `hero@Walk.fbx` on `hero`. Where a clip comes in several formats, each asset takes that of its own. */
export function groupClips(assets: FoundAsset[]): FoundAsset[] {
  const keyOf = (path: string, name: string): string => pathKey(join(dirname(path), name));
  const owners = new Set(assets.filter(({ isOptional }) => !isOptional).map(({ path, name }) => keyOf(path, name)));
  const ownerOf = ({ path }: FoundAsset): string | undefined => {
    const key = keyOf(path, splitClipName(path)?.name ?? '');
    return splitClipName(path) && owners.has(key) && holdsAnimation(path) ? key : undefined;
  };
  const byOwner = groupBy(assets, ownerOf);
  return (byOwner.get(undefined) ?? []).map((asset) => {
    const paths = (asset.isOptional ? [] : (byOwner.get(keyOf(asset.path, asset.name)) ?? [])).map(({ path }) => path);
    const clips = [...groupBy(paths, (path) => splitClipName(path)!.clip).values()];
    return {
      ...asset,
      clips: clips.map((same) => same.find((path) => extname(path) === extname(asset.path)) ?? same[0]),
    };
  });
}

function groupFamily(family: FoundModel[]): FoundAsset[] {
  const byLevel = groupBy(family, ({ path }) => splitLevelName(path).level);
  const mains = byLevel.get(0);
  if (!mains) return family.map((model) => ({ ...model, name: parse(model.path).name, levels: [] }));
  const lower = [...byLevel].filter(([level]) => level > 0).sort(([a], [b]) => a - b);
  return mains.map((main) => ({
    ...main,
    name: splitLevelName(main.path).name,
    levels: lower.map(([level, rivals]) => chooseLevel(main, level, rivals)),
  }));
}

function chooseLevel(main: FoundModel, level: number, rivals: FoundModel[]): string {
  const alike = rivals.filter(({ path }) => extname(path).toLowerCase() === extname(main.path).toLowerCase());
  if (rivals.length === 1 || alike.length === 1) return (alike[0] ?? rivals[0]).path;
  const names = rivals.map(({ path }) => path).join(' and ');
  throw new ConvertError(
    'LEVEL_CONFLICT',
    `${names} would both be level ${level} of ${main.path}. Rename or move one.`,
  );
}

/** Beside its input an asset is written as `name.glb`, or as `name_converted.glb` if the input is a GLB. */
export function outputBeside({ path, name }: Pick<FoundAsset, 'path' | 'name'>): string {
  return join(dirname(path), `${name}${isGlb(path) ? CONVERTED_SUFFIX : ''}.glb`);
}

/**
 * Leaves out what an earlier run wrote beside its input. With `isWritingBeside`, so is every GLB of ours that a search
 * turned up, since its source may be gone or elsewhere.
 */
export function withoutEarlierOutputs(models: FoundModel[], isWritingBeside: boolean): FoundModel[] {
  const outputs = new Set(
    models.flatMap(({ path }) =>
      [parse(path).name, splitLevelName(path).name].map((name) => pathKey(outputBeside({ path, name }))),
    ),
  );
  return models.filter(({ path, base }) => {
    if (!isGlb(path)) return true;
    if (!outputs.has(pathKey(path))) return !(isWritingBeside && base !== undefined && isOurs(path));
    // A `name.glb` beside `name.gltf` may just as well be the artist's own.
    return !parse(path).name.endsWith(CONVERTED_SUFFIX) && !isOurs(path);
  });
}

const SIGNATURE = '{"asset":{"generator":"wmr-convert ';
const JSON_OFFSET = 20;

function isOurs(glb: string): boolean {
  const head = Buffer.alloc(SIGNATURE.length);
  try {
    const file = openSync(glb, constants.O_RDONLY | constants.O_NONBLOCK);
    try {
      readSync(file, head, 0, head.length, JSON_OFFSET);
    } finally {
      closeSync(file);
    }
  } catch {
    // Converting it will say what is wrong with it.
    return false;
  }
  return head.toString() === SIGNATURE;
}
