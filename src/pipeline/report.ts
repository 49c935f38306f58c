import type { TextureSummary } from '../targets/inventory.js';
import type { LevelStats } from '../scene/level-stats.js';
import type { TargetRecord } from '../targets/choice.js';
import type { Needs } from '../targets/web/viewers.js';
import type { Finding } from '../support/findings.js';

export interface LevelReport extends LevelStats {
  /** For a level that was simplified: its geometric error, as a share of the model's diagonal. */
  error?: number;
  /** For such a level: how unlike the source it looks in quick renders, as 100 × (1 − SSIM). 0 is identical. */
  difference?: number;
  /** For such a level: of 10,000 pixels of the source, those at which one now sees through something solid. */
  holes?: number;
}

export interface CheckReport extends TargetRecord {
  input: string;
  /** Whether no finding is an error: by Microsoft's published rules, the home loads the file. */
  ok: boolean;
  levels: LevelReport[];
  /** Width, height and depth in metres. Absent where nothing is drawn, and from a report stored before release 0.3.0. */
  size?: [x: number, y: number, z: number];
  /** The DDS textures. */
  textures: TextureSummary[];
  /** Only for a file with no DDS textures: its PNG, JPEG, WebP and KTX2 images. */
  images?: TextureSummary[];
  /** Outside the home, for glTF: the decoders that the file requires, and which viewers load it. */
  needs?: Needs;
  findings: Finding[];
}

export interface BeforeAndAfter {
  before: number;
  after: number;
}

/** What the output's size is made of. They add up to `fileBytes.after`. */
export interface OutputBytes {
  geometry: number;
  dds: number;
  /** PNG and JPEG: beside the DDS files, or in a plain file the only images. */
  fallbacks: number;
  animation: number;
  /** The JSON, sound and padding. */
  other: number;
}

/** What `check` would say of the output, and what was done to get there. */
export interface ConvertReport extends CheckReport {
  output: string;
  /** False if `strict` held the file back. */
  written: boolean;
  /** Of the output, in hexadecimal. */
  sha256: string;
  /** All the files that were read, against the output. */
  fileBytes: BeforeAndAfter;
  /** Vertex data and textures with mips, as one device uploads them. */
  gpuBytes: BeforeAndAfter;
  /** The submeshes of the best level. Absent, like `outputBytes`, from a report that release 0.1.0 stored. */
  drawCalls?: BeforeAndAfter;
  outputBytes?: OutputBytes;
  seconds: number;
  stageSeconds: Partial<Record<Stage, number>>;
}

export type Stage = 'read' | 'merge' | 'normalize' | 'fit' | 'textures' | 'export' | 'check' | 'write';

export interface Progress {
  stage: Stage;
  /** While `-light` bakes, which is the first part of `fit` and has a count of its own. */
  task?: 'light';
  /** Steps within the stage, of which there is at least one. Its last event has them all done. */
  done: number;
  total: number;
}

const SEVERITY_ORDER = ['error', 'warning', 'info'];

/** Errors first, and each finding once. */
export function sortFindings(findings: Finding[]): Finding[] {
  const distinct = new Map(findings.map((finding) => [JSON.stringify(finding), finding]));
  return [...distinct.values()].sort((a, b) => SEVERITY_ORDER.indexOf(a.severity) - SEVERITY_ORDER.indexOf(b.severity));
}

export function hasNoErrors(findings: Finding[]): boolean {
  return findings.every(({ severity }) => severity !== 'error');
}
