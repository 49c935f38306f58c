import { sequence } from '../geometry.js';
import { STACK_BYTES } from './kernel.generated.js';
import { SOLID, TracedModel } from './model.js';
import { Workspace } from './workspace.js';

/** Triangles are tested so many at a time, which bounds the memory. */
const BATCH = 16_384;

/**
 * Finds where lines along the axes pass through triangles that come one by one, as from a model too large to copy.
 * Edges count, so that no seam lets a line through.
 */
export class Crossings {
  #corners: number[] = [];
  #listeners: ((offset: number) => void)[] = [];

  /** If the line through the point meets the triangle, `onCrossing` hears how far along, by the end of `flush`. */
  ask(corners: ArrayLike<number>, point: number[], axis: number, onCrossing: (offset: number) => void): void {
    // Each triangle is moved and turned so that its line is the Y axis. One ray then serves all, and floats are fine there.
    for (let at = 0; at < 9; at++) {
      const from = (at + axis + 2) % 3;
      this.#corners.push(corners[at - (at % 3) + from] - point[from]);
    }
    if (this.#listeners.push(onCrossing) === BATCH) this.flush();
  }

  flush(): void {
    const [positions, listeners] = [Float32Array.from(this.#corners), this.#listeners];
    [this.#corners, this.#listeners] = [[], []];
    if (listeners.length === 0) return;
    Workspace.useNow((workspace) => {
      const [indices, kinds] = [sequence(3 * listeners.length), new Uint8Array(listeners.length).fill(SOLID)];
      const model = new TracedModel(workspace, { positions, indices, kinds }).buildTree();
      const offsets = workspace.store(new Float32Array(listeners.length).fill(NaN));
      workspace.call('crossYAxis', {
        model: model.address,
        stackRoom: workspace.allocate(STACK_BYTES),
        heights: offsets,
      });
      workspace.floats(offsets, listeners.length).forEach((offset, n) => Number.isNaN(offset) || listeners[n](offset));
    });
  }
}
