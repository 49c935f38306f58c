/** The MIME type of a sound file, going by its bytes. */
export function sniffAudio(bytes: Uint8Array): string | undefined {
  const start = Buffer.from(bytes.subarray(0, 12)).toString('latin1');
  if (/^RIFF[^]{4}WAVE/.test(start)) return 'audio/wav';
  if (start.startsWith('OggS')) return 'audio/ogg';
  if (start.startsWith('fLaC')) return 'audio/flac';
  if (/^[^]{4}ftypM4A/.test(start)) return 'audio/mp4';
  // A tag, or the sync bits of a layer III frame.
  return start.startsWith('ID3') || (bytes[0] === 0xff && (bytes[1] & 0xe6) === 0xe2) ? 'audio/mpeg' : undefined;
}

/** Whether a WAV file has its format and all the samples that it announces. */
export function isWholeWav(bytes: Uint8Array): boolean {
  const file = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  let hasFormat = false;
  for (let at = 12; at + 8 <= file.length;) {
    const [id, size] = [file.toString('latin1', at, at + 4), file.readUInt32LE(at + 4)];
    // A recorder that writes to a pipe cannot go back to fill the size in.
    if (id === 'data') return hasFormat && (size === 0xffffffff || at + 8 + size <= file.length);
    hasFormat ||= id === 'fmt ' && size >= 16;
    at += 8 + size + (size & 1);
  }
  return false;
}
