// Row operations for resampling. A texel is four bytes when stored and one f32x4 while it is filtered.
export { expandColor, storeColor } from './color';
export { addAlpha, expandData, storeData } from './data';
export { accumulateRow, filterRow } from './filter';
export { heapBase } from './heap';
export { expandNormal, storeNormal } from './normal';
