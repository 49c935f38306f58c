/** Lists the triangles of each piece with their places on the atlases. */
import type { Surface } from '../reduce/surface/surface.js';
import { getOrCreate } from '../support/collections.js';
import type { Page } from './layout.js';

/** The triangles of one piece that one material draws. */
export interface Patch {
  piece: number;
  atlas: number;
  /** Both sides show the same texels. */
  isDoubleSided: boolean;
  /** Whether these are the backs of the piece's triangles. Their corners are still in the order of the fronts. */
  isBack: boolean;
  /** For each corner: its vertex in the piece, and U and V. */
  vertices: number[];
  uvs: number[];
}

export function listPatches({ pieces, pieceOf, indices }: Surface, pages: Page[]): Patch[] {
  const patches = new Map<number, Patch>();
  pages.forEach(({ size, sheets }, atlas) => {
    for (const { sheet, x, y, density } of sheets) {
      const { triangles, corners } = sheet.chart;
      const isDoubleSided = sheet.drawn === 'both';
      const isBack = sheet.isBack && !isDoubleSided;
      triangles.forEach((triangle, n) => {
        const piece = pieceOf[indices[3 * triangle]];
        const key = 4 * (piece * pages.length + atlas) + 2 * +isDoubleSided + +!isBack;
        const patch = getOrCreate(patches, key, (): Patch => ({
          piece,
          atlas,
          isDoubleSided,
          isBack,
          vertices: [],
          uvs: [],
        }));
        for (let corner = 0; corner < 3; corner++) {
          const at = 6 * n + 2 * corner;
          patch.vertices.push(indices[3 * triangle + corner] - pieces[piece].firstVertex);
          patch.uvs.push((corners[at] * density + x) / size, (corners[at + 1] * density + y) / size);
        }
      });
    }
  });
  return [...patches].sort(([a], [b]) => a - b).map(([, patch]) => patch);
}
