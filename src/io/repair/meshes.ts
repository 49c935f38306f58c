import { Primitive, type Accessor, type Document, type Mesh, type PrimitiveTarget } from '@gltf-transform/core';
import { formatCount } from '../../support/text.js';
import { dropped, invalid, label, repaired, quoted } from '../faults.js';
import { largestIndex, type AccessorChecker, type Use } from './accessors.js';

const ATTRIBUTES: Record<string, Omit<Use, 'role'>> = {
  POSITION: { types: ['VEC3'] },
  NORMAL: { types: ['VEC3'], notFinite: 'zero', fractions: true },
  TANGENT: { types: ['VEC4'], notFinite: 'zero', fractions: true },
  TEXCOORD_n: { types: ['VEC2'], notFinite: 'zero' },
  COLOR_n: { types: ['VEC3', 'VEC4'], notFinite: 'zero', fractions: true },
  JOINTS_n: { types: ['VEC4'] },
  WEIGHTS_n: { types: ['VEC4'], notFinite: 'zero', fractions: true },
};
const CUSTOM: Omit<Use, 'role'> = { types: ['SCALAR', 'VEC2', 'VEC3', 'VEC4'], notFinite: 'zero' };
const MORPHED = /^(POSITION|NORMAL|TANGENT|TEXCOORD|COLOR|_)/;

/** By mode: the vertices that one shape needs, and the step to the next shape. */
const SHAPES = [[1, 1], [2, 2], [2, 1], [2, 1], [3, 3], [3, 1], [3, 1]]; // prettier-ignore

export function checkMeshes(document: Document, accessors: AccessorChecker): void {
  for (const [index, mesh] of document.getRoot().listMeshes().entries()) {
    const place = label('mesh', index, mesh.getName());
    mesh
      .listPrimitives()
      .forEach((primitive, at) => checkPrimitive(document, primitive, `${place}, primitive ${at}`, accessors));
    if (mesh.listPrimitives().length > 0) checkTargetCounts(mesh, place);
    else {
      dropped(accessors.report, place, 'it has nothing to draw, and was left out');
      mesh.dispose();
    }
  }
}

export function countTargets(mesh: Mesh | null): number {
  return mesh?.listPrimitives()[0]?.listTargets().length ?? 0;
}

/** One weight a target, where there are any. */
export function fitWeights(weights: number[], targets: number): number[] {
  return weights.length === 0 ? weights : Array.from({ length: targets }, (_, at) => weights[at] ?? 0);
}

function checkTargetCounts(mesh: Mesh, place: string): void {
  const count = countTargets(mesh);
  const odd = mesh.listPrimitives().find((primitive) => primitive.listTargets().length !== count);
  if (odd) throw invalid(`${place}: one primitive has ${count} morph targets and another ${odd.listTargets().length}`);
  mesh.setWeights(fitWeights(mesh.getWeights(), count));
}

function checkPrimitive(document: Document, primitive: Primitive, place: string, accessors: AccessorChecker): void {
  const vertices = primitive.getAttribute('POSITION')?.getCount() ?? 0;
  const drawn = primitive.getIndices()?.getCount() ?? vertices;
  const [least, step] = SHAPES[primitive.getMode()];
  if (vertices === 0 || drawn < least) {
    dropped(accessors.report, place, 'it has no positions or too few to draw, and was left out');
    return primitive.dispose();
  }

  checkAttributes(primitive, vertices, place, accessors);
  checkSets(primitive, place, accessors);
  primitive.listTargets().forEach((target, at) => {
    target.setName(typeof target.getName() === 'string' ? target.getName() : String(at));
    for (const semantic of target.listSemantics()) {
      if (!primitive.getAttribute(semantic) || !MORPHED.test(semantic)) target.setAttribute(semantic, null);
    }
    checkAttributes(target, vertices, `${place}, morph target ${at}`, accessors);
    // glTF has no empty target, and the others' weights need this one to keep its place.
    if (target.listSemantics().length > 0) return;
    target.setAttribute('POSITION', create(document, new Float32Array(vertices * 3)).setType('VEC3'));
  });

  checkIndices(primitive, vertices, place, accessors);
  if (drawn % step === 0) return;
  const all = primitive.getIndices()?.getArray() ?? new Uint32Array(drawn).map((_, at) => at);
  primitive.setIndices(create(document, all.slice(0, drawn - (drawn % step))));
  repaired(accessors.report, place, `its ${formatCount(drawn)} vertices end in an unfinished shape, which was cut`);
}

function create(document: Document, array: NonNullable<ReturnType<Accessor['getArray']>>): Accessor {
  return document.createAccessor('', document.getRoot().listBuffers()[0]).setArray(array);
}

function checkAttributes(
  owner: Primitive | PrimitiveTarget,
  vertices: number,
  place: string,
  accessors: AccessorChecker,
): void {
  const isTarget = !(owner instanceof Primitive);
  for (const semantic of owner.listSemantics()) {
    const accessor = owner.getAttribute(semantic)!;
    const kind = semantic.replace(/_n$/, '').replace(/_([12]?\d|3[01])$/, '_n');
    let use = semantic.startsWith('_') ? CUSTOM : Object.hasOwn(ATTRIBUTES, kind) ? ATTRIBUTES[kind] : undefined;
    if (isTarget && semantic === 'TANGENT') use = { ...use, types: ['VEC3'] };
    // A viewer can do without these, so one of the wrong type does not stop the model.
    const isSpare = use === CUSTOM || semantic === 'TANGENT';
    if (!use || (isSpare && !use.types.includes(accessor.getType()))) {
      const what = `the ${accessor.getType()} attribute ${quoted(semantic)}`;
      dropped(accessors.report, place, `${what} is not one that glTF allows, and was left out`);
      owner.setAttribute(semantic, null);
      continue;
    }

    const checked = accessors.use(
      accessor,
      { ...use, role: isTarget ? `morph ${kind}` : kind.replace('_n', '') },
      place,
    );
    if (checked.getCount() !== vertices) {
      throw invalid(
        `${place}: ${accessors.nameOf(checked)} (${semantic}) has ${formatCount(checked.getCount())} elements, ` +
          `but there are ${formatCount(vertices)} positions`,
      );
    }
    if (checked !== accessor) owner.setAttribute(semantic, checked);
    conformComponents(checked, kind, isTarget, place, accessors);
  }
}

/** Brings the data of lax exporters to a component type that glTF allows. */
function conformComponents(
  accessor: Accessor,
  kind: string,
  isTarget: boolean,
  place: string,
  accessors: AccessorChecker,
): void {
  const array = accessor.getArray()!;
  const isUnsigned = array instanceof Uint8Array || array instanceof Uint16Array;
  if (kind === 'JOINTS_n') {
    accessor.setNormalized(false);
    if (isUnsigned) return;
    if (largestIndex(accessor) > 0xffff)
      throw invalid(`${place}: ${accessors.nameOf(accessor)} does not hold joint indices`);
    accessor.setArray(Uint16Array.from(array));
  } else if (array instanceof Uint32Array) {
    accessor.setArray(Float32Array.from(array));
  } else if (
    /^(COLOR|WEIGHTS)/.test(kind) &&
    !isTarget &&
    (array instanceof Int8Array || array instanceof Int16Array)
  ) {
    const largest = array instanceof Int8Array ? 127 : 32767;
    accessor.setNormalized(false).setArray(Float32Array.from(array, (value) => Math.max(value / largest, 0)));
  }
}

/** Numbered attributes have to count from 0 without a gap, and joints go with weights. */
function checkSets(primitive: Primitive, place: string, accessors: AccessorChecker): void {
  const setsOf = (kind: string): number[] =>
    primitive
      .listSemantics()
      .filter((semantic) => semantic.startsWith(kind))
      .map((semantic) => Number(semantic.slice(kind.length)))
      .sort((a, b) => a - b);

  // Materials name UV sets by number, so a gap there is filled, not closed.
  for (let set = (setsOf('TEXCOORD_').at(-1) ?? 0) - 1; set >= 0; set--) {
    if (primitive.getAttribute(`TEXCOORD_${set}`)) continue;
    primitive.setAttribute(`TEXCOORD_${set}`, primitive.getAttribute(`TEXCOORD_${set + 1}`));
    repaired(accessors.report, place, `TEXCOORD_${set} was missing; it now repeats TEXCOORD_${set + 1}`);
  }
  for (const set of setsOf('COLOR_').filter((set, at) => set !== at)) {
    for (const owner of [primitive, ...primitive.listTargets()]) owner.setAttribute(`COLOR_${set}`, null);
    dropped(accessors.report, place, `COLOR_${set} comes without the sets before it, and was left out`);
  }
  const [joints, weights] = [setsOf('JOINTS_'), setsOf('WEIGHTS_')];
  if (joints.join() !== weights.join() || joints.some((set, at) => set !== at)) {
    throw invalid(`${place}: its JOINTS and WEIGHTS attributes do not come in pairs numbered from 0`);
  }
}

function checkIndices(primitive: Primitive, vertices: number, place: string, accessors: AccessorChecker): void {
  if (!primitive.getIndices()) return;
  const indices = accessors.use(primitive.getIndices()!, { role: 'indices', types: ['SCALAR'] }, place);
  primitive.setIndices(indices.setNormalized(false));
  const largest = largestIndex(indices);
  if (largest >= vertices) {
    const found =
      largest === Infinity ? 'an index that is negative or not whole' : `the index ${largest}, out of range`;
    throw invalid(`${place}: ${accessors.nameOf(indices)} holds ${found} for ${formatCount(vertices)} vertices`);
  }
  // The largest value of each type is kept for restarting strips.
  const array = indices.getArray()!;
  const isUnsigned = array instanceof Uint8Array || array instanceof Uint16Array || array instanceof Uint32Array;
  if (!isUnsigned || largest === 256 ** array.BYTES_PER_ELEMENT - 1) indices.setArray(Uint32Array.from(array));
}
