import { textureRole } from '../targets/inventory.js';
import type { Profile } from '../targets/choice.js';
import { resolveTarget } from '../targets/resolve.js';
import { describeLikeness, describeOutputBytes, describeViewers } from '../pipeline/describe-report.js';
import type { CheckReport, ConvertReport } from '../pipeline/report.js';
import { groupBy } from '../support/collections.js';
import type { Finding } from '../support/findings.js';
import { foldByCause, foldFindings, type Fold } from '../support/fold-findings.js';
import { counted, formatBytes, formatCount, formatSize } from '../support/text.js';
import { formatTable } from './table.js';
import { printable, type Terminal } from './terminal.js';

const SECTIONS = [
  { severity: 'info', title: 'Changes', style: 'dim' },
  { severity: 'warning', title: 'Warnings', style: 'yellow' },
  { severity: 'error', title: undefined, style: 'red' },
] as const;

/** More than this many textures are summed up, not listed. */
const MOST_TEXTURES_LISTED = 8;

/** `level 0: 198,000 triangles, limit 10,000: convert with -fit [TRIANGLE_LIMIT]`. */
export function formatFold({ place, message, remedy, code, findings, isAbridged }: Fold, terminal: Terminal): string {
  const count = findings.length > 1 ? ` ×${formatCount(findings.length)}${isAbridged ? ', all in -json' : ''}` : '';
  const text = printable([place, message, remedy].filter(Boolean).join(': '));
  return `${text} ${terminal.paint('dim', `[${code}${count}]`)}`;
}

/** What stops a load comes last, where the eye ends. */
export function formatFindings(findings: Finding[], terminal: Terminal, profile?: Profile): string[] {
  return SECTIONS.flatMap(({ severity, title = resolveTarget({ profile }).words.errors, style }) => {
    const lines = foldFindings(findings.filter((finding) => finding.severity === severity)).map(
      (fold) => `  ${formatFold(fold, terminal)}`,
    );
    return lines.length > 0 ? [terminal.paint(style, `${title}:`), ...lines] : [];
  });
}

/** What a run says of other files than its assets. Each is named, on a line with those of the same cause. */
export function formatRunFindings(findings: Finding[], terminal: Terminal): string[] {
  const titleOf = ({ code }: Finding): string =>
    code.startsWith('OUTPUT_') ? 'Earlier outputs:' : code.startsWith('CONFIG_') ? 'Config:' : 'Skipped:';
  return [...groupBy(findings, titleOf)].flatMap(([title, section]) => [
    terminal.paint('yellow', title),
    ...foldByCause(section).map((fold) => `  ${formatFold(fold, terminal)}`),
  ]);
}

/** All that -quiet says of a model that will not load. */
export function formatErrors(title: string, report: CheckReport, terminal: Terminal): string[] {
  const errors = report.findings.filter(({ severity }) => severity === 'error');
  return [
    terminal.paint('bold', printable(title)),
    ...formatFindings(errors, terminal, report.profile),
    formatVerdict(report, terminal),
  ];
}

export function formatLevels({ levels, size }: CheckReport): string[] {
  const rows = levels.map((level, index) => [
    `Level ${index}`,
    counted(level.triangles, 'triangle'),
    counted(level.nodes, 'node'),
    counted(level.submeshes, 'submesh', 'submeshes'),
    describeLikeness(level),
  ]);
  return [...formatTable(rows, [1, 2, 3]), ...(size ? [`  Size ${formatSize(size)}`] : [])];
}

export function formatViewers({ needs }: CheckReport): string[] {
  return needs ? describeViewers(needs).map((line) => `  ${printable(line)}`) : [];
}

export function formatVerdict(report: CheckReport, terminal: Terminal): string {
  const { ok, findings } = report;
  const { description, passes, fails } = resolveTarget(report).words;
  const errors = findings.filter(({ severity }) => severity === 'error').length;
  return ok
    ? `${terminal.paint('green', passes)} (${description})`
    : `${terminal.paint('red', `${fails}: ${counted(errors, 'error')}`)} (${description})`;
}

export function conversionTitle({ input, output, written }: ConvertReport): string {
  return `${input} → ${written ? output : 'not written, because of -strict'}`;
}

export function formatConversion(report: ConvertReport, terminal: Terminal): string[] {
  const { fileBytes, gpuBytes, drawCalls, outputBytes, seconds } = report;
  const change = ({ before, after }: typeof fileBytes, format = formatBytes): string =>
    `${format(before)} → ${format(after)}`;
  const calls = drawCalls ? `, draw calls ${change(drawCalls, formatCount)}` : '';
  return [
    terminal.paint('bold', printable(conversionTitle(report))),
    ...formatLevels(report),
    ...formatTextures(report),
    `  File size ${change(fileBytes)}, GPU memory ${change(gpuBytes)}${calls}, time ${formatSeconds(seconds)}`,
    ...(outputBytes ? [`  The file holds ${describeOutputBytes(outputBytes)}`] : []),
    ...formatViewers(report),
    ...formatFindings(report.findings, terminal, report.profile),
    formatVerdict(report, terminal),
  ];
}

function formatTextures({ images, textures: dds }: CheckReport): string[] {
  const textures = images ?? dds;
  if (textures.length === 0) return ['  No textures'];
  if (textures.length > MOST_TEXTURES_LISTED) {
    const longest = Math.max(...textures.map(({ width, height }) => Math.max(width, height)));
    return [`  ${counted(textures.length, 'texture')} of up to ${formatCount(longest)} px`];
  }
  const rows = textures.map((texture) => [
    'Texture',
    textureRole(texture),
    texture.format,
    `${texture.width}×${texture.height}`,
    images ? '' : counted(texture.mips, 'mip'),
    `${formatBytes(texture.gpuBytes)} on the GPU`,
  ]);
  return formatTable(rows, [3, 4, 5]);
}

export function formatSeconds(seconds: number): string {
  if (seconds < 60) return `${seconds.toFixed(seconds < 10 ? 2 : 0)} s`;
  return `${Math.floor(seconds / 60)} min ${Math.floor(seconds % 60)} s`;
}
