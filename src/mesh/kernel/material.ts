// The values of a material at a point of a triangle, whatever its UV sets, transforms and vertex colours.
import { MASK, Model, OPAQUE, shadingOf, vertexOf } from './model';
import { edgeUvs, readMap } from './texture';
import { along, cross, dot, interpolate, loadVec3, normalize, saturate, times } from './vector';

// What `shade` found, all linear.
/** Alpha is 1 for an opaque material. A mask's is scaled so that its cutoff is at one half. */
export let color = f32x4.splat(0);
export let emissive = f32x4.splat(0);
/** Occlusion, roughness and metallic. */
export let orm = f32x4.splat(0);
/** In the model's space, on the side that was asked for. */
export let normal = f32x4.splat(0);
/** How much of what lies behind is hidden. */
export let cover: f32 = 0;
/** The normal map's own value, in tangent space. */
export let bump = f32x4.splat(0);

/** Finds `color`, `emissive` and `cover` alone. `spot` is the area to average, as a share of twice the triangle's. */
export function shadeColor(model: Model, triangle: u32, u: f32, v: f32, spot: f32): void {
  const shading = shadingOf(model, triangle);
  const a = vertexOf(model, triangle, 0) - shading.firstVertex;
  const b = vertexOf(model, triangle, 1) - shading.firstVertex;
  const c = vertexOf(model, triangle, 2) - shading.firstVertex;

  let base = shading.color;
  if (shading.colorMap) base = f32x4.mul(base, readMap(shading.colorMap, a, b, c, u, v, spot, true));
  if (shading.colors) base = f32x4.mul(base, interpolateVec4(shading.colors, a, b, c, u, v));
  base = saturate(base);
  let alpha: f32 = shading.alphaMode === OPAQUE ? 1 : f32x4.extract_lane(base, 3);
  if (shading.alphaMode === MASK) alpha = aroundHalf(alpha, shading.cutoff);
  cover = shading.alphaMode === MASK ? <f32>(alpha >= 0.5) : alpha;
  color = f32x4.replace_lane(base, 3, alpha);

  emissive = shading.emissive;
  if (shading.emissiveMap) emissive = f32x4.mul(emissive, readMap(shading.emissiveMap, a, b, c, u, v, spot, true));
  if (shading.isUnlit) {
    emissive = base;
    color = f32x4(0, 0, 0, alpha);
  }
}

/** `width` is that of the spot to average. */
export function shade(model: Model, triangle: u32, u: f32, v: f32, isBack: bool, width: f32): void {
  const shading = shadingOf(model, triangle);
  const corner = loadVec3(model.positions, vertexOf(model, triangle, 0));
  const toB = f32x4.sub(loadVec3(model.positions, vertexOf(model, triangle, 1)), corner);
  const toC = f32x4.sub(loadVec3(model.positions, vertexOf(model, triangle, 2)), corner);
  const face = inline.always(cross(toB, toC));
  const inverseArea: f32 = 1 / sqrt<f32>(dot(face, face) + 1e-36);
  const spot = width * width * inverseArea;
  const a = vertexOf(model, triangle, 0) - shading.firstVertex;
  const b = vertexOf(model, triangle, 1) - shading.firstVertex;
  const c = vertexOf(model, triangle, 2) - shading.firstVertex;
  inline.always(shadeColor(model, triangle, u, v, spot));

  let values = shading.orm;
  let texel = f32x4.splat(1);
  if (shading.roughnessMap) texel = readMap(shading.roughnessMap, a, b, c, u, v, spot, false);
  values = f32x4.mul(values, texel);
  if (!shading.occlusionMap) texel = f32x4.splat(1);
  else if (shading.occlusionMap !== shading.roughnessMap)
    texel = readMap(shading.occlusionMap, a, b, c, u, v, spot, false);
  orm = saturate(
    f32x4.replace_lane(values, 0, 1 + f32x4.extract_lane(shading.orm, 0) * (f32x4.extract_lane(texel, 0) - 1)),
  );

  // Rough black metal reflects nothing.
  if (shading.isUnlit) orm = f32x4.splat(1);

  let up = times(face, inverseArea);
  if (shading.normals) {
    const smooth = interpolate(
      loadVec3(shading.normals, a),
      loadVec3(shading.normals, b),
      loadVec3(shading.normals, c),
      u,
      v,
    );
    up = inline.always(normalize(along(smooth, up, 1e-6)));
  }
  bump = f32x4(0, 0, 1, 0);
  if (shading.normalMap) {
    bump = decodeNormal(readMap(shading.normalMap, a, b, c, u, v, spot, false), shading.normalScale);
    const tangent = shading.tangents ? interpolateVec4(shading.tangents, a, b, c, u, v) : tangentOfUvs(toB, toC, up);
    const side = times(cross(up, tangent), f32x4.extract_lane(tangent, 3) < 0 ? -1 : 1);
    up = along(times(up, f32x4.extract_lane(bump, 2)), normalize(tangent), f32x4.extract_lane(bump, 0));
    up = normalize(along(up, normalize(side), f32x4.extract_lane(bump, 1)));
  }
  normal = isBack ? f32x4.neg(up) : up;
}

export function interpolateVec4(array: usize, a: u32, b: u32, c: u32, u: f32, v: f32): v128 {
  return interpolate(v128.load(array + a * 16), v128.load(array + b * 16), v128.load(array + c * 16), u, v);
}

function aroundHalf(alpha: f32, cutoff: f32): f32 {
  if (alpha < cutoff) return (alpha * 0.4999) / cutoff;
  return cutoff < 1 ? 0.5 + (0.5 * (alpha - cutoff)) / (1 - cutoff) + (cutoff > 0 ? 0 : 0.5 * (1 - alpha)) : 1;
}

/** A tangent-space normal points outward, so a Z that does not, as BC5 decodes to, was never stored. */
function decodeNormal(texel: v128, scale: f32): v128 {
  const x = f32x4.extract_lane(texel, 0) * 2 - 1;
  const y = f32x4.extract_lane(texel, 1) * 2 - 1;
  const z = f32x4.extract_lane(texel, 2) * 2 - 1;
  return f32x4(x * scale, y * scale, z > 0 ? z : sqrt<f32>(max<f32>(1 - x * x - y * y, 1e-8)), 0);
}

/** For a mesh without tangents, from the map that was just read. V runs down the image, and the bitangent up. */
function tangentOfUvs(toB: v128, toC: v128, up: v128): v128 {
  const uB = f32x4.extract_lane(edgeUvs, 0);
  const vB = f32x4.extract_lane(edgeUvs, 1);
  const uC = f32x4.extract_lane(edgeUvs, 2);
  const vC = f32x4.extract_lane(edgeUvs, 3);
  const turn: f32 = uB * vC - uC * vB < 0 ? -1 : 1;
  const alongU = normalize(along(times(toB, vC * turn), toC, -vB * turn));
  return f32x4.replace_lane(along(alongU, up, -dot(alongU, up)), 3, -turn);
}
