import type { AssetOptions } from '../pipeline/options.js';
import type { ConvertReport } from '../pipeline/report.js';
import type { ParsedOptions } from '../pipeline/settings.js';
import type { Thumbnails } from '../preview/thumbnails.js';
import type { ErrorReport } from '../support/errors.js';
import type { Finding } from '../support/findings.js';

export interface BatchOptions extends AssetOptions {
  /** The folder that mirrors the inputs. Without it, each output is written beside its input. */
  output?: string;
  /** Converts unchanged assets too. */
  force?: boolean;
  /** Removes outputs whose source is gone, where the cache shows that they are ours and unchanged. */
  prune?: boolean;
  /** `2/4` converts the second of four shares. */
  shard?: string;
  /** A config file to use in place of the nearest `wmr-convert.json`. */
  config?: string;
  threads?: number;
  tempDirectory?: string;
  allowOutsideBuffers?: boolean;
  /** Gives each result small pictures of its source and its output. The cache keeps them. */
  thumbnails?: boolean;
  /** Stops the run, which then throws the signal's reason. The assets that are done stay. */
  signal?: AbortSignal;
}

/** One asset to convert. */
export interface Job {
  input: string;
  output: string;
  /** The output's path below its root, with `/`: the asset's name in shards and in the cache. */
  key: string;
  /** Where the cache is kept. An asset that was named alone has none. */
  root?: string;
  /** It is skipped if it cannot be converted: see `FoundModel`. */
  isOptional?: boolean;
  options: ParsedOptions &
    Pick<BatchOptions, 'tempDirectory' | 'allowOutsideBuffers'> & { skipUnmatchedClips?: boolean };
}

/** `rejected` is an asset that `strict` held back. */
export type AssetResult =
  | (ConvertReport & { status: 'converted' | 'unchanged' | 'rejected'; thumbnails?: Thumbnails })
  | { status: 'failed'; input: string; output: string; error: ErrorReport };

export interface BatchReport {
  converted: number;
  unchanged: number;
  rejected: number;
  failed: number;
  /** Whether an asset is still over a limit after `fit`, or was held back by `strict`. */
  missesLimit: boolean;
  seconds: number;
  assets: AssetResult[];
  /** Of the run itself: files and folders that were skipped, and outputs whose source is gone. `place` is the path. */
  findings: Finding[];
}

/** A broken limit is only a finding, unless the user asked for a file that loads. */
export function missesLimit({ ok }: ConvertReport, { strict, fit }: AssetOptions): boolean {
  return !ok && (strict === true || fit === true);
}
