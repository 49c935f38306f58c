import { expect, test } from '@jest/globals';
import { converted, ddsHeader, decodeMip } from '../helpers/glb';
import { accessor, model, png } from '../helpers/models';

const colorAt = (x, y) =>
  [1, 2, 3].map(
    (channel) => Math.imul((x * 131 + y + 7) * 97 + channel * channel * (x + 3 * y + 1), 2654435761) >>> 24,
  );

function worstError(dds, width, height, channels = [0, 1, 2]) {
  const image = decodeMip(dds);
  const errors = Array.from({ length: width * height }, (_, at) => {
    const [x, y] = [at % width, Math.floor(at / width)];
    const texel =
      Math.floor(((y + 0.5) * image.height) / height) * image.width + Math.floor(((x + 0.5) * image.width) / width);
    return Math.max(...channels.map((channel) => Math.abs(image.data[4 * texel + channel] - colorAt(x, y)[channel])));
  });
  return Math.max(...errors);
}

test.each([
  [4, 4, 'nearest'],
  [3, 5, 'nearest'],
  [2, 2, 'linear'],
  [32, 32, 'one texel a triangle'],
  [256, 1, 'nearest'],
])('a %i × %i palette read as %s keeps each colour', async (width, height, reading) => {
  const image = await png(width, height, colorAt);
  const { document, material, primitive } = model({ maps: { baseColor: image, metallicRoughness: image } });
  if (reading === 'nearest')
    for (const info of [material.getBaseColorTextureInfo(), material.getMetallicRoughnessTextureInfo()])
      info.setMagFilter(9728);
  if (reading === 'one texel a triangle')
    primitive.setAttribute('TEXCOORD_0', accessor(document, 'VEC2', Array(8).fill(0.11)));
  const glb = await converted(document);
  expect(worstError(glb.dds(glb.slots().baseColorTexture), width, height)).toBeLessThanOrEqual(2);
  expect(worstError(glb.dds(glb.slots().orm), width, height, [1, 2])).toBeLessThanOrEqual(2);
  expect(glb.codes).not.toContain('TEXTURE_DEGRADED');
  expect((await converted(glb.path)).bytes.equals(glb.bytes)).toBe(true);
});

test('a palette with no room to grow gets a warning, whether or not PSNR is reported', async () => {
  const { document, material } = model({ maps: { baseColor: await png(64, 64, colorAt) } });
  material.getBaseColorTextureInfo().setMagFilter(9728);
  const glb = await converted(document, { maxTextureSize: 64, psnr: false });
  expect(ddsHeader(glb.dds(glb.slots().baseColorTexture)).width).toBe(64);
  expect(glb.codes).toContain('TEXTURE_DEGRADED');
});
