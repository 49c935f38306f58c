import { on } from 'node:events';
import { createInflate, type Inflate, type inflateSync } from 'node:zlib';
import { release } from './bytes.js';

/** Each piece is a trip to another thread and back, and is the most that the thread can run ahead. */
const PIECE_BYTES = 2 ** 20;
const BATCH_BYTES = 2 ** 19;

/** Undefined if the data is damaged or of another size. It never makes more than `size`, which the limits have seen. */
export function inflateExactly(inflate: typeof inflateSync, data: Uint8Array, size: number): Buffer | undefined {
  try {
    // One chunk that holds it all saves joining thousands.
    const plain = inflate(data, { maxOutputLength: size || 1, chunkSize: Math.max(size + 1, 64) });
    return plain.length === size ? plain : undefined;
  } catch {
    return undefined;
  }
}

/**
 * Inflates a zlib stream on one of Node's threads, while `take` works on the piece before. A piece is valid for that
 * call. It gives false if the stream is damaged or cut off, or as soon as `take` does.
 */
export async function inflateInPieces(parts: Uint8Array[], take: (piece: Uint8Array) => boolean): Promise<boolean> {
  const inflate = createInflate({ chunkSize: PIECE_BYTES });
  const pieces = on(inflate, 'data', { close: ['end'] }) as AsyncIterableIterator<[Buffer]>;
  feed(inflate, inBatches(parts));
  try {
    for (;;) {
      const next = await pieces.next().catch(() => undefined);
      if (!next || next.done) return next !== undefined;
      const [{ buffer, byteOffset, length }] = next.value;
      if (!take(new Uint8Array(buffer, byteOffset, length))) return false;
      // zlib has gone on to a new buffer once this one is full.
      if (byteOffset + length === PIECE_BYTES) release(new Uint8Array(buffer));
    }
  } finally {
    inflate.destroy();
  }
}

function feed(inflate: Inflate, batches: Iterator<Uint8Array>): void {
  if (inflate.destroyed) return;
  const { done, value } = batches.next();
  if (done) inflate.end();
  else inflate.write(value, () => feed(inflate, batches));
}

/**
 * Copies the parts through one buffer, so a batch is valid until the next is asked for. zlib's thread never sees the
 * parts themselves, which the caller may free while it is still at work.
 */
function* inBatches(parts: Uint8Array[]): Generator<Uint8Array> {
  const batch = Buffer.allocUnsafeSlow(BATCH_BYTES);
  let length = 0;
  for (const part of parts) {
    for (let at = 0; at < part.length;) {
      const slice = part.subarray(at, (at += BATCH_BYTES - length));
      batch.set(slice, length);
      length = (length + slice.length) % BATCH_BYTES;
      if (length === 0) yield batch;
    }
  }
  if (length > 0) yield batch.subarray(0, length);
}
