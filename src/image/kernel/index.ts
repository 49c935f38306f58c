// Row operations for resampling, and for PNG. A texel is four bytes when stored and one f32x4 while it is filtered.
export { expandColor, storeColor } from './color';
export { copyChannel, widenToRgba } from './channels';
export { expandData, storeData } from './data';
export { accumulateRow, filterRow } from './filter';
export { heapBase } from './heap';
export { expandNormal, storeNormal } from './normal';
export { filterPaethRow, unfilterRow } from './png';
