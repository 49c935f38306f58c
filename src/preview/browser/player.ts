import { byId } from './dom.js';
import type { Model } from './model.js';

/** The chosen animation's clock, with its list, its button and its slider. All models show the same moment. */
export class Player {
  readonly #list = byId<HTMLSelectElement>('animation');
  readonly #button = byId<HTMLButtonElement>('pause');
  readonly #slider = byId<HTMLInputElement>('time');
  #duration = 0;
  #time = 0;
  #isPaused = true;
  #lastFrame: number | undefined;

  /** The last model is the result, and the one before it, if any, the source. */
  constructor(
    private readonly models: Model[],
    onChange: () => void,
  ) {
    this.#list.addEventListener('change', () => this.#start());
    this.#button.addEventListener('click', () => {
      if (this.#list.selectedIndex > 0) this.#setPaused(!this.#isPaused);
      else {
        this.#list.selectedIndex = 1;
        this.#start();
      }
      onChange();
    });
    this.#slider.addEventListener('input', () => {
      this.#setPaused(true);
      this.#time = this.#slider.valueAsNumber;
      onChange();
    });
    byId<HTMLFieldSetElement>('timeline').disabled = false;
    this.#start();
  }

  get isPlaying(): boolean {
    return this.#duration > 0 && !this.#isPaused;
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

  /** Plays what the list says. With its first entry, the models go back to rest. */
  #start(): void {
    const { dataset } = this.#list.selectedOptions[0];
    const [result, source] = [dataset.result, dataset.source].map((indices): number[] => JSON.parse(indices ?? '[]'));
    const original = this.models.at(-2);
    original?.play(source);
    this.#duration = this.models.at(-1)!.play(result);
    this.#time = 0;
    this.#setPaused(result.length === 0);
    this.#slider.max = String(this.#duration);
    this.#slider.disabled = result.length === 0;
    byId('unmatched').hidden = !original || source.length === result.length;
  }

  #setPaused(isPaused: boolean): void {
    this.#isPaused = isPaused;
    this.#lastFrame = undefined;
    this.#button.textContent = isPaused ? 'Play' : 'Pause';
  }
}
