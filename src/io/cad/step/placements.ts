/** The units and the frames of a STEP file. */
import {
  cross,
  dot,
  multiply,
  normalize,
  scale,
  scaling,
  subtract,
  type mat4,
  type vec3,
} from '../../../support/matrix.js';
import { listOf, type StepRecords, type StepValue } from './records.js';

const PREFIXES = new Map(
  Object.entries({ '.MICRO.': 1e-3, '.MILLI.': 1, '.CENTI.': 10, '.DECI.': 100, '.KILO.': 1e6 }),
);

/** The length of the file's first unit, in millimetres. */
export function readMainUnit(records: StepRecords): number {
  return readUnit(records, records.listMixed('GLOBAL_UNIT_ASSIGNED_CONTEXT')[0]);
}

/** That of a representation's context, in millimetres. */
export function readUnit(records: StepRecords, context: StepValue | undefined): number {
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

export function readVector(records: StepRecords, record: StepValue): vec3 | undefined {
  const values = listOf(records.valuesOf(record)[1]).map(Number);
  return values.length === 3 && values.every(Number.isFinite) ? (values as vec3) : undefined;
}

/** Of a placement, or of an operator, which can also scale and mirror. Undefined for any other record. */
export function readFrame(records: StepRecords, record: StepValue | undefined, millimetres: number): mat4 | undefined {
  const values = records.valuesOf(record);
  const vectorOf = (value: StepValue): vec3 | undefined => readVector(records, value);
  if (records.typeOf(record) === 'AXIS2_PLACEMENT_3D') {
    const [origin, z, x] = values.slice(1).map(vectorOf);
    return origin && toFrame(scale(origin, millimetres), z, x);
  }
  if (records.typeOf(record) !== 'CARTESIAN_TRANSFORMATION_OPERATOR_3D') return undefined;
  // Exporters differ in how many names come first.
  const [x, y, origin, , z] = values.slice(-5).map(vectorOf);
  if (!origin) return undefined;
  const frame = toFrame(scale(origin, millimetres), z, x);
  const size = Number(values.at(-2)) || 1;
  const isMirrored = y && dot(y, frame.slice(4, 7) as vec3) < 0;
  return multiply(frame, scaling([size, isMirrored ? -size : size, size]));
}

function toFrame(origin: vec3, axis: vec3 | undefined, reference: vec3 | undefined): mat4 {
  const z = normalize(axis ?? [0, 0, 1]);
  const towards = reference ?? (Math.abs(z[0]) > 0.999 ? [0, 1, 0] : [1, 0, 0]);
  const x = normalize(subtract(towards, scale(z, dot(towards, z))), [1, 0, 0]);
  return [...x, 0, ...cross(z, x), 0, ...z, 0, ...origin, 1];
}
