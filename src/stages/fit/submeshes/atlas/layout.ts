import { sum } from '../../../../support/collections.js';
import { isPlain, type Cell, type Tile } from './tile.js';

/** Cells keep to the blocks of the compressed formats, so that no block mixes two materials. */
const BLOCK = 4;

export interface Layout {
  size: [number, number];
  cells: Cell[];
}

const roundUp = (texels: number): number => Math.max(Math.ceil(texels / BLOCK), 1) * BLOCK;

/** Packs the tiles in rows, at the largest scale at which they fit. Too many to fit at all make a larger atlas. */
export function layOut(tiles: Tile[], maxSize: number): Layout {
  for (let limit = Math.max(Math.floor(maxSize / BLOCK) * BLOCK, 16); ; limit *= 2) {
    for (let longest = limit; longest >= BLOCK; longest *= 0.96) {
      const layout = packRows(sizeCells(tiles, longest), limit);
      if (layout.size[1] <= limit) return layout;
    }
  }
}

/** The tiles that ask for most give way first. */
function sizeCells(tiles: Tile[], longest: number): Cell[] {
  return tiles.map((tile) => {
    if (isPlain(tile)) return { tile, x: 0, y: 0, width: BLOCK, height: BLOCK, gutter: 0 };
    const gutter = longest >= 64 ? 4 : longest >= 16 ? 2 : 1;
    const shrink = Math.min(1, (longest - 2 * gutter) / Math.max(...tile.texels));
    const [width, height] = tile.texels.map((texels) =>
      Math.min(roundUp(Math.max(texels * shrink, 1) + 2 * gutter), roundUp(longest - BLOCK + 1)),
    );
    return { tile, x: 0, y: 0, width, height, gutter: Math.min(gutter, width / 4, height / 4) };
  });
}

function packRows(cells: Cell[], limit: number): Layout {
  const area = sum(cells, (cell) => cell.width * cell.height);
  const widest = cells.reduce((most, cell) => Math.max(most, cell.width), 0);
  const rowWidth = Math.min(Math.max(2 ** Math.ceil(Math.log2(area) / 2), 2 * widest), limit);
  let [x, y, width, height] = [0, 0, 0, 0];
  for (const cell of cells.toSorted((a, b) => b.height - a.height)) {
    if (x + cell.width > rowWidth) [x, y] = [0, height];
    Object.assign(cell, { x, y });
    x += cell.width;
    [width, height] = [Math.max(width, x), Math.max(height, y + cell.height)];
  }
  return { size: [width, height], cells };
}
