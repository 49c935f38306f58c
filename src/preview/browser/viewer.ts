// The preview page: connects its controls to the stage.
import { WebGLRenderer } from 'three';
import './base.css';
import { byId, readEmbedded } from './dom.js';
import type { Packing } from './home-material.js';
import { Model } from './model.js';
import { Player } from './player.js';
import { Stage } from './stage.js';
import { wireTextureDialog } from './texture-dialog.js';
import './viewer.css';

const [platform, level] = ['platform', 'level'].map(byId<HTMLSelectElement>);
const [wireframe, grid] = ['wireframe', 'grid'].map(byId<HTMLInputElement>);
const canvas = byId<HTMLCanvasElement>('view');
const isRoom = document.getElementById('outside') !== null;

/** `data-state` on the body is `busy` until what the controls say has been drawn, then `ready`. */
function setState(state: 'busy' | 'ready' | 'failed', notice: string = ''): void {
  document.body.dataset.state = state;
  byId('notice').textContent = notice;
  byId<HTMLFieldSetElement>('toolbar').disabled = state === 'failed';
}

async function start(glb: Uint8Array<ArrayBuffer>): Promise<void> {
  const context = canvas.getContext('webgl2', { antialias: true, alpha: false, preserveDrawingBuffer: true });
  if (!context) {
    return setState(
      'failed',
      'This browser has no WebGL 2, so the model cannot be drawn. The figures, findings and textures still work.',
    );
  }
  const renderer = new WebGLRenderer({ canvas, context });
  const files = [readEmbedded('source'), glb].filter((bytes) => bytes !== undefined);
  const models = await Promise.all(files.map((bytes) => Model.load(bytes, renderer)));
  const result = models.at(-1)!;
  for (const model of models) model.showLevel(0);

  // A frame is drawn only when something has changed.
  let frame: number | undefined;
  const requestDraw = (): void => {
    document.body.dataset.state = 'busy';
    frame ??= requestAnimationFrame(draw);
  };
  const stage = new Stage(renderer, models, isRoom, requestDraw);
  const player = new Player(models, requestDraw);
  wireViews(stage, requestDraw);

  function draw(time: number): void {
    stage.layOut();
    frame = undefined;
    const shown = level.value === 'auto' ? result.levelAt(stage.coverage) : Number(level.value);
    result.showLevel(shown);
    player.update(time);
    stage.draw();
    showReadout(shown, stage);
    if (player.isPlaying || stage.walk.isMoving) requestDraw();
    setState('ready');
  }

  async function applyControls(): Promise<void> {
    document.body.dataset.state = 'busy';
    if (platform.value) await result.usePacking(platform.value as Packing);
    for (const model of models) model.setWireframe(wireframe.checked);
    stage.ground.visible = grid.checked;
    requestDraw();
  }

  byId('toolbar').addEventListener('change', () => void applyControls().catch(showFailure));
  await applyControls();
}

/** Only the page of an environment has the switch between walking and the outside view. */
function wireViews(stage: Stage, requestDraw: () => void): void {
  const toggle = document.getElementById('outside');
  const show = (view: 'walk' | 'outside' | 'model'): void => {
    stage.setView(view);
    document.body.dataset.view = view;
    if (toggle) toggle.textContent = view === 'walk' ? 'Outside view' : 'Walk inside';
    // Keys then work with no click first.
    if (toggle) canvas.focus({ preventScroll: true });
    requestDraw();
  };
  show(toggle ? 'walk' : 'model');
  toggle?.addEventListener('click', () => show(stage.walk.enabled ? 'outside' : 'walk'));
  byId('reset').addEventListener('click', () => {
    stage.resetView();
    canvas.focus({ preventScroll: true });
  });
  // A list that was used with the pointer would otherwise keep the arrow keys.
  let usesPointer = false;
  addEventListener('pointerdown', () => (usesPointer = true));
  addEventListener('keydown', () => (usesPointer = false));
  document
    .querySelector('main')!
    .addEventListener('change', () => usesPointer && canvas.focus({ preventScroll: true }));
  for (const button of document.querySelectorAll<HTMLElement>('[data-key]')) {
    button.addEventListener('pointerdown', (event) => {
      // The canvas keeps the focus.
      event.preventDefault();
      stage.walk.hold(button.dataset.key!);
    });
    for (const type of ['pointerup', 'pointerleave', 'pointercancel'])
      button.addEventListener(type, () => stage.walk.release(button.dataset.key!));
  }
}

function showReadout(shown: number, { coverage, walk, ground }: Stage): void {
  const feet = walk.feet.toArray().map((value) => (Math.round(value * 100) / 100 + 0).toFixed(2));
  byId('readout').textContent = [
    shown < 0 ? 'Too small to be drawn' : `Level ${shown}`,
    walk.enabled
      ? `standing at ${feet.join(', ')} m`
      : `${(coverage * 100).toFixed(coverage < 0.1 ? 1 : 0)}% of the view`,
    ...(ground.visible ? [`grid ${Number(ground.step.toPrecision(1))} m`] : []),
  ].join(' · ');
  [...byId<HTMLTableElement>('levels').tBodies[0].rows].forEach((row, at) =>
    row.classList.toggle('shown', at === shown),
  );
}

function showFailure(error: unknown): void {
  setState('failed', `The model cannot be drawn: ${error instanceof Error ? error.message : String(error)}`);
}

const glb = readEmbedded('model')!;
wireTextureDialog(glb);
start(glb).catch(showFailure);
