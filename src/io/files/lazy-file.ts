import { closeSync, fstatSync, openSync, readSync } from 'node:fs';
import { ConvertError, messageOf } from '../../support/errors.js';
import { LazyBytes } from '../../support/lazy-bytes.js';

/** The file is not held open, which on Windows would keep an editor from saving it. */
export function openLazily(path: string): LazyBytes {
  const opened = withFile(path, stampOf);
  return new LazyBytes(opened.size, (start, end) => {
    const bytes = new Uint8Array(Buffer.allocUnsafeSlow(end - start).buffer);
    try {
      withFile(path, (file) => {
        let [filled, count] = [0, 1];
        while (filled < bytes.length && count > 0) {
          filled += count = readSync(file, bytes, filled, bytes.length - filled, start + filled);
        }
        // What was checked at first and what is written at last have to be the same bytes.
        const { size, time } = stampOf(file);
        if (filled < bytes.length || size !== opened.size || time !== opened.time) throw new Error('it has changed');
      });
      return bytes;
    } catch (cause) {
      throw new ConvertError(
        'FILE_UNREADABLE',
        `${path} can no longer be read as it was when the conversion began (${messageOf(cause)}). ` +
          'Convert again once nothing is writing to it.',
        { cause },
      );
    }
  });
}

function stampOf(file: number): { size: number; time: number } {
  const { size, mtimeMs } = fstatSync(file);
  return { size, time: mtimeMs };
}

function withFile<Result>(path: string, use: (file: number) => Result): Result {
  const file = openSync(path, 'r');
  try {
    return use(file);
  } finally {
    closeSync(file);
  }
}
