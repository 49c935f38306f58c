import { textureRole } from '../home/inventory.js';
import { describeTarget } from '../home/target.js';
import type { CheckReport, ConvertReport } from '../pipeline/report.js';
import type { Finding } from '../support/findings.js';
import { counted, formatBytes, formatCount, formatPercent } from '../support/text.js';
import { formatTable } from './table.js';
import { printable, type Terminal } from './terminal.js';

const SECTIONS = [
  { severity: 'info', title: 'Changes', style: 'dim' },
  { severity: 'warning', title: 'Warnings', style: 'yellow' },
  { severity: 'error', title: 'Stops the home from loading it', style: 'red' },
] as const;

/** More than this many textures are summed up, not listed. */
const MOST_TEXTURES_LISTED = 8;

/** `level 0: 198,000 triangles, limit 10,000: convert with -fit`. */
export function formatFinding({ place, message, remedy }: Finding): string {
  return printable([place, message, remedy].filter(Boolean).join(': '));
}

/** What stops a load comes last, where the eye ends. */
export function formatFindings(findings: Finding[], terminal: Terminal): string[] {
  return SECTIONS.flatMap(({ severity, title, style }) => {
    const lines = findings
      .filter((finding) => finding.severity === severity)
      .map((finding) => `  ${formatFinding(finding)} ${terminal.paint('dim', `[${finding.code}]`)}`);
    return lines.length > 0 ? [terminal.paint(style, `${title}:`), ...lines] : [];
  });
}

export function formatLevels({ levels }: CheckReport): string[] {
  const rows = levels.map(({ triangles, nodes, submeshes, error }, level) => [
    `Level ${level}`,
    counted(triangles, 'triangle'),
    counted(nodes, 'node'),
    counted(submeshes, 'submesh', 'submeshes'),
    error === undefined ? '' : `error ${formatPercent(error)}`,
  ]);
  return formatTable(rows, [1, 2, 3]);
}

export function formatVerdict(report: CheckReport, terminal: Terminal): string {
  const { ok, findings } = report;
  const target = describeTarget(report);
  const errors = findings.filter(({ severity }) => severity === 'error').length;
  return ok
    ? `${terminal.paint('green', "Meets the home's rules")} (${target})`
    : `${terminal.paint('red', `Will not load: ${counted(errors, 'error')}`)} (${target})`;
}

export function formatConversion(report: ConvertReport, terminal: Terminal): string[] {
  const { input, output, written, fileBytes, gpuBytes, seconds } = report;
  const change = ({ before, after }: typeof fileBytes): string => `${formatBytes(before)} → ${formatBytes(after)}`;
  return [
    terminal.paint('bold', printable(`${input} → ${written ? output : 'not written, because of -strict'}`)),
    ...formatLevels(report),
    ...formatTextures(report),
    `  File size ${change(fileBytes)}, GPU memory ${change(gpuBytes)}, time ${formatSeconds(seconds)}`,
    ...formatFindings(report.findings, terminal),
    formatVerdict(report, terminal),
  ];
}

function formatTextures({ textures }: CheckReport): string[] {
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
    counted(texture.mips, 'mip'),
    formatBytes(texture.gpuBytes),
  ]);
  return formatTable(rows, [3, 4, 5]);
}

export function formatSeconds(seconds: number): string {
  if (seconds < 60) return `${seconds.toFixed(seconds < 10 ? 2 : 0)} s`;
  return `${Math.floor(seconds / 60)} min ${Math.floor(seconds % 60)} s`;
}
