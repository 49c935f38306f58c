// Rays and rasterising. Threads share one memory: a function that starts with (item, scratch) does one item of a job,
// and writes only that item's results and its own thread's scratch.
export { heapBase } from '../../image/kernel/heap';
export { bakeBand } from './bake';
export { measureDetail } from './detail';
export { fillGutters } from './gutters';
export { countHoles, countMissedPixels, drawSolidDepths } from './holes';
export { halveBand } from './mips';
export { probeOpenness } from './occlusion';
export { probeAlpha, probeDistance, probeOpposite, probeRange, probeSupport } from './probes';
export { crossYAxis } from './rays';
export { samplePoints } from './texture';
export { buildTree } from './tree';
export { comparePictures, drawPicture } from './views';
export { probeExposure, probeVisible } from './visibility';
