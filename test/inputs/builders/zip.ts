import { zipSync } from 'fflate';

/** An archive of `{ 'a/b.png': bytes }`, the same on every run. */
export function zip(files, options) {
  const entries = Object.entries(files).map(([name, content]) => [name, new Uint8Array(Buffer.from(content))]);
  return Buffer.from(zipSync(Object.fromEntries(entries), { mtime: new Date(2020, 0, 1), ...options }));
}
