/**
 * The product structure of a STEP file, by the CAx Implementor Forum's recommended practice. Open CASCADE's importer
 * flattens an assembly, repeats each copy's triangles and loses the colours of placed faces. So the tree is read here.
 */
import { getOrCreate, groupBy, memoize } from '../../../support/collections.js';
import { IDENTITY, invert, multiply, nearlyEqual, type mat4 } from '../../../support/matrix.js';
import { copyOf, type Copy, type Part } from '../parts.js';
import { listExternalFiles } from './external-files.js';
import { readFrame, readUnit } from './placements.js';
import { listOf, type StepRecords, type StepValue } from './records.js';

/** An item of a part's shape, such as a solid. */
export interface ShapeItem {
  record: StepValue;
  /** The representations on the way to it. It is in the last. */
  holders: StepValue[];
}

export interface Assembly {
  roots: Copy[];
  /** The parts have no bodies yet, but these, or a file that holds them. */
  items: Map<Part, ShapeItem[]>;
  files: Map<Part, string>;
  /** The copies have no styles yet, but those of these records. */
  styledRecords: Map<Copy, StepValue[]>;
  /** What a style may name to say where it holds. */
  contexts: Map<StepValue, Part | Copy>;
  /** The names of the parts that an assembly uses without saying where. */
  unplaced: string[];
}

const DEFINITIONS = ['PRODUCT_DEFINITION', 'PRODUCT_DEFINITION_WITH_ASSOCIATED_DOCUMENTS'];
const USAGE = 'NEXT_ASSEMBLY_USAGE_OCCURRENCE';
const RELATION = 'SHAPE_REPRESENTATION_RELATIONSHIP';
const WITH_TRANSFORMATION = 'REPRESENTATION_RELATIONSHIP_WITH_TRANSFORMATION';

/** Undefined where parts are placed in some other way than those of the standard. */
export function readAssembly(records: StepRecords): Assembly | undefined {
  const reader = new AssemblyReader(records);
  const assembly = reader.read();
  return reader.isStandard ? assembly : undefined;
}

export const itemsOf = (records: StepRecords, representation: StepValue): StepValue[] =>
  listOf(records.valuesAs(representation, 'REPRESENTATION')[1]);

export const contextOf = (records: StepRecords, representation: StepValue): StepValue =>
  records.valuesAs(representation, 'REPRESENTATION')[2];

class AssemblyReader {
  isStandard = true;
  readonly #assembly: Assembly = {
    roots: [],
    items: new Map(),
    files: new Map(),
    styledRecords: new Map(),
    contexts: new Map(),
    unplaced: [],
  };
  /** By a definition, a usage or an aspect: the representations of its shape. */
  readonly #shapes: Map<StepValue, StepValue[]>;
  /** By a usage: the record that places it. */
  readonly #placements: Map<StepValue, StepValue>;
  /** By a representation: the relations that join it to others of the same part. */
  readonly #links = new Map<StepValue, StepValue[]>();
  /** By a definition or a representation. */
  readonly #parts = new Map<StepValue, Part>();
  /** The representations of each part, each with those that lead to it. */
  readonly #holders = new Map<Part, StepValue[][]>();

  constructor(readonly records: StepRecords) {
    const ownerOf = (shape: StepValue): StepValue => records.valuesOf(shape)[2];
    const definitions = records.list('SHAPE_DEFINITION_REPRESENTATION').map((each) => records.valuesOf(each));
    this.#shapes = new Map(
      [...groupBy(definitions, ([shape]) => ownerOf(shape))].map(([owner, own]) => [
        owner,
        own.map(([, each]) => each),
      ]),
    );
    this.#placements = new Map(
      records.list('CONTEXT_DEPENDENT_SHAPE_REPRESENTATION').map((each) => [ownerOf(records.valuesOf(each)[1]), each]),
    );
    const placing = new Set([...this.#placements.values()].map((each) => records.valuesOf(each)[0]));
    for (const relation of [...records.list(RELATION), ...records.listMixed(RELATION)])
      for (const side of placing.has(relation) ? [] : this.#sidesOf(relation))
        getOrCreate(this.#links, side, () => []).push(relation);
  }

  read(): Assembly {
    const { records } = this;
    const products = this.#readDefinitions();
    for (const [part, holders] of this.#holders) this.#followLinks(part, holders);
    // A mapped representation that is no product's becomes a part, and joins this loop.
    for (const [part, holders] of this.#holders) for (const each of holders) this.#readItems(part, each);
    const usages = [...records.list(USAGE), ...records.listMixed(USAGE)];
    const wholes = new Set(usages.map((usage) => this.#parts.get(this.#endsOf(usage)[0])));
    const hasContent = (part: Part): boolean =>
      wholes.has(part) || part.copies.length > 0 || this.#assembly.files.has(part) || this.#hasShape(part);

    // Of a product's definitions, one may be placed, and another have the shape or name the file.
    for (const definitions of products) {
      const filled = definitions.map((each) => this.#parts.get(each)!).find(hasContent);
      for (const each of definitions) if (filled && !hasContent(this.#parts.get(each)!)) this.#parts.set(each, filled);
    }
    for (const usage of usages) this.#readUsage(usage);

    const placed = new Set([...this.#holders.keys()].flatMap(({ copies }) => copies.map(({ part }) => part)));
    const partsOfProducts = products.map((definitions) => [
      ...new Set(definitions.map((each) => this.#parts.get(each)!)),
    ]);
    const tops = partsOfProducts.filter((parts) => !parts.some((part) => placed.has(part))).flat();
    // With no root there is a cycle, which is found once the tree is walked.
    this.#assembly.roots = [...new Set(tops.length > 0 ? tops : partsOfProducts.flat())].map((part) => copyOf(part));
    return this.#assembly;
  }

  /** Makes a part of each definition, and returns the definitions of each product. */
  #readDefinitions(): StepValue[][] {
    const { records } = this;
    const files = listExternalFiles(records);
    const formationOf = (definition: StepValue): StepValue => records.valuesOf(definition)[2];
    const products = groupBy(records.list(...DEFINITIONS), (each) => records.valuesOf(formationOf(each))[2]);
    for (const [product, definitions] of products) {
      const [id, name] = records.valuesOf(product).map((value) => records.toText(value));
      const byContent = new Map<string, Part>();
      for (const definition of definitions) {
        const file = files.get(definition) ?? files.get(formationOf(definition)) ?? files.get(product);
        const shapes = this.#shapes.get(definition) ?? [];
        const create = (): Part => this.#createPart(name || id || '', shapes);
        const part = file || shapes.length > 0 ? getOrCreate(byContent, `${file} ${shapes}`, create) : create();
        this.#parts.set(definition, part);
        if (file) this.#assembly.files.set(part, file);
      }
    }
    return [...products.values()];
  }

  #createPart(name: string, representations: StepValue[]): Part {
    const part: Part = { name, bodies: [], copies: [] };
    this.#assembly.items.set(part, []);
    this.#holders.set(
      part,
      [...new Set(representations)].map((each) => [each]),
    );
    for (const representation of representations) this.#own(part, representation);
    return part;
  }

  #own(part: Part, representation: StepValue): void {
    getOrCreate(this.#parts, representation, () => part);
    getOrCreate(this.#assembly.contexts, representation, () => part);
  }

  /** Most exporters keep a part's solids in a further representation. */
  #followLinks(part: Part, holders: StepValue[][]): void {
    const seen = new Set(holders.flat());
    for (const way of holders) {
      for (const relation of this.#links.get(way.at(-1)!) ?? []) {
        if (this.records.partsOf(relation).has(WITH_TRANSFORMATION)) this.isStandard = false;
        for (const side of this.#sidesOf(relation)) {
          if (seen.has(side) || this.#definedShapes().has(side)) continue;
          seen.add(side);
          holders.push([way[0], side]);
          this.#own(part, side);
        }
      }
    }
  }

  readonly #definedShapes = memoize<void, Set<StepValue>>(
    () => new Set(this.records.list(...DEFINITIONS).flatMap((each) => this.#shapes.get(each) ?? [])),
  );

  #readItems(part: Part, holders: StepValue[]): void {
    for (const record of itemsOf(this.records, holders.at(-1)!)) {
      if (this.records.typeOf(record) === 'MAPPED_ITEM') this.#readMappedItem(part, record, holders);
      else this.#assembly.items.get(part)!.push({ record, holders });
    }
  }

  #hasShape(part: Part): boolean {
    return this.#assembly.items.get(part)!.some(({ record }) => this.records.typeOf(record) !== 'AXIS2_PLACEMENT_3D');
  }

  /** A copy of a representation, moved from a frame of its own to one of the part's. */
  #readMappedItem(whole: Part, item: StepValue, holders: StepValue[]): void {
    const { records } = this;
    const [name, map, target] = records.valuesOf(item);
    const [origin, representation] = records.valuesOf(map);
    const matrix = this.#readMove([origin, target], [representation, holders.at(-1)!]);
    let part = this.#parts.get(representation);
    if (!part) {
      const own = records.toText(records.valuesAs(representation, 'REPRESENTATION')[0]);
      part = this.#createPart(own || records.toText(name) || whole.name, [representation]);
      this.#followLinks(part, this.#holders.get(part)!);
    }
    this.#addCopy(whole, copyOf(part, matrix), [item], holders);
  }

  #readUsage(usage: StepValue): void {
    const { records } = this;
    const [whole, part] = this.#endsOf(usage).map((each) => this.#parts.get(each));
    if (!whole || !part) return void (this.isStandard = false);
    const placement = this.#placements.get(usage);
    const [relation] = records.valuesOf(placement);
    const matrix = placement ? this.#readRelation(relation, whole, part) : undefined;
    const shapes = this.#shapes.get(usage) ?? [];
    const names = [usage, ...shapes, ...(placement ? [placement, relation] : [])];

    // A mapped item may place it instead, or as well.
    const mapped = this.#unclaimedCopies(whole).get(part) ?? [];
    const [item] = shapes
      .flatMap((each) => itemsOf(records, each))
      .filter((each) => records.typeOf(each) === 'MAPPED_ITEM');
    const at = mapped.findIndex((copy) =>
      item ? copy === this.#assembly.contexts.get(item) : !matrix || nearlyEqual(copy.matrix, matrix),
    );
    if (at < 0 && item && !matrix) this.#readMappedItem(whole, item, shapes.slice(0, 1));
    else if (at < 0) this.#addCopy(whole, copyOf(part, matrix), [], this.#holders.get(whole)![0] ?? []);
    if (at < 0 && !item && !matrix) this.#assembly.unplaced.push(part.name);
    const copy = at < 0 ? whole.copies.at(-1)! : mapped.splice(at, 1)[0];
    for (const name of names) this.#assembly.contexts.set(name, copy);
    this.#assembly.styledRecords.get(copy)!.push(...names);
  }

  /** The copies that the mapped items of a whole have made, and that no usage stands for yet. */
  readonly #unclaimedCopies = memoize((whole: Part) => groupBy(whole.copies, ({ part }) => part));

  #addCopy(whole: Part, copy: Copy, names: StepValue[], holders: StepValue[]): void {
    whole.copies.push(copy);
    for (const name of names) this.#assembly.contexts.set(name, copy);
    this.#assembly.styledRecords.set(copy, [...holders, ...names]);
  }

  #readRelation(relation: StepValue, whole: Part, part: Part): mat4 | undefined {
    const { records } = this;
    const transformation = records.valuesAs(relation, WITH_TRANSFORMATION).at(-1);
    const representations = this.#sidesOf(relation);
    if (records.typeOf(relation) === RELATION) return IDENTITY;
    if (records.typeOf(transformation) !== 'ITEM_DEFINED_TRANSFORMATION') {
      const matrix = readFrame(records, transformation, this.#millimetresOf(representations[1]));
      this.isStandard &&= matrix !== undefined;
      return matrix;
    }

    // The part comes first, and its own frame. But some exporters swap one of the pairs, or both.
    const frames = records.valuesOf(transformation).slice(2);
    if (this.#parts.get(representations[0]) === whole || this.#parts.get(representations[1]) === part)
      [representations, frames].forEach((pair) => pair.reverse());
    const holds = (side: number, frame: number): boolean => this.#itemSetOf(representations[side]).has(frames[frame]);
    if (holds(0, 1) && holds(1, 0) && !(holds(0, 0) && holds(1, 1))) frames.reverse();
    return this.#readMove(frames, representations);
  }

  /** From the first frame to the second. Each is in the unit of its representation. */
  #readMove(frames: StepValue[], representations: StepValue[]): mat4 {
    const [from, to] = [0, 1].map((side) =>
      readFrame(this.records, frames[side], this.#millimetresOf(representations[side])),
    );
    this.isStandard &&= from !== undefined && to !== undefined;
    return from && to ? multiply(to, invert(from) ?? IDENTITY) : IDENTITY;
  }

  readonly #itemSetOf = memoize((representation: StepValue) => new Set(itemsOf(this.records, representation)));

  readonly #millimetresOf = memoize((representation: StepValue) =>
    readUnit(this.records, contextOf(this.records, representation)),
  );

  #sidesOf(relation: StepValue): StepValue[] {
    return this.records.valuesAs(relation, 'REPRESENTATION_RELATIONSHIP').slice(2, 4);
  }

  /** The definitions of the whole and of the part. */
  #endsOf(usage: StepValue): StepValue[] {
    return this.records.valuesAs(usage, 'PRODUCT_DEFINITION_RELATIONSHIP').slice(3, 5);
  }
}
