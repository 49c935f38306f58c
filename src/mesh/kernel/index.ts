// Rays and rasterising. Threads share one memory: a function that starts with (item, scratch) does one item of a job,
// and writes only that item's results and its own thread's scratch.
export { heapBase } from '../../image/kernel/heap';
export { bakeBand, measureDetail } from './bake';
export { fillGutters } from './gutters';
export { halveBand } from './mips';
export { probeAlpha, probeDistance, probeOpposite, probeRange, probeSupport } from './probes';
export { buildTree } from './tree';
export { comparePictures, countPixels, drawPicture } from './views';
