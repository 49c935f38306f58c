import { NORMAL, NRM, ORM, RMO, type PackingLayout } from '../../scene/materials/packings.js';
import type { Headset } from './headset.js';

/** The core slots that the home reads as they are, from BC7 in sRGB. */
export const COLOR_SLOTS = ['baseColorTexture', 'emissiveTexture'];

/** The packed textures that the home looks for. */
export function listReadLayouts({ platform, minVersion }: Headset): PackingLayout[] {
  const desktop = minVersion === '1709' ? [ORM, RMO, NORMAL] : [ORM, NORMAL];
  return { desktop, holographic: [NRM], all: [...desktop, NRM] }[platform];
}
