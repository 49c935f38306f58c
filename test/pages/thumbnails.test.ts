import { expect, test } from '@jest/globals';
import { readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import sharp from 'sharp';
import { convertAll, preview } from '../../dist/index.js';
import { artFolder } from '../batch/art';
import { Model, sphere } from '../fit/models';
import { run } from '../helpers/command';
import { describeWithChromium } from '../helpers/environment';
import { scratchFolder } from '../helpers/folders';
import { save } from '../helpers/models';
import { difference, panes, useBrowser } from './browser';

function ball(rings, color, name = '') {
  const model = new Model();
  model.node({ mesh: model.mesh(sphere(rings), model.material(color).setMetallicFactor(0).setName(name)) });
  return model.document;
}

test('an asset is drawn once, also where an earlier run drew none', async () => {
  const folder = await artFolder('a.glb');
  const [output, cache] = [join(folder, 'out'), join(folder, 'out', '.wmr-convert-cache')];
  const again = async (thumbnails) =>
    (await convertAll([join(folder, 'art')], { output, thumbnails, threads: 1 })).assets[0];
  const stamp = () => statSync(join(cache, readdirSync(cache)[0])).ino;
  expect((await again(false)).thumbnails).toBeUndefined();
  const { status, thumbnails } = await again(true);
  expect(status).toBe('unchanged');
  expect(Object.keys(thumbnails).sort()).toEqual(['result', 'source']);
  const drawnAt = stamp();
  expect((await again(true)).thumbnails).toEqual(thumbnails);
  expect(stamp()).toBe(drawnAt);
});

describeWithChromium('in a browser', () => {
  const open = useBrowser();

  test('the report shows each source beside its result, the least alike first', async () => {
    const folder = scratchFolder();
    for (const [name, rings, color] of [
      ['a', 4, [0, 1, 0, 1]],
      ['b', 40, [1, 0, 0, 1]],
    ])
      await save(join(folder, 'art', `${name}.glb`), ball(rings, color));
    const { json } = run(folder, 'art -o out -fit -max-triangles 100 -report r.html -json');
    expect(json.assets[0]).not.toHaveProperty('thumbnails');

    const page = await open(join(folder, 'r.html'));
    const pictures = await page
      .locator('#assets img')
      .evaluateAll((all) => all.map(({ src, alt, naturalWidth }) => ({ src, alt, naturalWidth })));
    expect(pictures.map(({ alt, naturalWidth }) => `${alt} ${naturalWidth}`)).toEqual([
      'Source 224',
      'Result 224',
      'Source 224',
      'Result 224',
    ]);
    const strongestOf = async ({ src }) => {
      const middle = await sharp(Buffer.from(src.split(',')[1], 'base64'))
        .extract({ left: 112, top: 112, width: 1, height: 1 })
        .raw()
        .toBuffer();
      return 'rgb'[middle.indexOf(Math.max(...middle))];
    };
    expect(await Promise.all(pictures.map(strongestOf))).toEqual(['r', 'r', 'g', 'g']);
  });

  test.each(['a\nb', 'a /* b', 'a\\'])('the preview draws a material named %j', async (name) => {
    const path = await save(join(scratchFolder(), 'm.glb'), ball(8, [1, 0, 0, 1], name));
    const page = await open((await preview(path, { source: path })).output);
    expect(difference(...(await panes(page, 2)))).toBeLessThan(1);
  });
});
