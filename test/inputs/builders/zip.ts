import { zipSync } from 'fflate';

/** An archive of `{ 'a/b.png': bytes }`, the same on every run. */
export function zip(files, options) {
  const entries = Object.entries(files).map(([name, content]) => [name, new Uint8Array(Buffer.from(content))]);
  return Buffer.from(zipSync(Object.fromEntries(entries), { mtime: new Date(2020, 0, 1), ...options }));
}

/** The same archive, with bytes of its entries' names replaced: `{ 'tXr': [0x74, 0x81, 0x72] }`. */
export function withRawNames(archive, names) {
  const replace = (text, [name, bytes]) => text.replaceAll(name, Buffer.from(bytes).toString('latin1'));
  return Buffer.from(Object.entries(names).reduce(replace, archive.toString('latin1')), 'latin1');
}
