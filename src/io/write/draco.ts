/** Compresses triangle primitives with Draco. glTF-Transform's writer cannot choose the precision for each of them. */
import { Primitive, type Accessor, type Document, type GLTF } from '@gltf-transform/core';
import { concatenate, pickValues, renumber, sequence } from '../../mesh/geometry.js';
import { countTriangles, readIndices } from '../../scene/accessors.js';
import { conformedArray } from '../../scene/conform-accessors.js';
import { hasTriangles } from '../../scene/primitives.js';
import { createNumbering, getOrCreate } from '../../support/collections.js';
import { choosePositionSteps } from './position-steps.js';
import { boundsOf, describeAccessor, type CompressedPrimitive } from './separate-views.js';
import draco from 'draco3dgltf';

/** The part of Draco's module that its types leave out. */
interface Encoder {
  SetAttributeQuantization(id: number, bits: number): void;
  SetAttributeExplicitQuantization(id: number, bits: number, size: number, origin: number[], range: number): void;
  SetSpeedOptions(encoding: number, decoding: number): void;
  SetEncodingMethod(method: number): void;
  SetTrackEncodedProperties(isOn: boolean): void;
  EncodeToDracoBuffer(deduplicate: boolean, buffer: unknown): number;
  GetNumberOfEncodedPoints(): number;
  GetNumberOfEncodedFaces(): number;
}

/** Half a texel of the largest texture is half of this. */
const UV_STEP = 1 / 4096;
/** A grid that is stated outright reaches Draco with six decimals, which is too few for a finer one. */
const LEAST_STATED_STEP = 2 ** -19;
/** A float holds no more. What needs more is stored as it is. */
const MAX_BITS = 23;
/** For attributes of a known range. */
const BITS: Record<string, number | undefined> = { NORMAL: 10, TANGENT: 12, COLOR: 10, WEIGHTS: 12 };
const KINDS: Record<string, string | undefined> = {
  POSITION: 'POSITION',
  NORMAL: 'NORMAL',
  COLOR: 'COLOR',
  TEXCOORD: 'TEX_COORD',
};

/** A function that compresses a primitive. Those with the same accessors get the same object. */
export async function createDracoEncoder(
  document: Document,
): Promise<(primitive: Primitive) => CompressedPrimitive | undefined> {
  const module = await draco.createEncoderModule();
  const steps = choosePositionSteps(document);
  const number = createNumbering();
  const known = new Map<string, CompressedPrimitive | undefined>();
  return (primitive) => {
    if (primitive.getMode() !== Primitive.Mode.TRIANGLES || !hasTriangles(primitive)) return undefined;
    // Morph targets go by the order of vertices, and blending by that of triangles.
    const keepsOrder = primitive.listTargets().length > 0 || primitive.getMaterial()?.getAlphaMode() === 'BLEND';
    const key = [
      primitive.getIndices(),
      ...primitive.listSemantics(),
      ...primitive.listAttributes(),
      keepsOrder,
      primitive.listTargets().length,
    ]
      .map(number)
      .join();
    return getOrCreate(known, key, () => compress(module, primitive, steps.get(primitive)!, keepsOrder));
  };
}

type Module = Awaited<ReturnType<typeof draco.createEncoderModule>>;

function compress(
  module: Module,
  primitive: Primitive,
  positionStep: number,
  keepsOrder: boolean,
): CompressedPrimitive | undefined {
  const isMorphed = primitive.listTargets().length > 0;
  const count = primitive.getAttribute('POSITION')!.getCount();
  const corners = Uint32Array.from(readIndices(primitive)).subarray(0, 3 * countTriangles(primitive));
  // Many primitives may share one vertex buffer.
  const { sources, indices } = isMorphed ? { sources: sequence(count), indices: corners } : renumber(corners, count);

  // Draco takes its grid from the bounds, so one more point, which no triangle uses and it leaves out, sets those.
  const points = keepsOrder ? sources : concatenate([sources, sources.subarray(0, 1)]);

  const [builder, mesh, buffer] = [new module.MeshBuilder(), new module.Mesh(), new module.DracoInt8Array()];
  const encoder = new module.ExpertEncoder(mesh) as unknown as Encoder;
  const ids: Record<string, number> = {};
  const accessors = new Map<string, Omit<GLTF.IAccessor, 'count'>>();
  for (const semantic of primitive.listSemantics()) {
    const accessor: Accessor = primitive.getAttribute(semantic)!;
    const [size, family] = [accessor.getElementSize(), semantic.replace(/_\d+$/, '')];
    const values = pickValues(conformedArray(accessor, semantic), size, points);
    const step = family === 'POSITION' ? positionStep : family === 'TEXCOORD' ? UV_STEP : 0;
    const grid =
      step > (keepsOrder ? LEAST_STATED_STEP : 0) ? snapToGrid(values as Float32Array, size, step) : undefined;
    if (grid && !keepsOrder)
      values.set(
        grid.origin.map((value) => value + grid.range),
        sources.length * size,
      );
    const add =
      `Add${values.constructor.name.replace('Array', '').replace('Float32', 'Float').replace('Uint', 'UInt')}Attribute` as 'AddFloatAttribute';
    const id = builder[add](
      mesh,
      module[(KINDS[family] ?? 'GENERIC') as 'GENERIC'],
      points.length,
      size,
      values as Float32Array,
    );
    if (grid && keepsOrder) encoder.SetAttributeExplicitQuantization(id, grid.bits, size, grid.origin, grid.range);
    else if (grid) encoder.SetAttributeQuantization(id, grid.bits);
    else if (BITS[family] && values instanceof Float32Array) encoder.SetAttributeQuantization(id, BITS[family]);
    ids[semantic] = id;
    accessors.set(semantic, describeAccessor(accessor, values.subarray(0, sources.length * size)));
  }
  builder.AddFacesToMesh(mesh, indices.length / 3, indices);
  encoder.SetSpeedOptions(5, 5);
  encoder.SetTrackEncodedProperties(true);
  encoder.SetEncodingMethod(keepsOrder ? module.MESH_SEQUENTIAL_ENCODING : module.MESH_EDGEBREAKER_ENCODING);
  const bytes = new Uint8Array(Math.max(encoder.EncodeToDracoBuffer(!isMorphed, buffer), 0)).map((_, at) =>
    buffer.GetValue(at),
  );
  const [vertexCount, indexCount] = [encoder.GetNumberOfEncodedPoints(), 3 * encoder.GetNumberOfEncodedFaces()];
  for (const object of [buffer, encoder, mesh, builder]) module.destroy(object);
  return bytes.length > 0 && indexCount > 0 ? { bytes, ids, accessors, vertexCount, indexCount } : undefined;
}

/**
 * Rounds values in place to multiples of a power of two, which Draco then stores exactly. So equal values stay equal
 * across primitives, and through a second conversion. Undefined, with nothing changed, where their range is too wide.
 */
function snapToGrid(
  values: Float32Array,
  size: number,
  step: number,
): { bits: number; origin: number[]; range: number } | undefined {
  const { min, max } = boundsOf(values, size);
  const origin = min.map((value) => Math.round(value / step) * step);
  const bits = Math.max(Math.ceil(Math.log2(Math.max(...max.map((value, at) => value - origin[at])) / step + 2)), 1);
  if (!(bits <= MAX_BITS)) return undefined;
  for (let at = 0; at < values.length; at++) values[at] = Math.round(values[at] / step) * step;
  return { bits, origin, range: step * (2 ** bits - 1) };
}
