import type { Document, Node, Property, Scene, Transform } from '@gltf-transform/core';
import { MSFT_LOD, MSFTLod, SCREEN_COVERAGE } from '../extensions/index.js';
import { listPrimitives } from '../scene/accessors.js';
import { defaultScreenCoverage } from '../scene/levels.js';
import { shownScene } from '../scene/nodes.js';
import { removeUnused } from '../scene/prune.js';
import type { FindingSink, StageOptions } from '../support/findings.js';
import { joinAnimations } from './levels/join-animations.js';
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
      const earlierAnimations = root.listAnimations();
      const copies = mergeDocuments(document, level);
      const copyOf = <Kind extends Property>(property: Kind): Kind => copies.get(property) as Kind;
      scenes.push(copyOf(scene));
      joinAnimations(earlierAnimations, level.getRoot().listAnimations().map(copyOf));
      if (options.shareMaterials) {
        const materials = level.getRoot().listMaterials().map(copyOf);
        shareMaterials(mainMaterials, materials, listPrimitives(level).map(copyOf), sinkOf(index + 1));
      }
    }

    const rootsPairUp = scenes.every((scene) => scene.listChildren().length === 1);
    const [best, ...lower] = scenes.map((scene, level) =>
      rootsPairUp ? scene.listChildren()[0] : gatherRoots(document, scene, `LOD${level}`),
    );
    for (const scene of scenes.slice(1)) scene.dispose();
    const lod = document.createExtension(MSFTLod).createLod();
    for (const node of lower) lod.addLevel(node);
    best.setExtension(MSFT_LOD, lod);
    best.setExtras({ ...best.getExtras(), [SCREEN_COVERAGE]: defaultScreenCoverage(scenes.length) });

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

function gatherRoots(document: Document, scene: Scene, name: string): Node {
  const root = document.createNode(name);
  for (const child of scene.listChildren()) root.addChild(child);
  scene.addChild(root);
  return root;
}
