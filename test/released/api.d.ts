// The declarations of release 0.1.0. A class with private members equals only itself, so signatures name today's
// classes, and each `Released…` class holds the public members that today's must still have.
import type {
  Animation,
  Document,
  Extension,
  ExtensionProperty,
  IProperty,
  Material,
  Node,
  Nullable,
  PropertyType,
  ReaderContext,
  RefList,
  RefSet,
  Texture,
  TextureInfo,
  Transform,
  WriterContext,
} from '@gltf-transform/core';
import type {
  ConvertError,
  WorkerPool,
  AnimationBinding,
  AnimationMap,
  DdsLink,
  EXTAnimationMap,
  Lod,
  MSFTLod,
  MSFTPackingNormalRoughnessMetallic,
  MSFTPackingOcclusionRoughnessMetallic,
  MSFTTextureDDS,
  NrmPacking,
  OrmPacking,
} from '../../dist/index.js';

export declare function convert(input: string, options?: ConvertOptions): Promise<ConvertReport>;

export interface ConvertOptions extends AssetOptions, InputOptions, PoolOptions {
  output?: string;
  psnr?: boolean;
  onProgress?: (progress: Progress) => void;
}

export declare function check(input: string, options?: CheckOptions): Promise<CheckReport>;

export interface CheckOptions extends TargetOptions {
  allowOutsideBuffers?: boolean;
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
  onAsset?: (result: AssetResult, progress: BatchProgress) => void;
}

export interface BatchProgress {
  done: number;
  total: number;
  secondsLeft?: number;
}

export declare function unpack(glbPath: string, folder?: string, options?: UnpackOptions): Promise<string[]>;

export type UnpackOptions = Omit<ReadOptions, 'tempDirectory'>;

export declare function preview(input: string, options?: PreviewOptions): Promise<PreviewReport>;

export interface PreviewOptions extends CheckOptions {
  output?: string;
  source?: string;
}

export interface PreviewReport extends CheckReport {
  output: string;
}

export type AssetResult =
  | (ConvertReport & {
      status: 'converted' | 'unchanged' | 'rejected';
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
  shard?: string;
  config?: string;
  threads?: number;
  tempDirectory?: string;
  allowOutsideBuffers?: boolean;
}

export interface BatchReport {
  converted: number;
  unchanged: number;
  rejected: number;
  failed: number;
  missesLimit: boolean;
  seconds: number;
  assets: AssetResult[];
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
}

export interface TargetOptions {
  platform?: Platform;
  minVersion?: WindowsVersion;
  profile?: Profile;
}

export interface CheckReport extends Target {
  input: string;
  ok: boolean;
  levels: LevelReport[];
  textures: TextureSummary[];
  findings: Finding[];
}

export interface ConvertReport extends CheckReport {
  output: string;
  written: boolean;
  sha256: string;
  fileBytes: BeforeAndAfter;
  gpuBytes: BeforeAndAfter;
  seconds: number;
  stageSeconds: Partial<Record<Stage, number>>;
}

export interface LevelReport extends LevelStats {
  error?: number;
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
  close(): Promise<void>;
}

export declare function readAsset(path: string, options?: ReadOptions): Promise<Asset>;

export interface Asset {
  document: Document;
  files: string[];
  probed: string[];
  byteLength: number;
}

export interface ReadOptions extends StageOptions {
  allowOutsideBuffers?: boolean;
  tempDirectory?: string;
}

export declare function encodeGlb(document: Document): Promise<Uint8Array>;

export declare function writeGlb(path: string, document: Document): Promise<void>;

export declare function bindTriggers(triggers: Triggers): Transform;

export type Triggers = Partial<Record<Lowercase<Trigger>, (string | number)[]>>;

export declare function compressMeshes({ onFinding }?: StageOptions): Transform;

export declare function compressTextures(options?: CompressTexturesOptions): Transform;

export interface CompressTexturesOptions extends StageOptions, PoolOptions {
  maxTextureSize?: number;
  quality?: Quality;
  replaceTextures?: boolean;
  onProgress?: (done: number, total: number) => void;
  onEncoded?: (dds: Texture, psnr: number) => void;
}

export declare function conformAccessors(): Transform;

export declare function autoLod(options?: AutoLodOptions): Transform;

export declare function expandInstances({ onFinding }?: StageOptions): Transform;

export declare function fit(options?: FitOptions): Transform;

export type AutoLodOptions = LevelOptions;

export interface FitOptions extends LevelOptions {
  profile?: Profile;
  maxTriangles?: number;
  maxTextureSize?: number;
  reservedNodes?: number;
}

export declare function mergeLevels(levels: Document[], options?: MergeLevelsOptions): Transform;

export interface MergeLevelsOptions extends StageOptions {
  screenCoverage?: number[];
  shareMaterials?: boolean;
}

export declare function normalize({ onFinding }?: StageOptions): Transform;

export declare function packTextures(options?: PackTexturesOptions): Transform;

export interface PackTexturesOptions extends Partial<PackingPlanOptions> {
  deferPixels?: boolean;
}

export declare function place({ center, size, onFinding }: PlaceOptions): Transform;

export interface PlaceOptions extends StageOptions {
  center?: boolean;
  size?: number;
}

export declare function setScreenCoverage(values?: number[]): Transform;

export declare abstract class ReleasedAnimationBinding extends ExtensionProperty<BindingAttributes> {
  static EXTENSION_NAME: string;
  extensionName: typeof EXT_ANIMATION_MAP;
  propertyType: 'AnimationBinding';
  parentTypes: ['AnimationMap'];
  getSemantic(): string;
  setSemantic(semantic: string): this;
  listAnimations(): Animation[];
  addAnimation(animation: Animation): this;
}

export declare abstract class ReleasedAnimationMap extends ExtensionProperty<MapAttributes> {
  static EXTENSION_NAME: string;
  extensionName: typeof EXT_ANIMATION_MAP;
  propertyType: 'AnimationMap';
  parentTypes: [PropertyType.ROOT];
  listBindings(): AnimationBinding[];
  addBinding(binding: AnimationBinding): this;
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

export declare abstract class ReleasedNrmPacking extends Packing<(typeof NRM_SLOTS)[number]> {
  static EXTENSION_NAME: string;
  extensionName: typeof MSFT_PACKING_NRM;
  propertyType: 'NrmPacking';
  parentTypes: [PropertyType.MATERIAL];
  listSlots(): typeof NRM_SLOTS;
}

export declare abstract class ReleasedOrmPacking extends Packing<(typeof ORM_SLOTS)[number]> {
  static EXTENSION_NAME: string;
  extensionName: typeof MSFT_PACKING_ORM;
  propertyType: 'OrmPacking';
  parentTypes: [PropertyType.MATERIAL];
  listSlots(): typeof ORM_SLOTS;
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

interface InputOptions extends ReadOptions {
  onDependencies?: (dependencies: Dependencies) => void;
}

interface PoolOptions {
  threads?: number;
  pool?: WorkerPool;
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

declare const PROFILES: readonly ['launcher', 'environment'];

declare const WINDOWS_VERSIONS: readonly ['1709', '1803', '1809'];

type FindingSink = (finding: Finding) => void;

interface Task<Input, Output> {
  moduleUrl: string;
  name: string;
  run: (input: Input) => Output | Promise<Output>;
}

type Trigger = (typeof TRIGGERS)[number];

interface LevelOptions extends StageOptions {
  onLevel?: (level: number, error: number) => void;
}

interface PackingPlanOptions extends StageOptions, Pick<Target, 'platform' | 'minVersion'> {
  maxTextureSize: number;
}

interface BindingAttributes extends IProperty {
  semantic: string;
  animations: RefSet<Animation>;
}

declare const EXT_ANIMATION_MAP = 'EXT_animation_map';

interface MapAttributes extends IProperty {
  bindings: RefList<AnimationBinding>;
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

declare abstract class Packing<Slot extends PackedSlot = PackedSlot> extends ExtensionProperty<PackingAttributes> {
  abstract listSlots(): readonly Slot[];
  getTexture(slot: Slot): Texture | null;
  getTextureInfo(slot: Slot): TextureInfo | null;
  setTexture(slot: Slot, texture: Texture | null): this;
}

declare const NRM_SLOTS: readonly ['normalRoughnessMetallicTexture'];

declare const MSFT_PACKING_NRM = 'MSFT_packing_normalRoughnessMetallic';

declare const ORM_SLOTS: readonly [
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

type PackedSlot =
  | 'occlusionRoughnessMetallicTexture'
  | 'roughnessMetallicOcclusionTexture'
  | 'normalTexture'
  | 'normalRoughnessMetallicTexture';

type PackingAttributes = IProperty & Record<PackedSlot, Texture> & Record<`${PackedSlot}Info`, TextureInfo>;

export {};
