// The declarations of release 0.3.0. A class with private members equals only itself, so signatures name today's
// classes, and each `Released…` class holds the public members that today's must still have.
import type {
  Animation,
  Document,
  Extension,
  ExtensionProperty,
  IProperty,
  Material,
  Node,
  PropertyType,
  ReaderContext,
  RefList,
  RefSet,
  Texture,
  TextureInfo,
  Transform,
  WriterContext,
  vec3,
} from '@gltf-transform/core';
import type {
  ConvertError,
  WorkerPool,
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
  Lod,
  MSFTAudioEmitter,
  MSFTLod,
  MSFTPackingNormalRoughnessMetallic,
  MSFTPackingOcclusionRoughnessMetallic,
  MSFTTextureDDS,
  NrmPacking,
  OrmPacking,
} from '../../../dist/index.js';

export declare function convert(input: string, options?: ConvertOptions): Promise<ConvertReport>;

export interface ConvertOptions extends AssetOptions, InputOptions, PoolOptions {
  output?: string;
  psnr?: boolean;
  onProgress?: (progress: Progress) => void;
}

export declare function check(input: string, options?: CheckOptions): Promise<CheckReport>;

export interface CheckOptions extends TargetOptions {
  allowOutsideBuffers?: boolean;
  signal?: AbortSignal;
}

export declare function checkBytes(
  model: Uint8Array,
  { name, files, ...options }?: CheckOptions & BytesOptions,
): Promise<CheckReport>;

export declare function convertBytes(
  model: Uint8Array,
  { name, files, ...options }?: ConvertBytesOptions,
): Promise<ConvertBytesReport>;

export interface BytesOptions {
  name?: string;
  files?: Record<string, Uint8Array>;
}

export type ConvertBytesOptions = Omit<ConvertOptions, 'output' | 'tempDirectory'> & BytesOptions;

export interface ConvertBytesReport extends ConvertReport {
  bytes?: Uint8Array;
}

export declare function convertImage(input: string, options?: ConvertImageOptions): Promise<ImageReport>;

export interface ConvertImageOptions extends PoolOptions {
  output?: string;
  format?: BlockFormat;
  kind?: ImageKind;
  mips?: boolean;
  quality?: Quality;
  maxTextureSize?: number;
}

export interface ImageReport {
  input: string;
  output: string;
  format: BlockFormat;
  srgb: boolean;
  kind: ImageKind;
  width: number;
  height: number;
  mips: number;
  bytes: number;
  psnr: number;
  encodeSeconds: number;
}

export declare function convertAll(inputs: string[], options?: BatchOptions & BatchHooks): Promise<BatchReport>;

export interface BatchHooks {
  onActivity?: (activity: BatchActivity) => void;
  onAsset?: (result: AssetResult, progress: BatchProgress) => void;
}

export interface BatchActivity extends Pick<BatchProgress, 'done' | 'total'> {
  input: string;
  step?: Progress;
}

export interface BatchProgress {
  done: number;
  total: number;
  secondsLeft?: number;
  isSkipped?: boolean;
}

export declare function unpack(glbPath: string, folder?: string, options?: UnpackOptions): Promise<string[]>;

export type UnpackOptions = Omit<ReadOptions, 'tempDirectory'>;

export declare function preview(input: string, options?: PreviewOptions): Promise<PreviewReport>;

export interface PreviewOptions extends CheckOptions {
  output?: string;
  source?: string;
  colors?: ColorMode;
}

export interface PreviewReport extends CheckReport {
  output: string;
}

export interface Thumbnails {
  source?: string;
  result?: string;
}

export type AssetResult =
  | (ConvertReport & {
      status: 'converted' | 'unchanged' | 'rejected';
      thumbnails?: Thumbnails;
    })
  | {
      status: 'failed';
      input: string;
      output: string;
      error: ErrorReport;
    };

export interface BatchOptions extends AssetOptions {
  output?: string;
  force?: boolean;
  prune?: boolean;
  shard?: string;
  config?: string;
  threads?: number;
  tempDirectory?: string;
  allowOutsideBuffers?: boolean;
  thumbnails?: boolean;
  signal?: AbortSignal;
}

export interface BatchReport {
  converted: number;
  unchanged: number;
  rejected: number;
  failed: number;
  missesLimit: boolean;
  seconds: number;
  assets: AssetResult[];
  findings: Finding[];
}

export interface AssetOptions extends TargetOptions {
  lod?: string[];
  screenCoverage?: number[];
  shareMaterials?: boolean;
  maxTextureSize?: number;
  replaceTextures?: boolean;
  compressMeshes?: boolean;
  quality?: Quality;
  strict?: boolean;
  fit?: boolean;
  autoLod?: boolean;
  maxTriangles?: number;
  trigger?: Triggers;
  center?: boolean;
  size?: number;
  rotate?: [x: number, y: number, z: number];
  arrive?: [x: number, y: number, z: number] | string;
  bake?: BakeMode;
  keep?: string[];
  fallbacks?: FallbackMode;
  plain?: boolean;
  occlusion?: boolean;
  colors?: ColorMode;
  clips?: string[];
  twoSided?: boolean | string[];
  units?: Unit;
  scale?: number;
}

export interface TargetOptions {
  platform?: Platform;
  minVersion?: WindowsVersion;
  profile?: Profile;
  maxFileSize?: number | string;
}

export interface CheckReport extends Target {
  input: string;
  ok: boolean;
  levels: LevelReport[];
  size?: [x: number, y: number, z: number];
  textures: TextureSummary[];
  images?: TextureSummary[];
  findings: Finding[];
}

export interface ConvertReport extends CheckReport {
  output: string;
  written: boolean;
  sha256: string;
  fileBytes: BeforeAndAfter;
  gpuBytes: BeforeAndAfter;
  drawCalls?: BeforeAndAfter;
  outputBytes?: OutputBytes;
  seconds: number;
  stageSeconds: Partial<Record<Stage, number>>;
}

export interface LevelReport extends LevelStats {
  error?: number;
  difference?: number;
  holes?: number;
}

export interface OutputBytes {
  geometry: number;
  dds: number;
  fallbacks: number;
  animation: number;
  other: number;
}

export interface Progress {
  stage: Stage;
  done: number;
  total: number;
}

export type Stage = 'read' | 'merge' | 'normalize' | 'fit' | 'textures' | 'export' | 'check' | 'write';

export interface TextureSummary {
  name: string;
  slots: string[];
  format: string;
  width: number;
  height: number;
  mips: number;
  gpuBytes: number;
  psnr?: number;
}

export type Platform = (typeof PLATFORMS)[number];

export type Profile = (typeof PROFILES)[number];

export type WindowsVersion = (typeof WINDOWS_VERSIONS)[number];

export declare abstract class ReleasedConvertError extends Error {
  readonly code: string;
  readonly name = 'ConvertError';
  constructor(code: string, message: string, options?: ErrorOptions);
}

export interface Finding {
  code: string;
  severity: Severity;
  message: string;
  place?: string;
  value?: number;
  limit?: number;
  remedy?: string;
}

export type Severity = 'error' | 'warning' | 'info';

export interface StageOptions {
  onFinding?: FindingSink;
}

export declare abstract class ReleasedWorkerPool {
  readonly threads: number;
  constructor(threads?: number);
  run<Input, Output>(task: Task<Input, Output>, input: Input): Promise<Output>;
  forWork(estimatedSeconds: number): WorkerPool;
  until(signal: AbortSignal | undefined): WorkerPool;
  get signal(): AbortSignal | undefined;
  close(): Promise<void>;
}

export declare function readAsset(path: string, options?: ReadOptions): Promise<Asset>;

export interface Asset {
  document: Document;
  metresAUnit?: number;
  files: string[];
  probed: string[];
  animations: Animation[];
  byteLength: number;
  levels?: Document[];
  clips?: {
    document: Document;
    fileName: string;
  }[];
}

export interface ReadOptions extends StageOptions, ModelOptions {
  allowOutsideBuffers?: boolean;
  tempDirectory?: string;
}

export declare function encodeGlb(document: Document): Promise<Uint8Array>;

export declare function writeGlb(path: string, document: Document): Promise<void>;

export type BakeMode = (typeof BAKE_MODES)[number];

export type FallbackMode = (typeof FALLBACK_MODES)[number];

export interface PixelOptions {
  deferPixels?: boolean;
  maxTextureSize?: number;
}

export type ColorMode = (typeof COLOR_MODES)[number];

export type Unit = keyof typeof METRES_IN;

export declare function addClips(clips: Clip[], { onFinding, isLenient }?: AddClipsOptions): Transform;

export interface AddClipsOptions extends StageOptions {
  isLenient?: boolean;
}

export interface Clip {
  document: Document;
  fileName: string;
  isOptional?: boolean;
}

export declare function bindTriggers(triggers: Triggers, { numbered, onFinding }?: BindTriggersOptions): Transform;

export interface BindTriggersOptions extends StageOptions {
  numbered?: Animation[];
}

export type Triggers = Partial<Record<Lowercase<Trigger>, (string | number)[]>>;

export declare function compactMeshes({ keep }?: CompactMeshesOptions): Transform;

export interface CompactMeshesOptions {
  keep?: string[];
}

export declare function compressMeshes({ onFinding }?: StageOptions): Transform;

export declare function compressTextures(options?: CompressTexturesOptions): Transform;

export interface CompressTexturesOptions extends StageOptions, PoolOptions {
  maxTextureSize?: number;
  quality?: Quality;
  replaceTextures?: boolean;
  fallbacks?: FallbackMode;
  plain?: boolean;
  webp?: boolean;
  maxImageBytes?: number;
  onProgress?: (done: number, total: number) => void;
  onEncoded?: (dds: Texture, psnr: number) => void;
}

export declare function conformAccessors(): Transform;

export declare function autoLod(options?: AutoLodOptions): Transform;

export type AutoLodOptions = LevelOptions & Pick<KeepOptions, 'keep'>;

export declare function expandInstances({ onFinding }?: StageOptions): Transform;

export declare function fit(options?: FitOptions): Transform;

export interface FitOptions
  extends LevelOptions, KeepOptions, Pick<PlaceOptions, 'rotate' | 'center' | 'size' | 'scale'> {
  profile?: Profile;
  maxTriangles?: number;
  maxTextureSize?: number;
  reservedNodes?: number;
  plain?: boolean;
}

export declare function mergeLevels(levels: Document[], options?: MergeLevelsOptions): Transform;

export interface MergeLevelsOptions extends StageOptions {
  screenCoverage?: number[];
  shareMaterials?: boolean;
}

export declare function namedLevels({ bestOnly, leaveThird, onFinding }?: NamedLevelsOptions): Transform;

export interface NamedLevelsOptions extends StageOptions {
  bestOnly?: boolean;
  leaveThird?: boolean;
}

export declare function normalize(options?: NormalizeOptions): Transform;

export declare function occlusion(options?: OcclusionOptions): Transform;

export type OcclusionOptions = Pick<
  FitOptions,
  'profile' | 'maxTriangles' | 'quality' | 'threads' | 'pool' | 'onFinding' | 'rotate' | 'size' | 'scale' | 'arrive'
>;

export declare function packTextures(options?: PackTexturesOptions): Transform;

export interface PackTexturesOptions extends Partial<PackingPlanOptions> {
  deferPixels?: boolean;
}

export declare function place(options: PlaceOptions): Transform;

export interface PlaceOptions extends StageOptions {
  rotate?: [x: number, y: number, z: number];
  center?: boolean;
  size?: number;
  scale?: number;
  arrive?: Arrive;
}

export declare function setScreenCoverage(values?: number[]): Transform;

export declare function twoSided(patterns?: true | string[], { onFinding }?: StageOptions): Transform;

export type AudioAction = 'play' | 'pause' | 'stop';

export interface EmitterSettings {
  loop?: boolean;
  volume?: number;
  distanceModel?: 'linear' | 'inverse' | 'exponential';
  refDistance?: number;
  maxDistance?: number;
  rolloffFactor?: number;
  innerAngle?: number;
  outerAngle?: number;
}

export declare abstract class ReleasedAnimationBinding extends ExtensionProperty<BindingAttributes> {
  static EXTENSION_NAME: string;
  extensionName: typeof EXT_ANIMATION_MAP;
  propertyType: 'AnimationBinding';
  parentTypes: ['AnimationMap'];
  getSemantic(): string;
  setSemantic(semantic: string): this;
  listAnimations(): Animation[];
  addAnimation(animation: Animation): this;
  removeAnimation(animation: Animation): this;
}

export declare abstract class ReleasedAnimationMap extends ExtensionProperty<MapAttributes> {
  static EXTENSION_NAME: string;
  extensionName: typeof EXT_ANIMATION_MAP;
  propertyType: 'AnimationMap';
  parentTypes: [PropertyType.ROOT];
  listBindings(): AnimationBinding[];
  addBinding(binding: AnimationBinding): this;
}

export declare abstract class ReleasedAudioClip extends AudioProperty<ClipAttributes> {
  getData(): Uint8Array | null;
  setData(data: Uint8Array | null): this;
  getMimeType(): string;
  setMimeType(mimeType: string): this;
  getURI(): string;
  setURI(uri: string): this;
}

export declare abstract class ReleasedAudioClipChoice extends AudioProperty<ChoiceAttributes> {
  getClip(): AudioClip | null;
  setClip(clip: AudioClip | null): this;
  getWeight(): number | null;
  setWeight(weight: number | null): this;
}

export declare abstract class ReleasedAudioEmitter extends AudioProperty<EmitterAttributes> {
  getSettings(): EmitterSettings;
  setSettings(settings: EmitterSettings): this;
  listChoices(): AudioClipChoice[];
  addChoice(choice: AudioClipChoice): this;
}

export declare abstract class ReleasedAudioEmitters extends AudioProperty<EmittersAttributes> {
  listEmitters(): AudioEmitter[];
  addEmitter(emitter: AudioEmitter): this;
  removeEmitter(emitter: AudioEmitter): this;
}

export declare abstract class ReleasedAudioEvent extends AudioProperty<EventAttributes> {
  getEmitter(): AudioEmitter | null;
  setEmitter(emitter: AudioEmitter | null): this;
  getAction(): AudioAction;
  setAction(action: AudioAction): this;
  getTime(): number;
  setTime(time: number): this;
  getStartOffset(): number | null;
  setStartOffset(startOffset: number | null): this;
}

export declare abstract class ReleasedAudioEvents extends AudioProperty<EventsAttributes> {
  listEvents(): AudioEvent[];
  addEvent(event: AudioEvent): this;
}

export declare abstract class ReleasedDdsLink extends ExtensionProperty<DdsLinkAttributes> {
  static EXTENSION_NAME: string;
  extensionName: typeof MSFT_TEXTURE_DDS;
  propertyType: 'DdsLink';
  parentTypes: [PropertyType.TEXTURE];
  getSource(): Texture | null;
  setSource(dds: Texture | null): this;
}

export declare abstract class ReleasedEXTAnimationMap extends Extension {
  static readonly EXTENSION_NAME = 'EXT_animation_map';
  readonly extensionName = 'EXT_animation_map';
  createMap(): AnimationMap;
  createBinding(): AnimationBinding;
  read(context: ReaderContext): this;
  write(context: WriterContext): this;
}

export declare function getDds(texture: Texture): Texture | null;

export declare const HOME_EXTENSIONS: (
  | typeof EXTAnimationMap
  | typeof MSFTAudioEmitter
  | typeof MSFTLod
  | typeof MSFTPackingNormalRoughnessMetallic
  | typeof MSFTPackingOcclusionRoughnessMetallic
  | typeof MSFTTextureDDS
)[];

export declare abstract class ReleasedLod<
  Level extends Node | Material = Node,
> extends ExtensionProperty<LodAttributes> {
  static EXTENSION_NAME: string;
  extensionName: typeof MSFT_LOD;
  propertyType: 'Lod';
  parentTypes: [PropertyType.NODE, PropertyType.MATERIAL];
  listLevels(): Level[];
  addLevel(level: Level): this;
  removeLevel(level: Level): this;
}

export declare abstract class ReleasedMSFTAudioEmitter extends Extension {
  static readonly EXTENSION_NAME = 'MSFT_audio_emitter';
  readonly extensionName = 'MSFT_audio_emitter';
  readonly prewriteTypes: PropertyType[];
  createClip(): AudioClip;
  createChoice(): AudioClipChoice;
  createEmitter(): AudioEmitter;
  createEmitters(): AudioEmitters;
  createEvent(): AudioEvent;
  createEvents(): AudioEvents;
  read(context: ReaderContext): this;
  prewrite(context: WriterContext): this;
  write(context: WriterContext): this;
}

export declare abstract class ReleasedMSFTLod extends Extension {
  static readonly EXTENSION_NAME = 'MSFT_lod';
  readonly extensionName = 'MSFT_lod';
  createLod<Level extends Node | Material = Node>(): Lod<Level>;
  read(context: ReaderContext): this;
  write(context: WriterContext): this;
}

export declare abstract class ReleasedMSFTPackingNormalRoughnessMetallic extends PackingExtension<NrmPacking> {
  static readonly EXTENSION_NAME = 'MSFT_packing_normalRoughnessMetallic';
  readonly extensionName = 'MSFT_packing_normalRoughnessMetallic';
  createPacking(): NrmPacking;
}

export declare abstract class ReleasedMSFTPackingOcclusionRoughnessMetallic extends PackingExtension<OrmPacking> {
  static readonly EXTENSION_NAME = 'MSFT_packing_occlusionRoughnessMetallic';
  readonly extensionName = 'MSFT_packing_occlusionRoughnessMetallic';
  createPacking(): OrmPacking;
}

export declare abstract class ReleasedMSFTTextureDDS extends Extension {
  static readonly EXTENSION_NAME = 'MSFT_texture_dds';
  readonly extensionName = 'MSFT_texture_dds';
  readonly prereadTypes: PropertyType[];
  static register(): void;
  createLink(): DdsLink;
  preread(context: ReaderContext): this;
  read(): this;
  write(context: WriterContext): this;
}

export declare abstract class ReleasedNrmPacking extends Packing<(typeof SLOTS)[number]> {
  static EXTENSION_NAME: string;
  extensionName: typeof MSFT_PACKING_NRM;
  propertyType: 'NrmPacking';
  parentTypes: [PropertyType.MATERIAL];
  listSlots(): typeof SLOTS;
}

export declare abstract class ReleasedOrmPacking extends Packing<(typeof SLOTS2)[number]> {
  static EXTENSION_NAME: string;
  extensionName: typeof MSFT_PACKING_ORM;
  propertyType: 'OrmPacking';
  parentTypes: [PropertyType.MATERIAL];
  listSlots(): typeof SLOTS2;
}

export declare function decodeBlocks(blocks: Uint8Array, width: number, height: number, format: BlockFormat): RgbaImage;

export declare function decodeDds(bytes: Uint8Array, mip?: number): RgbaImage;

export declare function encodeBlocks(image: RgbaImage, options: EncodeOptions): Uint8Array;

export declare function encodeMips(mips: RgbaImage[], options: EncodeOptions, pool: WorkerPool): Promise<Uint8Array[]>;

export declare function readDds(bytes: Uint8Array): Dds | undefined;

export declare function writeDds(dds: Dds): Uint8Array;

export type AlphaUse = (typeof ALPHA_USES)[number];

export type BlockFormat = (typeof BLOCK_FORMATS)[number];

export interface Dds {
  format: BlockFormat;
  srgb: boolean;
  width: number;
  height: number;
  mips: Uint8Array[];
}

export interface EncodeOptions {
  format: BlockFormat;
  quality?: Quality;
  alpha?: AlphaUse;
}

export type Quality = (typeof QUALITIES)[number];

export interface RgbaImage {
  width: number;
  height: number;
  data: Uint8Array;
}

interface InputOptions extends Omit<ReadOptions, 'deferPixels' | 'isClip'> {
  clips?: string[];
  skipUnmatchedClips?: boolean;
  units?: Unit;
  onDependencies?: (dependencies: Dependencies) => void;
}

interface PoolOptions {
  threads?: number;
  pool?: WorkerPool;
  signal?: AbortSignal;
}

type ImageKind = (typeof IMAGE_KINDS)[number];

interface ErrorReport {
  code: string;
  message: string;
}

interface Target {
  platform: Platform;
  minVersion: WindowsVersion;
  profile: Profile;
  maxFileSize?: number;
}

interface BeforeAndAfter {
  before: number;
  after: number;
}

interface LevelStats {
  triangles: number;
  nodes: number;
  submeshes: number;
  morphVertices: number;
}

declare const PLATFORMS: readonly ['desktop', 'holographic', 'all'];

declare const PROFILES: readonly ['launcher', 'environment', 'web'];

declare const WINDOWS_VERSIONS: readonly ['1709', '1803', '1809'];

type FindingSink = (finding: Finding) => void;

interface Task<Input, Output> {
  moduleUrl: string;
  name: string;
  run: (input: Input) => Output | Promise<Output>;
}

interface ModelOptions extends PixelOptions {
  colors?: ColorMode;
  isClip?: boolean;
  quality?: Quality;
  signal?: AbortSignal;
}

declare const BAKE_MODES: readonly ['auto', 'always', 'never'];

declare const FALLBACK_MODES: readonly ['keep', 'small'];

declare const COLOR_MODES: readonly ['auto', 'srgb', 'linear'];

declare const METRES_IN: {
  readonly mm: 0.001;
  readonly cm: 0.01;
  readonly m: 1;
  readonly in: 0.0254;
  readonly ft: 0.3048;
};

type Trigger = (typeof TRIGGERS)[number];

interface LevelOptions extends StageOptions, PoolOptions, PixelOptions {
  bake?: BakeMode;
  quality?: Quality;
  occlusion?: boolean;
  onLevel?: (level: number, error: number, difference?: number, holes?: number) => void;
  onProgress?: (done: number, total: number) => void;
}

interface KeepOptions extends StageOptions {
  keep?: string[];
  arrive?: Arrive;
}

interface NormalizeOptions extends StageOptions, PixelOptions {
  fit?: boolean;
  profile?: Profile;
}

interface PackingPlanOptions extends StageOptions, Pick<Target, 'platform' | 'minVersion'> {
  maxTextureSize: number;
}

type Arrive = vec3 | string;

interface BindingAttributes extends IProperty {
  semantic: string;
  animations: RefSet<Animation>;
}

declare const EXT_ANIMATION_MAP = 'EXT_animation_map';

interface MapAttributes extends IProperty {
  bindings: RefList<AnimationBinding>;
}

declare abstract class AudioProperty<Attributes extends IProperty> extends ExtensionProperty<Attributes> {
  static EXTENSION_NAME: string;
  extensionName: typeof MSFT_AUDIO_EMITTER;
  propertyType: string;
  parentTypes: string[];
}

interface ClipAttributes extends IProperty {
  data: Uint8Array | null;
  mimeType: string;
  uri: string;
}

interface ChoiceAttributes extends IProperty {
  clip: AudioClip;
  weight: number | null;
}

interface EmitterAttributes extends IProperty {
  settings: Record<string, unknown>;
  choices: RefList<AudioClipChoice>;
}

interface EmittersAttributes extends IProperty {
  emitters: RefSet<AudioEmitter>;
}

interface EventAttributes extends IProperty {
  emitter: AudioEmitter;
  action: AudioAction;
  time: number;
  startOffset: number | null;
}

interface EventsAttributes extends IProperty {
  events: RefList<AudioEvent>;
}

interface DdsLinkAttributes extends IProperty {
  source: Texture;
}

declare const MSFT_TEXTURE_DDS = 'MSFT_texture_dds';

interface LodAttributes extends IProperty {
  levels: RefList<Node | Material>;
}

declare const MSFT_LOD = 'MSFT_lod';

declare abstract class PackingExtension<Property extends Packing> extends Extension {
  readonly prereadTypes: PropertyType[];
  readonly prewriteTypes: PropertyType[];
  abstract createPacking(): Property;
  preread(context: ReaderContext): this;
  prewrite(context: WriterContext): this;
  read(): this;
  write(): this;
}

declare abstract class Packing<Name extends PackedSlot = PackedSlot> extends ExtensionProperty<PackingAttributes> {
  readonly derivedImages: WeakSet<object>;
  abstract listSlots(): readonly Name[];
  getTexture(slot: Name): Texture | null;
  getTextureInfo(slot: Name): TextureInfo | null;
  setTexture(slot: Name, texture: Texture | null): this;
}

declare const SLOTS: readonly ['normalRoughnessMetallicTexture'];

declare const MSFT_PACKING_NRM = 'MSFT_packing_normalRoughnessMetallic';

declare const SLOTS2: readonly [
  'occlusionRoughnessMetallicTexture',
  'roughnessMetallicOcclusionTexture',
  'normalTexture',
];

declare const MSFT_PACKING_ORM = 'MSFT_packing_occlusionRoughnessMetallic';

declare const ALPHA_USES: readonly ['ignored', 'coverage', 'data'];

declare const BLOCK_FORMATS: readonly ['bc1', 'bc3', 'bc4', 'bc5', 'bc7'];

declare const QUALITIES: readonly ['fast', 'normal', 'best'];

interface Dependencies {
  files: string[];
  probed: string[];
}

declare const IMAGE_KINDS: readonly ['color', 'data', 'normal'];

declare const TRIGGERS: readonly ['ALWAYS', 'HELD', 'GAZE', 'PROXIMITY', 'POINTING'];

declare const MSFT_AUDIO_EMITTER = 'MSFT_audio_emitter';

type PackedSlot =
  | 'occlusionRoughnessMetallicTexture'
  | 'roughnessMetallicOcclusionTexture'
  | 'normalTexture'
  | 'normalRoughnessMetallicTexture';

type PackingAttributes = IProperty & Record<PackedSlot, Texture> & Record<`${PackedSlot}Info`, TextureInfo>;

export {};
