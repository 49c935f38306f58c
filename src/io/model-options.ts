import type { Quality } from '../codec/types.js';
import type { PixelOptions } from '../scene/materials/pixels.js';
import type { ColorMode } from './legacy-material/color-space.js';

/** What the reader of each format is told. */
export interface ModelOptions extends PixelOptions {
  /** How the plain colours of FBX, MTL and COLLADA files are meant. Default `auto`: by their exporter. */
  colors?: ColorMode;
  /** It is read for its animations alone, and so needs no mesh. */
  isClip?: boolean;
  /** How finely the surfaces of STEP and IGES files are cut into triangles. */
  quality?: Quality;
  /** Stops the work, which then throws the signal's reason. */
  signal?: AbortSignal;
}
