import { ConvertError } from './errors.js';

/** For programs that no compiler checks: Node's own error would not say which argument is wrong. */
export function assertPaths(required: Record<string, unknown>, optional: Record<string, unknown> = {}): void {
  const given = Object.entries(optional).filter(([, value]) => value !== undefined);
  for (const [name, value] of [...Object.entries(required), ...given]) {
    if (typeof value === 'string' && !value.includes('\0')) continue;
    const found = value === null || value === undefined ? String(value) : `a value of type ${typeof value}`;
    throw new ConvertError('BAD_OPTION', `"${name}" takes a path as a string, not ${found}.`);
  }
}

/** A common slip is to pass the controller. */
export function assertSignal(signal: AbortSignal | undefined): void {
  if (signal === undefined || signal === null) return;
  if (typeof signal.throwIfAborted === 'function' && typeof signal.addEventListener === 'function') return;
  throw new ConvertError('BAD_OPTION', '"signal" takes an AbortSignal, such as the "signal" of an AbortController.');
}
