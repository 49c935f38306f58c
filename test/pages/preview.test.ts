import { expect, test } from '@jest/globals';
import { dirname, join } from 'node:path';
import { preview } from '../../dist/index.js';
import { run } from '../helpers/command';
import { describeWithChromium } from '../helpers/environment';
import { converted } from '../helpers/glb';
import { animate, model, png, solidMaps } from '../helpers/models';
import { difference, HOSTILE_NAME, panes, useBrowser } from './browser';

const pageOf = async (document, options) => (await preview((await converted(document, options)).path)).output;
const center = (pixels, page) =>
  page
    .evaluate(() => ['width', 'height'].map((side) => globalThis.document.getElementById('view')[side]))
    .then(([width, height]) => {
      const at = 4 * ((height >> 1) * width + (width >> 1));
      return [...pixels.subarray(at, at + 3)];
    });
const strongest = (color) => ['red', 'green', 'blue'][color.indexOf(Math.max(...color))];

/** Three levels: red, green and blue. */
async function levelledPage(options = {}) {
  const levels = await Promise.all(
    [
      [220, 0, 0],
      [0, 220, 0],
      [0, 0, 220],
    ].map(async (color) => model({ maps: { baseColor: await png(8, 8, color) } })),
  );
  for (const { document, node, material } of levels) {
    material.setMetallicFactor(0);
    animate(document, node, { name: 'Rise' });
  }
  const [best, ...lower] = levels.map(({ document }) => document);
  return pageOf(best, { levels: lower, replaceTextures: true, trigger: { gaze: ['Rise'] }, ...options });
}

test('the command writes a page beside the model, and no page over one', async () => {
  const folder = dirname((await converted(model().document)).path);
  expect(run(folder, 'preview out.glb -source in.glb -json').json).toMatchObject({ output: 'out.html', ok: true });
  expect(run(folder, 'preview out.glb -o in.glb').stderr).toMatch(/must end in \.html/);
  expect(run(folder, `preview out.glb -source ${join('no', 'such.glb')}`).status).toBe(1);
});

describeWithChromium('the preview page', () => {
  const open = useBrowser();

  test('draws the chosen level from DDS alone, or lets screen coverage choose, by keyboard', async () => {
    const page = await open(await levelledPage({ screenCoverage: [0.2, 0.05, 0.01] }));
    await page.uncheck('#grid');
    const shown = async () => [
      strongest(await center((await panes(page))[0], page)),
      (await page.textContent('#readout')).split(' ·')[0],
    ];
    expect(await shown()).toEqual(['red', 'Level 0']);
    await page.selectOption('#level', '2');
    expect(await shown()).toEqual(['blue', 'Level 2']);

    await page.selectOption('#level', 'auto');
    await page.focus('#view');
    const seen = [await shown()];
    for (let step = 0; step < 3; step++) {
      for (let press = 0; press < 4; press++) await page.keyboard.press('-');
      seen.push(await shown());
    }
    expect(seen.slice(0, 3)).toEqual([
      ['red', 'Level 0'],
      ['green', 'Level 1'],
      ['blue', 'Level 2'],
    ]);
    expect(seen[3][1]).toBe('Too small to be drawn');
    await page.keyboard.press('0');
    expect(await shown()).toEqual(['red', 'Level 0']);
  });

  test('orbits, shows a wireframe, and plays an animation on a lower level, labelled with its trigger', async () => {
    const page = await open(await levelledPage());
    await page.selectOption('#level', '1');
    let [before] = await panes(page);
    for (const act of [
      () => page.press('#view', 'ArrowLeft'),
      () => page.check('#wireframe'),
      () => page.uncheck('#wireframe'),
    ]) {
      await act();
      const [after] = await panes(page);
      expect(difference(before, after)).toBeGreaterThan(3);
      before = after;
    }
    await page.selectOption('#animation', { label: 'Rise (gaze)' });
    let moved = 0;
    for (let frame = 0; frame < 200 && moved < 3; frame++) moved = difference(before, (await panes(page))[0]);
    expect(moved).toBeGreaterThan(3);
  });

  test('reads occlusion from its channel on the desktop, and none on HoloLens', async () => {
    const page = await open(await pageOf(model({ maps: await solidMaps() }).document, { platform: 'all' }));
    const brightness = {};
    for (const platform of ['orm', 'rmo', 'nrm']) {
      await page.selectOption('#platform', platform);
      brightness[platform] = (await center((await panes(page))[0], page))[0];
    }
    expect(Math.abs(brightness.orm - brightness.rmo)).toBeLessThanOrEqual(3);
    expect(brightness.nrm - brightness.orm).toBeGreaterThan(30);
  });

  test('decodes the blocks where the GPU does not take them, to the same picture', async () => {
    const bumps = await png(32, 32, (x, y) => [128 + 60 * Math.sin(x / 2), 128 + 60 * Math.sin(y / 3), 230]);
    const path = await pageOf(model({ maps: { normal: bumps, baseColor: bumps } }).document, { replaceTextures: true });
    const spy = (hide) => `
      const gl = WebGL2RenderingContext.prototype;
      const { getExtension, compressedTexSubImage2D } = gl;
      globalThis.uploads = 0;
      gl.getExtension = function (name) { return ${hide} && /bptc|rgtc/.test(name) ? null : getExtension.call(this, name); };
      gl.compressedTexSubImage2D = function (...args) { globalThis.uploads++; return compressedTexSubImage2D.apply(this, args); };`;
    const pictures = [];
    for (const [hide, uploads] of [
      [false, 12],
      [true, 0],
    ]) {
      const page = await open(path, { before: spy(hide) });
      pictures.push(...(await panes(page)));
      expect(await page.evaluate('uploads')).toBe(uploads);
    }
    expect(difference(...pictures)).toBeLessThan(0.5);
  });

  test('without WebGL it says so, and the panel and textures still work, in a narrow window, with names as text', async () => {
    const { document, material, node } = model({ name: HOSTILE_NAME, triangles: 10_002, maps: await solidMaps() });
    material.setDoubleSided(true);
    animate(document, node, { name: HOSTILE_NAME });
    const before = `const get = HTMLCanvasElement.prototype.getContext;
      HTMLCanvasElement.prototype.getContext = function (kind) { return kind === '2d' ? get.call(this, kind) : null; };`;
    const page = await open(await pageOf(document), { width: 360, height: 640, before });
    await page.waitForSelector('body[data-state=failed]');
    expect(await page.textContent('#notice')).toMatch(/no WebGL/);
    expect(await page.textContent('#levels .over')).toContain('10,002');
    expect(await page.textContent('.findings')).toContain(`material "${HOSTILE_NAME}"`);
    expect(await page.textContent('#animation')).toContain(`${HOSTILE_NAME} (no trigger)`);
    expect(
      await page.evaluate('[document.images.length, document.title, document.documentElement.scrollWidth]'),
    ).toEqual([0, 'out.glb', 360]);

    await page.press('#textures button:has-text("RMO")', 'Enter');
    await page.selectOption('#channel', { label: 'Green: metallic' });
    await page.selectOption('#mip', { label: '2: 2×2' });
    const [width, grey] = await page.evaluate(
      '[texels.width, texels.getContext("2d").getImageData(0, 0, 1, 1).data[0]]',
    );
    expect(width).toBe(2);
    expect(Math.abs(grey - 170)).toBeLessThanOrEqual(1);
    await page.keyboard.press('Escape');
    expect(await page.isVisible('#texture')).toBe(false);
  });
});
