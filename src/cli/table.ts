import { printable } from './terminal.js';
import { widthOf } from './wrap.js';

/** Indented lines with aligned columns; `rightAligned` lists those that hold numbers. */
export function formatTable(rows: string[][], rightAligned: number[] = []): string[] {
  const cells = rows.map((row) => row.map(printable));
  const widths: number[] = [];
  for (const row of cells)
    row.forEach((cell, column) => (widths[column] = Math.max(widths[column] ?? 0, widthOf(cell))));
  const pad = (cell: string, column: number): string => {
    const space = ' '.repeat(widths[column] - widthOf(cell));
    return rightAligned.includes(column) ? space + cell : cell + space;
  };
  return cells.map((row) => `  ${row.map(pad).join('  ')}`.trimEnd());
}
