/** Colours, transparency and invisibility, by ISO 10303-46. */
import { toLinear } from '../../../image/srgb.js';
import { getOrCreate, memoize } from '../../../support/collections.js';
import type { vec3 } from '../../../support/matrix.js';
import { clamp01 } from '../../legacy-material/legacy-material.js';
import { NO_STYLES, type Copy, type Look, type Part, type Style } from '../parts.js';
import type { Assembly } from './assembly.js';
import { listOf, type StepRecords, type StepValue } from './records.js';

/** On one item, each replaces those before it. */
const STYLED_ITEMS = ['STYLED_ITEM', 'OVER_RIDING_STYLED_ITEM', 'CONTEXT_DEPENDENT_OVER_RIDING_STYLED_ITEM'];

const NAMED_COLORS = new Map<string, vec3>([
  ['black', [0, 0, 0]],
  ['red', [1, 0, 0]],
  ['green', [0, 1, 0]],
  ['blue', [0, 0, 1]],
  ['yellow', [1, 1, 0]],
  ['magenta', [1, 0, 1]],
  ['cyan', [0, 1, 1]],
  ['white', [1, 1, 1]],
]);

/** These only wrap other styles. */
const WRAPPERS =
  /^(SURFACE_SIDE_STYLE|SURFACE_STYLE_FILL_AREA|FILL_AREA_STYLE(_COLOUR)?|SURFACE_STYLE_RENDERING(_WITH_PROPERTIES)?)$/;
/** The styles of lines, points and text, and the finish, for which one roughness stands. */
const NOT_OF_SURFACES =
  /^((CURVE|POINT|SYMBOL|TEXT)_STYLE|SURFACE_STYLE_(BOUNDARY|SILHOUETTE|SEGMENTATION_CURVE|CONTROL_GRID|PARAMETER_LINE|REFLECTANCE))/;

const HIDDEN: Style = { isHidden: true };
/** More than any standard style has. It ends a circle of references. */
const MAX_DEPTH = 16;

export class Styles {
  /** The types of the records that are not read, by the item whose style has them. */
  readonly unread = new Map<StepValue, Set<string>>();
  readonly #byItem = new Map<StepValue, Style[]>();
  /** Equal styles are one object, so that the items which have them can be grouped. */
  readonly #plain = new Map<string, Style>();

  constructor(
    readonly records: StepRecords,
    readonly contexts: Assembly['contexts'],
  ) {
    const invisible = new Set(records.list('INVISIBILITY').flatMap((each) => listOf(records.valuesOf(each)[0])));
    for (const record of invisible) {
      if (records.typeOf(record) === 'PRESENTATION_LAYER_ASSIGNMENT')
        for (const item of listOf(records.valuesOf(record)[2])) invisible.add(item);
      else this.#add(record, HIDDEN);
    }
    for (const record of records.list(...STYLED_ITEMS)) this.#readStyledItem(record, invisible.has(record));
  }

  get isEmpty(): boolean {
    return this.#byItem.size === 0;
  }

  /** Of these records, in their order. */
  of(records: StepValue[]): Style[] {
    const styles = records.flatMap((record) => this.#byItem.get(record) ?? []);
    return styles.length > 0 ? styles : NO_STYLES;
  }

  #add(item: StepValue, style: Style): void {
    getOrCreate(this.#byItem, item, () => []).push(style);
  }

  #readStyledItem(record: StepValue, isHidden: boolean): void {
    const { records } = this;
    const [, assignments, item, , context] = records.valuesOf(record);
    const note = (type: string): void => void getOrCreate(this.unread, item, () => new Set()).add(type);
    const ways = listOf(context).map((each) => this.#findContext(each));
    if (ways.includes(undefined)) return note(records.typeOf(record));
    const copy = this.contexts.get(item);
    // A plain style on a copy is only for what has none in it.
    const overridesCopy = copy && 'part' in copy && records.typeOf(record) !== STYLED_ITEMS[0];
    const common = [...ways.flatMap((way) => way!), ...(overridesCopy ? [copy] : [])];

    for (const assignment of listOf(assignments).length > 0 ? listOf(assignments) : ['$']) {
      const [styles, own] = records.valuesOf(assignment);
      const look = { ...this.#readLook(listOf(styles), note), ...(isHidden && HIDDEN) };
      const within = [...common, ...(this.#findContext(own) ?? [])];
      if (Object.keys(look).length === 0) continue;
      if (within.length === 0)
        this.#add(
          item,
          getOrCreate(this.#plain, JSON.stringify(look), () => look),
        );
      // The style of a whole copy may be put on the frame that places it.
      else if (records.typeOf(item) === 'AXIS2_PLACEMENT_3D')
        within.findLast((step) => 'part' in step)?.styles.push({ ...look, within });
      else this.#add(item, { ...look, within });
    }
  }

  /** The copies on the way to the one that a record stands for. Undefined if it stands for none. */
  #findContext(record: StepValue | undefined, depth: number = 0): (Part | Copy)[] | undefined {
    if (record === undefined || depth > MAX_DEPTH) return undefined;
    const known = this.contexts.get(record);
    if (known) return [known];
    const values = this.records.valuesOf(record);
    if (this.records.typeOf(record) !== 'SPECIFIED_HIGHER_USAGE_OCCURRENCE')
      return this.#findContext(this.#ownersOfShapes().get(record), depth + 1);
    const upper = this.#findContext(values[6], depth + 1);
    const next = this.contexts.get(values[7]);
    return upper && next && [...upper, next];
  }

  readonly #ownersOfShapes = memoize<void, Map<StepValue, StepValue>>(() => {
    const { records } = this;
    const definitions = records.list('SHAPE_DEFINITION_REPRESENTATION').map((each) => records.valuesOf(each));
    return new Map(definitions.map(([shape, representation]) => [representation, records.valuesOf(shape)[2]]));
  });

  /** One side is drawn, so that of the back counts only where it is alone. */
  #readLook(styles: StepValue[], note: (type: string) => void): Look {
    const { records } = this;
    const isBack = (style: StepValue): boolean => records.valuesOf(style)[0] === '.NEGATIVE.';
    const look: Look = {};
    const [side, ...others] = [...styles.filter((each) => !isBack(each)), ...styles.filter(isBack)].filter(
      (each) => records.typeOf(each) !== '' && !NOT_OF_SURFACES.test(records.typeOf(each)),
    );
    for (const other of others) if (records.typeOf(other) !== 'SURFACE_STYLE_USAGE') note(records.typeOf(other));

    // The fill's colour lies deeper than the rendering's, and so replaces it.
    const pending = new Set(side ? [side] : []);
    for (const record of pending) {
      const type = records.typeOf(record);
      const values = records.valuesOf(record);
      if (type === 'SURFACE_STYLE_USAGE' || WRAPPERS.test(type)) for (const value of values.flat()) pending.add(value);
      else if (type === 'SURFACE_STYLE_TRANSPARENT') look.opacity = 1 - clamp01(Number(values[0]));
      else if (type !== '' && !NOT_OF_SURFACES.test(type)) {
        const color = this.#readColor(record);
        if (color) look.color = color;
        else note(type);
      }
    }
    return look;
  }

  readonly #readColor = memoize((record: StepValue): vec3 | undefined => {
    const [name, ...values] = this.records.valuesOf(record);
    const type = this.records.typeOf(record);
    if (type.endsWith('PRE_DEFINED_COLOUR')) return NAMED_COLORS.get(this.records.toText(name).toLowerCase());
    const color = values.map(Number);
    if (type !== 'COLOUR_RGB' || color.length !== 3 || !color.every(Number.isFinite)) return undefined;
    const white = Math.max(...color) > 2 ? 255 : 1;
    return color.map((value) => toLinear(clamp01(value / white))) as vec3;
  });
}
