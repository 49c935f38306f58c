import { expect, test } from '@jest/globals';
import { compressTextures, encodeGlb, getDds, packTextures } from '../../dist/index.js';
import { shrinkTextures } from '../../dist/stages/shrink-textures.js';
import { addPart, model, png } from '../helpers/models';
import { validatorErrors } from '../helpers/validator';

const noise = (seed) => (x, y) =>
  [0, 1, 2].map((channel) => Math.imul(x * 7919 + y * y * 31 + channel * x * y + seed, 2654435761) >>> 24);

async function shrunk(bytes) {
  const { document, material } = model({ maps: { baseColor: await png(512, 512, noise(1)) } });
  const small = addPart(document, { maps: { baseColor: await png(128, 128, noise(2)) } }).material;
  const options = { maxTextureSize: 256, threads: 1, quality: 'fast' };
  await document.transform(packTextures(options), compressTextures(options));
  const before = (await encodeGlb(document)).length;
  const findings = [];
  await document.transform(shrinkTextures(bytes, { ...options, onFinding: (finding) => findings.push(finding) }));
  const glb = await encodeGlb(document);
  expect(await validatorErrors(glb)).toEqual([]);
  const sides = [material, small]
    .map((each) => each.getBaseColorTexture())
    .map((texture) => [texture, getDds(texture)].map((image) => image.getSize()[0]));
  return { saved: before - glb.length, sides, findings };
}

test('a fallback that the home never shows shrinks first', async () => {
  const { saved, sides, findings } = await shrunk(1000);
  expect(saved).toBeGreaterThan(1000);
  expect(sides).toEqual([
    [256, 256],
    [128, 128],
  ]);
  expect(findings).toMatchObject([{ code: 'FIT_TEXTURES_SHRUNK', severity: 'info' }]);
});

test('then the largest DDS is halved, and smaller ones are left alone', async () => {
  const wanted = (await shrunk(1000)).saved + 170_000;
  const { saved, sides, findings } = await shrunk(wanted);
  expect(saved).toBeGreaterThanOrEqual(wanted);
  expect(sides).toEqual([
    [128, 128],
    [128, 128],
  ]);
  expect(findings).toMatchObject([{ severity: 'warning' }]);
});
