// Slicers' projects, as the parts of their 3MF files.
import { boxObject, modelPart, parts } from './3mf';

export const FILAMENTS = ['#FF0000', '#0000FF', '#FFFF00'];

const metadata = (values) =>
  Object.entries(values)
    .filter(([, value]) => value !== undefined)
    .map(([key, value]) => `<metadata key="${key}" value="${value}"/>`)
    .join('');

/** Each piece is a box of 10 mm beside the one before: `{ paint, type, name, extruder }`. `paint` has a code for each triangle. */
export function prusaProject(pieces, { object = {}, printer = `; filament_colour = ${FILAMENTS.join(';')}` } = {}) {
  const boxes = pieces.map(({ paint = [] }, at) =>
    boxObject({
      size: [10, 10, 10],
      propertiesOf: (face) => (paint[face] ? `slic3rpe:mmu_segmentation="${paint[face]}"` : ''),
    })
      .replace(/ x="(\d+)"/g, (_, x) => ` x="${Number(x) + 20 * at}"`)
      .replace(/(v\d)="(\d+)"/g, (_, name, point) => `${name}="${Number(point) + 8 * at}"`),
  );
  const all = (tag) => boxes.flatMap((box) => box.match(new RegExp(`<${tag} [^>]*>`, 'g'))).join('');
  const mesh = `<mesh><vertices>${all('vertex')}</vertices><triangles>${all('triangle')}</triangles></mesh>`;
  const volumes = pieces.map(
    ({ type = 'ModelPart', name, extruder }, at) =>
      `<volume firstid="${12 * at}" lastid="${12 * at + 11}">${metadata({ volume_type: type, name, extruder })}</volume>`,
  );
  return parts(modelPart(`<object id="1">${mesh}</object>`), {
    'Metadata/Slic3r_PE_model.config': `<config><object id="1">${metadata(object)}${volumes.join('')}</object></config>`,
    'Metadata/Slic3r_PE.config': printer,
  });
}

/** The same. Pieces that have one `id` share the mesh of the first. */
export function bambuProject(given, { object = {}, filaments = FILAMENTS } = {}) {
  const pieces = given.map((piece, at) => ({ id: at + 1, ...piece }));
  const meshes = pieces
    .filter(({ id }, at) => id === at + 1)
    .map(({ id, paint = [] }) =>
      boxObject({
        id,
        size: [10, 10, 10],
        propertiesOf: (face) => (paint[face] ? `paint_color="${paint[face]}"` : ''),
      }),
    );
  const components = pieces.map(
    ({ id }, at) => `<component p:path="/3D/o.model" objectid="${id}" transform="1 0 0 0 1 0 0 0 1 ${20 * at} 0 0"/>`,
  );
  const settings = pieces.map(
    ({ id, type = 'normal_part', name, extruder }) =>
      `<part id="${id}" subtype="${type}">${metadata({ name, extruder })}</part>`,
  );
  return parts(
    modelPart(`<object id="99"><components>${components.join('')}</components></object>`, '<item objectid="99"/>'),
    {
      '3D/o.model': modelPart(meshes.join(''), ''),
      'Metadata/model_settings.config': `<config><object id="99">${metadata(object)}${settings.join('')}</object></config>`,
      'Metadata/project_settings.config': JSON.stringify({ filament_colour: filaments }),
    },
  );
}

/** Each piece is `{ name, box, ...settings }`. The first extruder has a red material, and the second a blue one. */
export function curaProject(pieces, resources = '') {
  const objects = pieces.map(({ name, box, ...settings }, at) => {
    const values = Object.entries(settings).map(([key, value]) => `<metadata name="cura:${key}">${value}</metadata>`);
    return boxObject({ id: at + 1, size: [10, 10, 10], attributes: `name="${name}"`, ...box }).replace(
      '<mesh>',
      `<metadatagroup>${values.join('')}</metadatagroup><mesh>`,
    );
  });
  const extruder = (position, material) =>
    `[metadata]\nposition = ${position}\n\n[containers]\n0 = user\n4 = ${material}_printer_0.4mm\n`;
  const material = (color) => `<fdmmaterial><metadata><color_code>${color}</color_code></metadata></fdmmaterial>`;
  return parts(
    modelPart(resources + objects.join(''), pieces.map((_, at) => `<item objectid="${at + 1}"/>`).join('')),
    {
      'Cura/right #2.extruder.cfg': extruder(1, 'pla_blue'),
      'Cura/left.extruder.cfg': extruder(0, 'pla'),
      'Cura/pla.xml.fdm_material': material(FILAMENTS[0]),
      'Cura/pla_blue.xml.fdm_material': material(FILAMENTS[1]),
    },
  );
}
