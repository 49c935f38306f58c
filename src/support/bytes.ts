/** Maps equal byte arrays to one of them, so that identity can stand for content. */
export class BytesInterner {
  readonly #byLength = new Map<number, Uint8Array[]>();

  intern(bytes: Uint8Array): Uint8Array {
    const peers = this.#byLength.get(bytes.length) ?? [];
    const known = peers.find((peer) => peer === bytes || Buffer.compare(peer, bytes) === 0);
    if (!known) this.#byLength.set(bytes.length, [...peers, bytes]);
    return known ?? bytes;
  }
}

export function totalLength(parts: Iterable<{ byteLength: number }>): number {
  let total = 0;
  for (const { byteLength } of parts) total += byteLength;
  return total;
}
