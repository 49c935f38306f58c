import { MathUtils, PerspectiveCamera, Sphere, Vector3, type Box3 } from 'three';
import { BODY } from '../../scene/arrival/body.js';
import type { Model } from './model.js';

/** Metres and radians a second. */
const [PACE, TURN_RATE] = [2, Math.PI / 2];
const RUNNING = 4;
/** A tap is worth this long a hold, in seconds, so that it moves the same at any frame rate. */
const TAP = 0.125;
/** The highest stair, in metres. */
const CLIMB = 0.4;
/** Across the narrower side of the view, in degrees. */
const FIELD_OF_VIEW = 70;

type Move = { ahead?: number; right?: number; turn?: number; tilt?: number };

/** By the key's place, so that WASD is a cluster on any layout. */
const MOVES: Record<string, Move | undefined> = {
  KeyW: { ahead: 1 },
  KeyS: { ahead: -1 },
  KeyA: { right: -1 },
  KeyD: { right: 1 },
  ArrowUp: { ahead: 1 },
  ArrowDown: { ahead: -1 },
  ArrowLeft: { turn: 1 },
  ArrowRight: { turn: -1 },
  PageUp: { tilt: 0.5 },
  PageDown: { tilt: -0.5 },
};

/** The camera of someone who arrives on the origin, looking along -Z. It follows the floor, and walls do not stop it. */
export class Walk {
  readonly camera = new PerspectiveCamera();
  readonly feet = new Vector3();
  enabled = false;
  readonly #sphere: Sphere;
  /** For each held key, the time up to which its move has been made. */
  readonly #held = new Map<string, number>();
  #isRunning = false;
  #needsFloor = false;
  #nextProbe = 0;

  constructor(
    canvas: HTMLCanvasElement,
    bounds: Box3,
    private readonly model: Model,
    private readonly onChange: () => void,
  ) {
    this.#sphere = bounds.getBoundingSphere(new Sphere());
    this.camera.rotation.order = 'YXZ';
    addEventListener('keydown', (event) => this.#onKey(event));
    addEventListener('keyup', ({ code, shiftKey }) => {
      this.#isRunning = shiftKey;
      this.release(code);
    });
    addEventListener('blur', () => this.#held.clear());
    canvas.addEventListener('wheel', (event) => this.#onWheel(event), { passive: false });
    this.#listenForDrags(canvas);
  }

  /** Starts the move of a key, which goes on until it is released. */
  hold(code: string): void {
    if (this.#held.has(code)) return;
    this.#held.set(code, performance.now() + TAP * 1000);
    this.#move(MOVES[code]!, TAP);
    this.onChange();
  }

  release(code: string): void {
    this.#held.delete(code);
  }

  reset(): void {
    this.feet.set(0, 0, 0);
    this.camera.rotation.set(0, 0, 0);
    this.#needsFloor = false;
    this.onChange();
  }

  /** Whether another frame is due. */
  get isMoving(): boolean {
    return this.enabled && (this.#held.size > 0 || this.#needsFloor);
  }

  /** Call before drawing. */
  update(aspect: number): void {
    const now = performance.now();
    for (const [code, until] of this.#held) {
      if (now <= until) continue;
      this.#move(MOVES[code]!, Math.min((now - until) / 1000, 2 * TAP));
      this.#held.set(code, now);
    }
    if (this.#needsFloor && now >= this.#nextProbe) this.#followFloor(now);

    const { camera } = this;
    camera.position.copy(this.feet).y += BODY.eyeHeight;
    const halfWidth = Math.tan(MathUtils.degToRad(FIELD_OF_VIEW / 2));
    camera.fov = Math.min(MathUtils.radToDeg(2 * Math.atan(halfWidth / Math.min(aspect, 1))), 100);
    camera.aspect = aspect;
    camera.far = 2 * (camera.position.distanceTo(this.#sphere.center) + this.#sphere.radius) + 1;
    camera.near = MathUtils.clamp(camera.far / 1e5, 0.05, 0.5);
    camera.updateProjectionMatrix();
  }

  /** Where there is no floor, the height stays. */
  #followFloor(now: number): void {
    this.feet.y = this.model.floorUnder(this.feet.clone().setY(this.feet.y + CLIMB)) ?? this.feet.y;
    this.#needsFloor = false;
    // In a large model a ray is slow, so it gets at most a quarter of the time.
    this.#nextProbe = now + 4 * (performance.now() - now);
  }

  #move({ ahead = 0, right = 0, turn = 0, tilt = 0 }: Move, seconds: number): void {
    this.#look(turn * TURN_RATE * seconds, tilt * TURN_RATE * seconds);
    const distance = PACE * seconds * (this.#isRunning ? RUNNING : 1);
    const step = new Vector3(right, 0, -ahead).applyAxisAngle(this.camera.up, this.camera.rotation.y);
    this.feet.addScaledVector(step, distance);
    this.#needsFloor ||= step.lengthSq() > 0;
  }

  #look(turn: number, tilt: number): void {
    const { rotation } = this.camera;
    rotation.set(MathUtils.clamp(rotation.x + tilt, -Math.PI / 2, Math.PI / 2), rotation.y + turn, 0);
  }

  #onKey(event: KeyboardEvent): void {
    this.#isRunning = event.shiftKey;
    if (!this.enabled || event.ctrlKey || event.metaKey || event.altKey) return;
    // The panel scrolls by these keys, and a list or a slider changes by them.
    const own = /^Key/.test(event.code) ? 'dialog' : 'dialog, aside, select, [type=range]';
    if ((event.target as Element).closest(own)) return;
    if (event.key === '0') this.reset();
    else if (MOVES[event.code]) this.hold(event.code);
    else return;
    event.preventDefault();
  }

  #onWheel(event: WheelEvent): void {
    if (!this.enabled || event.ctrlKey) return;
    event.preventDefault();
    this.#move({ ahead: MathUtils.clamp(-event.deltaY / (event.deltaMode ? 3 : 100), -1, 1) }, TAP);
    this.onChange();
  }

  /** The scene follows the pointer, as in a panorama. */
  #listenForDrags(canvas: HTMLCanvasElement): void {
    let last: PointerEvent | undefined;
    canvas.addEventListener('pointerdown', (event) => {
      if (!this.enabled || !event.isPrimary) return;
      canvas.setPointerCapture(event.pointerId);
      last = event;
    });
    canvas.addEventListener('lostpointercapture', () => (last = undefined));
    canvas.addEventListener('pointermove', (event) => {
      if (event.pointerId !== last?.pointerId) return;
      const perPixel = MathUtils.degToRad(this.camera.fov) / canvas.clientHeight;
      this.#look((event.clientX - last.clientX) * perPixel, (event.clientY - last.clientY) * perPixel);
      last = event;
      this.onChange();
    });
  }
}
