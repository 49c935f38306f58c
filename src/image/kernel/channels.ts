/**
 * Grey or RGB, with or without alpha, to RGBA. Of a sample with two bytes it takes the first. It works on up to four texels at
 * a time, so both rows need room for 16 more bytes.
 */
export function widenToRgba(row: usize, rgba: usize, count: usize, channels: i32, sampleBytes: i32): void {
  const texelBytes = channels * sampleBytes;
  const hasAlpha = channels % 2 === 0;
  // Where each of R, G, B and A lies in a texel, a byte each.
  const colorPlaces = channels > 2 ? sampleBytes * 0x020100 : 0;
  const places = colorPlaces | ((texelBytes - sampleBytes) << 24);
  const picks = i32x4.add(i32x4.splat(places), i32x4.mul(i32x4(0, 1, 2, 3), i32x4.splat(texelBytes * 0x01010101)));
  const step: usize = texelBytes > 4 ? 2 : 4;
  const opaque = i32x4.splat(hasAlpha ? 0 : 255 << 24);
  for (let x: usize = 0; x < count; x += step) {
    v128.store(rgba + x * 4, v128.or(i8x16.swizzle(v128.load(row + x * texelBytes), picks), opaque));
  }
}

/** Puts one channel of RGBA texels into a channel of others. Both rows need room for up to three more texels. */
export function copyChannel(source: usize, from: i32, target: usize, to: i32, count: usize): void {
  const mask = i32x4.splat(255 << (8 * to));
  for (let at: usize = 0; at < count * 4; at += 16) {
    const moved = i32x4.shl(i32x4.shr_u(v128.load(source + at), 8 * from), 8 * to);
    v128.store(target + at, v128.bitselect(moved, v128.load(target + at), mask));
  }
}
