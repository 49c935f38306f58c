/**
 * Has Open CASCADE turn exact surfaces into triangles. Its importer gives back only names and colours, and loses some
 * of those. So it gets a file of our own, with the geometry alone: a product for each group of bodies that look alike,
 * and on each face with a style a colour that is only a number for that style.
 */
import { toSrgb } from '../../../image/srgb.js';
import { createNumbering, getOrCreate, groupBy } from '../../../support/collections.js';
import type { vec3 } from '../../../support/matrix.js';
import type { CadBody, CadShape, OpenCascade } from '../open-cascade.js';
import { NO_STYLES, type Body, type Style } from '../parts.js';
import type { StepRecords, StepValue } from './records.js';
import type { Styles } from './styles.js';

export interface BodyGroup {
  name: string;
  items: StepValue[];
  /** Has their units. */
  context: StepValue;
  styles: Style[];
}

/** For each channel of a colour that is a number. The importer takes colours within 0.01 of each other for one. */
const STEPS = 64;

const HEADER =
  "ISO-10303-21;\nHEADER;\nFILE_DESCRIPTION((''),'2;1');\nFILE_NAME('','',(''),(''),'','','');\nFILE_SCHEMA(('AUTOMOTIVE_DESIGN'));\nENDSEC;\nDATA;";

export interface Face {
  record: StepValue;
  /** The shells on the way to it. */
  holders: StepValue[];
}

export function listFaces(records: StepRecords, item: StepValue): Face[] {
  const found = new Map<StepValue, StepValue[]>([[item, []]]);
  const faces: Face[] = [];
  for (const [record, holders] of found) {
    const type = records.typeOf(record);
    if (/^(ADVANCED_FACE|FACE_SURFACE|FACE)$/.test(type)) faces.push({ record, holders });
    else if (record === item || /SHELL$|^ORIENTED_FACE$|FACE_SET$/.test(type)) {
      const way = record === item ? [] : [...holders, record];
      for (const member of records.referencesOf(record)) getOrCreate(found, member, () => way);
    }
  }
  return faces;
}

/** The bodies of each group. `size` is the model's, in millimetres. */
export async function tessellateGroups(
  groups: BodyGroup[],
  records: StepRecords,
  styles: Styles,
  library: OpenCascade,
  size: number | undefined,
): Promise<Body[][]> {
  if (groups.length === 0) return [];
  const writer = new RecordWriter(records.lastNumber);
  groups.forEach((group, at) => writer.addProduct(`group${at}`, group));

  const numberOf = createNumbering();
  const faces = styles.isEmpty ? [] : groups.flatMap(({ items }) => items.flatMap((item) => listFaces(records, item)));
  const styled = faces
    .map(({ record, holders }) => ({ record, styles: styles.of([...holders, record]) }))
    .filter((face) => face.styles.length > 0);
  const alike = [...groupBy(styled, (face) => face.styles.map(numberOf).join()).values()];
  writer.addColors(
    alike.map((same, at) => ({ color: toColor(at), items: same.map(({ record }) => record) })),
    groups[0].context,
  );

  const geometry = records.extract(groups.flatMap(({ items, context }) => [...items, context]));
  const text = [HEADER, geometry, ...writer.lines, 'ENDSEC;\nEND-ISO-10303-21;\n'].join('\n');
  const shapes = groupBy(await library.tessellate('Step', Buffer.from(text, 'latin1'), size), ({ name }) => name);
  const flatten = ({ bodies, children }: CadShape): CadBody[] => [...bodies, ...children.flatMap(flatten)];
  const stylesOf = (color?: vec3 | null): Style[] => (color && alike[toNumber(color)]?.[0].styles) || NO_STYLES;
  return groups.map((group, at) =>
    (shapes.get(`group${at}`) ?? []).flatMap(flatten).map((body) => ({
      ...body,
      name: group.name,
      styles: group.styles,
      // A face that the importer has cut up, or made a shell of, gives its colour to that.
      faces: body.faces.map((face) => ({ ...face, styles: stylesOf(face.color ?? body.color) })),
    })),
  );
}

const toColor = (number: number): vec3 =>
  [0, 1, 2].map((channel) => (Math.floor(number / STEPS ** channel) % STEPS) / (STEPS - 1)) as vec3;

const toNumber = (color: vec3): number =>
  color.reduce((total, value, channel) => total + Math.round(value * (STEPS - 1)) * STEPS ** channel, 0);

/** Records that follow those of a file. Each method that adds one returns its `#12`. */
class RecordWriter {
  readonly lines: string[] = [];
  readonly #productContext: string;
  readonly #definitionContext: string;

  constructor(readonly lastNumber: number) {
    const application = this.#add("APPLICATION_CONTEXT('')");
    this.#productContext = this.#add(`PRODUCT_CONTEXT('',${application},'mechanical')`);
    this.#definitionContext = this.#add(`PRODUCT_DEFINITION_CONTEXT('part definition',${application},'design')`);
  }

  addProduct(name: string, { items, context }: BodyGroup): void {
    const product = this.#add(`PRODUCT('${name}','${name}','',(${this.#productContext}))`);
    const formation = this.#add(`PRODUCT_DEFINITION_FORMATION('','',${product})`);
    const definition = this.#add(`PRODUCT_DEFINITION('','',${formation},${this.#definitionContext})`);
    const shape = this.#add(`PRODUCT_DEFINITION_SHAPE('','',${definition})`);
    const representation = this.#add(`SHAPE_REPRESENTATION('',(${items}),${context})`);
    this.#add(`SHAPE_DEFINITION_REPRESENTATION(${shape},${representation})`);
  }

  addColors(uses: { color: vec3; items: StepValue[] }[], context: StepValue): void {
    const styledItems = uses.flatMap(({ color, items }) => {
      const rgb = this.#add(`COLOUR_RGB('',${color.map((value) => toSrgb(value).toFixed(6))})`);
      const fill = this.#add(`FILL_AREA_STYLE('',(${this.#add(`FILL_AREA_STYLE_COLOUR('',${rgb})`)}))`);
      const side = this.#add(`SURFACE_SIDE_STYLE('',(${this.#add(`SURFACE_STYLE_FILL_AREA(${fill})`)}))`);
      const style = this.#add(`PRESENTATION_STYLE_ASSIGNMENT((${this.#add(`SURFACE_STYLE_USAGE(.BOTH.,${side})`)}))`);
      return items.map((item) => this.#add(`STYLED_ITEM('',(${style}),${item})`));
    });
    if (uses.length > 0)
      this.#add(`MECHANICAL_DESIGN_GEOMETRIC_PRESENTATION_REPRESENTATION('',(${styledItems}),${context})`);
  }

  #add(text: string): string {
    const reference = `#${this.lastNumber + this.lines.length + 1}`;
    this.lines.push(`${reference}=${text};`);
    return reference;
  }
}
