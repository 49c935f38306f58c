/** A CAD model as a tree of parts, and how each face of each copy looks. */
import { IDENTITY, type mat4, type vec3 } from '../../support/matrix.js';
import type { CadShape } from './open-cascade.js';

/** One object for all the copies of a part. */
export interface Part {
  name: string;
  bodies: Body[];
  copies: Copy[];
}

export interface Copy {
  part: Part;
  /** In place of the part's. */
  name?: string;
  /** In millimetres. */
  matrix: mat4;
  /** They hold for all that is in it. */
  styles: Style[];
}

/** A solid or a set of surfaces, in millimetres. */
export interface Body {
  name: string;
  positions: Float64Array;
  normals?: Float32Array;
  indices: Uint32Array;
  styles: Style[];
  /** The triangles of each face. */
  faces: { first: number; last: number; styles: Style[] }[];
}

export interface Look {
  /** Linear. */
  color?: vec3;
  opacity?: number;
  isHidden?: boolean;
}

export interface Style extends Look {
  /** For a style that some copies have in place of their part's: what must lie on the way down to them. */
  within?: (Part | Copy)[];
}

/** For faces that have none. One list, so that their look is worked out once. */
export const NO_STYLES: Style[] = [];

/** `styles` go from the whole to the face. The later wins, but a copy's own comes before any of its part's. */
export function resolveLook(styles: Style[], path: Set<Part | Copy>): Look {
  const active = styles.filter(({ within = [] }) => within.every((step) => path.has(step)));
  const countCopies = ({ within = [] }: Style): number => within.filter((step) => 'part' in step).length;
  return active
    .sort((a, b) => countCopies(a) - countCopies(b))
    .reduce<Look>(
      (look, { color, opacity, isHidden }) => ({
        color: color ?? look.color,
        opacity: color ? opacity : (opacity ?? look.opacity),
        isHidden: isHidden || look.isHidden,
      }),
      {},
    );
}

export const copyOf = (part: Part, matrix: mat4 = IDENTITY): Copy => ({ part, matrix, styles: [] });

/** A shape with the tree and the colours that Open CASCADE has read. */
export function toPart({ name, bodies, children }: CadShape): Part {
  const stylesOf = (color?: vec3 | null): Style[] => (color ? [{ color }] : NO_STYLES);
  return {
    name,
    bodies: bodies.map((body) => ({
      ...body,
      styles: stylesOf(body.color),
      faces: body.faces.map((face) => ({ ...face, styles: stylesOf(face.color) })),
    })),
    copies: children.map((child) => copyOf(toPart(child))),
  };
}
