import type { Chart } from './charts.js';

/** The cells that a chart takes: the row, the first column and the length of each run, the longest first. */
export interface Stamp {
  runs: Int32Array;
  width: number;
  height: number;
}

/** Filtering reads the cells whose middles are within one cell, so half a cell around a chart is its own. */
export const GUTTER = 0.51;

let marks = new Uint8Array(0);

export function createStamp({ corners, width: wide, height: high }: Chart, scale: number, gutter: number): Stamp {
  const [width, height] = [Math.floor(wide * scale + 2 * gutter) + 1, Math.floor(high * scale + 2 * gutter) + 1];
  const reach = 0.5 + gutter;
  if (marks.length < width * height) marks = new Uint8Array(width * height);
  marks.fill(0, 0, width * height);
  for (let first = 0; first < corners.length; first += 6) {
    const top = Math.min(corners[first + 1], corners[first + 3], corners[first + 5]) * scale + gutter;
    const bottom = Math.max(corners[first + 1], corners[first + 3], corners[first + 5]) * scale + gutter;
    for (let row = Math.floor(top - gutter + 1e-3); row <= bottom + gutter && row < height; row++) {
      // The part of the triangle within the gutter's width of this row.
      let left = Infinity;
      let right = -Infinity;
      for (let edge = 0; edge < 6; edge += 2) {
        const from = first + edge;
        const to = first + ((edge + 2) % 6);
        const y0 = corners[from + 1] * scale + gutter - row - 0.5;
        const y1 = corners[to + 1] * scale + gutter - row - 0.5;
        if (Math.min(y0, y1) > reach || Math.max(y0, y1) < -reach) continue;
        const slope = y0 === y1 ? 0 : (corners[to] - corners[from]) / (y1 - y0);
        const x0 = corners[from] + (Math.max(Math.min(y0, reach), -reach) - y0) * slope;
        const x1 = corners[to] + (Math.max(Math.min(y1, reach), -reach) - y1) * slope;
        left = Math.min(left, x0, x1);
        right = Math.max(right, x0, x1);
      }
      const end = Math.min(Math.floor(right * scale + 2 * gutter), width - 1);
      for (let x = Math.max(Math.floor(left * scale), 0); x <= end; x++) marks[row * width + x] = 1;
    }
  }

  const runs: number[] = [];
  for (let row = 0; row < height; row++) {
    for (let x = 0; x < width; x++) {
      const start = x;
      while (x < width && marks[row * width + x]) x++;
      if (x === start) continue;
      runs.push(row, start, x - start);
      if (x - start > runs[2]) for (let k = 0; k < 3; k++) swap(runs, k, runs.length - 3 + k);
    }
  }
  return { runs: Int32Array.from(runs), width, height };
}

function swap(values: number[], a: number, b: number): void {
  const first = values[a];
  values[a] = values[b];
  values[b] = first;
}
