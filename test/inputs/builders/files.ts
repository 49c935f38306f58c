import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';

/** Writes `{ 'a/b.png': bytes }` into a folder; a plain object is written as JSON. Returns the first file's path. */
export function writeFiles(folder, files) {
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    const isRaw = typeof content === 'string' || ArrayBuffer.isView(content);
    writeFileSync(join(folder, name), isRaw ? content : JSON.stringify(content));
  }
  return join(folder, Object.keys(files)[0]);
}

/** Little-endian numbers: `pack('I2H', 1, 2, 3)` is one 32-bit and two 16-bit words. `B` is a byte. */
export function pack(format, ...values) {
  const sizes = [...format.matchAll(/(\d*)([BHI])/g)].flatMap(([, count, type]) =>
    Array(Number(count || 1)).fill({ B: 1, H: 2, I: 4 }[type]),
  );
  return Buffer.from(
    sizes.flatMap((size, at) => Array.from({ length: size }, (_, byte) => (values[at] ?? 0) >> (byte * 8))),
  );
}
