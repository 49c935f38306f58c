import { readFileSync } from 'node:fs';
import { dirname, extname, join } from 'node:path';
import { listOptionFiles } from '../pipeline/options.js';
import { statOrNothing } from '../support/files.js';
import type { Job } from './types.js';

/** What any asset costs, however small, in bytes of input that would take as long. */
const OVERHEAD_BYTES = 100_000;

/** A larger glTF file has its data inside it. */
const MOST_BYTES_SCANNED = 1_000_000;

/** A guess at the work in a job, for ordering jobs and for the time left: about the bytes that it will read. */
export function estimateWork({ input, options }: Job): number {
  return [input, ...listOptionFiles(options)].reduce((sum, path) => sum + estimateBytes(path), OVERHEAD_BYTES);
}

function estimateBytes(path: string): number {
  const size = sizeOf(path);
  if (size === 0 || size > MOST_BYTES_SCANNED || extname(path).toLowerCase() !== '.gltf') return size;
  try {
    const uris = [...readFileSync(path, 'utf8').matchAll(/"uri"\s*:\s*"([^":]{1,260})"/g)];
    return uris.reduce((sum, [, uri]) => sum + sizeOf(join(dirname(path), uri.replaceAll('%20', ' '))), size);
  } catch {
    return size;
  }
}

function sizeOf(path: string): number {
  return Number(statOrNothing(path)?.size ?? 0);
}
