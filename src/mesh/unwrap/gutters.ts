import { CELL, type SheetLayout } from './pack.js';

/**
 * For each texel, the painted one to take its value from: itself, else the nearest of the chart that has its cell,
 * else the nearest of any. So no texel stays blank to darken a small mip.
 */
export function findGutterSources(painted: Uint8Array, { size, owners }: SheetLayout): Uint32Array {
  const NONE = 0xffffffff;
  const sources = new Uint32Array(size * size).fill(NONE);
  const ownerOf = new Uint32Array(size * size);
  const queue = new Uint32Array(size * size);
  let count = 0;
  for (let y = 0, texel = 0; y < size; y++) {
    const row = Math.floor(y / CELL) * (size / CELL);
    for (let x = 0; x < size; x++, texel++) {
      ownerOf[texel] = owners[row + Math.floor(x / CELL)];
      if (painted[texel]) sources[texel] = queue[count++] = texel;
    }
  }
  for (const staysInChart of [true, false]) {
    for (let next = 0; next < count; next++) {
      const texel = queue[next];
      const x = texel % size;
      for (let side = 0; side < 4; side++) {
        const other =
          side === 0
            ? x > 0
              ? texel - 1
              : texel
            : side === 1
              ? x + 1 < size
                ? texel + 1
                : texel
              : side === 2
                ? texel - size
                : texel + size;
        if (other < 0 || other >= sources.length || sources[other] !== NONE) continue;
        if (staysInChart && ownerOf[other] !== ownerOf[texel]) continue;
        sources[other] = sources[texel];
        queue[count++] = other;
      }
    }
  }
  return sources;
}
