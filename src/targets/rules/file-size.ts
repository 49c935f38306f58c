import type { Finding } from '../../support/findings.js';
import { formatBytes } from '../../support/text.js';
import type { Subject, Target } from '../target.js';
import { FIT } from './rule.js';

export function* checkFileSize({ byteLength }: Subject, target: Target): Iterable<Finding> {
  const limit = target.maxFileBytes;
  // An environment must be under its limit.
  if (byteLength < limit || byteLength === target.record.maxFileSize) return;
  const message = `${formatBytes(byteLength)}, limit ${formatBytes(limit)}`;
  yield { code: 'FILE_SIZE_LIMIT', severity: 'error', place: 'file', message, value: byteLength, limit, remedy: FIT };
}
