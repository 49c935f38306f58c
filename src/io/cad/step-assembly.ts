/**
 * The product structure of a STEP file, by the CAx Implementor Forum's recommended practice. Open CASCADE's importer
 * flattens an assembly, repeats each copy's triangles and loses the colours of placed faces. So the tree is read here,
 * and the importer is given the parts alone.
 */
import { Box } from '../../mesh/box.js';
import { groupBy, memoize } from '../../support/collections.js';
import {
  cross,
  dot,
  IDENTITY,
  invert,
  multiply,
  normalize,
  scale,
  subtract,
  type mat4,
  type vec3,
} from '../../support/matrix.js';
import { toText, type StepRecords, type StepValue } from './step-records.js';

export interface Product {
  name: string;
  /** What its shape is called in `Assembly.parts`. */
  key: string;
  /** The file that holds it, if that is another. */
  file?: string;
  /** In millimetres. */
  children: { product: Product; matrix: mat4 }[];
}

export interface Assembly {
  products: Product[];
  roots: Product[];
  /** The file without its tree, in which each part stands alone. */
  parts: Uint8Array;
}

const STEP_FILE = /\.(ste?p|stpz)$/i;
const DEFINITIONS = ['PRODUCT_DEFINITION', 'PRODUCT_DEFINITION_WITH_ASSOCIATED_DOCUMENTS'];
const PREFIXES = new Map(
  Object.entries({ '.MICRO.': 1e-3, '.MILLI.': 1, '.CENTI.': 10, '.DECI.': 100, '.KILO.': 1e6 }),
);

const listOf = (value: StepValue | undefined): StepValue[] => (Array.isArray(value) ? value : []);

/** Undefined where parts are placed in some other way than the recommended one. */
export function readAssembly(records: StepRecords): Assembly | undefined {
  const changes = new Map<string, string>();
  const files = listExternalFiles(records);
  const products = new Map<StepValue, Product>();
  for (const definition of records.list(...DEFINITIONS)) {
    const record = records.valuesOf(records.valuesOf(definition)[2])[2];
    const [id, name, , contexts] = records.valuesOf(record);
    if (typeof record !== 'string' || changes.has(record) || !records.partsOf(record).has('PRODUCT')) return undefined;
    const key = `part${record.slice(1)}`;
    changes.set(record, `${record}=PRODUCT('${key}','${key}','',(${listOf(contexts).join()}));`);
    products.set(definition, { name: toText(name) || toText(id), key, file: files.get(definition), children: [] });
  }

  const ownerOf = (shape: StepValue): StepValue => records.valuesOf(shape)[2];
  const shapes = groupBy(
    records.list('SHAPE_DEFINITION_REPRESENTATION').map((each) => records.valuesOf(each)),
    ([shape]) => ownerOf(shape),
  );
  const placements = new Map(
    records.list('CONTEXT_DEPENDENT_SHAPE_REPRESENTATION').map((each) => [ownerOf(records.valuesOf(each)[1]), each]),
  );
  const millimetresOf = memoize((representation: StepValue) => readUnit(records, records.valuesOf(representation)[2]));
  const placed = new Set<Product>();
  for (const usage of records.list('NEXT_ASSEMBLY_USAGE_OCCURRENCE')) {
    const [, , , whole, part] = records.valuesOf(usage);
    const [relation, shape] = records.valuesOf(placements.get(usage));
    const sides = records.partsOf(relation);
    const representations = sides.get('REPRESENTATION_RELATIONSHIP')?.slice(2);
    const transformation = sides.get('REPRESENTATION_RELATIONSHIP_WITH_TRANSFORMATION')?.[0];
    const frames = records.partsOf(transformation).get('ITEM_DEFINED_TRANSFORMATION')?.slice(2);
    const [parent, product] = [products.get(whole), products.get(part)];
    if (!parent || !product || representations?.length !== 2 || frames?.length !== 2) return undefined;

    // The part comes first, and its own frame. But some exporters swap one of the pairs, or both.
    const isOf = (definition: StepValue, representation: StepValue): boolean =>
      (shapes.get(definition) ?? []).some(([, own]) => own === representation);
    if (isOf(whole, representations[0]) || isOf(part, representations[1]))
      [representations, frames].forEach((pair) => pair.reverse());
    const holds = (side: number, frame: number): boolean =>
      listOf(records.valuesOf(representations[side])[1]).includes(frames[frame]);
    if (holds(0, 1) && holds(1, 0) && !(holds(0, 0) && holds(1, 1))) frames.reverse();
    const [from, to] = frames.map((frame, side) => readFrame(records, frame, millimetresOf(representations[side])));
    if (!from || !to) return undefined;
    parent.children.push({ product, matrix: multiply(to, invert(from) ?? IDENTITY) });
    placed.add(product);
    for (const record of [usage, placements.get(usage), relation, shape]) changes.set(String(record), '');
  }
  const all = [...products.values()];
  const roots = all.filter((product) => !placed.has(product));
  // With no root there is a cycle, which is found once the tree is walked.
  return { products: all, roots: roots.length > 0 ? roots : all, parts: records.rewrite(changes) };
}

/** The STEP files that hold parts, by the parts' definitions. */
export function listExternalFiles(records: StepRecords): Map<StepValue, string> {
  const identified = new Map(
    records.list('APPLIED_EXTERNAL_IDENTIFICATION_ASSIGNMENT').flatMap((each) => {
      const [name, , , documents] = records.valuesOf(each);
      return listOf(documents).map((document) => [document, name] as const);
    }),
  );
  const links = [
    ...records.list('APPLIED_DOCUMENT_REFERENCE').flatMap((each) => {
      const [document, , definitions] = records.valuesOf(each);
      return listOf(definitions).map((definition) => [definition, document]);
    }),
    ...records
      .list(DEFINITIONS[1])
      .flatMap((each) => listOf(records.valuesOf(each)[4]).map((document) => [each, document])),
  ];
  return new Map(
    links.flatMap(([definition, document]) => {
      const name = [identified.get(document), ...records.valuesOf(document)]
        .map(toText)
        .find((text) => STEP_FILE.test(text));
      return name ? [[definition, name]] : [];
    }),
  );
}

/** The length of the file's first unit, in millimetres. */
export function readMainUnit(records: StepRecords): number {
  const context = records.list('').find((each) => records.partsOf(each).has('GLOBAL_UNIT_ASSIGNED_CONTEXT'));
  return readUnit(records, context);
}

/** About the size of an assembly in millimetres, from its corners and from where its parts stand. */
export function estimateSize(records: StepRecords, { products }: Assembly): number {
  const [corners, origins] = [new Box(), new Box()];
  for (const vertex of records.list('VERTEX_POINT'))
    corners.include(readVector(records, records.valuesOf(vertex)[1]) ?? [0, 0, 0], 0);
  for (const { children } of products) for (const { matrix } of children) origins.include(matrix, 12);
  const longest = ({ min, max }: Box): number => Math.max(0, ...subtract(max, min));
  return Math.max(longest(corners) * readMainUnit(records), longest(origins));
}

function readUnit(records: StepRecords, context: StepValue | undefined): number {
  const units = listOf(records.partsOf(context).get('GLOBAL_UNIT_ASSIGNED_CONTEXT')?.[0]);
  let unit = units.map((each) => records.partsOf(each)).find((parts) => parts.has('LENGTH_UNIT'));
  let factor = 1;
  // An inch is so many millimetres, and a foot may be so many inches.
  for (let step = 0; step < 4 && unit?.has('CONVERSION_BASED_UNIT'); step++) {
    const measure = [...records.partsOf(unit.get('CONVERSION_BASED_UNIT')![1]).values()].flat();
    factor *= Number(measure.flat().find((value) => Number(value) > 0) ?? 1);
    unit = records.partsOf(measure.at(-1));
  }
  const prefix = unit?.get('SI_UNIT')?.[0];
  return factor * (prefix === undefined ? 1 : (PREFIXES.get(String(prefix)) ?? 1000));
}

function readVector(records: StepRecords, record: StepValue): vec3 | undefined {
  const values = listOf(records.valuesOf(record)[1]).map(Number);
  return values.length === 3 && values.every(Number.isFinite) ? (values as vec3) : undefined;
}

function readFrame(records: StepRecords, record: StepValue, millimetres: number): mat4 | undefined {
  const [origin, axis, reference] = (records.partsOf(record).get('AXIS2_PLACEMENT_3D') ?? [])
    .slice(1)
    .map((each) => readVector(records, each));
  if (!origin) return undefined;
  const z = normalize(axis ?? [0, 0, 1]);
  const towards = reference ?? (Math.abs(z[0]) > 0.999 ? [0, 1, 0] : [1, 0, 0]);
  const x = normalize(subtract(towards, scale(z, dot(towards, z))), [1, 0, 0]);
  return [...x, 0, ...cross(z, x), 0, ...z, 0, ...scale(origin, millimetres), 1];
}
