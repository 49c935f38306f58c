import type { Stamp } from './stamp.js';

/** The cells of the atlases, one below the other. */
export class Grid {
  readonly owners: Uint32Array;
  /** How many free cells start here; or, negated, at least how many taken ones. */
  readonly #runs: Int16Array;
  readonly #longestInRow: Int16Array;
  /** Where the last stamp of each size went. Cells only fill up, so the rows above hardly have room for the next. */
  readonly #resumeRows = new Map<number, number>();

  constructor(
    private readonly side: number,
    atlasCount: number,
  ) {
    this.owners = new Uint32Array(side * side * atlasCount);
    this.#runs = new Int16Array(this.owners.length);
    this.#longestInRow = new Int16Array(side * atlasCount).fill(side);
    for (let cell = 0; cell < this.#runs.length; cell++) this.#runs[cell] = side - (cell % side);
  }

  put(stamp: Stamp, owner: number): [x: number, y: number] | undefined {
    const { side } = this;
    const { runs, width, height } = stamp;
    const key = width * side + height;
    for (let y = this.#resumeRows.get(key) ?? 0; y < this.#longestInRow.length; y++) {
      if ((y % side) + height > side || this.#longestInRow[y + runs[0]] < runs[2]) continue;
      const x = this.#findColumn(runs, y, side - width);
      if (x < 0) continue;
      for (let at = 0; at < runs.length; at += 3) this.#take(y + runs[at], x + runs[at + 1], runs[at + 2], owner);
      this.#resumeRows.set(key, y);
      return [x, y];
    }
    this.#resumeRows.set(key, Infinity);
    return undefined;
  }

  #findColumn(runs: Int32Array, y: number, last: number): number {
    const free = this.#runs;
    let x = 0;
    // Goes round the runs until all of them fit at one place.
    for (let at = 0, fitting = 0; fitting < runs.length && x <= last;) {
      const room = free[(y + runs[at]) * this.side + x + runs[at + 1]];
      if (room < runs[at + 2]) {
        x += room < 0 ? -room : room + 1;
        fitting = 0;
      } else {
        fitting += 3;
        at = at + 3 === runs.length ? 0 : at + 3;
      }
    }
    return x <= last ? x : -1;
  }

  #take(row: number, x: number, length: number, owner: number): void {
    const free = this.#runs;
    const start = row * this.side;
    this.owners.fill(owner, start + x, start + x + length);
    const isEnd = x + length === this.side;
    let cell = start + x + length - 1;
    for (let run = isEnd ? 0 : Math.min(free[cell + 1], 0); cell >= start + x; cell--) free[cell] = --run;
    for (let run = 0; cell >= start && free[cell] > 0; cell--) free[cell] = ++run;
    let longest = 0;
    for (cell = start; cell < start + this.side; cell += Math.abs(free[cell])) longest = Math.max(longest, free[cell]);
    this.#longestInRow[row] = longest;
  }
}
