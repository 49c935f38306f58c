/** Paints the pages of a layout. */
import type { RgbaImage } from '../codec/types.js';
import { PAINT_SCRATCH_BYTES, SURFACE, TILE, type Records } from '../mesh/tracer/kernel.generated.js';
import type { Job } from '../mesh/tracer/workspace.js';
import type { Page, PlacedSheet } from './layout.js';
import type { Samples } from './samples.js';
import type { Solution } from './solve.js';

export type Look = Pick<Records['Canvas'], 'kind' | 'exposure' | 'isShadeInColor'> & {
  /** Without it, the material is painted as it is. */
  hasLight: boolean;
  /** The density of the lattice for a sheet: light is no finer than that, however fine its maps are. */
  lightDensity: (sheet: PlacedSheet) => number;
};

/** One image; or for a `SURFACE`, its colour, ORM, normal and emission. */
export function paintPage(
  samples: Samples,
  solution: Solution,
  page: Page,
  look: Look,
  onProgress: Job['onProgress'],
): Promise<RgbaImage[]> {
  const { workspace } = samples;
  const { size, cell, owners } = page;
  return workspace.scope(async () => {
    const images = Uint32Array.from({ length: look.kind === SURFACE ? 4 : 1 }, () =>
      workspace.allocate(4 * size * size),
    );
    const painted = workspace.allocate(size * size);
    workspace.bytes(painted, size * size).fill(0);
    const tiles = page.sheets.flatMap((sheet) => listTiles(samples, sheet, size, look));
    await workspace.run(
      'paintTile',
      { items: tiles.length, scratchBytes: PAINT_SCRATCH_BYTES, onProgress },
      {
        solution: solution.address,
        canvas: workspace.storeRecord('Canvas', { ...look, size, images, painted }),
        tiles: workspace.storeRecord('Tile', tiles),
      },
    );
    const queue = workspace.allocate(4 * size * size);
    workspace.call('fillGutters', { size, cells: size / cell, painted, owners, images, count: images.length, queue });
    return Array.from(images, (image) => ({
      width: size,
      height: size,
      data: workspace.bytes(image, 4 * size * size).slice(),
    }));
  });
}

function listTiles({ grids }: Samples, placed: PlacedSheet, size: number, look: Look): Records['Tile'][] {
  const { x, y, density, sheet, index } = placed;
  const right = Math.min(Math.ceil(x + sheet.chart.width * density + 1), size);
  const bottom = Math.min(Math.ceil(y + sheet.chart.height * density + 1), size);
  const octaves = Math.floor(Math.log2(density / look.lightDensity(placed)));
  const stride = look.hasLight ? Math.min(2 ** Math.max(octaves, 0), TILE / 2) : 0;
  const tiles: Records['Tile'][] = [];
  for (let top = Math.max(Math.floor(y - 1), 0); top < bottom; top += TILE) {
    for (let left = Math.max(Math.floor(x - 1), 0); left < right; left += TILE) {
      const extent = { left, top, width: Math.min(TILE, right - left), height: Math.min(TILE, bottom - top) };
      tiles.push({ ...extent, sheet: grids[index].address, density, stride, originX: x - left, originY: y - top });
    }
  }
  return tiles;
}
