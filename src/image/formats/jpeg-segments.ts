import { joinLazily, load } from '../../support/lazy-bytes.js';

const START_OF_IMAGE_BYTES = 2;

interface Segment {
  start: number;
  end: number;
}

/** The segments of a JPEG up to its frame header, which comes last; none if there is no such header. */
export function listJpegSegments(bytes: Uint8Array): Segment[] {
  const segments: Segment[] = [];
  for (let start = START_OF_IMAGE_BYTES; start + 4 <= bytes.length;) {
    const marker = bytes[start + 1];
    if (bytes[start] !== 0xff || marker === 0xff || marker <= 1 || (marker >= 0xd0 && marker <= 0xd8)) {
      start++;
      continue;
    }
    const end = start + 2 + ((bytes[start + 2] << 8) | bytes[start + 3]);
    segments.push({ start, end });
    if (marker >> 4 === 0xc && marker !== 0xc4 && marker !== 0xc8 && marker !== 0xcc) return segments;
    start = end;
  }
  return [];
}

/** Some cameras and editors leave bytes between segments. Decoders skip them, but the Khronos validator does not. */
export function withoutStrayBytes(bytes: Uint8Array): Uint8Array {
  const segments = [{ start: 0, end: START_OF_IMAGE_BYTES }, ...listJpegSegments(bytes)];
  const isPadding = (from: number, to: number): boolean => bytes.subarray(from, to).every((byte) => byte === 0xff);
  if (segments.every(({ start }, at) => at === 0 || isPadding(segments[at - 1].end, start))) return bytes;
  segments.at(-1)!.end = bytes.length;
  return load(joinLazily(segments.map(({ start, end }) => bytes.subarray(start, end))));
}
