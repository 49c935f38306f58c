// Gives each texel that was not painted the values of the nearest one that was: first of the chart that has its cell,
// and then of any. So no texel stays blank to darken a small mip.
import { wordAt } from './model';

/** A cell is 2 to this power texels wide. */
let cellShift = 0;
let imageCount: u32 = 0;

/** `images` is the address of `count` addresses. `owners` has a word for each cell, and `queue` room for one a texel. */
export function fillGutters(
  size: i32,
  cells: i32,
  painted: usize,
  owners: usize,
  images: usize,
  count: u32,
  queue: usize,
): void {
  imageCount = count;
  cellShift = ctz(size / cells);
  let end = queue;
  for (let y = 0; y < size; y++) end = queueEdges(size, y, painted, end);
  for (let pass = 0; pass < 2; pass++) {
    for (let next = queue; next < end;) {
      const last = min(end, next + 4096);
      end = spread(size, painted, pass ? 0 : owners, images, next, last, end);
      next = last;
    }
  }
}

/** A place is Y in the upper half of a word and X in the lower. */
function queueEdges(size: i32, y: i32, painted: usize, end: usize): usize {
  const row = painted + y * size;
  const above = y > 0 ? row - size : row;
  const below = y + 1 < size ? row + size : row;
  for (let x = 0; x < size; x++) {
    const around =
      load<u8>(above + x) & load<u8>(below + x) & load<u8>(row + max(x - 1, 0)) & load<u8>(row + min(x + 1, size - 1));
    store<u32>(end, (y << 16) | x);
    end += (load<u8>(row + x) & ~around) * 4;
  }
  return end;
}

function ownerAt(owners: usize, size: i32, x: i32, y: i32): u32 {
  return wordAt(owners, (y >> cellShift) * (size >> cellShift) + (x >> cellShift));
}

function spread(size: i32, painted: usize, owners: usize, images: usize, next: usize, last: usize, end: usize): usize {
  for (; next < last; next += 4) {
    const x = <i32>load<u16>(next);
    const y = <i32>load<u16>(next, 2);
    for (let side = 0; side < 4; side++) {
      const toX = x + (side & 2 ? 0 : side * 2 - 1);
      const toY = y + (side & 2 ? side * 2 - 5 : 0);
      if (<u32>toX >= <u32>size || <u32>toY >= <u32>size || load<u8>(painted + toY * size + toX)) continue;
      if (owners && ownerAt(owners, size, x, y) !== ownerAt(owners, size, toX, toY)) continue;
      store<u8>(painted + toY * size + toX, 1);
      for (let n: u32 = 0; n < imageCount; n++)
        store<u32>(wordAt(images, n) + (toY * size + toX) * 4, wordAt(wordAt(images, n), y * size + x));
      store<u32>(end, (toY << 16) | toX);
      end += 4;
    }
  }
  return end;
}
