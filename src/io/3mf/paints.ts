/** What the property groups of a 3MF model part make of a triangle: a material, with colours or UVs at its corners. */
import { toLinear } from '../../image/srgb.js';
import { memoize } from '../../support/collections.js';
import type { FindingSink } from '../../support/findings.js';
import type { vec3, vec4 } from '../../support/matrix.js';
import { dropped, quoted } from '../faults.js';
import { defaultLegacyMaterial, type LegacyMaterial } from '../legacy-material/legacy-material.js';
import type { Attributes } from '../xml/scan.js';
import type { Package } from './package.js';
import type { Resource } from './parse-model.js';

export interface Paint {
  material: LegacyMaterial;
  /** In sRGB, with alpha. */
  color?: vec4;
  uv?: [u: number, v: number];
}

const numbersIn = (text: string = ''): number[] => text.match(/\S+/g)?.map(Number) ?? [];

/** `#RRGGBB` or `#RRGGBBAA`. */
function parseColor(text: string = ''): vec4 | undefined {
  const digits = /^#?([\da-f]{6}(?:[\da-f]{2})?)$/i.exec(text.trim())?.[1].padEnd(8, 'f');
  return digits ? ([...Buffer.from(digits, 'hex')].map((byte) => byte / 255) as vec4) : undefined;
}

export class Paints {
  readonly plain: Paint = { material: defaultLegacyMaterial('default') };
  readonly painted = defaultLegacyMaterial('colours');

  constructor(
    readonly resources: Map<number, Resource>,
    readonly archive: Package,
    readonly report: FindingSink,
  ) {}

  at(groupId: number, index: number): Paint {
    return groupId < 0 ? this.plain : (this.#groupOf(groupId)[index] ?? this.#missing(groupId));
  }

  readonly #warn = memoize((message: string) => dropped(this.report, 'the 3MF', message));

  #missing(groupId: number): Paint {
    this.#warn(`some triangles name a property that group ${groupId} does not have, and are grey`);
    return this.plain;
  }

  readonly #groupOf: (id: number) => (Paint | undefined)[] = memoize((id) => {
    const { kind, attributes = {}, items = [] } = this.resources.get(id) ?? {};
    const finish = this.resources.get(Number(attributes.displaypropertiesid));
    if (finish && finish.kind !== 'pbmetallicdisplayproperties') this.#warn(`left out its ${quoted(finish.kind)}`);
    const finishes = finish?.kind === 'pbmetallicdisplayproperties' ? finish.items : [];
    switch (kind) {
      case 'basematerials':
        return items.map(({ name = '', displaycolor }, at) =>
          toBaseMaterial(name, parseColor(displaycolor), finishes[at] ?? finishes[0]),
        );
      case 'colorgroup':
        return items.map(({ color }, at) =>
          finishes.length > 0
            ? toBaseMaterial(color ?? '', parseColor(color), finishes[at] ?? finishes[0])
            : { material: this.painted, color: parseColor(color) },
        );
      case 'texture2dgroup': {
        const material = this.#texturedBy(Number(attributes.texid));
        return items.map(({ u, v }): Paint => ({ material, uv: [Number(u), Number(v)] }));
      }
      case 'compositematerials':
        return items.map(({ values }) => this.#mix(attributes, numbersIn(values)));
      case 'multiproperties':
        return items.map(({ pindices }) => this.#layer(attributes, numbersIn(pindices)));
      default:
        return [];
    }
  });

  readonly #texturedBy = memoize((id: number): LegacyMaterial => {
    const { path = '', tilestyleu = 'wrap', tilestylev = 'wrap' } = this.resources.get(id)?.attributes ?? {};
    const material = defaultLegacyMaterial(path.split('/').at(-1)!);
    if (!this.archive.has(path)) {
      const [message, remedy] = [`its texture ${quoted(path)} is not in the file`, 'export the model again'];
      this.report({ code: 'IMAGE_MISSING', severity: 'warning', place: 'the 3MF', message, remedy });
      return material;
    }
    const [clampU, clampV] = [tilestyleu, tilestylev].map((style) => style === 'clamp' || style === 'none');
    const [mirrorU, mirrorV] = [tilestyleu, tilestylev].map((style) => style === 'mirror');
    const color = { paths: [path], embedded: this.archive.read(path), clampU, clampV, mirrorU, mirrorV };
    // The specification has the first layer opaque, whatever its alpha.
    return { ...material, maps: { color }, alphaMode: 'OPAQUE' };
  });

  /** A mixture of base materials. */
  #mix({ matid, matindices }: Attributes, shares: number[]): Paint {
    const bases = this.resources.get(Number(matid))?.items ?? [];
    const colors = numbersIn(matindices).map((index) => parseColor(bases[index]?.displaycolor) ?? [1, 1, 1, 1]);
    const total = colors.reduce((all, _, at) => all + (shares[at] || 0), 0);
    const channel = (channel: number): number =>
      colors.reduce(
        (all, color, at) => all + color[channel] * (total > 0 ? (shares[at] || 0) / total : 1 / colors.length),
        0,
      );
    return { material: this.painted, color: [channel(0), channel(1), channel(2), 1] };
  }

  /** Layers, the lowest first. Colours are blended, and a texture takes the place of all the others. */
  #layer({ pids, blendmethods = '' }: Attributes, indices: number[]): Paint | undefined {
    const layers = numbersIn(pids).map((id, at) =>
      this.resources.get(id)?.kind === 'multiproperties' ? this.plain : this.at(id, indices[at] ?? 0),
    );
    const textured = layers.findLast(({ uv }) => uv);
    if (textured && layers.length > 1)
      this.#warn('where a texture is layered with other properties, took the texture alone');
    if (textured || layers.length < 2) return textured ?? layers[0];
    const methods = blendmethods.split(/\s+/);
    const color = layers
      .map(({ color }): vec4 => color ?? [1, 1, 1, 1])
      .reduce(
        (below, above, at) =>
          below.map((value, channel) =>
            methods[at - 1] === 'multiply' ? value * above[channel] : value + (above[channel] - value) * above[3],
          ) as vec4,
      );
    return { material: this.painted, color };
  }
}

function toBaseMaterial(name: string, color: vec4 | undefined, finish?: Attributes): Paint {
  const material = defaultLegacyMaterial(name);
  // Some programs leave the alpha at 0, and no print is invisible.
  if (color) Object.assign(material, { color: color.slice(0, 3).map(toLinear) as vec3, opacity: color[3] || 1 });
  if (finish)
    Object.assign(material, { metallic: Number(finish.metallicness ?? 0), roughness: Number(finish.roughness ?? 0) });
  return { material, color };
}
