import { expect, test } from '@jest/globals';
import { check, convert } from '../../dist/index.js';
import { converted } from '../helpers/glb';
import { buildNoisyBall } from './models';

const shrunkOf = ({ report }) => report.findings.find(({ code }) => code === 'FIT_TEXTURES_SHRUNK')?.message ?? '';

test.each([
  ['the fallbacks', { maxFileSize: '700kB' }, /1 fallback image and 0 DDS/, false],
  ['the DDS textures', { maxFileSize: 250_000 }, /1 DDS texture/, false],
  ['a WebP', { maxFileSize: '0.1 MB', profile: 'web' }, /shrank 1 texture/, false],
  ['the triangles', { maxFileSize: '30kB', profile: 'web', bake: 'never' }, /shrank 1 texture/, true],
  ["a launcher's triangles", { maxFileSize: '90kB', bake: 'never' }, /DDS texture/, true],
])('%s give way, and no more than is needed', async (_, options, said, losesTriangles) => {
  const glb = await converted((await buildNoisyBall(36, 512)).document, { fit: true, quality: 'fast', ...options });
  const { maxFileSize, ok, levels } = glb.report;
  expect(ok).toBe(true);
  expect(glb.bytes.length).toBeLessThanOrEqual(maxFileSize);
  expect(glb.bytes.length).toBeGreaterThan(0.5 * maxFileSize);
  expect(shrunkOf(glb)).toMatch(said);
  expect(glb.codes.includes('FIT_BUDGET_LOWERED')).toBe(losesTriangles);
  if (losesTriangles) expect(levels[0].triangles).toBeLessThan(5040);
  else expect(levels[0].triangles).toBe(5040);
});

test('without -fit it is a limit, which the file remembers', async () => {
  const glb = await converted((await buildNoisyBall(8, 64)).document, { maxFileSize: '10KiB' });
  const finding = { code: 'FILE_SIZE_LIMIT', limit: 10_240, remedy: 'convert with -fit -max-file-size 10240' };
  expect(glb.report.findings).toContainEqual(expect.objectContaining(finding));
  expect((await check(glb.path)).ok).toBe(false);
  expect((await check(glb.path, { maxFileSize: '1MB' })).ok).toBe(true);
  expect((await convert(glb.path, { maxFileSize: 1000, strict: true })).written).toBe(false);
});

test('a limit that cannot be met is an error', async () => {
  const { codes } = await converted((await buildNoisyBall(8, 64)).document, { maxFileSize: 500, fit: true });
  expect(codes).toContain('FILE_SIZE_LIMIT');
});

test.each(['big', '-2MB', '0', '2 parsecs'])('%s is no size', async (maxFileSize) => {
  await expect(convert('a.glb', { maxFileSize })).rejects.toThrow(/-max-file-size takes a size such as 2MB/);
});
