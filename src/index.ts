// The public API. Whatever is exported here keeps working in later releases.

// Whole files
export { convert, type ConvertOptions } from './pipeline/convert.js';
export { check, type CheckOptions } from './pipeline/check.js';
export { checkBytes, convertBytes, type ConvertBytesOptions, type ConvertBytesReport } from './pipeline/bytes.js';
export { convertImage, type ConvertImageOptions, type ImageReport } from './pipeline/convert-image.js';
export { convertAll, type BatchHooks, type BatchActivity, type BatchProgress } from './batch/run.js';
export { unpack, type UnpackOptions } from './io/unpack.js';
export { preview, type PreviewOptions, type PreviewReport } from './preview/preview.js';
export type { Thumbnails } from './preview/thumbnails.js';
export type { AssetResult, BatchOptions, BatchReport } from './batch/types.js';
export type { AssetOptions, TargetOptions } from './pipeline/options.js';
export type { CheckReport, ConvertReport, LevelReport, OutputBytes, Progress, Stage } from './pipeline/report.js';
export type { TextureSummary } from './targets/inventory.js';
export type { ImageFormat, MeshFormat, Platform, Profile, TargetChoice, WindowsVersion } from './targets/choice.js';
export type { Needs, ViewerSupport } from './targets/web/viewers.js';
export { ConvertError } from './support/errors.js';
export type { Finding, Severity, StageOptions } from './support/findings.js';
export { WorkerPool } from './support/pool.js';

// Documents, and stages for `document.transform(...)`
export { readAsset, type Asset, type ReadOptions } from './io/read.js';
export type { BytesOptions } from './io/in-memory.js';
export { encodeGlb, writeGlb } from './io/write/glb.js';
export type { BakeMode } from './reduce/bake/mode.js';
export type { FallbackMode } from './stages/textures/fallback-mode.js';
export type { PixelOptions } from './scene/materials/pixels.js';
export type { ColorMode } from './io/legacy-material/color-space.js';
export type { Unit } from './io/units.js';
export { addClips, type AddClipsOptions, type Clip } from './stages/add-clips.js';
export { bindTriggers, type BindTriggersOptions, type Triggers } from './stages/bind-triggers.js';
export { compactMeshes, type CompactMeshesOptions } from './stages/compact-meshes.js';
export { compressMeshes } from './stages/compress-meshes.js';
export { compressTextures, type CompressTexturesOptions } from './stages/compress-textures.js';
export { conformAccessors } from './stages/conform-accessors.js';
export { autoLod, type AutoLodOptions } from './stages/auto-lod.js';
export { expandInstances } from './stages/expand-instances.js';
export { fit, type FitOptions } from './stages/fit.js';
export { mergeLevels, type MergeLevelsOptions } from './stages/merge-levels.js';
export { namedLevels, type NamedLevelsOptions } from './stages/named-levels.js';
export { normalize } from './stages/normalize.js';
export { light, type LightOptions } from './stages/light.js';
export { occlusion, type OcclusionOptions } from './stages/occlusion.js';
export { packTextures, type PackTexturesOptions } from './stages/pack-textures.js';
export { place, type PlaceOptions } from './stages/place.js';
export { setScreenCoverage } from './stages/screen-coverage.js';
export { twoSided } from './stages/two-sided.js';

// glTF-Transform extensions
export {
  type AudioAction,
  type EmitterSettings,
  AnimationBinding,
  AnimationMap,
  AudioClip,
  AudioClipChoice,
  AudioEmitter,
  AudioEmitters,
  AudioEvent,
  AudioEvents,
  DdsLink,
  EXTAnimationMap,
  getDds,
  HOME_EXTENSIONS,
  Lod,
  MSFTAudioEmitter,
  MSFTLod,
  MSFTPackingNormalRoughnessMetallic,
  MSFTPackingOcclusionRoughnessMetallic,
  MSFTTextureDDS,
  NrmPacking,
  OrmPacking,
} from './extensions/index.js';

// Block codecs
export { decodeBlocks, decodeDds, encodeBlocks, encodeMips, readDds, writeDds } from './codec/index.js';
export type { AlphaUse, BlockFormat, Dds, EncodeOptions, Quality, RgbaImage } from './codec/index.js';
