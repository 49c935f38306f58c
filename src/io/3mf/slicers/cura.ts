/** Cura keeps an object's settings in its metadata, and a project's printer and materials in the folder `Cura`. */
import type { RgbaImage } from '../../../codec/types.js';
import { readPngText } from '../../../image/formats/png/chunks.js';
import { byteOfLinear } from '../../../image/srgb.js';
import { maxBy } from '../../../support/collections.js';
import type { vec3 } from '../../../support/matrix.js';
import type { ModelPart } from '../model.js';
import { partKey, type Package } from '../package.js';

/** The settings that keep a mesh out of Cura's own thumbnail. */
const ROLES = Object.entries({
  anti_overhang_mesh: 'support blockers',
  support_mesh: 'supports',
  infill_mesh: 'modifiers',
  cutting_mesh: 'modifiers',
});
const MATERIAL_FILE = /^cura\/(.+)\.xml\.fdm_material$/;
const MAX_EXTRUDERS = 16;

export function applyCuraSettings({ objects }: ModelPart): void {
  for (const object of objects.values()) {
    const valueOf = (key: string): string => object.metadata.get(`cura:${key}`) ?? object.metadata.get(key) ?? '';
    object.role ??= ROLES.find(([key]) => /^(true|1)$/i.test(valueOf(key)))?.[1];
    if (/^\d+$/.test(valueOf('extruder_nr'))) object.filament = Number(valueOf('extruder_nr')) + 1;
  }
}

/** Each extruder lists its profiles. That of its material is named after the material's file, and then the nozzle. */
export function readCuraFilaments(archive: Package): (string | undefined)[] {
  const materials = archive.list().flatMap((name) => MATERIAL_FILE.exec(name)?.[1] ?? []);
  const colors: (string | undefined)[] = [];
  for (const name of archive.list().filter((each) => /^cura\/.*\.extruder\.cfg$/.test(each))) {
    const text = archive.readText(name);
    const position = Number(/^position *= *(\d+)/m.exec(text)?.[1] ?? 0);
    const profiles = Array.from(text.matchAll(/^\d+ *= *(.*\S)/gm), ([, id]) => partKey(id));
    const used = materials.filter((material) => profiles.some((id) => id.startsWith(material)));
    if (used.length === 0 || position >= MAX_EXTRUDERS) continue;
    const material = archive.readText(`cura/${maxBy(used, ({ length }) => length)}.xml.fdm_material`);
    colors[position] = /<color_code>([^<]*)/.exec(material)?.[1];
  }
  return Array.from(colors);
}

/**
 * What a user paints in Cura is saved as a texture whose texels are fields of bits, and not colours. A text in the PNG
 * lists the fields. Undefined for any other image; otherwise the bits of the extruder's number, if that was painted.
 */
export function readCuraPaintFields(png: Uint8Array): { extruder?: [first: number, last: number] } | undefined {
  const fields = /^\{(\s*"\w+": *\[\d+, *\d+\],?)*\}$/.exec(readPngText(png, 'Description') ?? '')?.[0];
  if (!fields) return undefined;
  const [, first, last] = /"extruder": *\[(\d+), *(\d+)\]/.exec(fields) ?? [];
  return first ? { extruder: [Number(first), Number(last)] } : {};
}

/** The same texture in the colours of its extruders, which are linear. */
export function colorCuraPaint(image: RgbaImage, [first, last]: [number, number], colors: vec3[]): RgbaImage {
  const texels = colors.map((color) => [...color.map(byteOfLinear), 255]);
  const data = new Uint8Array(image.data.length);
  for (let at = 0; at < data.length; at += 4) {
    const bits = (image.data[at] << 16) | (image.data[at + 1] << 8) | image.data[at + 2];
    data.set(texels[(bits >> first) & (2 ** (last - first + 1) - 1)] ?? texels[0], at);
  }
  return { ...image, data };
}
