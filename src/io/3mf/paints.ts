/** What the property groups of a 3MF model part make of a triangle: a material, with colours or UVs at its corners. */
import { toLinear } from '../../image/srgb.js';
import { getOrCreate, memoize } from '../../support/collections.js';
import type { vec3, vec4 } from '../../support/matrix.js';
import { defaultLegacyMaterial, type LegacyMap, type LegacyMaterial } from '../legacy-material/legacy-material.js';
import type { Attributes } from '../xml/scan.js';
import { blendColors, type Layer } from './layers.js';
import type { Resource } from './model.js';
import { isCutOff, type Textures } from './textures.js';

export interface Paint {
  material: LegacyMaterial;
  /** In sRGB, with alpha. */
  color?: vec4;
  uv?: [u: number, v: number];
  /** The attributes of its texture, and of its metallic display properties. */
  texture?: Attributes;
  finish?: Attributes;
}

export const PLAIN: Paint = { material: defaultLegacyMaterial('default') };
/** The material of triangles whose colours are in their vertices. */
export const VERTEX_COLORS = defaultLegacyMaterial('colours');

const WHITE: vec4 = [1, 1, 1, 1];

const numbersIn = (text: string = ''): number[] => text.match(/\S+/g)?.map(Number) ?? [];

/** `#RRGGBB` or `#RRGGBBAA`. */
export function parseColor(text: string = ''): vec4 | undefined {
  const digits = /^#?([\da-f]{6}(?:[\da-f]{2})?)$/i.exec(text.trim())?.[1].padEnd(8, 'f');
  return digits ? ([...Buffer.from(digits, 'hex')].map((byte) => byte / 255) as vec4) : undefined;
}

export class Paints {
  /** The materials that wait for their maps, by their layers; and the layers of each. */
  readonly #textured = new Map<string, LegacyMaterial>();
  readonly #layers = new Map<LegacyMaterial, Layer<Attributes>[]>();
  readonly #completed = new Map<LegacyMap, Map<string, LegacyMaterial>>();

  constructor(
    readonly resources: Map<number, Resource>,
    readonly textures: Textures,
    readonly warn: (message: string) => void,
  ) {}

  at(groupId: number, index: number): Paint {
    const paint = this.#find(groupId, index);
    if (paint.texture && isCutOff(paint.texture) && paint.uv!.some((value) => value < -0.001 || value > 1.001))
      this.warn(
        "outside a texture that does not repeat and has no layer below, its edge is drawn, not the object's colour",
      );
    return paint;
  }

  #find(groupId: number, index: number): Paint {
    const paint = this.#groupOf(groupId)[index];
    if (!paint) this.warn(`some triangles name a property that group ${groupId} does not have, and are grey`);
    return paint ?? PLAIN;
  }

  /** The material of a paint, with its map. Those that then look alike are one. Undefined if it has lost its texture. */
  readonly complete = memoize(async (material: LegacyMaterial): Promise<LegacyMaterial | undefined> => {
    const layers = this.#layers.get(material);
    if (!layers) return material;
    const color = await this.textures.mapOf(layers);
    const plain = layers.filter(({ texture }) => !texture);
    if (!color) return plain.length > 0 ? toBaseMaterial(material.name, blendColors(plain)).material : undefined;
    const byFinish = getOrCreate(this.#completed, color, () => new Map<string, LegacyMaterial>());
    return getOrCreate(byFinish, `${material.metallic} ${material.roughness}`, () => ({
      ...material,
      maps: { color },
      alphaMode: 'OPAQUE',
    }));
  });

  readonly #groupOf: (id: number) => (Paint | undefined)[] = memoize((id) => {
    const { kind, attributes = {}, items = [] } = this.resources.get(id) ?? {};
    const finishes = this.resources.get(Number(attributes.displaypropertiesid))?.items ?? [];
    const finishAt = (index: number): Attributes | undefined => finishes[index] ?? finishes[0];
    switch (kind) {
      case 'basematerials':
        return items.map(({ name = '', displaycolor }, at) =>
          toBaseMaterial(name, parseColor(displaycolor), finishAt(at)),
        );
      case 'colorgroup':
        return items.map(({ color }, at) => toColor(parseColor(color), finishAt(at)));
      case 'texture2dgroup': {
        const texture = this.resources.get(Number(attributes.texid))?.attributes ?? {};
        const material = this.#materialOf([{ color: WHITE, texture, isMultiplied: false }], finishAt(0));
        return items.map(({ u, v }): Paint => ({ material, texture, uv: [Number(u), Number(v)] }));
      }
      case 'compositematerials':
        return items.map(({ values }, at) => toColor(this.#mix(attributes, numbersIn(values)), finishAt(at)));
      case 'multiproperties':
        return this.#stack(attributes, items);
      default:
        return [];
    }
  });

  #materialOf(layers: Layer<Attributes>[], finish?: Attributes): LegacyMaterial {
    const key = JSON.stringify([layers, finish]);
    return getOrCreate(this.#textured, key, () => {
      const { path = '' } = layers.findLast(({ texture }) => texture)!.texture!;
      const { material } = toBaseMaterial(path.split('/').at(-1)!, undefined, finish);
      this.#layers.set(material, layers);
      return material;
    });
  }

  /** A mixture of base materials. */
  #mix({ matid, matindices }: Attributes, shares: number[]): vec4 {
    const bases = this.resources.get(Number(matid))?.items ?? [];
    const colors = numbersIn(matindices).map((index) => parseColor(bases[index]?.displaycolor) ?? WHITE);
    const total = colors.reduce((all, _, at) => all + (shares[at] || 0), 0);
    const channel = (channel: number): number =>
      colors.reduce(
        (all, color, at) => all + color[channel] * (total > 0 ? (shares[at] || 0) / total : 1 / colors.length),
        0,
      );
    return [channel(0), channel(1), channel(2), 1];
  }

  /** Each item is a property from each of several groups, the lowest layer first. */
  #stack({ pids, blendmethods = '' }: Attributes, items: Attributes[]): (Paint | undefined)[] {
    const groupIds = numbersIn(pids);
    const methods = blendmethods.trim().split(/\s+/);
    const stacks = items.map(({ pindices }) => {
      const indices = numbersIn(pindices);
      return groupIds.map((id, at) =>
        this.resources.get(id)?.kind === 'multiproperties' ? PLAIN : this.#find(id, indices[at] ?? 0),
      );
    });
    // A material has one set of coordinates, which is that of the top texture.
    const top = stacks[0]?.findLastIndex(({ uv }) => uv) ?? -1;
    const isKept = groupIds.map((_, at) =>
      stacks.every((stack) => !stack[at].uv || `${stack[at].uv}` === `${stack[top]?.uv}`),
    );
    if (isKept.includes(false)) this.warn('where layered textures have different coordinates, left out the lower ones');

    return stacks.map((stack) => {
      if (stack.length < 2) return stack[0];
      const layers = stack
        .map(({ color = WHITE, texture }, at) => ({ color, texture, isMultiplied: methods[at - 1] === 'multiply' }))
        .filter((_, at) => isKept[at]);
      const { finish } = stack[0];
      const uv = stack[top]?.uv;
      if (uv) return { material: this.#materialOf(layers, finish), uv };
      return layers.length > 0 ? toColor(blendColors(layers), finish) : undefined;
    });
  }
}

function toColor(color: vec4 | undefined, finish?: Attributes): Paint {
  return finish ? toBaseMaterial(finish.name ?? '', color, finish) : { material: VERTEX_COLORS, color };
}

export function toBaseMaterial(name: string, color: vec4 | undefined, finish?: Attributes): Paint {
  const material = defaultLegacyMaterial(name);
  // Some programs leave the alpha at 0, and no print is invisible.
  if (color) Object.assign(material, { color: color.slice(0, 3).map(toLinear) as vec3, opacity: color[3] || 1 });
  if (finish)
    Object.assign(material, { metallic: Number(finish.metallicness ?? 0), roughness: Number(finish.roughness ?? 0) });
  return { material, color, finish };
}
