import { MathUtils, PerspectiveCamera, Sphere, Vector3, type Box3 } from 'three';
import { OrbitControls } from 'three/addons/controls/OrbitControls.js';

const TURN_STEP = Math.PI / 18;
const ZOOM_STEP = 1.2;
/** In pixels. */
const PAN_STEP = 30;
/** The share of the view, from its middle, inside which a mark has room for its label. */
const MARK_MARGIN = 0.84;
const START_DIRECTION = new Vector3(0.45, 0.3, 1).normalize();

/** The camera that circles the model, moved by pointer or keyboard. */
export class Orbit {
  readonly camera = new PerspectiveCamera(35);
  readonly #controls: OrbitControls;
  readonly #sphere: Sphere;
  /** Until the user moves it, the camera reframes the model whenever the window changes shape. */
  #isMoved = false;

  /** `mark` is a point that framing keeps in view, if it is near the model. */
  constructor(
    canvas: HTMLCanvasElement,
    bounds: Box3,
    private readonly mark: Vector3,
    onChange: () => void,
  ) {
    this.#sphere = bounds.getBoundingSphere(new Sphere());
    this.#sphere.radius ||= 1;
    this.#controls = Object.assign(new OrbitControls(this.camera, canvas), {
      minDistance: this.#sphere.radius * 0.05,
      maxDistance: this.#sphere.radius * 200,
    });
    this.#controls.addEventListener('start', () => (this.#isMoved = true));
    this.#controls.addEventListener('change', onChange);
    canvas.addEventListener('keydown', (event) => this.#onKey(event));
  }

  set enabled(enabled: boolean) {
    this.#controls.enabled = enabled;
  }

  reset(): void {
    this.#isMoved = false;
    this.#frame();
  }

  /** Call before drawing. */
  update(aspect: number): void {
    const isReshaped = aspect !== this.camera.aspect || this.camera.position.lengthSq() === 0;
    this.camera.aspect = aspect;
    if (isReshaped && !this.#isMoved) this.#frame();
    const distance = this.camera.position.distanceTo(this.#sphere.center);
    this.camera.near = Math.max(distance, this.#sphere.radius) / 100;
    this.camera.far = distance + 10 * (this.#sphere.radius + this.#sphere.center.length());
    this.camera.updateProjectionMatrix();
  }

  /** The share of the view that the model's bounding sphere covers. */
  get coverage(): number {
    const halfHeight =
      this.camera.position.distanceTo(this.#sphere.center) * Math.tan(MathUtils.degToRad(this.camera.fov / 2));
    return Math.min((Math.PI * (this.#sphere.radius / halfHeight) ** 2) / (4 * this.camera.aspect), 1);
  }

  #frame(): void {
    const halfAngle = Math.atan(Math.tan(MathUtils.degToRad(this.camera.fov / 2)) * Math.min(this.camera.aspect, 1));
    const distance = (1.15 * this.#sphere.radius) / Math.sin(halfAngle);
    this.#controls.target.copy(this.#sphere.center);
    const standAt = (away: number): void => {
      this.camera.position.copy(this.#sphere.center).addScaledVector(START_DIRECTION, away);
      this.camera.lookAt(this.#sphere.center);
      this.camera.updateMatrixWorld();
    };
    const showsMark = (away: number): boolean => {
      standAt(away);
      const { x, y, z } = this.mark.clone().applyMatrix4(this.camera.matrixWorldInverse);
      const reach = -z * Math.tan(MathUtils.degToRad(this.camera.fov / 2)) * MARK_MARGIN;
      return Math.abs(y) < reach && Math.abs(x) < reach * this.camera.aspect;
    };
    standAt(Array.from({ length: 12 }, (_, step) => distance * (1 + step / 20)).find(showsMark) ?? distance);
    this.#controls.update();
  }

  #onKey(event: KeyboardEvent): void {
    const controls = this.#controls;
    const moves: Record<string, (() => void) | undefined> = {
      ArrowLeft: () => controls.rotateLeft(TURN_STEP),
      ArrowRight: () => controls.rotateLeft(-TURN_STEP),
      ArrowUp: () => controls.rotateUp(TURN_STEP),
      ArrowDown: () => controls.rotateUp(-TURN_STEP),
      '+': () => controls.dollyIn(1 / ZOOM_STEP),
      '=': () => controls.dollyIn(1 / ZOOM_STEP),
      '-': () => controls.dollyOut(1 / ZOOM_STEP),
      '0': () => this.reset(),
    };
    const pans: typeof moves = {
      ArrowLeft: () => controls.pan(-PAN_STEP, 0),
      ArrowRight: () => controls.pan(PAN_STEP, 0),
      ArrowUp: () => controls.pan(0, -PAN_STEP),
      ArrowDown: () => controls.pan(0, PAN_STEP),
    };
    const move = (event.shiftKey && pans[event.key]) || moves[event.key];
    if (!move || !controls.enabled || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    this.#isMoved = true;
    move();
  }
}
