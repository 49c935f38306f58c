/** A slicer saves its project as a 3MF file, and keeps names, colours and the roles of parts beside the model. */
import type { FindingSink } from '../../../support/findings.js';
import { dropped, orLeftOut, passedOver } from '../../faults.js';
import type { ModelPart } from '../model.js';
import type { Package } from '../package.js';
import { applyCuraSettings, readCuraFilaments } from './cura.js';
import { applyObjectSettings } from './object-settings.js';

const PLACE = 'the slicer project';

/** The parts that each family of slicers writes. OrcaSlicer and others keep to those of Bambu Studio. */
const PRUSA = {
  objects: 'Metadata/Slic3r_PE_model.config',
  printer: 'Metadata/Slic3r_PE.config',
  byHeight: ['Metadata/Prusa_Slicer_custom_gcode_per_print_z.xml', 'Metadata/Prusa_Slicer_layer_config_ranges.xml'],
};
const BAMBU = {
  objects: 'Metadata/model_settings.config',
  printer: 'Metadata/project_settings.config',
  byHeight: ['Metadata/custom_gcode_per_layer.xml', 'Metadata/layer_config_ranges.xml'],
};
const PRUSA_3_PROJECT = 'Metadata/PrusaSlicer3_project.json';
/** An event that changes the filament or the tool, or a range of heights with a filament of its own. */
const CHANGES_COLOR = /<(code|layer)\s[^>]*\btype="[02]"|opt_key="extruder">\s*[1-9]/;

export interface SlicerProject {
  /** As `#RRGGBB`. Empty for a file that has none, as one that is no project. */
  filaments: (string | undefined)[];
  isPrusa: boolean;
}

/** Also gives the objects of `root` their settings. */
export function readSlicerProject(archive: Package, root: ModelPart, report: FindingSink): SlicerProject {
  const isBambu = archive.has(BAMBU.objects) || archive.has(BAMBU.printer);
  const { objects, printer, byHeight } = isBambu ? BAMBU : PRUSA;
  if (archive.has(objects))
    orLeftOut(report, PLACE, `its part ${objects}`, () => applyObjectSettings(archive.read(objects), root));
  else if (archive.has(PRUSA_3_PROJECT))
    dropped(report, PLACE, 'the settings of PrusaSlicer 3 are not read, so parts are grey and modifiers may be drawn');
  applyCuraSettings(root);
  if (byHeight.some((name) => archive.has(name) && CHANGES_COLOR.test(archive.readText(name))))
    passedOver(report, PLACE, 'left out its changes of colour by height');

  if (!archive.has(printer)) return { filaments: readCuraFilaments(archive), isPrusa: !isBambu };
  const filaments = (isBambu ? readBambuFilaments : readPrusaFilaments)(archive.readText(printer));
  if (filaments.length === 0) passedOver(report, PLACE, `found no filament colours in ${printer}`);
  return { filaments, isPrusa: !isBambu };
}

/** A slicer can also save its toolpaths as a 3MF file, without the model. */
export const holdsGcode = (archive: Package): boolean => archive.list().some((name) => /\.b?gcode$/.test(name));

/** JSON, of which one list is wanted. */
function readBambuFilaments(text: string): string[] {
  const list = /"filament_colour"\s*:\s*(\[[^\]]*\]|"[^"]*")/.exec(text)?.[1] ?? '';
  return Array.from(list.matchAll(/"([^"]*)"/g), ([, colors]) => colors.split(';')).flat();
}

/** Lines of `; key = a;b`. An extruder shows in its own colour, and without one in its filament's. */
function readPrusaFilaments(text: string): string[] {
  const listOf = (key: string): string[] =>
    new RegExp(`^;? *${key} *=(.*)`, 'm').exec(text)?.[1].replace(/["\s]/g, '').split(';') ?? [];
  if (listOf('printer_technology')[0] === 'SLA') return listOf('material_colour');
  const extruders = listOf('extruder_colour');
  const filaments = listOf('filament_colour');
  return Array.from(
    { length: Math.max(extruders.length, filaments.length) },
    (_, at) => extruders[at] || filaments[at],
  );
}
