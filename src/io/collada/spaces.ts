/** Any part of a COLLADA file may state a unit and an up axis, which hold for all that it contains or instances. */
import { matrixOf } from '../../scene/placement.js';
import { invert, multiply, type mat4 } from '../../support/matrix.js';
import { toMetresAndYUp, type UpAxis } from '../units.js';
import type { XmlElement } from '../xml/tree.js';
import type { ColladaFile } from './collada-file.js';

export interface Space {
  metres: number;
  up: UpAxis;
}

export class Spaces {
  readonly ofFile: Space;
  /** What each library states, for its own elements. */
  readonly #ofLibrary = new Map<XmlElement, Partial<Space>>();

  constructor({ root }: ColladaFile) {
    this.ofFile = { metres: 1, up: 'Y', ...readSpace(root) };
    for (const library of root.children.filter((each) => each.child('asset')))
      for (const element of library.children) this.#ofLibrary.set(element, readSpace(library));
  }

  /** That of an element which is placed in `outer`. */
  of(element: XmlElement, outer: Space): Space {
    return { ...outer, ...this.#ofLibrary.get(element), ...readSpace(element) };
  }
}

/** To metres with Y up. */
export const matrixOfSpace = ({ metres, up }: Space): mat4 => matrixOf(toMetresAndYUp(metres, up));

/** Undefined where the two are alike. */
export function changeOfSpace(inner: Space, outer: Space): mat4 | undefined {
  if (inner.metres === outer.metres && inner.up === outer.up) return undefined;
  const turn = (space: Space): mat4 => matrixOfSpace({ ...space, metres: 1 });
  return multiply(invert(turn(outer))!, matrixOfSpace({ ...inner, metres: inner.metres / outer.metres }));
}

function readSpace(owner: XmlElement): Partial<Space> {
  const metres = Number(owner.child('asset', 'unit')?.attributes.meter?.replace(',', '.'));
  const up = /[XYZ](?=_UP)/.exec(owner.child('asset', 'up_axis')?.text ?? '')?.[0] as UpAxis | undefined;
  return { ...(metres > 1e-12 && metres < 1e12 && { metres }), ...(up && { up }) };
}
