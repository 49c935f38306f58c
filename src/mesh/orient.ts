import { faceVector, dot, subtract, vectorAt } from '../support/matrix.js';
import { nextCorner } from './geometry.js';
import { indexCorners } from './topology.js';

/** Bounds the search at the middle of a fan. */
const MAX_VALENCE = 256;

/**
 * The triangles to turn over so that each closed part is wound outward. A part is closed where each of its edges has
 * exactly two triangles. A cavity is turned too, which nobody can see.
 */
export function findInwardTriangles(positions: ArrayLike<number>, indices: Uint32Array): number[] {
  const { heads, next } = indexCorners(indices, positions.length / 3);
  const [turns, inward] = [new Int8Array(indices.length / 3), [] as number[][]];
  for (let seed = 0; seed < turns.length; seed++) {
    if (turns[seed]) continue;
    const part = [seed];
    let isClosed = true;
    turns[seed] = 1;
    for (const triangle of part) {
      for (let corner = 3 * triangle; corner < 3 * triangle + 3; corner++) {
        const end = indices[nextCorner(corner)];
        let neighbours = 0;
        for (
          let other = heads[indices[corner]], left = MAX_VALENCE;
          other >= 0 && left > 0;
          other = next[other], left--
        ) {
          const runsAlong = indices[nextCorner(other)] === end;
          if (other === corner || (!runsAlong && indices[nextCorner(nextCorner(other))] !== end)) continue;
          const [neighbour, turn] = [Math.floor(other / 3), runsAlong ? -turns[triangle] : turns[triangle]];
          neighbours++;
          if (!turns[neighbour]) part.push(neighbour);
          turns[neighbour] ||= turn;
          isClosed &&= turns[neighbour] === turn;
        }
        isClosed &&= neighbours === 1;
      }
    }
    if (!isClosed) continue;
    const origin = vectorAt(positions, indices[3 * seed]);
    let volume = 0;
    for (const triangle of part)
      volume +=
        turns[triangle] *
        dot(faceVector(positions, indices, 3 * triangle), subtract(vectorAt(positions, indices[3 * triangle]), origin));
    inward.push(part.filter((triangle) => turns[triangle] * volume < 0));
  }
  return inward.flat();
}
