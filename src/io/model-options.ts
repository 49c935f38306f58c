import type { PixelOptions } from '../scene/materials/pixels.js';
import type { ColorMode } from './legacy-material/color-space.js';

/** What the reader of each format is told. */
export interface ModelOptions extends PixelOptions {
  /** How the plain colours of FBX and MTL files are meant. Default `auto`: by their exporter. */
  colors?: ColorMode;
  /** It is read for its animations alone, and so needs no mesh. */
  isClip?: boolean;
}
