import { Box3, NeutralToneMapping, PMREMGenerator, Scene, Vector3, type WebGLRenderer } from 'three';
import { RoomEnvironment } from 'three/addons/environments/RoomEnvironment.js';
import { Ground } from './ground.js';
import { createArrivalMark } from './marks.js';
import type { Model } from './model.js';
import { Orbit } from './orbit.js';
import { Walk } from './walk.js';

const BACKGROUND = 0x1c2026;

/** Draws models side by side, each in its own part of the canvas, under one camera and one light. */
export class Stage {
  readonly orbit: Orbit;
  readonly walk: Walk;
  readonly ground: Ground;
  readonly #arrival = createArrivalMark();
  readonly #scene = new Scene();

  /** The camera frames the last model. */
  constructor(
    private readonly renderer: WebGLRenderer,
    private readonly models: Model[],
    isRoom: boolean,
    onChange: () => void,
  ) {
    const framed = models.at(-1)!.bounds;
    const bounds = framed.isEmpty() ? new Box3(new Vector3(-0.5, 0, -0.5), new Vector3(0.5, 1, 0.5)) : framed;
    this.ground = new Ground(bounds, isRoom ? 0 : Math.min(bounds.min.y, 0));
    this.orbit = new Orbit(renderer.domElement, bounds, this.ground.tip, onChange);
    this.walk = new Walk(renderer.domElement, bounds, models.at(-1)!, onChange);
    this.#scene.environment = new PMREMGenerator(renderer).fromScene(new RoomEnvironment(), 0.04, 0.1, 100, {
      size: 128,
    }).texture;
    // At full strength, white surfaces lose their shading.
    this.#scene.environmentIntensity = 0.7;
    this.#scene.add(this.ground, this.#arrival, ...models.map(({ root }) => root));
    renderer.toneMapping = NeutralToneMapping;
    renderer.setClearColor(BACKGROUND);
    new ResizeObserver(onChange).observe(renderer.domElement);
  }

  /** An environment is walked, or seen from `outside` with its arrival point marked. Anything else is a `model`. */
  setView(view: 'walk' | 'outside' | 'model'): void {
    this.walk.enabled = view === 'walk';
    this.orbit.enabled = view !== 'walk';
    this.#arrival.visible = view === 'outside';
  }

  /** The share of the view that the model covers. */
  get coverage(): number {
    return this.walk.enabled ? 1 : this.orbit.coverage;
  }

  get #viewpoint(): Walk | Orbit {
    return this.walk.enabled ? this.walk : this.orbit;
  }

  resetView(): void {
    this.#viewpoint.reset();
  }

  /** Fits the canvas and the camera to the page. */
  layOut(): void {
    const canvas = this.renderer.domElement;
    const count = this.models.length;
    const paneWidth = Math.max(Math.floor((canvas.clientWidth * devicePixelRatio) / count), 1);
    const height = Math.max(Math.floor(canvas.clientHeight * devicePixelRatio), 1);
    if (canvas.width !== paneWidth * count || canvas.height !== height)
      this.renderer.setSize(paneWidth * count, height, false);
    this.#viewpoint.update(paneWidth / height);
  }

  draw(): void {
    const { width, height } = this.renderer.domElement;
    const paneWidth = width / this.models.length;
    this.renderer.setScissorTest(true);
    this.models.forEach((shown, pane) => {
      for (const model of this.models) model.root.visible = model === shown;
      this.renderer.setViewport(pane * paneWidth, 0, paneWidth, height);
      this.renderer.setScissor(pane * paneWidth, 0, paneWidth, height);
      this.renderer.render(this.#scene, this.#viewpoint.camera);
    });
  }
}
