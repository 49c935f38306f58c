/** The effects of COLLADA's common profile: constant, Lambert, Phong and Blinn. */
import { luminanceOf } from '../../image/srgb.js';
import { groupBy } from '../../support/collections.js';
import type { vec3 } from '../../support/matrix.js';
import { unescape } from '../files/locate.js';
import { namesOf } from '../files/search-area.js';
import {
  defaultLegacyMaterial,
  roughnessOfExponent,
  type LegacyMap,
  type LegacyMaterial,
} from '../legacy-material/legacy-material.js';
import type { XmlElement } from '../xml/tree.js';
import { isDoubleSided, nameOf, numbersIn, type ColladaFile } from './collada-file.js';

const SHADINGS = ['phong', 'blinn', 'lambert', 'constant'];
const UNUSED_MAPS = ['ambient', 'specular', 'reflective'];

export function readMaterial(file: ColladaFile, element: XmlElement): LegacyMaterial {
  const material = defaultLegacyMaterial(nameOf(element));
  const effect = file.find(element.child('instance_effect')?.attributes.url, 'effect');
  const shading = effect?.child('profile_COMMON', 'technique')?.children.find(({ name }) => SHADINGS.includes(name));
  if (!effect || !shading) return { ...material, unusedValues: ['its effect, which is missing or a shader'] };

  const parameters = listParameters(effect, element.child('instance_effect')!);
  const valueOf = (name: string): number[] | undefined => {
    const [stated] = shading.child(name)?.children ?? [];
    const value = stated?.name === 'param' ? parameters.get(stated.attributes.ref)?.[0].children.at(-1) : stated;
    const numbers = value?.name === 'texture' ? [] : [...numbersIn(value)];
    return numbers.length > 0 && numbers.every(Number.isFinite) ? numbers : undefined;
  };
  const colorOf = (name: string): vec3 | undefined =>
    valueOf(name)?.[2] === undefined ? undefined : (valueOf(name)!.slice(0, 3) as vec3);
  const mapOf = (owner: XmlElement | undefined): LegacyMap | undefined => {
    const texture = owner?.child('texture');
    return texture && readMap(file, texture, parameters);
  };

  const transparent = shading.child('transparent');
  const isInverted = transparent?.attributes.opaque?.endsWith('ZERO') ?? false;
  const maps = {
    color: mapOf(shading.child('diffuse')),
    emissive: mapOf(shading.child('emission')),
    opacity: mapOf(transparent),
    bump: mapOf(effect.find('bump')),
  };
  // An exporter that links the colour map here means its alpha, whatever mode it names.
  if (maps.opacity && isInverted && maps.opacity.paths[0] !== maps.color?.paths[0]) maps.opacity.range = [1, 0];
  const [exponent = 20] = valueOf('shininess') ?? [];
  const shines = shading.child('specular', 'texture') !== undefined || Math.max(...(colorOf('specular') ?? [0])) > 0;
  const isUnlit = shading.name === 'constant' && shading.child('emission') !== undefined;
  return {
    ...material,
    color: colorOf('diffuse') ?? (isUnlit ? [0, 0, 0] : material.color),
    emissive: colorOf('emission') ?? material.emissive,
    opacity: readOpacity(
      transparent?.attributes.opaque ?? 'A_ONE',
      valueOf('transparent'),
      valueOf('transparency')?.[0] ?? 1,
    ),
    // A shininess of up to 1 is a share of OpenGL's largest exponent.
    roughness: shines ? roughnessOfExponent(exponent <= 1 ? 128 * exponent : exponent) : 1,
    isDoubleSided: isDoubleSided(element) || /1|true/i.test(effect.find('double_sided')?.text ?? ''),
    maps: Object.fromEntries(Object.entries(maps).filter(([, map]) => map)),
    unusedMaps: UNUSED_MAPS.filter(
      (name) => shading.child(name, 'texture') && mapOf(shading.child(name))?.paths[0] !== maps.color?.paths[0],
    ),
  };
}

/** By their names: what a material sets each to, if it does, and then what its effect declares. */
type Parameters = Map<string | undefined, XmlElement[]>;

function listParameters(effect: XmlElement, instance: XmlElement): Parameters {
  const declared = effect.subtree().filter(({ name }) => name === 'newparam');
  // A reference may be a path, such as `effect/colour`.
  return groupBy(
    [...instance.all('setparam'), ...declared.reverse()],
    ({ attributes }) => attributes.ref?.split('/').at(-1) ?? attributes.sid,
  );
}

function readOpacity(mode: string, color: number[] | undefined, factor: number): number {
  const [red = 1, green = 1, blue = 1, alpha = 1] = color ?? [];
  const share = factor * (mode.startsWith('RGB') ? luminanceOf([red, green, blue]) : alpha);
  // Many exporters write a transparency of 0 for what is opaque, though the specification makes that invisible.
  if (factor === 0 || (!color && mode.endsWith('ZERO'))) return 1;
  return mode.endsWith('ZERO') ? 1 - share : share;
}

const toKey = (path: string): string => namesOf(unescape(path)).join('/');

/** A texture names a sampler, which names a surface, which names an image. Exporters leave out any of these steps. */
function readMap(file: ColladaFile, texture: XmlElement, parameters: Parameters): LegacyMap {
  const { texture: name = '', texcoord: uvSet } = texture.attributes;
  const findIn = (parameter: string, kind: string): XmlElement | undefined =>
    parameters
      .get(parameter)
      ?.map((each) => each.find(kind))
      .find(Boolean);
  const source = findIn(name, 'source')?.text.trim() ?? name;
  const instance = findIn(name, 'sampler_image') ?? findIn(name, 'instance_image');
  const id = instance?.attributes.url ?? findIn(source, 'init_from')?.text ?? source;
  const image = file.find(id, 'image');
  const path = (image?.child('init_from', 'ref') ?? image?.child('init_from'))?.text.trim() || id.trim();
  const alias = [...file.aliases].find(([source]) => toKey(source) === toKey(path))?.[1];
  const hex = (image?.child('data') ?? image?.find('hex'))?.text.replace(/\s+/g, '');
  const [wrapU, wrapV] = ['wrap_s', 'wrap_t'].map((side) => findIn(name, side)?.text ?? '');
  // Maya and 3ds Max place a map in an extra.
  const extra = (key: string, usual: number): number => numbersIn(texture.find(key)).find(Number.isFinite) ?? usual;
  return {
    paths: [
      ...new Set([alias ?? [], path].flat().flatMap((each) => (/^data:/i.test(each) ? each : [unescape(each), each]))),
    ],
    embedded: hex ? Buffer.from(hex, 'hex') : undefined,
    uvSet,
    ...{ clampU: /CLAMP|BORDER/.test(wrapU), clampV: /CLAMP|BORDER/.test(wrapV) },
    ...{ mirrorU: wrapU.includes('MIRROR'), mirrorV: wrapV.includes('MIRROR') },
    scale: [extra('repeatU', 1), extra('repeatV', 1)],
    offset: [extra('offsetU', 0), extra('offsetV', 0)],
  };
}
