import type { vec2, vec3 } from '@gltf-transform/core';
import { decodeText } from '../files/text.js';
import {
  clamp01,
  defaultLegacyMaterial,
  isGrey,
  roughnessOfExponent,
  type LegacyMapKind,
  type LegacyMaterial,
  type LegacyMap,
} from '../legacy-material/legacy-material.js';
import { enforceLimit } from '../limits.js';
import { forEachStatement, toNumber, wordsOf } from './lines.js';

/** The statements of one material, by their keyword in lower case. */
type Fields = Map<string, string>;

/** Where several keywords fill a slot, the first one present wins. */
const MAP_KEYWORDS: [LegacyMapKind, string[]][] = [
  ['color', ['map_kd']],
  ['opacity', ['map_d', 'map_opacity', 'map_tr']],
  ['emissive', ['map_ke', 'map_emissive']],
  ['normal', ['norm', 'map_norm', 'map_normal', 'map_kn']],
  ['bump', ['map_bump', 'bump']],
  ['roughness', ['map_pr', 'map_ns']],
  ['metallic', ['map_pm']],
  ['occlusion', ['map_ao', 'map_po']],
];

/** These write beside a map the colour that it has replaced, or its average. SketchUp's files say "Alias". */
const REPLACES_COLORS = /Blender|3ds Max|Alias OBJ|SketchUp|Cinema 4D/i;
/** The `illum` models below this let no light through. */
const GLASS_MODEL = 4;
/** Clear coat, sheen and anisotropy. */
const UNUSED_VALUES = ['pc', 'ps', 'aniso'];

/** The most values that each option of a map takes. */
const OPTION_LENGTHS = new Map([
  ...['blendu', 'blendv', 'bm', 'boost', 'cc', 'clamp', 'colorspace', 'imfchan', 'texres', 'type'].map(
    (name) => [name, 1] as const,
  ),
  ...['o', 's', 't'].map((name) => [name, 3] as const),
  ['mm', 2],
]);

/** The materials of a library by name. `folder` is where the library lies. */
export function parseMtl(
  bytes: Uint8Array,
  folder: string,
): { materials: Map<string, LegacyMaterial>; exporter: string } {
  const materials = new Map<string, Fields>();
  let fields: Fields = new Map();
  forEachStatement(bytes, ({ keyword, rest }) => {
    if (keyword.toLowerCase() !== 'newmtl') fields.set(keyword.toLowerCase(), rest);
    else
      enforceLimit('listLength', materials.set(rest, (fields = new Map())).size, 'the MTL has at least', 'materials');
  });
  const exporter = /^\s*#.*/.exec(decodeText(bytes.subarray(0, 128)))?.[0] ?? '';
  return {
    exporter,
    materials: new Map([...materials].map(([name, own]) => [name, toLegacyMaterial(name, own, folder, exporter)])),
  };
}

function toLegacyMaterial(name: string, fields: Fields, folder: string, exporter: string): LegacyMaterial {
  const isBlender = /Blender/.test(exporter);
  const numbers = (keyword: string): number[] =>
    wordsOf(fields.get(keyword) ?? '')
      .map(toNumber)
      .filter((value) => !Number.isNaN(value));
  const value = (keyword: string): number | undefined => numbers(keyword)[0];
  const color = (keyword: string): vec3 | undefined => {
    const [red, green = red, blue = green] = numbers(keyword);
    return red === undefined ? undefined : [red, green, blue];
  };

  const legacy = defaultLegacyMaterial(name);
  legacy.color = color('kd') ?? legacy.color;
  legacy.emissive = color('ke') ?? legacy.emissive;
  // Some exporters write `Tr 1` for an opaque material, and nobody exports an invisible one.
  legacy.opacity = value('d') ?? (1 - (value('tr') ?? 0) || 1);
  legacy.tintsMaps = !REPLACES_COLORS.test(exporter);
  legacy.unusedValues = UNUSED_VALUES.filter(value);
  // Maya writes its opacity as Tf, with no d. Others repeat d there, or write black or white for no filter at all.
  const filter = color('tf') ?? [1, 1, 1];
  const strength = (filter[0] + filter[1] + filter[2]) / 3;
  if (strength > 0 && strength < 1) {
    if (!fields.has('d') && !fields.has('tr') && (value('illum') ?? GLASS_MODEL) >= GLASS_MODEL)
      legacy.opacity = strength;
    if (!isGrey(filter) || Math.abs(legacy.opacity - strength) > 0.01) legacy.unusedValues.push('Tf');
  }
  legacy.metallic = value('pm') ?? 0;
  const exponent = value('ns') ?? 0;
  const isMatte = color('ks')?.every((channel) => channel <= 0);
  // Blender stores its roughness as Ns = 1000 (1 - roughness)², and its PBR maps under the keywords of Phong.
  const phong = isBlender ? 1 - Math.sqrt(clamp01(exponent / 1000)) : isMatte ? 1 : roughnessOfExponent(exponent);
  legacy.roughness = value('pr') ?? phong;

  const unused = new Set([...fields.keys()].filter((keyword) => /^(map_\w+|bump|disp|decal|refl|norm)$/.test(keyword)));
  for (const [slot, keywords] of MAP_KEYWORDS) {
    const aliases = isBlender && slot === 'metallic' ? [...keywords, 'map_refl', 'refl'] : keywords;
    const keyword = aliases.find((alias) => fields.get(alias));
    if (!keyword) continue;
    const { map, bumpScale } = parseMap(fields.get(keyword)!, folder);
    if (keyword === 'map_tr' || (keyword === 'map_ns' && !isBlender)) map.range = [1, 0];
    if (bumpScale !== undefined && (slot === 'normal' || !legacy.maps.normal)) legacy.normalScale = bumpScale;
    legacy.maps[slot] = map;
    for (const alias of aliases) unused.delete(alias);
  }
  // 3ds Max repeats the colour map as the ambient map.
  legacy.unusedMaps = [...unused].filter(
    (keyword) => fields.get(keyword) && fields.get(keyword) !== fields.get('map_kd'),
  );
  return legacy;
}

/** `-s 2 2 -clamp on old wood.png`: options, then a file name that may hold spaces. */
function parseMap(statement: string, folder: string): { map: LegacyMap; bumpScale?: number } {
  const options = new Map<string, string[]>();
  let rest = statement;
  const peek = (): string | undefined => /^\S+(?=\s)/.exec(rest)?.[0];
  const take = (word: string): string => ((rest = rest.slice(word.length).trimStart()), word);
  for (let word; (word = peek())?.startsWith('-') && OPTION_LENGTHS.has(word.slice(1));) {
    const [name, values] = [take(word).slice(1), [] as string[]];
    while (
      values.length < OPTION_LENGTHS.get(name)! &&
      (word = peek()) &&
      (values.length === 0 || !Number.isNaN(toNumber(word)))
    ) {
      values.push(take(word));
    }
    options.set(name, values);
  }

  const number = (name: string, at: number): number | undefined => {
    const value = toNumber(options.get(name)?.[at]);
    return Number.isNaN(value) ? undefined : value;
  };
  const pair = (name: string, usual: number): vec2 => [number(name, 0) ?? usual, number(name, 1) ?? usual];
  const isClamped = options.get('clamp')?.[0] === 'on';
  const channel = ['r', 'g', 'b', 'm'].indexOf(options.get('imfchan')?.[0] ?? '');
  // A few exporters put the options, or a comment, after the name.
  const paths = [
    ...new Set([rest, rest.split(/\s(?:#|-[a-z]+\s)/)[0]].map((path) => path.trim().replace(/^"(.*)"$/, '$1'))),
  ];
  const map = { paths, folder, offset: pair('o', 0), scale: pair('s', 1), clampU: isClamped, clampV: isClamped };
  return { map: channel < 0 ? map : { ...map, channel }, bumpScale: number('bm', 0) };
}
