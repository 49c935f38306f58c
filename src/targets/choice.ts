/** What a user chooses a target by. */

export const PLATFORMS = ['desktop', 'holographic', 'all'] as const;
export type Platform = (typeof PLATFORMS)[number];

/** Windows 10 releases, oldest first. Being of equal length, they compare as strings. */
export const WINDOWS_VERSIONS = ['1709', '1803', '1809'] as const;
export type WindowsVersion = (typeof WINDOWS_VERSIONS)[number];

export const PROFILES = ['launcher', 'environment', 'web', 'ar'] as const;
export type Profile = (typeof PROFILES)[number];

export const IMAGE_FORMATS = ['webp', 'ktx2', 'jpeg'] as const;
export type ImageFormat = (typeof IMAGE_FORMATS)[number];

export const MESH_FORMATS = ['meshopt', 'draco', 'plain'] as const;
export type MeshFormat = (typeof MESH_FORMATS)[number];

/** In bytes, where the user has set a limit. Only a whole conversion can hold them. */
export interface ByteBudgets {
  maxFileSize?: number;
  maxGpuMemory?: number;
}

/** Where a file has to load. Outside the home, the platform and the version mean nothing. */
export interface TargetRecord extends ByteBudgets {
  platform: Platform;
  minVersion: WindowsVersion;
  profile: Profile;
  /** The user's budgets, where they take the place of advice. */
  maxTriangles?: number;
  maxTextureSize?: number;
  maxDrawCalls?: number;
  /** For the web: it was made with `arrive`, to be seen from inside. */
  room?: boolean;
}

/** The fields of a record that are numbers from the user. */
export const BUDGETS = ['maxFileSize', 'maxGpuMemory', 'maxTriangles', 'maxTextureSize', 'maxDrawCalls'] as const;

/** The options by which a stage knows its target. Each is the command's flag of the same name. */
export interface TargetChoice {
  /** Default `launcher`. */
  profile?: Profile;
  /** Default `desktop`. */
  platform?: Platform;
  /** Default `1709`, or `1803` for an environment or a plain file. */
  minVersion?: WindowsVersion;
  /** Triangles in the best level; the lower ones get a half and a quarter. Default: the profile's limit. */
  maxTriangles?: number;
  /** The longest side of a texture, in pixels. Default 512 for a launcher, else 2048. */
  maxTextureSize?: number;
  /** In each level. Default: 32 for a launcher, else none. */
  maxDrawCalls?: number;
  /** One level, with PNG and JPEG images and no compression. */
  plain?: boolean;
  /** Outside the home. Default: `webp`; `jpeg` for AR. */
  textureFormat?: ImageFormat;
  /** For the web. Default `meshopt`. */
  meshFormat?: MeshFormat;
  /** Draco. */
  compressMeshes?: boolean;
}

/** The options of a whole conversion that ask the web for levels of detail, or for a room. */
interface Wishes extends Pick<TargetRecord, 'room'> {
  lod?: string[];
  autoLod?: boolean;
  arrive?: unknown;
}

export type Choice = TargetChoice & ByteBudgets & Wishes;
