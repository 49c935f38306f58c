/**
 * - `error`: stops the home from loading the file.
 * - `warning`: the file loads, but not quite as authored, or against Microsoft's advice.
 * - `info`: a change that was made, with no loss.
 */
export type Severity = 'error' | 'warning' | 'info';

export interface Finding {
  /** Stable across releases, such as `TRIANGLE_LIMIT`. */
  code: string;
  severity: Severity;
  /** What was found or done. It can hold names from the model, so escape it for wherever it is shown. */
  message: string;
  /** Where in the model: `level 1`, `material "Brass"`. */
  place?: string;
  value?: number;
  limit?: number;
  /** What to do about it: `convert with -fit`. */
  remedy?: string;
}

export type FindingSink = (finding: Finding) => void;

/** What every stage's options share. */
export interface StageOptions {
  /** Receives each thing that the stage changed, dropped or could not do. */
  onFinding?: FindingSink;
}
