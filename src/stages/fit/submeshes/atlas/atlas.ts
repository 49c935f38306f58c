/** Saves submeshes by giving several materials one: a palette for plain ones, atlases for those with maps. */
import type { Material, Node } from '@gltf-transform/core';
import { withoutAttributes } from '../../../../mesh/geometry.js';
import { listSlots } from '../../../../scene/materials/slots.js';
import type { Level, Submesh } from '../../../../scene/submeshes.js';
import { groupBy, sum } from '../../../../support/collections.js';
import type { Changes } from '../../../changes.js';
import { layOut } from './layout.js';
import { paintAtlas } from './paint.js';
import { isPlain, measureTile, moveIntoCell, type Tile } from './tile.js';

/** Materials that will be one. It is a submesh on each of its nodes. */
interface Sheet {
  tiles: Tile[];
  nodes: Set<Node>;
  texels: number;
}

const alphaModeOf = (material: Material | null): string => material?.getAlphaMode() ?? 'OPAQUE';

/** The submeshes that some parts of one node would come to with every material combined, or only the plain ones. */
export function countCombined(submeshes: Submesh[], plainOnly: boolean): number {
  return new Set(
    submeshes.map(({ material }) => (plainOnly && listSlots(material).length ? material : alphaModeOf(material))),
  ).size;
}

/** Combines no more textured materials than it must, those that need the fewest texels first. */
export async function combineMaterials(
  level: Level,
  limit: number,
  maxTextureSize: number,
  changes: Changes,
): Promise<void> {
  const { document } = level;
  const sheets = [...groupBy(level.submeshes, ({ material }) => material)].map(([material, submeshes]): Sheet => {
    const tile = measureTile(material ?? document.createMaterial(), submeshes, maxTextureSize);
    return {
      tiles: [tile],
      nodes: new Set(submeshes.map(({ node }) => node)),
      texels: tile.texels[0] * tile.texels[1],
    };
  });
  const plain = groupBy(
    sheets.filter(({ tiles }) => isPlain(tiles[0])),
    ({ tiles }) => tiles[0].material.getAlphaMode(),
  );
  const start = [...[...plain.values()].map(mergeSheets), ...sheets.filter(({ tiles }) => !isPlain(tiles[0]))];

  let count = 0;
  for (const { tiles } of mergeSmallest(start, limit).filter((sheet) => sheet.tiles.length > 1)) {
    const layout = layOut(tiles, maxTextureSize);
    const isPalette = tiles.every(isPlain);
    const material = await paintAtlas(document, `${isPalette ? 'Palette' : 'Atlas'} ${++count}`, layout);
    for (const cell of layout.cells) moveIntoCell(cell, layout.size, material);
    if (!material.getNormalTexture()) {
      for (const submesh of tiles.flatMap(({ submeshes }) => submeshes))
        submesh.geometry = withoutAttributes(submesh.geometry, 'TANGENT');
    }
    changes.add(isPalette ? 'FIT_PALETTE' : 'FIT_ATLAS', tiles.length);
  }
}

function mergeSheets(sheets: Sheet[]): Sheet {
  return {
    tiles: sheets.flatMap(({ tiles }) => tiles),
    nodes: new Set(sheets.flatMap(({ nodes }) => [...nodes])),
    texels: sum(sheets, ({ texels }) => texels),
  };
}

function mergeSmallest(sheets: Sheet[], limit: number): Sheet[] {
  const settled: Sheet[] = [];
  const open = [...sheets];
  while (open.length && sum([...settled, ...open], ({ nodes }) => nodes.size) > limit) {
    const smallest = open.sort((a, b) => a.texels - b.texels).shift()!;
    const partner = open.findIndex(
      ({ tiles, nodes }) =>
        tiles[0].material.getAlphaMode() === smallest.tiles[0].material.getAlphaMode() &&
        [...nodes].some((node) => smallest.nodes.has(node)),
    );
    if (partner < 0) settled.push(smallest);
    else open[partner] = mergeSheets([smallest, open[partner]]);
  }
  return [...settled, ...open];
}
