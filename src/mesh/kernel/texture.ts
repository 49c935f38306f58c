// Reads a map as a graphics card does: bilinear, from the mip that suits, and colour in linear light.
import { TO_LINEAR } from '../../image/kernel/color';
import { loadTexel } from '../../image/kernel/data';
import { Mip, TextureMap } from './model';
import { along, clamp, lerp, times } from './vector';

const CLAMP = 33071;
const MIRROR = 33648;

// How the image's U and V change along the two edges of the triangle that was last read.
export let edgeUvs = f32x4.splat(0);

function uvAt(map: TextureMap, vertex: u32): v128 {
  const uv = map.uvs + vertex * 8;
  const moved = along(v128.load64_zero(map.transform, 16), v128.load64_zero(map.transform), load<f32>(uv));
  return along(moved, v128.load64_zero(map.transform, 8), load<f32>(uv, 4));
}

/** `spot` is the area to average, as a share of twice the triangle's. */
export function readMap(
  present: TextureMap | null,
  a: u32,
  b: u32,
  c: u32,
  u: f32,
  v: f32,
  spot: f32,
  isColor: bool,
): v128 {
  const map = changetype<TextureMap>(present);
  const first = inline.always(uvAt(map, a));
  const toB = f32x4.sub(inline.always(uvAt(map, b)), first);
  const toC = f32x4.sub(inline.always(uvAt(map, c)), first);
  edgeUvs = f32x4.shuffle(toB, toC, 0, 1, 4, 5);
  const products = f32x4.mul(toB, f32x4.shuffle(toC, toC, 1, 0, 2, 3));
  const uvArea = abs(f32x4.extract_lane(products, 0) - f32x4.extract_lane(products, 1));
  return inline.always(sampleMap(map, along(along(first, toB, u), toC, v), uvArea * spot, isColor));
}

/** For callers outside the kernel. `points` has pairs of U and V, and `texels` gets four floats for each. */
export function samplePoints(map: TextureMap, points: usize, count: u32, area: f32, texels: usize): void {
  for (let n: u32 = 0; n < count; n++)
    v128.store(texels + n * 16, sampleMap(map, v128.load64_zero(points + n * 8), area, false));
}

/** `area` is the share of the image to average. */
function sampleMap(map: TextureMap, uv: v128, area: f32, isColor: bool): v128 {
  const texels = area * <f32>map.mips.width * <f32>map.mips.height;
  // Half the exponent of the area is the mip.
  const level = min(((reinterpret<i32>(clamp(texels, 1, 1e12)) >> 23) - 127) >> 1, map.mipCount - 1);
  const mip = changetype<Mip>(changetype<usize>(map.mips) + level * offsetof<Mip>());
  const width = mip.width;
  const height = mip.height;

  const scaled = f32x4.mul(uv, f32x4.convert_i32x4_s(v128.load64_zero(changetype<usize>(mip), offsetof<Mip>('width'))));
  const place = map.isNearest && !level ? f32x4.floor(scaled) : f32x4.sub(scaled, f32x4.splat(0.5));
  const whole = f32x4.floor(place);
  const corner = i32x4.trunc_sat_f32x4_s(whole);
  const shares = f32x4.sub(place, whole);
  const left = wrap(i32x4.extract_lane(corner, 0), width, map.wrapU) * 4;
  const right = wrap(i32x4.extract_lane(corner, 0) + 1, width, map.wrapU) * 4;
  const top = mip.texels + wrap(i32x4.extract_lane(corner, 1), height, map.wrapV) * width * 4;
  const bottom = mip.texels + wrap(i32x4.extract_lane(corner, 1) + 1, height, map.wrapV) * width * 4;
  const across = f32x4.extract_lane(shares, 0);
  const upper = lerp(inline.always(decode(top + left, isColor)), inline.always(decode(top + right, isColor)), across);
  const lower = lerp(
    inline.always(decode(bottom + left, isColor)),
    inline.always(decode(bottom + right, isColor)),
    across,
  );
  return lerp(upper, lower, f32x4.extract_lane(shares, 1));
}

export function decode(texel: usize, isColor: bool): v128 {
  let values = times(loadTexel(texel), 1.0 / 255);
  if (!isColor) return values;
  values = v128.load32_lane(TO_LINEAR + <usize>load<u8>(texel) * 4, values, 0);
  values = v128.load32_lane(TO_LINEAR + <usize>load<u8>(texel, 1) * 4, values, 1);
  return v128.load32_lane(TO_LINEAR + <usize>load<u8>(texel, 2) * 4, values, 2);
}

function wrap(texel: i32, size: i32, mode: u32): i32 {
  return <u32>texel < <u32>size ? texel : wrapOutside(texel, size, mode);
}

function wrapOutside(texel: i32, size: i32, mode: u32): i32 {
  if (mode === CLAMP) return texel > 0 ? size - 1 : 0;
  const period = mode === MIRROR ? 2 * size : size;
  const rest = texel % period;
  const place = rest < 0 ? rest + period : rest;
  return place < size ? place : period - 1 - place;
}
