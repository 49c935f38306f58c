import type { TargetRecord, WindowsVersion } from '../choice.js';
import type { Severity } from '../../support/findings.js';

/** The devices whose home has to load a file. */
export type Headset = Pick<TargetRecord, 'platform' | 'minVersion'>;

/** HoloLens has launchers from 1803 only, so nothing that 1709 asks for applies to it. */
export function oldestVersion({ platform, minVersion }: Headset): WindowsVersion {
  return platform === 'holographic' && minVersion === '1709' ? '1803' : minVersion;
}

/** Version 1709 reads only what Microsoft's converter writes; from 1803 a plain GLB loads too. */
export function neededOn1709(headset: Headset): Severity {
  return oldestVersion(headset) === '1709' ? 'error' : 'warning';
}
