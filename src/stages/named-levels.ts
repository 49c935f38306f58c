import type { Document, Node, Transform } from '@gltf-transform/core';
import { LEVEL_COUNT } from '../targets/home/limits.js';
import { pruneAnimations } from '../scene/animation/prune.js';
import { measureBounds } from '../scene/bounds.js';
import { copyTree } from '../scene/copy-nodes.js';
import {
  findLevelSets,
  listContent,
  listMembers,
  LOD_GROUP,
  overlap,
  readLodGroup,
  type LevelSet,
} from '../scene/level-sets.js';
import { attachLevels, listLevelNodes } from '../scene/levels.js';
import { listSubtree, removeMesh, shownScene } from '../scene/nodes.js';
import { removeUnused } from '../scene/prune.js';
import { removeNodes } from '../scene/remove-nodes.js';
import type { FindingSink, StageOptions } from '../support/findings.js';
import { counted } from '../support/text.js';
import { readSwitches, toCoverage } from './levels/lod-thresholds.js';
import { ensureRoot } from './levels/lod-tree.js';
import { attachEachRoot, hasNoRoomForRoot } from './levels/paired-roots.js';
import { removeLowerLevels, removeOtherScenes } from './levels/trim.js';

export interface NamedLevelsOptions extends StageOptions {
  /** Keeps the best level alone, for an output with one level or with levels from other files. */
  bestOnly?: boolean;
  /** Leaves two levels as two, for an `autoLod()` or `fit()` that follows. By default the second is also the third. */
  leaveThird?: boolean;
}

/**
 * Turns an FBX LodGroup, and nodes named `_LOD0`, `_LOD1` and so on, into the three `MSFT_lod` levels that
 * the home takes. Each level is the whole scene, so what has no levels shows in all of them.
 *
 * ```ts
 * await document.transform(namedLevels({ onFinding: console.log }));
 * ```
 */
export function namedLevels({ bestOnly, leaveThird, onFinding = () => {} }: NamedLevelsOptions = {}): Transform {
  return function namedLevels(document: Document): void {
    const scene = shownScene(document);
    const sets = scene ? findLevelSets(scene) : [];
    const switches = readSwitches(sets);
    for (const node of document.getRoot().listNodes()) unmark(node);
    if (!scene || sets.length === 0) return;

    const numbers = [...new Set(sets.flatMap((set) => [...set.keys()]))].sort((a, b) => a - b);
    const [first, middle, last] = [0, Math.max((numbers.length - 1) >> 1, 1), -1].map((at) => numbers.at(at)!);
    const kept = bestOnly ? [first] : leaveThird && middle === last ? [first, last] : [first, middle, last];
    report(sets, numbers, kept, onFinding);
    if (!bestOnly && listLevelNodes(document).length > 1) removeLowerLevels(document, onFinding);
    removeOtherScenes(document, scene, 'overlapping', onFinding);

    const coverage = toCoverage(switches, kept);
    const lower = kept.slice(1).map((number) => {
      const { roots, copies } = copyTree(document, scene.listChildren());
      // A viewer would list cameras and lights once a level.
      for (const copy of copies.values()) copy.setCamera(null).setExtension('KHR_lights_punctual', null);
      return keepLevel(roots, sets, number, (node) => copies.get(node));
    });
    const levels = [keepLevel(scene.listChildren(), sets, first, (node) => node), ...lower];
    if (levels.length > 1 && hasNoRoomForRoot(levels)) attachEachRoot(document, levels, coverage);
    else if (levels.length > 1) {
      const [best, ...others] = levels.map((roots) => ensureRoot({ document, roots, submeshes: [] }));
      attachLevels(document, best, others, coverage);
      scene.addChild(best);
    }
    pruneAnimations(document);
    removeUnused(document);
  };
}

function unmark(node: Node): void {
  if (readLodGroup(node))
    node.setExtras(Object.fromEntries(Object.entries(node.getExtras()).filter(([key]) => key !== LOD_GROUP)));
}

/** The member that shows at a level. A set that lacks that level shows the one before, or else its best. */
function memberAt(set: LevelSet, level: number): Node | null {
  const numbers = [...set.keys()].sort((a, b) => a - b);
  return set.get(numbers.findLast((number) => number <= level) ?? numbers[0]) ?? null;
}

/** Takes the other levels out of a tree or its copy, but for the joints that the rest needs. Returns the roots that remain. */
function keepLevel(roots: Node[], sets: LevelSet[], level: number, copyOf: (node: Node) => Node | undefined): Node[] {
  const contents = sets.flatMap((set) =>
    listMembers(set)
      .filter((node) => node !== memberAt(set, level))
      .map((node) => listContent(set, node)),
  );
  const inTree = (nodes: Node[]): Node[] => nodes.flatMap((node) => copyOf(node) ?? []);
  for (const holder of inTree(contents.flatMap(({ holder }) => holder ?? []))) removeMesh(holder);
  removeNodes(listSubtree(roots), new Set(listSubtree(inTree(contents.flatMap(({ subtrees }) => subtrees)))));
  return roots.filter((root) => !root.isDisposed());
}

function report(sets: LevelSet[], numbers: number[], kept: number[], onFinding: FindingSink): void {
  const place = `node "${listMembers(sets[0])[0].getName()}"${sets.length > 1 ? ` and ${counted(sets.length - 1, 'other')}` : ''}`;
  const has = `the file holds ${numbers.length} levels of detail`;
  const lost = numbers.filter((number) => !kept.includes(number)).map((number) => `LOD${number}`);
  if (lost.length > 0) {
    const why = kept.length === 1 ? 'only its best is used here' : `the home takes ${LEVEL_COUNT}`;
    const message = `${has}, and ${why}; left out ${lost.join(', ')}`;
    onFinding({ code: 'NAMED_LEVELS_DROPPED', severity: 'warning', place, message });
  }
  if (kept.length === 1) return;

  const isRepeated = kept[1] === kept[2];
  onFinding({
    code: 'NAMED_LEVELS',
    severity: 'info',
    place,
    message: `${has}; made MSFT_lod levels of ${kept.map((number) => `LOD${number}`).join(', ')}`,
    ...(isRepeated && { remedy: 'for a lighter third level, convert with -auto-lod' }),
  });
  for (const set of sets) {
    const [best, worst] = [kept[0], kept.at(-1)!].map((number) => memberAt(set, number));
    if (!best || !worst || overlap(measureBounds(listSubtree([best])), measureBounds(listSubtree([worst])))) continue;
    onFinding({
      code: 'NAMED_LEVELS_APART',
      severity: 'warning',
      place: `node "${best.getName()}"`,
      message: 'its levels of detail stand apart, so it will jump when the level changes',
      remedy: 'move the levels onto each other, and export again',
    });
  }
}
