/** The geometry of an OBJ's faces: their normals, and their triangles. */
import earcut from 'earcut';
import { FLAT, NONE, SMOOTHING_UNSTATED, type ObjModel } from './parse-obj.js';

/** With no smoothing groups to go by, a scan comes out smooth and a box sharp. */
const CREASE_COSINE = Math.cos((40 * Math.PI) / 180);
/** Bounds the work at the pole of a sphere, where thousands of faces can meet. */
const MAX_NEIGHBOURS = 256;

/** The unit normal of each face by Newell's method, which suits concave and warped ones too. */
export function faceNormals({ positions, corners, faceStarts }: ObjModel): Float32Array {
  const [points, starts] = [positions.items, faceStarts.items];
  const normals = new Float32Array((faceStarts.length - 1) * 3);
  for (let face = 0; face < faceStarts.length - 1; face++) {
    let [x, y, z] = [0, 0, 0];
    let from = corners.items[(starts[face + 1] - 1) * 3] * 3;
    for (let corner = starts[face]; corner < starts[face + 1]; corner++) {
      const to = corners.items[corner * 3] * 3;
      x += (points[from + 1] - points[to + 1]) * (points[from + 2] + points[to + 2]);
      y += (points[from + 2] - points[to + 2]) * (points[from] + points[to]);
      z += (points[from] - points[to]) * (points[from + 1] + points[to + 1]);
      from = to;
    }
    const length = Math.sqrt(x * x + y * y + z * z) || 1;
    normals[face * 3] = x / length;
    normals[face * 3 + 1] = y / length;
    normals[face * 3 + 2] = z / length;
  }
  return normals;
}

/** The corners of a face's triangles, counted from its first corner, wound as the face is. */
export function triangulate(
  { positions, corners, faceStarts }: ObjModel,
  face: number,
  normals: Float32Array,
): number[] {
  const start = faceStarts.items[face];
  const count = faceStarts.items[face + 1] - start;
  if (count === 3) return [0, 1, 2];

  // Seen from the side that the normal points to, the face runs anticlockwise.
  const sizes = [0, 1, 2].map((axis) => Math.abs(normals[face * 3 + axis]));
  const axis = sizes.indexOf(Math.max(...sizes));
  const [across, up] =
    normals[face * 3 + axis] > 0 ? [(axis + 1) % 3, (axis + 2) % 3] : [(axis + 2) % 3, (axis + 1) % 3];
  const flat: number[] = [];
  for (let corner = start; corner < start + count; corner++) {
    const at = corners.items[corner * 3] * 3;
    flat.push(positions.items[at + across], positions.items[at + up]);
  }
  const turn = (a: number, b: number, c: number): number =>
    (flat[b * 2] - flat[a * 2]) * (flat[c * 2 + 1] - flat[a * 2 + 1]) -
    (flat[b * 2 + 1] - flat[a * 2 + 1]) * (flat[c * 2] - flat[a * 2]);
  if (count === 4) return turn(0, 1, 2) > 0 && turn(0, 2, 3) > 0 ? [0, 1, 2, 0, 2, 3] : [1, 2, 3, 1, 3, 0];

  const triangles = earcut(flat);
  for (let at = 0; at < triangles.length; at += 3) {
    const [a, b, c] = triangles.slice(at, at + 3);
    if (turn(a, b, c) < 0) [triangles[at + 1], triangles[at + 2]] = [c, b];
  }
  // A face with no area has no ears.
  return triangles.length > 0 ? triangles : [0, 1, 2];
}

/** Gives each corner that has no normal one, from the faces around it that it is smooth with. */
export function fillNormals(model: ObjModel, ofFace: Float32Array): void {
  const { normals, faceStarts, smoothing } = model;
  const corners = model.corners.items;
  const cornerCount = model.corners.length / 3;
  const lacksNormal = (corner: number): boolean => {
    const at = corners[corner * 3 + 2] * 3;
    return at < 0 || (normals.items[at] === 0 && normals.items[at + 1] === 0 && normals.items[at + 2] === 0);
  };
  let first = 0;
  while (first < cornerCount && !lacksNormal(first)) first++;
  if (first === cornerCount) return;

  // The corners at each position, as linked lists.
  const heads = new Int32Array(model.positions.length / 3).fill(NONE);
  const [next, faceOf] = [new Int32Array(cornerCount), new Int32Array(cornerCount)];
  const weights = new Float32Array(cornerCount);
  for (let face = 0; face < smoothing.length; face++) {
    const [start, end] = [faceStarts.items[face], faceStarts.items[face + 1]];
    for (let corner = start; corner < end; corner++) {
      faceOf[corner] = face;
      weights[corner] = angleAt(
        model,
        corner === start ? end - 1 : corner - 1,
        corner,
        corner + 1 === end ? start : corner + 1,
      );
      next[corner] = heads[corners[corner * 3]];
      heads[corners[corner * 3]] = corner;
    }
  }

  for (let head of heads) {
    while (head !== NONE) {
      const around: number[] = [];
      for (; head !== NONE && around.length < MAX_NEIGHBOURS; head = next[head]) around.push(head);
      const firstNew = normals.length;
      for (const corner of around.filter(lacksNormal)) {
        const [own, group] = [faceOf[corner] * 3, smoothing.items[faceOf[corner]]];
        let [x, y, z] = [0, 0, 0];
        for (const other of around) {
          const at = faceOf[other] * 3;
          const cosine = ofFace[own] * ofFace[at] + ofFace[own + 1] * ofFace[at + 1] + ofFace[own + 2] * ofFace[at + 2];
          const isSmooth = group !== FLAT && group === smoothing.items[faceOf[other]];
          if (other !== corner && (!isSmooth || (group === SMOOTHING_UNSTATED && cosine < CREASE_COSINE))) continue;
          x += ofFace[at] * weights[other];
          y += ofFace[at + 1] * weights[other];
          z += ofFace[at + 2] * weights[other];
        }
        corners[corner * 3 + 2] = addNormal(model, firstNew, x, y, z);
      }
    }
  }
}

/** Weighting by angle makes a normal the same however the faces around it are cut up. */
function angleAt({ positions, corners }: ObjModel, before: number, corner: number, after: number): number {
  let [dot, first, second] = [0, 0, 0];
  for (let axis = 0; axis < 3; axis++) {
    const here = positions.items[corners.items[corner * 3] * 3 + axis];
    const back = positions.items[corners.items[before * 3] * 3 + axis] - here;
    const ahead = positions.items[corners.items[after * 3] * 3 + axis] - here;
    dot += back * ahead;
    first += back * back;
    second += ahead * ahead;
  }
  return Math.max(Math.acos(Math.max(dot / Math.sqrt(first * second), -1)) || 0, 1e-3);
}

/** The index of the normal. One that is already among those from `firstNew` on is shared. */
function addNormal({ normals }: ObjModel, firstNew: number, x: number, y: number, z: number): number {
  const length = Math.sqrt(x * x + y * y + z * z);
  [x, y, z] = length > 0 ? [x / length, y / length, z / length] : [0, 1, 0];
  for (let at = firstNew; at < normals.length; at += 3) {
    if (x * normals.items[at] + y * normals.items[at + 1] + z * normals.items[at + 2] > 0.999999) return at / 3;
  }
  normals.push3(x, y, z);
  return normals.length / 3 - 1;
}
