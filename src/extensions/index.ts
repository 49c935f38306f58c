import { EXTAnimationMap } from './ext-animation-map.js';
import { MSFTAudioEmitter } from './msft-audio-emitter.js';
import { MSFTLod } from './msft-lod.js';
import { MSFTPackingNormalRoughnessMetallic } from './msft-packing-nrm.js';
import { MSFTPackingOcclusionRoughnessMetallic } from './msft-packing-orm.js';
import { MSFTTextureDDS } from './msft-texture-dds.js';

export * from './audio/properties.js';
export * from './ext-animation-map.js';
export * from './msft-audio-emitter.js';
export * from './msft-lod.js';
export * from './msft-packing-nrm.js';
export * from './msft-packing-orm.js';
export * from './msft-texture-dds.js';
export { Packing, type PackedSlot } from './packing.js';

/** For `io.registerExtensions(HOME_EXTENSIONS)`. */
export const HOME_EXTENSIONS = [
  MSFTLod,
  MSFTTextureDDS,
  MSFTPackingOcclusionRoughnessMetallic,
  MSFTPackingNormalRoughnessMetallic,
  EXTAnimationMap,
  MSFTAudioEmitter,
];
