/** Normals from positions, for polygons of any shape. */
import { indexCorners } from './topology.js';

export interface Polygons {
  positions: ArrayLike<number>;
  /** The position of each corner. */
  corners: ArrayLike<number>;
  /** The first corner of each face, and then the number of corners. */
  faceStarts: ArrayLike<number>;
}

/** Whether two faces that meet, with this cosine between their normals, are shaded as one surface. */
export type SmoothingRule = (face: number, other: number, cosine: number) => boolean;

/** Each corner looks at all the others at its position, so a pole of thousands is taken in groups. */
const MAX_NEIGHBOURS = 256;

export function trianglesAsPolygons(positions: ArrayLike<number>, indices: ArrayLike<number>): Polygons {
  const faceStarts = new Uint32Array(Math.floor(indices.length / 3) + 1);
  for (let face = 0; face < faceStarts.length; face++) faceStarts[face] = face * 3;
  return { positions, corners: indices, faceStarts };
}

/** The unit normal of each face by Newell's method, which suits concave and warped ones. Zero where it has no area. */
export function computeFaceNormals({ positions, corners, faceStarts }: Polygons): Float32Array {
  const normals = new Float32Array((faceStarts.length - 1) * 3);
  for (let face = 0; face * 3 < normals.length; face++) {
    const origin = corners[faceStarts[face]] * 3;
    let x = 0;
    let y = 0;
    let z = 0;
    for (let corner = faceStarts[face] + 1; corner + 1 < faceStarts[face + 1]; corner++) {
      const a = corners[corner] * 3;
      const b = corners[corner + 1] * 3;
      const ax = positions[a] - positions[origin];
      const ay = positions[a + 1] - positions[origin + 1];
      const az = positions[a + 2] - positions[origin + 2];
      const bx = positions[b] - positions[origin];
      const by = positions[b + 1] - positions[origin + 1];
      const bz = positions[b + 2] - positions[origin + 2];
      x += ay * bz - az * by;
      y += az * bx - ax * bz;
      z += ax * by - ay * bx;
    }
    storeUnit(normals, face, x, y, z);
  }
  return normals;
}

/** A unit normal for each corner, from the faces at its position that its own is smooth with. +Y where none has area. */
export function computeCornerNormals(
  polygons: Polygons,
  isSmooth: SmoothingRule | 'flat',
  ofFace: Float32Array = computeFaceNormals(polygons),
  faceWeights?: Float32Array,
): Float32Array {
  const { positions, corners, faceStarts } = polygons;
  const normals = new Float32Array(faceStarts[faceStarts.length - 1] * 3);
  const faceOf = new Uint32Array(normals.length / 3);
  for (let face = 0; face + 1 < faceStarts.length; face++) faceOf.fill(face, faceStarts[face], faceStarts[face + 1]);
  const store = (corner: number, x: number, y: number, z: number): void => {
    if (!storeUnit(normals, corner, x, y, z)) normals[corner * 3 + 1] = 1;
  };
  if (isSmooth === 'flat') {
    faceOf.forEach((face, corner) => store(corner, ofFace[face * 3], ofFace[face * 3 + 1], ofFace[face * 3 + 2]));
    return normals;
  }

  const { heads, next } = indexCorners(corners, positions.length / 3);
  const [around, weights] = [new Int32Array(MAX_NEIGHBOURS), new Float64Array(MAX_NEIGHBOURS)];
  for (let head of heads) {
    while (head >= 0) {
      let count = 0;
      for (; head >= 0 && count < MAX_NEIGHBOURS; head = next[head]) {
        around[count] = head;
        weights[count++] = angleAt(polygons, faceOf[head], head) * (faceWeights?.[faceOf[head]] ?? 1);
      }
      for (let own = 0; own < count; own++) {
        const face = faceOf[around[own]];
        let x = 0;
        let y = 0;
        let z = 0;
        for (let each = 0; each < count; each++) {
          const other = faceOf[around[each]];
          const at = face * 3;
          const to = other * 3;
          const cosine = ofFace[at] * ofFace[to] + ofFace[at + 1] * ofFace[to + 1] + ofFace[at + 2] * ofFace[to + 2];
          if (each !== own && !isSmooth(face, other, cosine)) continue;
          x += ofFace[to] * weights[each];
          y += ofFace[to + 1] * weights[each];
          z += ofFace[to + 2] * weights[each];
        }
        store(around[own], x, y, z);
      }
    }
  }
  return normals;
}

/** Weighting by angle makes a normal the same however the faces around it are cut up. */
function angleAt({ positions, corners, faceStarts }: Polygons, face: number, corner: number): number {
  const start = faceStarts[face];
  const end = faceStarts[face + 1];
  const before = corners[corner === start ? end - 1 : corner - 1] * 3;
  const after = corners[corner + 1 === end ? start : corner + 1] * 3;
  let dot = 0;
  let first = 0;
  let second = 0;
  for (let axis = 0; axis < 3; axis++) {
    const here = positions[corners[corner] * 3 + axis];
    const back = positions[before + axis] - here;
    const ahead = positions[after + axis] - here;
    dot += back * ahead;
    first += back * back;
    second += ahead * ahead;
  }
  return Math.max(Math.acos(Math.max(dot / Math.sqrt(first * second), -1)) || 0, 1e-3);
}

function storeUnit(normals: Float32Array, index: number, x: number, y: number, z: number): boolean {
  const length = Math.sqrt(x * x + y * y + z * z);
  if (!(length > 0 && length < Infinity)) return false;
  normals[index * 3] = x / length;
  normals[index * 3 + 1] = y / length;
  normals[index * 3 + 2] = z / length;
  return true;
}
