import type { Document } from '@gltf-transform/core';
import { applyPlacement, turnAbout, UNPLACED, type Placement } from '../scene/placement.js';

export const METRES_IN = { mm: 0.001, cm: 0.01, m: 1, in: 0.0254, ft: 0.3048 } as const;
export type Unit = keyof typeof METRES_IN;
export const UNITS = Object.keys(METRES_IN) as Unit[];

/** What the reader of each format gives. */
export interface Model {
  /** In metres, with Y up. */
  document: Document;
  /** The length of the file's own unit. STL, PLY and OBJ state none, and are taken to be in metres. */
  metresAUnit?: number;
}

export type UpAxis = 'X' | 'Y' | 'Z';

export function toMetresAndYUp(metresAUnit: number, up: UpAxis): Placement {
  const rotation = { X: turnAbout(2, Math.PI / 2), Y: UNPLACED.rotation, Z: turnAbout(0, -Math.PI / 2) }[up];
  return { ...UNPLACED, rotation, factor: metresAUnit };
}

/** Turns and scales the roots of a document that has a file's own unit and up axis. */
export function toModel(document: Document, metresAUnit: number, up: UpAxis): Model {
  applyPlacement(document, toMetresAndYUp(metresAUnit, up));
  return { document, metresAUnit };
}
