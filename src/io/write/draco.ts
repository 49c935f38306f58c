/** Compresses triangle primitives with Draco. glTF-Transform's writer cannot choose the precision for each of them. */
import { Primitive, type Accessor, type Document, type GLTF } from '@gltf-transform/core';
import { concatenate, pickValues, renumber, sequence } from '../../mesh/geometry.js';
import { countTriangles, listPrimitives, readIndices } from '../../scene/accessors.js';
import { conformedArray } from '../../scene/conform-accessors.js';
import { isBlended } from '../../scene/materials/variants.js';
import { Extremes } from '../../scene/precision/extremes.js';
import { snap } from '../../scene/precision/grid.js';
import { chooseUvStep } from '../../scene/precision/uv-step.js';
import { hasTriangles } from '../../scene/primitives.js';
import { createNumbering, getOrCreate } from '../../support/collections.js';
import { choosePositionSteps } from '../../scene/precision/position-steps.js';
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

const POSITION_BITS = { usual: 14, atSeams: 20 };
/** Half a texel of the largest texture is half of this. */
const UV_STEP = 1 / 4096;
/** A grid that is stated outright reaches Draco with six decimals, which is too few for a finer one. */
const LEAST_STATED_STEP = 2 ** -19;
/** A float holds no more. What needs more is stored as it is. */
const MAX_BITS = 23;
/** For attributes of a known range. */
const BITS: Record<string, number | undefined> = { NORMAL: 10, TANGENT: 12, COLOR: 10 };
const KINDS: Record<string, string | undefined> = {
  POSITION: 'POSITION',
  NORMAL: 'NORMAL',
  COLOR: 'COLOR',
  TEXCOORD: 'TEX_COORD',
};

/** The triangle lists that Draco takes. Those with the same accessors get the same object. */
export async function compressWithDraco(document: Document): Promise<Map<Primitive, CompressedPrimitive>> {
  const module = await draco.createEncoderModule();
  const surfaces = listPrimitives(document).filter(hasTriangles);
  const positionSteps = choosePositionSteps(surfaces, new Extremes(document), POSITION_BITS);
  const number = createNumbering();
  const known = new Map<string, CompressedPrimitive | undefined>();
  const results = new Map<Primitive, CompressedPrimitive>();
  for (const primitive of surfaces.filter((each) => each.getMode() === Primitive.Mode.TRIANGLES)) {
    // Morph targets go by the order of vertices, and blending by that of triangles.
    const keepsOrder = primitive.listTargets().length > 0 || isBlended(primitive);
    const stepOf = (semantic: string): number => {
      if (semantic === 'POSITION') return positionSteps.get(primitive)!;
      return semantic.startsWith('TEXCOORD_') ? chooseUvStep(primitive, semantic, UV_STEP) : 0;
    };
    const key = [
      primitive.getIndices(),
      ...primitive.listSemantics().flatMap((semantic) => [semantic, stepOf(semantic)]),
      ...primitive.listAttributes(),
      keepsOrder,
      primitive.listTargets().length,
    ]
      .map(number)
      .join();
    const compressed = getOrCreate(known, key, () => compress(module, primitive, stepOf, keepsOrder));
    if (compressed) results.set(primitive, compressed);
  }
  return results;
}

type Module = Awaited<ReturnType<typeof draco.createEncoderModule>>;

function compress(
  module: Module,
  primitive: Primitive,
  stepOf: (semantic: string) => number,
  keepsOrder: boolean,
): CompressedPrimitive | undefined {
  const isMorphed = primitive.listTargets().length > 0;
  const count = primitive.getAttribute('POSITION')!.getCount();
  const corners = Uint32Array.from(readIndices(primitive)).subarray(0, 3 * countTriangles(primitive));
  // Many primitives may share one vertex buffer.
  const { sources, indices } = isMorphed ? { sources: sequence(count), indices: corners } : renumber(corners, count);

  // Draco takes its grid from the bounds, so one more point, which no triangle uses and it leaves out, sets those.
  const points = keepsOrder ? sources : concatenate([sources, sources.subarray(0, 1)]);

  const builder = new module.MeshBuilder();
  const mesh = new module.Mesh();
  const buffer = new module.DracoInt8Array();
  const encoder = new module.ExpertEncoder(mesh) as unknown as Encoder;
  const ids: Record<string, number> = {};
  const accessors = new Map<string, Omit<GLTF.IAccessor, 'count'>>();
  for (const semantic of primitive.listSemantics()) {
    const accessor: Accessor = primitive.getAttribute(semantic)!;
    const size = accessor.getElementSize();
    const family = semantic.replace(/_\d+$/, '');
    const values = pickValues(conformedArray(accessor, semantic), size, points);
    const step = stepOf(semantic);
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
  const vertexCount = encoder.GetNumberOfEncodedPoints();
  const indexCount = 3 * encoder.GetNumberOfEncodedFaces();
  for (const object of [buffer, encoder, mesh, builder]) module.destroy(object);
  return bytes.length > 0 && indexCount > 0 ? { bytes, ids, accessors, vertexCount, indexCount } : undefined;
}

/** Rounds values in place, so that Draco stores them exactly. Undefined, with nothing changed, where their range is too wide. */
function snapToGrid(
  values: Float32Array,
  size: number,
  step: number,
): { bits: number; origin: number[]; range: number } | undefined {
  const { min, max } = boundsOf(values, size);
  const origin = min.map((value) => Math.round(value / step) * step);
  const bits = Math.max(Math.ceil(Math.log2(Math.max(...max.map((value, at) => value - origin[at])) / step + 2)), 1);
  if (!(bits <= MAX_BITS)) return undefined;
  values.set(snap(values, step));
  return { bits, origin, range: step * (2 ** bits - 1) };
}
