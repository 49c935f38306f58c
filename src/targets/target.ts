export const PLATFORMS = ['desktop', 'holographic', 'all'] as const;
export type Platform = (typeof PLATFORMS)[number];

/** Windows 10 releases, oldest first. Being of equal length, they compare as strings. */
export const WINDOWS_VERSIONS = ['1709', '1803', '1809'] as const;
export type WindowsVersion = (typeof WINDOWS_VERSIONS)[number];

export const PROFILES = ['launcher', 'environment', 'web'] as const;
export type Profile = (typeof PROFILES)[number];

/** Where a file has to load. */
export interface Target {
  platform: Platform;
  minVersion: WindowsVersion;
  profile: Profile;
  /** In bytes, where the user has set a limit. */
  maxFileSize?: number;
}

/** HoloLens has launchers from 1803 only, so nothing that 1709 asks for applies to it. */
export function oldestVersion({ platform, minVersion }: Pick<Target, 'platform' | 'minVersion'>): WindowsVersion {
  return platform === 'holographic' && minVersion === '1709' ? '1803' : minVersion;
}

/** `launcher, desktop, Windows 1709 or later`. */
export function describeTarget(target: Target): string {
  if (target.profile === 'web') return 'web, any glTF viewer';
  const platform = target.platform === 'all' ? 'all platforms' : target.platform;
  return `${target.profile}, ${platform}, Windows ${oldestVersion(target)} or later`;
}
