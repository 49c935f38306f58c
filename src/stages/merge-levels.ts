import type { Document, Node, Property, Scene, Transform } from '@gltf-transform/core';
import { listAllEmitters, listEmitters } from '../extensions/index.js';
import { listPrimitives } from '../scene/accessors.js';
import { shownScene } from '../scene/nodes.js';
import { removeUnused } from '../scene/prune.js';
import type { FindingSink, StageOptions } from '../support/findings.js';
import { joinAnimations } from './levels/join-animations.js';
import { addEmitters, shareEmitters } from './levels/join-audio.js';
import { joinVariants, listVariants } from './levels/join-variants.js';
import { matchNames } from './levels/match-names.js';
import { attachEachRoot, hasNoRoomForRoot, hasSkinAcrossRoots, haveEqualRootCounts } from './levels/paired-roots.js';
import { shareMaterials } from './levels/share-materials.js';
import { removeLowerLevels, removeOtherScenes } from './levels/trim.js';
import { setScreenCoverage } from './screen-coverage.js';

export interface MergeLevelsOptions extends StageOptions {
  /** One value a level, the main one included, falling. */
  screenCoverage?: number[];
  /** Lower levels use the main document's materials, matched by name, else by index. */
  shareMaterials?: boolean;
}

/**
 * Copies documents in as lower levels of detail, best first, with `MSFT_lod`. They are not changed.
 *
 * ```ts
 * await document.transform(mergeLevels([medium, coarse], { shareMaterials: true }));
 * ```
 */
export function mergeLevels(levels: Document[], options: MergeLevelsOptions = {}): Transform {
  const sinkOf =
    (level: number): FindingSink =>
    (finding) =>
      options.onFinding?.({ place: `level ${level}`, ...finding });

  return async (document) => {
    if (levels.length === 0) return;
    const { cloneDocument, mergeDocuments } = await import('./levels/copy-document.js');
    const root = document.getRoot();
    const mainMaterials = root.listMaterials();
    const scenes = [prepareLevel(document, 'overlapping', sinkOf(0))];

    for (const [index, original] of levels.entries()) {
      const level = cloneDocument(original);
      const scene = prepareLevel(level, 'all', sinkOf(index + 1));
      const [earlierAnimations, earlierVariants] = [root.listAnimations(), listVariants(document)];
      const earlierEmitters = listAllEmitters(root);
      const copies = mergeDocuments(document, level);
      const copyOf = <Kind extends Property>(property: Kind): Kind => copies.get(property) as Kind;
      scenes.push(copyOf(scene));
      addEmitters(document, scenes[0], listEmitters(scene).map(copyOf));
      addEmitters(document, root, listEmitters(level.getRoot()).map(copyOf));
      shareEmitters(earlierEmitters, listAllEmitters(level.getRoot()).map(copyOf));
      joinAnimations(earlierAnimations, level.getRoot().listAnimations().map(copyOf), sinkOf(index + 1));
      joinVariants(
        earlierVariants,
        listVariants(document).filter((variant) => !earlierVariants.includes(variant)),
      );
      if (options.shareMaterials) {
        const materials = level.getRoot().listMaterials().map(copyOf);
        shareMaterials(mainMaterials, materials, listPrimitives(level).map(copyOf), sinkOf(index + 1));
      }
    }

    const roots = pairRoots(scenes) ?? scenes.map((scene, level) => [gatherRoots(document, scene, `LOD${level}`)]);
    for (const scene of scenes.slice(1)) scene.dispose();
    attachEachRoot(document, roots);

    if (options.screenCoverage) await document.transform(setScreenCoverage(options.screenCoverage));
    if (options.shareMaterials) removeUnused(document);
  };
}

function prepareLevel(document: Document, otherScenes: 'all' | 'overlapping', onFinding: FindingSink): Scene {
  const scene = shownScene(document) ?? document.createScene();
  document.getRoot().setDefaultScene(scene);
  removeLowerLevels(document, onFinding);
  removeOtherScenes(document, scene, otherScenes, onFinding);
  return scene;
}

/** The roots of each level, in the order of the main asset's, if they pair up. */
function pairRoots(scenes: Scene[]): Node[][] | undefined {
  const roots = scenes.map((scene) => scene.listChildren());
  if (!haveEqualRootCounts(roots)) return undefined;
  if (roots[0].length > 1 && roots.some(hasSkinAcrossRoots) && !hasNoRoomForRoot(roots)) return undefined;
  return roots.map((own) => {
    const matched = matchNames(own, roots[0]).map((match) => match?.item);
    const left = own.filter((root) => !matched.includes(root));
    return matched.map((root) => root ?? left.shift()!);
  });
}

function gatherRoots(document: Document, scene: Scene, name: string): Node {
  const root = document.createNode(name);
  for (const child of scene.listChildren()) root.addChild(child);
  scene.addChild(root);
  return root;
}
