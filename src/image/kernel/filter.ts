/**
 * sum += row * weight, or sum = row * weight for the first row of a sum. It works on four texels at a time, so both rows
 * need room for up to three more.
 */
export function accumulateRow(row: usize, sum: usize, count: usize, weight: f32, first: bool): void {
  const weights = f32x4.splat(weight);
  for (const end = row + count * 16; row < end; row += 64, sum += 64) {
    let a = f32x4.mul(v128.load(row), weights);
    let b = f32x4.mul(v128.load(row, 16), weights);
    let c = f32x4.mul(v128.load(row, 32), weights);
    let d = f32x4.mul(v128.load(row, 48), weights);
    if (!first) {
      a = f32x4.add(a, v128.load(sum));
      b = f32x4.add(b, v128.load(sum, 16));
      c = f32x4.add(c, v128.load(sum, 32));
      d = f32x4.add(d, v128.load(sum, 48));
    }
    v128.store(sum, a);
    v128.store(sum, b, 16);
    v128.store(sum, c, 32);
    v128.store(sum, d, 48);
  }
}

/** `taps` holds, for each target texel: its first source texel (u32), how many (u32), and their weights (f32). */
export function filterRow(source: usize, target: usize, count: usize, taps: usize): void {
  for (let x: usize = 0; x < count; x++) {
    let texel = source + load<u32>(taps) * 16;
    const end = taps + 8 + load<u32>(taps, 4) * 4;
    let sum = f32x4.splat(0);
    for (taps += 8; taps < end; taps += 4, texel += 16) {
      sum = f32x4.add(sum, f32x4.mul(v128.load(texel), v128.load32_splat(taps)));
    }
    v128.store(target + x * 16, sum);
  }
}
