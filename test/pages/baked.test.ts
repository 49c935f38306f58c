// Chromium draws the source with its own normal map, and the result with the one that was baked.
import { expect, test } from '@jest/globals';
import { join } from 'node:path';
import { preview } from '../../dist/index.js';
import { Model, plane } from '../fit/models';
import { describeWithChromium } from '../helpers/environment';
import { scratchFolder } from '../helpers/folders';
import { converted } from '../helpers/glb';
import { save } from '../helpers/models';
import { difference, panes, useBrowser } from './browser';

/** Two panels with ridges that run aslant. The right one has its UVs mirrored. */
async function buildPanels(greenSign) {
  const model = new Model();
  const tilt = (u, v) => 0.5 * Math.sin(6 * Math.PI * (u + v));
  const map = await model.texture(128, (u, v) =>
    [tilt(u, v), greenSign * tilt(u, v), Math.sqrt(1 - 2 * tilt(u, v) ** 2), 1].map((value) =>
      Math.round(127.5 + 127.5 * value),
    ),
  );
  const material = model
    .material([0.8, 0.8, 0.8, 1])
    .setMetallicFactor(0)
    .setRoughnessFactor(0.6)
    .setNormalTexture(map);
  for (const isMirrored of [false, true]) {
    const geometry = plane(20).translate(isMirrored ? 0.5 : -0.5, 0.5, 0);
    if (isMirrored) geometry.attributes.uv.array.forEach((value, at, uvs) => at % 2 || (uvs[at] = 1 - value));
    geometry.computeTangents();
    model.node({ mesh: model.mesh(geometry, material) });
  }
  return model.document;
}

describeWithChromium('a baked normal map', () => {
  const open = useBrowser();

  test('lights mirrored UVs as the source does, which a flipped Y would not', async () => {
    const { path, codes } = await converted(await buildPanels(1), {
      fit: true,
      bake: 'always',
      maxTriangles: 100,
      maxTextureSize: 256,
    });
    expect(codes).toContain('FIT_BAKED');
    const differences = [];
    for (const greenSign of [1, -1]) {
      const folder = scratchFolder();
      const source = await save(join(folder, 'source.glb'), await buildPanels(greenSign));
      const page = await open((await preview(path, { source, output: join(folder, 'page.html') })).output, {
        width: 1300,
        height: 600,
      });
      await page.uncheck('#grid');
      differences.push(difference(...(await panes(page, 2))));
    }
    expect(differences[0]).toBeLessThan(1);
    expect(differences[1]).toBeGreaterThan(8 * differences[0]);
  });
});
