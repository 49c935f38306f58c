/** sum += row * weight, or sum = row * weight for the first row of a sum. */
export function accumulateRow(row: usize, sum: usize, count: usize, weight: f32, first: bool): void {
  const weights = f32x4.splat(weight);
  for (let at: usize = 0; at < count * 16; at += 16) {
    const share = f32x4.mul(v128.load(row + at), weights);
    v128.store(sum + at, first ? share : f32x4.add(share, v128.load(sum + at)));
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
