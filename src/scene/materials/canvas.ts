import type { RgbaImage } from '../../codec/types.js';
import type { Size } from '../../image/size.js';
import { byteOfLinear } from '../../image/srgb.js';
import { MaterialValues } from './sampler.js';
import type { CoreMap } from './slots.js';

/** Images for some of a material's core maps, onto which `MaterialValues` are painted as glTF stores them. */
export class MaterialCanvas {
  readonly images: Map<CoreMap, RgbaImage>;

  constructor({ width, height }: Size, maps: readonly CoreMap[]) {
    this.images = new Map(
      maps.map((map) => [map, { width, height, data: new Uint8Array(width * height * 4).fill(255) }]),
    );
  }

  /** `texel` counts along the rows. */
  paint(texel: number, values: MaterialValues): void {
    const at = texel * 4;
    for (const [map, { data }] of this.images) {
      if (map === 'baseColor') data[at + 3] = values.color[3] * 255 + 0.5;
      if (map === 'metallicRoughness') {
        data[at + 1] = values.roughness * 255 + 0.5;
        data[at + 2] = values.metallic * 255 + 0.5;
        continue;
      }
      for (let channel = 0; channel < 3; channel++) {
        if (map === 'normal') data[at + channel] = values.normal[channel] * 127.5 + 128;
        else if (map === 'occlusion') data[at + channel] = values.occlusion * 255 + 0.5;
        else data[at + channel] = byteOfLinear((map === 'emissive' ? values.emissive : values.color)[channel]);
      }
    }
  }
}
