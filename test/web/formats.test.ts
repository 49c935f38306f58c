// Each pair of a mesh format and a texture format, drawn by the viewers themselves.
import { expect, test } from '@jest/globals';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { io } from '../fit/io.js';
import { Model, sphere, turn } from '../fit/models';
import { usePage } from '../fit/seeing/compare';
import { describeWithChromium } from '../helpers/environment';
import { scratchFolder } from '../helpers/folders';
import { converted } from '../helpers/glb';
import { difference } from '../pages/browser';

/** A ball with a colour map and a normal map, which its skin bends and a morph target stretches. */
async function saveBall() {
  const model = new Model();
  const material = model
    .material()
    .setMetallicFactor(0)
    .setBaseColorTexture(
      await model.texture(128, (u, v) => [255 * u, 255 * v, 128 + 100 * Math.sin(9 * u + 5 * v), 255]),
    )
    .setNormalTexture(
      await model.texture(128, (u, v) => [128 + 50 * Math.sin(20 * u), 128 + 50 * Math.sin(9 * v), 235, 255]),
    );
  const joints = [model.node(), model.node()];
  const ball = model.morph(model.node({ mesh: model.mesh(sphere(12, 0.8), material) }), ([x]) => [x, 0, 0]);
  model.skin(ball.setWeights([0.4]), joints, ([, y]) => [
    [0, 0.5 - y / 2],
    [1, 0.5 + y / 2],
  ]);
  joints[1].setRotation(turn(2, 0.8));
  const path = join(scratchFolder(), 'ball.glb');
  await io.write(path, model.document);
  return path;
}

const PAIRS = ['meshopt', 'draco', 'plain'].flatMap((mesh) =>
  ['webp', 'ktx2', 'jpeg'].map((texture) => [mesh, texture]),
);
const source = await saveBall();

describeWithChromium('in a browser', () => {
  const pages = {
    'three.js': usePage('../../web/viewers/three-page.js'),
    'Babylon.js': usePage('../../web/viewers/babylon-page.js'),
  };
  const draw = async (viewer, bytes, setup) =>
    Buffer.from(
      await pages[viewer]().evaluate((job) => globalThis.draw(job), { glb: bytes.toString('base64'), setup }),
      'base64',
    );
  const sources = {};

  test.each(PAIRS)(
    '%s with %s looks like its source, given the setup that the report names',
    async (meshFormat, textureFormat) => {
      const { bytes, json, report } = await converted(source, { profile: 'web', meshFormat, textureFormat });
      expect(json.images.map(({ mimeType }) => mimeType)).toContain(`image/${textureFormat}`);
      for (const viewer of Object.keys(pages)) {
        const { loads, setup = [] } = report.needs.viewers.find(({ name }) => name === viewer);
        expect(loads).toBe(setup.length > 0 ? 'setup' : 'yes');
        sources[viewer] ??= await draw(viewer, readFileSync(source));
        expect(difference(sources[viewer], await draw(viewer, bytes, setup))).toBeLessThan(1.5);
        for (const left of setup) {
          const others = setup.filter((method) => method !== left);
          await expect(draw(viewer, bytes, others)).rejects.toThrow(/GLTFLoader/);
        }
      }
    },
  );
});
