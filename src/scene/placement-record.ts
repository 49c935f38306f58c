// A placed file says how it was moved, in `asset.extras`, so that the preview can stand its source in the same place.
import type { Document } from '@gltf-transform/core';
import { multiplyQuaternions, scale, transformPoint } from '../support/matrix.js';
import { matrixOf, UNPLACED, type Placement } from './placement.js';

const KEY = 'wmrConvertPlacement';

/** Adds to any earlier record. Extras that are no object are left as they are. */
export function recordPlacement(document: Document, placement: Placement): void {
  const asset = document.getRoot().getAsset();
  const extras: unknown = asset.extras ?? {};
  if (typeof extras !== 'object' || Array.isArray(extras)) return;
  asset.extras = { ...extras, [KEY]: chain(readPlacement(document), placement) };
}

/** What takes a source to where its result stands. Undefined if they stand alike. */
export function placementBetween(source: Document, result: Document): Placement | undefined {
  const [from, to] = [source, result].map(readPlacement);
  if (JSON.stringify(from) === JSON.stringify(to)) return undefined;
  const [x, y, z, w] = from.rotation;
  const back: Placement = { ...UNPLACED, rotation: [-x, -y, -z, w], factor: 1 / from.factor };
  return chain({ ...back, offset: transformPoint(matrixOf(back), scale(from.offset, -1)) }, to);
}

function chain(first: Placement, then: Placement): Placement {
  return {
    rotation: multiplyQuaternions(then.rotation, first.rotation),
    factor: first.factor * then.factor,
    offset: transformPoint(matrixOf(then), first.offset),
  };
}

function readPlacement(document: Document): Placement {
  const extras = document.getRoot().getAsset().extras as Record<string, unknown> | undefined;
  const { rotation, factor, offset } = (extras?.[KEY] ?? {}) as Placement;
  const areNumbers = (values: unknown, count: number): boolean =>
    Array.isArray(values) && values.length === count && values.every(Number.isFinite);
  const isSound = areNumbers(rotation, 4) && areNumbers(offset, 3) && areNumbers([factor], 1) && factor > 0;
  return isSound && Math.abs(Math.hypot(...rotation) - 1) < 1e-6 ? { rotation, factor, offset } : UNPLACED;
}
