/** Gives the parts of an assembly their bodies. */
import { Box } from '../../../mesh/box.js';
import { createNumbering, getOrCreate, memoize, sum } from '../../../support/collections.js';
import { subtract } from '../../../support/matrix.js';
import type { OpenCascade } from '../open-cascade.js';
import type { Body } from '../parts.js';
import { contextOf, type Assembly, type ShapeItem } from './assembly.js';
import { listFaces, tessellateGroups, type BodyGroup } from './exact-bodies.js';
import { readMainUnit, readUnit, readVector } from './placements.js';
import type { StepRecords, StepValue } from './records.js';
import type { Styles } from './styles.js';
import { isTessellated, TessellatedBodies } from './tessellated.js';
import { ANNOTATIONS, BREP_TYPES, NOTES, type Unread } from './unread.js';

/** Frames, directions and texts, which no program draws. */
const UNSEEN =
  /^(AXIS\d_PLACEMENT|DIRECTION$|CARTESIAN_TRANSFORMATION|(DESCRIPTIVE|MEASURE|VALUE)_REPRESENTATION_ITEM)/;
const WIRES = /CURVE|POINT$|WIRE|^(LINE|POLYLINE|CIRCLE|ELLIPSE|GEOMETRIC_SET)$/;
/** Of its size. Coarse triangles lie this far inside a curved surface. */
const SAME_BOX_SHARE = 0.03;

export async function readBodies(
  records: StepRecords,
  assembly: Assembly,
  styles: Styles,
  library: OpenCascade,
  unread: Unread,
): Promise<void> {
  const exact = [...assembly.items].flatMap(([part, items]) =>
    groupItems(records, items, styles, unread).map((group) => ({ part, group })),
  );
  const isOneShape = exact.filter(({ group }) => BREP_TYPES.includes(records.typeOf(group.items[0]))).length < 2;
  const size = assembly.items.size > 1 || !isOneShape ? estimateSize(records, assembly) : undefined;
  const groups = exact.map(({ group }) => group);
  const results = await tessellateGroups(groups, records, styles, library, size);
  const drawn = new Set<StepValue>();
  exact.forEach(({ part, group }, at) => {
    const bodies = results[at];
    for (const body of bodies) part.bodies.push(body);
    const type = describeType(records, group.items[0]);
    if (bodies.length > 0) for (const item of group.items) drawn.add(item);
    else if (WIRES.test(type)) unread.minor.add('curves and points');
    else if (!BREP_TYPES.includes(type)) unread.types.add(type);

    const faces = group.items.flatMap((item) => listFaces(records, item));
    const made = sum(bodies, (body) => body.faces.filter(({ first, last }) => first <= last).length);
    if (made < new Set(faces.map(({ record }) => record)).size) unread.addGaps(part, faces);
  });

  const tessellated = new TessellatedBodies(records, styles, (type) => unread.types.add(type));
  const millimetresOf = memoize((context: StepValue) => readUnit(records, context));
  for (const [part, items] of assembly.items) {
    const meshes = items.filter(
      ({ record }) => isTessellated(records.typeOf(record)) && !drawn.has(tessellated.linkOf(record) ?? ''),
    );
    if (meshes.length === 0) continue;
    // Where a part has both, the triangles are a second copy of the exact surfaces.
    const boxes = [...part.bodies.map((body) => boxOf([body])), boxOf(part.bodies)];
    for (const { record, holders } of meshes) {
      const millimetres = millimetresOf(contextOf(records, holders.at(-1)!));
      const body = tessellated.read(record, millimetres, styles.of([...holders, record]));
      const box = boxOf([body]);
      if (!boxes.some((other) => areAlike(box, other))) part.bodies.push(body);
    }
  }
}

const describeType = (records: StepRecords, record: StepValue): string =>
  records.typeOf(record) || [...records.partsOf(record).keys()].join(' ');

/** Items of different types stay apart, so that one which gives no triangles can be named. */
function groupItems(records: StepRecords, items: ShapeItem[], styles: Styles, unread: Unread): BodyGroup[] {
  const numberOf = createNumbering();
  const groups = new Map<string, BodyGroup>();
  const contexts = memoize((representation: StepValue) => contextOf(records, representation));
  for (const { record, holders } of new Map(items.map((item) => [item.record, item])).values()) {
    const type = describeType(records, record);
    if (ANNOTATIONS.test(type)) unread.minor.add(NOTES);
    if (ANNOTATIONS.test(type) || UNSEEN.test(type) || isTessellated(type) || type === '') continue;
    const own = styles.of([...holders, record]);
    const context = contexts(holders.at(-1)!);
    const name = own.some(({ isHidden }) => isHidden) ? records.toText(records.valuesOf(record)[0]) : '';
    const key = JSON.stringify([type, context, name, own.map(numberOf)]);
    getOrCreate(groups, key, (): BodyGroup => ({ name, items: [], context, styles: own })).items.push(record);
  }
  return [...groups.values()];
}

/** About the size of an assembly in millimetres: from its corners, its whole circles, and where its parts stand. */
function estimateSize(records: StepRecords, { items }: Assembly): number {
  const corners = new Box();
  for (const vertex of records.list('VERTEX_POINT'))
    corners.include(readVector(records, records.valuesOf(vertex)[1]) ?? [0, 0, 0]);
  let diameter = 0;
  for (const edge of records.list('EDGE_CURVE')) {
    const [, start, end, curve] = records.valuesOf(edge);
    if (start !== end) continue;
    const circle = /^(SURFACE|SEAM)_CURVE$/.test(records.typeOf(curve)) ? records.valuesOf(curve)[1] : curve;
    if (records.typeOf(circle) === 'CIRCLE')
      diameter = Math.max(diameter, 2 * Number(records.valuesOf(circle)[2]) || 0);
  }
  const origins = new Box();
  for (const { copies } of items.keys()) for (const { matrix } of copies) origins.include(matrix, 12);
  const longest = ({ min, max }: Box): number => Math.max(0, ...subtract(max, min));
  return Math.max(Math.max(longest(corners), diameter) * readMainUnit(records), longest(origins));
}

function boxOf(bodies: Body[]): Box {
  const box = new Box();
  for (const { positions } of bodies) for (let at = 0; at < positions.length; at += 3) box.include(positions, at);
  return box;
}

const areAlike = (a: Box, b: Box): boolean =>
  [...subtract(a.min, b.min), ...subtract(a.max, b.max)].every((gap) => Math.abs(gap) <= SAME_BOX_SHARE * a.diagonal);
