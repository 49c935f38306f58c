/** Names what a STEP file holds that could change its picture, and that is not read. */
import type { FindingSink } from '../../../support/findings.js';
import { dropped, listNames, passedOver } from '../../faults.js';
import type { Part } from '../parts.js';
import type { Assembly } from './assembly.js';
import { listFaces, type Face } from './exact-bodies.js';
import type { StepRecords, StepValue } from './records.js';
import type { Styles } from './styles.js';
import { isTessellated } from './tessellated.js';

export const BREP_TYPES = ['MANIFOLD_SOLID_BREP', 'BREP_WITH_VOIDS', 'FACETED_BREP', 'SHELL_BASED_SURFACE_MODEL'];

export const ANNOTATIONS = /CALLOUT|ANNOTATION_|\b(COMPOSITE_TEXT|TEXT_LITERAL)/;
export const NOTES = 'dimensions and notes';

/** The types that may name a shape without changing it, or that are read. */
const KNOWN = new RegExp(
  [
    '^(CARTESIAN_POINT|DIRECTION|VECTOR|LINE|PLANE|CIRCLE|ORIENTED_\\w+|EDGE_\\w+|VERTEX_\\w+|FACE_\\w+|B_SPLINE_\\w+|PCURVE|AXIS2_\\w+)$',
    '^(CLOSED|OPEN)_SHELL$|^(COMPLEX_)?TRIANGULATED_|^TESSELLATED_|^(MAPPED_ITEM|REPRESENTATION_MAP|INVISIBILITY)$',
    '^((CONTEXT_DEPENDENT_)?OVER_RIDING_)?STYLED_ITEM$|^PRESENTATION_(LAYER|STYLE)_|^DRAUGHTING_MODEL|^ITEM_DEFINED_',
    'REPRESENTATION(_RELATIONSHIP|_WITH_PARAMETERS)?$|_USAGE$|_ATTRIBUTE$|_ASSIGNMENT$|_ASSOCIATION$',
    '^(PRODUCT|PROPERTY|APPLIED|CC_DESIGN|SPECIFIED_HIGHER|MECHANICAL_DESIGN)_',
    `^(${BREP_TYPES.join('|')})$`,
  ].join('|'),
);

const USUAL_SURFACES = /^(PLANE|(CYLINDRICAL|CONICAL|SPHERICAL|TOROIDAL|B_SPLINE)_SURFACE\w*|SURFACE_OF_\w+|)$/;

export class Unread {
  readonly types = new Set<string>();
  /** What a model usually does without, in the words of the note. */
  readonly minor = new Set<string>();
  /** The names of the parts that lack faces. */
  readonly #gaps = new Set<string>();

  constructor(readonly records: StepRecords) {}

  /** Some of these faces gave no triangles. */
  addGaps(part: Part, faces: Face[]): void {
    // A face that came back empty is reported with the mesh, as it is for IGES.
    if (!part.bodies.some((body) => body.faces.some(({ first, last }) => last < first))) this.#gaps.add(part.name);
    for (const { record } of faces) {
      const type = this.records.typeOf(this.records.valuesOf(record)[2]);
      if (!USUAL_SURFACES.test(type)) this.types.add(type);
    }
  }

  /** Looks through the rest of the file, for what speaks of the shapes that are drawn. */
  search({ items, contexts }: Assembly, styles: Styles): void {
    const { records } = this;
    const drawn = new Set([...contexts.keys()].filter((each) => /REPRESENTATION$|^MAPPED/.test(records.typeOf(each))));
    for (const { record } of [...items.values()].flat()) {
      const faces = listFaces(records, record);
      if (faces.length > 0 || isTessellated(records.typeOf(record))) drawn.add(record);
      for (const face of faces) for (const each of [face.record, ...face.holders]) drawn.add(each);
    }
    for (const [item, types] of styles.unread) if (drawn.has(item)) for (const type of types) this.types.add(type);
    for (const styled of records.list('STYLED_ITEM')) if (drawn.has(records.valuesOf(styled)[2])) drawn.add(styled);

    for (const type of records.listTypes()) {
      if (ANNOTATIONS.test(type)) this.minor.add(NOTES);
      else if (type.startsWith('CONSTRUCTIVE_GEOMETRY')) this.minor.add('construction geometry');
      else if (type !== '' && !KNOWN.test(type)) {
        const speaksOfShape = (record: StepValue): boolean =>
          !drawn.has(record) && records.referencesOf(record).some((each) => drawn.has(each));
        if (records.list(type).some(speaksOfShape)) this.types.add(type);
      }
    }
    for (const type of [...BREP_TYPES, 'TESSELLATED_SOLID', 'TESSELLATED_SHELL'])
      if (records.list(type).some((record) => !drawn.has(record))) this.minor.add("shapes that are no part's");
  }

  report(report: FindingSink, place: string): void {
    if (this.types.size > 0) dropped(report, place, `left out the entities ${listNames([...this.types])}`);
    if (this.#gaps.size > 0)
      dropped(report, place, `some faces cannot be read, and leave gaps in ${listNames([...this.#gaps])}`);
    if (this.minor.size > 0) passedOver(report, place, `left out its ${[...this.minor].join('; its ')}`);
  }
}
