import type { Document, Transform } from '@gltf-transform/core';
import { listAllEmitters } from '../extensions/audio/properties.js';
import { MSFT_LOD } from '../extensions/msft-lod.js';
import { MSFT_TEXTURE_DDS } from '../extensions/msft-texture-dds.js';
import type { Target } from '../targets/target.js';
import { pruneAnimations } from '../scene/animation/prune.js';
import { listLevelNodes, listLowerLevels, writeCoverage } from '../scene/levels.js';
import { removePacking, unpackMaps } from '../scene/materials/unpack-maps.js';
import { listSubtree } from '../scene/nodes.js';
import { removeUnused } from '../scene/prune.js';
import type { StageOptions } from '../support/findings.js';
import { counted } from '../support/text.js';

/** Leaves core maps in place of packed ones, no sounds, and the best level alone unless the target holds more. */
export function removeHomeExtensions(target: Target, { onFinding }: StageOptions = {}): Transform {
  return async (document) => {
    const lost = (code: string, message: string): void =>
      onFinding?.({
        code,
        severity: 'warning',
        message,
        remedy: `convert without ${target.words.plainFlag} to keep them`,
      });
    await unpackMaps(document);
    document.getRoot().listMaterials().forEach(removePacking);
    const [levels, sounds] = [listLevelNodes(document).length - 1, listAllEmitters(document.getRoot()).length];
    if (levels > 0 && !target.holdsLevels)
      lost('PLAIN_LEVELS_REMOVED', `left out ${counted(levels, 'lower level')} of detail, which core glTF cannot hold`);
    if (sounds > 0) lost('PLAIN_SOUNDS_REMOVED', `left out ${counted(sounds, 'sound')}, which core glTF cannot hold`);
    if (!target.holdsLevels) removeLowerLevels(document);
    // DDS images go when the textures are made.
    const kept = [MSFT_TEXTURE_DDS, ...(target.holdsLevels ? [MSFT_LOD] : [])];
    const { length } = document
      .getRoot()
      .listExtensionsUsed()
      .filter(({ extensionName }) => extensionName.startsWith('MSFT_') && !kept.includes(extensionName))
      .map((extension) => extension.dispose());
    if (length === 0) return;
    pruneAnimations(document);
    removeUnused(document);
  };
}

function removeLowerLevels(document: Document): void {
  const root = document.getRoot();
  const shown = new Set(listSubtree(root.listScenes().flatMap((scene) => scene.listChildren())));
  for (const node of listSubtree(root.listNodes().flatMap(listLowerLevels))) if (!shown.has(node)) node.dispose();
  for (const node of root.listNodes()) writeCoverage(node, undefined);
}
