import { ArrowHelper, GridHelper, Group, Vector3, type Box3 } from 'three';
import { createLabel } from './marks.js';

const FORWARD_COLOR = '#6cb6ff';

/** A grid under the model and around the origin, and an arrow along +Z, which the home takes as forward. */
export class Ground extends Group {
  /** The side of a square, in metres: a power of ten that suits the model. */
  readonly step: number;
  /** The arrow's point. */
  readonly tip: Vector3;

  constructor(bounds: Box3, height: number) {
    super();
    this.position.y = height;
    const { min, max } = bounds;
    const size = bounds.getSize(new Vector3());
    const reach = Math.max(-min.x, max.x, -min.z, max.z, size.y / 2) || 1;
    this.step = 10 ** Math.floor(Math.log10(reach));
    const squares = 2 * Math.ceil((reach * 1.6) / this.step);
    this.add(new GridHelper(squares * this.step, squares, 0x6b7480, 0x3a414b));

    const length = Math.max(max.z, 0) + reach * 0.4;
    const lift = new Vector3(0, reach * 0.002, 0);
    this.add(new ArrowHelper(new Vector3(0, 0, 1), lift, length, FORWARD_COLOR, reach * 0.12, reach * 0.06));
    this.tip = new Vector3(0, height, length);
    const label = createLabel('+Z forward', FORWARD_COLOR);
    label.position.z = length;
    label.center.set(0.5, 1.1);
    this.add(label);
  }
}
