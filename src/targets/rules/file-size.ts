import type { Finding } from '../../support/findings.js';
import { formatBytes } from '../../support/text.js';
import { mostFileBytes } from '../profiles.js';
import type { Target } from '../target.js';
import { FIT, type Subject } from './rule.js';

export function* checkFileSize({ byteLength }: Subject, target: Target): Iterable<Finding> {
  const limit = mostFileBytes(target);
  // An environment must be under its limit.
  if (byteLength < limit || byteLength === target.maxFileSize) return;
  const message = `${formatBytes(byteLength)}, limit ${formatBytes(limit)}`;
  yield { code: 'FILE_SIZE_LIMIT', severity: 'error', place: 'file', message, value: byteLength, limit, remedy: FIT };
}
