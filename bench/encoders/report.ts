import { QUALITIES, type Quality } from '../../dist/codec/index.js';

export interface Score {
  psnr: number;
  seconds: number;
}

/** One image's scores, by our quality or by bc7enc's flag. */
export interface Row {
  name: string;
  scores: Record<string, Score>;
}

/** The bc7enc flag that each quality is compared with. */
export type Rivals = Record<Quality, string>;

function meanOf(rows: Row[]): Row {
  const mean = (key: string, field: keyof Score): number =>
    rows.reduce((sum, { scores }) => sum + scores[key][field], 0) / rows.length;
  const keys = Object.keys(rows[0].scores);
  const scores = keys.map((key) => [key, { psnr: mean(key, 'psnr'), seconds: mean(key, 'seconds') }]);
  return { name: 'mean', scores: Object.fromEntries(scores) };
}

function plainCell({ psnr, seconds }: Score): string {
  return `${psnr.toFixed(2)} dB, ${(seconds * 1000).toFixed(1)} ms`;
}

function comparedCell(ours: Score, rival?: Score): string {
  if (!rival) return plainCell(ours);
  const gain = ours.psnr - rival.psnr;
  return `${gain < 0 ? '' : '+'}${gain.toFixed(2)} dB, ${(ours.seconds / rival.seconds).toFixed(3)}×`;
}

/** A Markdown table: bc7enc's PSNR and time, then each quality's gain in PSNR and its share of that time. */
export function formatTable(title: string, rows: Row[], rivals: Rivals): string {
  const flags = [...new Set(Object.values(rivals))].filter((flag) => flag in rows[0].scores);
  const against = (quality: Quality): string => (flags.length > 0 ? ` against ${rivals[quality]}` : '');
  const head = [title, ...flags, ...QUALITIES.map((quality) => quality + against(quality))];
  const body = [...rows, meanOf(rows)].map(({ name, scores }) => [
    name,
    ...flags.map((flag) => plainCell(scores[flag])),
    ...QUALITIES.map((quality) => comparedCell(scores[quality], scores[rivals[quality]])),
  ]);
  const widths = head.map((_, column) => Math.max(...[head, ...body].map((cells) => cells[column].length)));
  const lines = [head, widths.map((width) => '-'.repeat(width)), ...body];
  return lines.map((cells) => `| ${cells.map((cell, column) => cell.padEnd(widths[column])).join(' | ')} |`).join('\n');
}

export function formatMeans(rows: Row[]): string {
  const { scores } = meanOf(rows);
  return `Means: ${QUALITIES.map((quality) => `${quality} ${plainCell(scores[quality])}`).join('; ')}.`;
}

/** Names each image on which a higher quality scores lower. */
export function findInversions(rows: Row[]): string[] {
  return rows
    .filter(({ scores }) => scores.normal.psnr < scores.fast.psnr || scores.best.psnr < scores.normal.psnr)
    .map(({ name }) => name);
}
