// What a renderer would read at a point of a GLB, from its PNG images and with three.js's rays.
import sharp from 'sharp';
import { Color, Ray, SRGBColorSpace, Vector2, Vector3, Vector4 } from 'three';
import { middleOf, pose, rootOf } from './inspect';

const WRAPS = {
  10497: (t) => t - Math.floor(t),
  33071: (t) => Math.min(Math.max(t, 0), 0.9999),
  33648: (t) => Math.min(1 - Math.abs((((t % 2) + 2) % 2) - 1), 0.9999),
};

/** A function from a triangle, and a point of it, to its material's values there. Colours are sRGB, from 0 to 1. */
export async function createShader(glb) {
  const root = await rootOf(glb);
  const decode = (texture) => sharp(texture.getImage()).ensureAlpha().raw().toBuffer({ resolveWithObject: true });
  const shown = root.listTextures().filter((texture) => texture.getMimeType() !== 'image/vnd-ms.dds');
  const images = new Map(await Promise.all(shown.map(async (texture) => [texture, await decode(texture)])));

  return (triangle, point = middleOf(triangle)) => {
    const { mesh, vertices } = triangle;
    const material = root.listMaterials()[mesh.material.name];
    const weights = triangle.getBarycoord(point, new Vector3()).toArray();
    const attribute = (name, Vector, blank) => {
      const values = mesh.geometry.attributes[name];
      return values
        ? vertices.reduce(
            (sum, n, k) => sum.addScaledVector(new Vector().fromBufferAttribute(values, n), weights[k]),
            new Vector().setScalar(0),
          )
        : blank;
    };
    const texel = (slot, blank = [1, 1, 1, 1]) => {
      if (!material?.[`get${slot}Texture`]()) return blank;
      const [{ data, info }, sampler] = [
        images.get(material[`get${slot}Texture`]()),
        material[`get${slot}TextureInfo`](),
      ];
      const transform = sampler.getExtension('KHR_texture_transform');
      const uv = attribute(sampler.getTexCoord() ? 'uv1' : 'uv', Vector2);
      if (transform) uv.multiply(new Vector2(...transform.getScale())).add(new Vector2(...transform.getOffset()));
      const at =
        Math.floor(WRAPS[sampler.getWrapT()](uv.y) * info.height) * info.width +
        Math.floor(WRAPS[sampler.getWrapS()](uv.x) * info.width);
      return [...data.subarray(at * 4, at * 4 + 4)].map((byte) => byte / 255);
    };
    const color = ([r, g, b], ...factors) =>
      factors
        .reduce(
          (product, factor) => product.multiply(new Color().fromArray(factor)),
          new Color().setRGB(r, g, b, SRGBColorSpace),
        )
        .convertLinearToSRGB()
        .toArray();

    const alpha = texel('BaseColor')[3] * (material?.getAlpha() ?? 1);
    const normal = attribute('normal', Vector3)?.normalize() ?? triangle.getNormal(new Vector3());
    const tangent = material?.getNormalTexture() && attribute('tangent', Vector4);
    if (tangent) {
      const [x, y, z] = texel('Normal').map((value) => 2 * value - 1);
      const across = new Vector3(tangent.x, tangent.y, tangent.z).normalize();
      const up = normal.clone().cross(across).multiplyScalar(Math.sign(tangent.w));
      normal.multiplyScalar(z).addScaledVector(across, x).addScaledVector(up, y);
    }
    return {
      color: color(
        texel('BaseColor'),
        material?.getBaseColorFactor() ?? [1, 1, 1],
        attribute('color', Vector3, new Vector3(1, 1, 1)).toArray(),
      ),
      alpha: { OPAQUE: 1, BLEND: alpha, MASK: +(alpha >= material?.getAlphaCutoff()) }[
        material?.getAlphaMode() ?? 'OPAQUE'
      ],
      emissive: color(texel('Emissive'), material?.getEmissiveFactor() ?? [0, 0, 0]),
      roughness: texel('MetallicRoughness')[1] * (material?.getRoughnessFactor() ?? 1),
      metallic: texel('MetallicRoughness')[2] * (material?.getMetallicFactor() ?? 1),
      occlusion: 1 + (material?.getOcclusionStrength() ?? 1) * (texel('Occlusion')[0] - 1),
      normal: (mesh.geometry.attributes.normal ? normal.transformDirection(mesh.matrixWorld) : normal).toArray(),
      alphaMode: material?.getAlphaMode() ?? 'OPAQUE',
    };
  };
}

/** A function from a ray to the values of the front faces that it meets, the nearest first. By default it runs along −Z. */
export async function createProbe(glb, options) {
  const [shade, triangles] = [await createShader(glb), await pose(glb, options)];
  return (origin, direction = [0, 0, -1]) => {
    const ray = new Ray(new Vector3(...origin), new Vector3(...direction));
    return triangles
      .map((triangle) => ({
        triangle,
        point: ray.intersectTriangle(triangle.a, triangle.b, triangle.c, true, new Vector3()),
      }))
      .filter(({ point }) => point)
      .map(({ triangle, point }) => ({ ...shade(triangle, point), distance: point.distanceTo(ray.origin) }))
      .sort((a, b) => a.distance - b.distance);
  };
}

/** The numbers of what a shader gives, but the normal. */
export const valuesOf = ({ color, alpha, emissive, roughness, metallic, occlusion }) => [
  ...color,
  alpha,
  ...emissive,
  roughness,
  metallic,
  occlusion,
];
