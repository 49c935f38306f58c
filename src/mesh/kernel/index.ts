// Rays and rasterising. Threads share one memory: a function that starts with (item, scratch) does one item of a job,
// and writes only that item's results and its own thread's scratch. The build describes these exports, and every
// exported record, to TypeScript: see scripts/kernel-interface.ts.
export { heapBase } from '../../image/kernel/heap';
export { BAKE_BAND_ROWS, BAKE_TEXEL_BYTES, bakeBand } from './bake';
export { measureDetail } from './detail';
export { fillGutters } from './gutters';
export { countHoles, countMissedPixels, drawSolidDepths } from './holes';
export { bounceOnce, diffuse, findDetail, keepDetail, markSpikes, SAMPLE_RUN } from './light/filter';
export { gatherCell, GATHER_SCRATCH_BYTES, scoutCell, SCOUT_RAYS } from './light/gather';
export { probeEmission, MAX_CLUSTERS } from './light/emitters';
export { castLamps, probeOpenSky, probeShell } from './light/lamps';
export { linkAcrossSheets, linkInSheets } from './light/links';
export { LIT, PAINT_SCRATCH_BYTES, paintTile, SHADE, SURFACE, TILE } from './light/paint';
export { gatherOpenness } from './light/openness';
export { probeSight } from './light/sight';
export { claimNodes, numberSamples, placeSamples } from './light/samples';
export { CLAIM_BYTES } from './light/claim';
export { NONE, SAMPLE_BYTES } from './light/scene';
export { halveBand, MIP_BAND_ROWS } from './mips';
export { BACK_DRAWN, BLEND, CLEAR, DECAL, DEFORMING, MASK, OPAQUE, SOLID } from './model';
export { probeAlpha, probeDistance, probeOpposite, probeRange, probeSupport, RUN } from './probes';
export { crossYAxis, STACK_BYTES } from './rays';
export { samplePoints } from './texture';
export { buildTree } from './tree';
export { comparePictures, drawPicture } from './views';
export { probeExposure, probeVisible } from './visibility';
