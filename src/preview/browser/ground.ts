import { ArrowHelper, CanvasTexture, GridHelper, Group, Sprite, SpriteMaterial, Vector3, type Box3 } from 'three';

const FORWARD_COLOR = '#6cb6ff';

/** A grid on the floor around the origin, and an arrow along +Z, which the home takes as forward. */
export class Ground extends Group {
  /** The side of a square, in metres: a power of ten that suits the model. */
  readonly step: number;

  constructor(bounds: Box3) {
    super();
    const { min, max } = bounds;
    const size = bounds.getSize(new Vector3());
    const reach = Math.max(-min.x, max.x, -min.z, max.z, size.y / 2) || 1;
    this.step = 10 ** Math.floor(Math.log10(reach));
    const squares = 2 * Math.ceil((reach * 1.6) / this.step);
    this.add(new GridHelper(squares * this.step, squares, 0x6b7480, 0x3a414b));

    const length = Math.max(max.z, 0) + reach * 0.4;
    const lift = new Vector3(0, reach * 0.002, 0);
    this.add(new ArrowHelper(new Vector3(0, 0, 1), lift, length, FORWARD_COLOR, reach * 0.12, reach * 0.06));
    const label = createLabel('+Z forward');
    label.position.set(0, 0, length);
    this.add(label);
  }
}

function createLabel(text: string): Sprite {
  const canvas = Object.assign(document.createElement('canvas'), { width: 256, height: 64 });
  const pen = Object.assign(canvas.getContext('2d')!, {
    font: '600 40px system-ui, sans-serif',
    fillStyle: FORWARD_COLOR,
    textAlign: 'center',
  });
  pen.fillText(text, 128, 44, 250);
  const label = new Sprite(
    new SpriteMaterial({ map: new CanvasTexture(canvas), sizeAttenuation: false, toneMapped: false }),
  );
  label.scale.set(0.08, 0.02, 1);
  label.center.set(1.05, 0.3);
  return label;
}
