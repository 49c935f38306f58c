import type { Finding } from '../../support/findings.js';
import { formatBytes } from '../../support/text.js';
import { measureGpuBytes } from '../gpu-memory.js';
import type { Subject, Target } from '../target.js';
import { FIT } from './rule.js';

export function* checkFileSize({ byteLength }: Subject, target: Target): Iterable<Finding> {
  const limit = target.maxFileBytes;
  // An environment must be under its limit.
  if (byteLength < limit || byteLength === target.record.maxFileSize) return;
  const message = `${formatBytes(byteLength)}, limit ${formatBytes(limit)}`;
  yield { code: 'FILE_SIZE_LIMIT', severity: 'error', place: 'file', message, value: byteLength, limit, remedy: FIT };
}

export function* checkGpuMemory({ document }: Subject, { maxGpuBytes: limit }: Target): Iterable<Finding> {
  const value = limit < Infinity ? measureGpuBytes(document) : 0;
  if (value <= limit) return;
  const message = `${formatBytes(value)} of GPU memory, limit ${formatBytes(limit)}`;
  yield { code: 'GPU_MEMORY_LIMIT', severity: 'error', place: 'file', message, value, limit, remedy: FIT };
}
