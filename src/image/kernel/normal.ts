// Normals are filtered as unit vectors and left short, so that their length still tells how much they spread.
// After Toksvig, "Mipmapping Normal Maps" (2004): the slope variance on each axis is (1 - length) / length.
import { storeTexel } from './data';

// A spread this small comes from rounding to bytes, not from the surface.
const NOISE_VARIANCE: f32 = 2e-5;

function channel(texels: v128, shift: i32): v128 {
  const bytes = v128.and(i32x4.shr_u(texels, shift), i32x4.splat(255));
  return f32x4.sub(f32x4.mul(f32x4.convert_i32x4_s(bytes), f32x4.splat(2.0 / 255)), f32x4.splat(1));
}

/** Works on four texels at a time, so both rows need room for up to three more. */
export function expandNormal(bytes: usize, floats: usize, count: usize, scale: f32, twoChannel: bool): void {
  const zero = f32x4.splat(0);
  const one = f32x4.splat(1);
  // A tangent-space normal points outward, so a Z that does not was never stored.
  const leastStoredZ = f32x4.splat(twoChannel ? 2 : 0);
  for (let first: usize = 0; first < count; first += 4) {
    const texels = v128.load(bytes + first * 4);
    let x = inline.always(channel(texels, 0));
    let y = inline.always(channel(texels, 8));
    let z = inline.always(channel(texels, 16));
    const missing = f32x4.lt(z, leastStoredZ);
    if (v128.any_true(missing)) {
      const left = f32x4.sub(one, f32x4.add(f32x4.mul(x, x), f32x4.mul(y, y)));
      z = v128.bitselect(f32x4.sqrt(f32x4.pmax(left, f32x4.splat(1e-8))), z, missing);
    }
    x = f32x4.mul(x, f32x4.splat(scale));
    y = f32x4.mul(y, f32x4.splat(scale));
    const inverse = f32x4.div(one, f32x4.sqrt(f32x4.add(f32x4.add(f32x4.mul(x, x), f32x4.mul(y, y)), f32x4.mul(z, z))));
    x = f32x4.mul(x, inverse);
    y = f32x4.mul(y, inverse);
    z = f32x4.mul(z, inverse);

    const xyLow = f32x4.shuffle(x, y, 0, 4, 1, 5);
    const xyHigh = f32x4.shuffle(x, y, 2, 6, 3, 7);
    const zLow = f32x4.shuffle(z, zero, 0, 4, 1, 5);
    const zHigh = f32x4.shuffle(z, zero, 2, 6, 3, 7);
    const target = floats + first * 16;
    v128.store(target, f32x4.shuffle(xyLow, zLow, 0, 1, 4, 5));
    v128.store(target, f32x4.shuffle(xyLow, zLow, 2, 3, 6, 7), 16);
    v128.store(target, f32x4.shuffle(xyHigh, zHigh, 0, 1, 4, 5), 32);
    v128.store(target, f32x4.shuffle(xyHigh, zHigh, 2, 3, 6, 7), 48);
  }
}

/** Stores the unit normal in RGB, and in alpha the roughness that its spread would give a mirror. */
export function storeNormal(floats: usize, bytes: usize, count: usize): void {
  const middle = f32x4.splat(127.5);
  for (let x: usize = 0; x < count; x++) {
    const mean = v128.load(floats + x * 16);
    const squares = f32x4.mul(mean, mean);
    const length = sqrt<f32>(
      f32x4.extract_lane(squares, 0) + f32x4.extract_lane(squares, 1) + f32x4.extract_lane(squares, 2),
    );
    const variance = max<f32>((1 - length) / length - NOISE_VARIANCE, 0);
    // Roughness to the fourth power is twice the slope variance.
    const roughness = sqrt<f32>(sqrt<f32>(2 * variance));
    const encoded = f32x4.add(f32x4.mul(mean, f32x4.splat(127.5 / length)), middle);
    inline.always(storeTexel(bytes + x * 4, f32x4.replace_lane(encoded, 3, roughness * 255)));
  }
}
