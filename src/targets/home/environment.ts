import type { Choice } from '../choice.js';
import { UNLIMITED, type Target } from '../target.js';
import { home, WEB_OPTIONS } from './home.js';
import { LIMITS } from './limits.js';
import { checkArrival } from './rules/environment.js';

/** A place that takes that of the home's own house. */
export function environment(choice: Choice): Target {
  const shared = home(choice, {
    profile: 'environment',
    firstVersion: '1803',
    advisedTextureSize: 2048,
    limits: UNLIMITED,
    fileBytes: LIMITS.environmentBytes,
    budgetRules: [],
    placementRules: [checkArrival],
  });
  return {
    ...shared,
    viewer: 'inside',
    hasThreeLevels: false,
    regionMetres: 16,
    lightShare: 0.2,
    refusedOptions: WEB_OPTIONS,
    contradiction: findContradiction(choice) ?? shared.contradiction,
  };
}

function findContradiction({ platform, minVersion }: Choice): string | undefined {
  if (platform === 'holographic')
    return 'HoloLens has no custom environments. Use -profile environment with -platform desktop.';
  if (minVersion === '1709')
    return 'Environments need Windows 1803. Use -profile environment with -min-version 1803 or later.';
  return undefined;
}
