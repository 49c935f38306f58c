/** `convert` and `check` for a program that has no files. Neither touches the disk. */
import { DEFAULT_NAME, storeInMemory, type BytesOptions } from '../io/in-memory.js';
import { load } from '../support/lazy-bytes.js';
import { checkIn, type CheckOptions } from './check.js';
import { convertIn, type ConvertOptions } from './convert.js';
import type { CheckReport, ConvertReport } from './report.js';

export type ConvertBytesOptions = Omit<ConvertOptions, 'output' | 'tempDirectory'> & BytesOptions;

export interface ConvertBytesReport extends ConvertReport {
  /** The GLB. Absent if `strict` held it back. */
  bytes?: Uint8Array;
}

/**
 * Converts a model that is in memory.
 *
 * ```ts
 * const { bytes, findings } = await convertBytes(upload, { fit: true, signal: AbortSignal.timeout(60_000) });
 * ```
 */
export function convertBytes(
  model: Uint8Array,
  options?: ConvertBytesOptions & { strict?: false },
): Promise<ConvertBytesReport & { bytes: Uint8Array }>;
export function convertBytes(model: Uint8Array, options?: ConvertBytesOptions): Promise<ConvertBytesReport>;
export async function convertBytes(
  model: Uint8Array,
  { name = DEFAULT_NAME, files, ...options }: ConvertBytesOptions = {},
): Promise<ConvertBytesReport> {
  let bytes: Uint8Array | undefined;
  const report = await convertIn(name, options, {
    store: storeInMemory(model, name, files),
    output: '',
    deliver: async (glb, isWanted) => void (bytes = isWanted ? Buffer.concat(glb.chunks.map(load)) : undefined),
  });
  return { ...report, bytes };
}

/** Says whether the home would load a model that is in memory. */
export async function checkBytes(
  model: Uint8Array,
  { name = DEFAULT_NAME, files, ...options }: CheckOptions & BytesOptions = {},
): Promise<CheckReport> {
  return checkIn(name, options, storeInMemory(model, name, files));
}
