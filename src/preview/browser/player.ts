import { byId } from './dom.js';
import type { Model } from './model.js';

/** The chosen animation's clock, with its pause button and its slider. All models show the same moment. */
export class Player {
  readonly #button = byId<HTMLButtonElement>('pause');
  readonly #slider = byId<HTMLInputElement>('time');
  #duration = 0;
  #time = 0;
  #isPaused = false;
  #lastFrame: number | undefined;

  constructor(
    private readonly models: Model[],
    onChange: () => void,
  ) {
    this.#button.addEventListener('click', () => {
      this.#setPaused(!this.#isPaused);
      onChange();
    });
    this.#slider.addEventListener('input', () => {
      this.#setPaused(true);
      this.#time = this.#slider.valueAsNumber;
      onChange();
    });
  }

  get isPlaying(): boolean {
    return this.#duration > 0 && !this.#isPaused;
  }

  /** Without an index, the models go back to rest. */
  choose(index: number | undefined): void {
    this.#duration = this.models.map((model) => model.play(index)).at(-1)!;
    this.#time = 0;
    this.#setPaused(false);
    this.#slider.max = String(this.#duration);
    byId<HTMLFieldSetElement>('timeline').disabled = index === undefined;
  }

  /** Call before drawing, with the frame's time in milliseconds. */
  update(frame: number): void {
    if (this.isPlaying) this.#time = (this.#time + (frame - (this.#lastFrame ?? frame)) / 1000) % this.#duration;
    this.#lastFrame = frame;
    for (const model of this.models) model.seek(this.#time);
    const text = `${this.#time.toFixed(2)} / ${this.#duration.toFixed(2)} s`;
    Object.assign(this.#slider, { valueAsNumber: this.#time, ariaValueText: text });
    byId('clock').textContent = text;
  }

  #setPaused(isPaused: boolean): void {
    this.#isPaused = isPaused;
    this.#lastFrame = undefined;
    this.#button.textContent = isPaused ? 'Play' : 'Pause';
  }
}
