/** OBJ, FBX, STL and PLY give normals, UVs and colours to the corners of faces. These bring them to glTF's terms. */
import { toLinear } from '../../image/srgb.js';
import { computeCornerNormals, type Polygons, type SmoothingRule } from '../../mesh/normals.js';
import { clamp01 } from '../legacy-material/legacy-material.js';
import { isModest } from '../limits.js';

export const NONE = -1;

export interface CornerValues<Values extends ArrayLike<number> = Float32Array> {
  /** Numbers to an element. */
  size: number;
  values: Values;
  /** The element of each corner, or NONE. Without these, each corner has an element of its own. */
  indices?: ArrayLike<number>;
}

export type StatedValues = CornerValues<ArrayLike<number>>;

/** With nothing else to go by, edges sharper than 40° stay sharp: a scan comes out smooth and a box does not. */
const CREASE_COSINE = Math.cos((40 * Math.PI) / 180);
export const smoothUpToCrease: SmoothingRule = (_face, _other, cosine) => cosine >= CREASE_COSINE;

/** These formats count V upwards, and glTF downwards. */
export function toUvs({ size, values, indices }: StatedValues): CornerValues {
  const uvs = new Float32Array(Math.floor(values.length / size) * 2);
  for (let at = 0, from = 0; at < uvs.length; at += 2, from += size) {
    uvs[at] = isModest(values[from]) ? values[from] : 0;
    uvs[at + 1] = isModest(values[from + 1]) ? 1 - values[from + 1] : 1;
  }
  return { size: 2, values: uvs, indices };
}

/** Scanners and modelling tools write vertex colours in sRGB, and glTF holds linear ones. NaN is white. */
export function toColors({ size, values, indices }: StatedValues, white: number = guessWhite(values)): CornerValues {
  const colors = new Float32Array(values.length);
  for (let at = 0; at < colors.length; at++) {
    const value = Number.isNaN(values[at]) ? 1 : clamp01(values[at] / white);
    colors[at] = at % size === 3 ? value : toLinear(value);
  }
  return { size, values: colors, indices };
}

/** Bytes are nearly all over 1, and floats only where one has overshot. */
function guessWhite(values: ArrayLike<number>): number {
  let [over, within, isFarOver] = [0, 0, false];
  for (let at = 0; at < values.length; at++) {
    if (values[at] > 1) over++;
    else if (values[at] > 0) within++;
    isFarOver ||= values[at] > 2;
  }
  return isFarOver && over > within ? 255 : 1;
}

/** Unit vectors; zero where the file's have no direction. */
export function toDirections({ values, indices }: StatedValues): CornerValues {
  const units = new Float32Array(values.length);
  for (let at = 0; at + 2 < units.length; at += 3) {
    const length = Math.sqrt(values[at] ** 2 + values[at + 1] ** 2 + values[at + 2] ** 2);
    if (length > 0 && length < Infinity) for (let axis = at; axis < at + 3; axis++) units[axis] = values[axis] / length;
  }
  return { size: 3, values: units, indices };
}

/** A unit normal for every corner: the file's where it has a usable one, and otherwise one made by the rule. */
export function toNormals(
  polygons: Polygons,
  stated: StatedValues | undefined,
  getRule: () => SmoothingRule,
): CornerValues {
  const make = (): CornerValues => ({ size: 3, values: computeCornerNormals(polygons, getRule()) });
  if (!stated) return make();
  const normals = toDirections(stated);
  const { values, indices } = normals;
  const usableAt = (corner: number): number => {
    const at = (indices ? indices[corner] : corner) * 3;
    return at >= 0 && (values[at] || values[at + 1] || values[at + 2]) ? at : NONE;
  };
  let corner = 0;
  while (corner < polygons.corners.length && usableAt(corner) !== NONE) corner++;
  if (corner === polygons.corners.length) return normals;

  const made = make();
  for (corner = 0; corner < polygons.corners.length; corner++) {
    const at = usableAt(corner);
    if (at !== NONE) for (let axis = 0; axis < 3; axis++) made.values[corner * 3 + axis] = values[at + axis];
  }
  return made;
}
