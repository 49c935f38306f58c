import { createHash } from 'node:crypto';
import { borrow, isLazy, type Bytes } from './lazy-bytes.js';

/** Maps equal byte arrays to one of them, so that identity can stand for content. */
export class BytesInterner<Kind extends Bytes = Bytes> {
  readonly #byLength = new Map<number, Kind[]>();

  intern(bytes: Kind): Kind {
    const peers = this.#byLength.get(bytes.length) ?? [];
    const known = peers.find((peer) => peer === bytes || isEqual(peer, bytes));
    if (!known) this.#byLength.set(bytes.length, [...peers, bytes]);
    return known ?? bytes;
  }
}

/** Uncompressed images are all of one length, and comparing each pair would read them again and again. */
function isEqual(a: Bytes, b: Bytes): boolean {
  return isLazy(a) || isLazy(b) ? digestOf(a) === digestOf(b) : Buffer.compare(a, b) === 0;
}

const digests = new WeakMap<Bytes, string>();

export function digestOf(bytes: Bytes): string {
  const digest = digests.get(bytes) ?? sha256([bytes]);
  // An array can be changed.
  if (isLazy(bytes)) digests.set(bytes, digest);
  return digest;
}

/** Of the parts end to end, in hex. */
export function sha256(parts: Bytes[]): string {
  const hash = createHash('sha256');
  for (const part of parts) borrow(part, (loaded) => hash.update(loaded));
  return hash.digest('hex');
}
