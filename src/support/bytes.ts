export function totalLength(parts: Iterable<{ byteLength: number }>): number {
  let total = 0;
  for (const { byteLength } of parts) total += byteLength;
  return total;
}

let sink: MessagePort | undefined;

/**
 * Frees an array's memory now, and leaves it empty. The garbage collector would let several large images pile up first.
 * It must be the only view of its buffer.
 */
export function release({ buffer, byteLength }: Uint8Array): void {
  if (!(buffer instanceof ArrayBuffer) || byteLength !== buffer.byteLength || byteLength < 2 ** 20) return;
  // What is transferred to a closed port is dropped. Node 20 has no `ArrayBuffer.prototype.transfer`.
  if (!sink) (sink = new MessageChannel().port1).close();
  sink.postMessage(null, [buffer]);
}
