// Row operations for resampling. A texel is four bytes when stored and one f32x4 while it is filtered.
export { expandColor, storeColor } from './color';
export { addAlpha, expandData, storeData } from './data';
export { accumulateRow, filterRow } from './filter';
export { expandNormal, storeNormal } from './normal';

/** Memory from here on is the caller's to lay out. */
export function heapBase(): usize {
  return (__heap_base + 15) & ~15;
}
