// What a new user must be able to tell from the pages.
import { expect, test } from '@jest/globals';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import sharp from 'sharp';
import { preview } from '../../dist/index.js';
import { renderReportPage } from '../../dist/preview/report-page.js';
import { artFolder } from '../batch/art';
import { box, Model, plane } from '../fit/models';
import { run } from '../helpers/command';
import { describeWithChromium } from '../helpers/environment';
import { scratchFolder } from '../helpers/folders';
import { converted } from '../helpers/glb';
import { addPart, animate, model, png, save, solidMaps } from '../helpers/models';
import { difference, panes, useBrowser } from './browser';

const textOf = (path) => readFileSync(path, 'utf8').replace(/<(script|style)[^]*?<\/\1>/g, '');

test('a single asset that fails still writes its report', () => {
  const folder = scratchFolder();
  writeFileSync(join(folder, 'broken.glb'), 'no model');
  expect(run(folder, 'broken.glb -profile web -report r.html').status).toBe(1);
  expect(textOf(join(folder, 'r.html'))).toMatch(/broken\.glb[^]*failed/);
  expect(textOf(join(folder, 'r.html'))).not.toMatch(/home|headset|Microsoft|Will not load/);
});

test('a folder for the web never speaks of the home, and lists its images', async () => {
  const folder = await artFolder('a.glb', 'a_LOD1.glb');
  writeFileSync(join(folder, 'art', 'broken.glb'), 'no model');
  const { stdout, stderr } = run(folder, 'art -o out -profile web -fit -report r.html');
  expect(stdout + stderr + textOf(join(folder, 'r.html'))).not.toMatch(/\bhome|headset|Microsoft|DDS/);
  expect(textOf(join(folder, 'r.html'))).toMatch(/Needs decoders[^]*WEBP/);
});

describeWithChromium('in a browser', () => {
  const open = useBrowser();
  const pageOf = async ({ path, report }) => open((await preview(path, { source: report.input })).output);
  const clockOf = async (page) => parseFloat(await page.textContent('#clock'));
  // A condition given to waitForFunction as text needs the eval that the page forbids.
  async function untilItMoves(page) {
    while (!((await clockOf(page)) > 0)) await page.waitForTimeout(50);
  }

  test('a missing texture is told, by -preview and by -source', async () => {
    const [folder, temp] = [scratchFolder(), scratchFolder()];
    writeFileSync(join(folder, 'a.mtl'), 'newmtl m\nmap_Kd gone.png');
    writeFileSync(join(folder, 'a.obj'), 'mtllib a.mtl\nusemtl m\nv 0 0 0\nv 1 0 0\nv 0 1 0\nvt 0 0\nf 1/1 2/1 3/1');
    run(folder, 'a.obj -size 2 -preview', { env: { BROWSER: 'none', TMPDIR: temp, TEMP: temp } });
    const written = readdirSync(temp, { recursive: true }).find((name) => name.endsWith('.html'));
    const page = await open(join(temp, written));
    expect(await page.innerText('aside')).toMatch(/1 warning[^]*gone\.png[^]*Change\s+scaled by 2/);
    const { output } = await preview(join(folder, 'a.glb'), { source: join(folder, 'a.obj') });
    expect(textOf(output)).toMatch(/source[^]*gone\.png/);
  });

  test('Play works at once, and says when a clip moves only the result', async () => {
    const named = (name) => {
      const { document, node } = model();
      animate(document, node.setName('Part'), { name });
      return document;
    };
    const clip = await save(join(scratchFolder(), 'Jump.glb'), named('Jump'));
    const page = await pageOf(await converted(named('Rise'), { clips: [clip] }));
    await panes(page);
    expect([await page.textContent('#pause'), await clockOf(page)]).toEqual(['Play', 0]);
    await page.click('#pause');
    await untilItMoves(page);
    await page.fill('#time', '0.8');
    expect(difference(...(await panes(page, 2)))).toBeLessThan(1);
    expect(await page.isVisible('#unmatched')).toBe(false);
    await page.selectOption('#animation', { label: 'Jump (no trigger)' });
    expect(await page.innerText('#unmatched:visible')).toMatch(/Only the result moves/);
  });

  test('all that has the always trigger plays as the page opens', async () => {
    const { document, node } = model();
    animate(document, node, { name: 'Still' });
    animate(document, node, { name: 'Rise' });
    animate(document, addPart(document).node, { name: 'Sink', times: [0, 3] });
    const page = await pageOf(await converted(document, { trigger: { always: ['Rise', 'Sink'] } }));
    await untilItMoves(page);
    expect(await page.innerText('#animation :checked')).toContain('All 2 that play always');
    expect(await page.textContent('#clock')).toMatch(/3\.00 s/);
  });

  test('a web file lists its textures and its size, and each texture opens on RGB with named channels', async () => {
    const { document, material } = model({
      maps: { ...(await solidMaps()), baseColor: await png(8, 8, [200, 0, 0, 100]) },
    });
    material.setAlphaMode('BLEND');
    const page = await pageOf(await converted(document, { profile: 'web', textureFormat: 'ktx2' }));
    expect(await page.innerText('#file-size')).toMatch(/kB in the file, of 5\.0 MB at most/);
    await page.click('#textures button:has-text("metallicRoughness")');
    await page.selectOption('#channel', { label: 'Green: roughness' });
    await page.keyboard.press('Escape');
    await page.click('#textures button:has-text("base colour")');
    await page.waitForSelector('#texture[open]');
    expect(await page.innerText('#channel :checked')).toBe('RGB');
    expect(await page.evaluate('texels.getContext("2d").getImageData(0, 0, 1, 1).data[3]')).toBe(100);
    expect(await page.evaluate('getComputedStyle(texels).backgroundImage')).toMatch(/conic/);
  });

  test('the preview draws KTX2 textures, over a grid that lies under the model', async () => {
    const built = new Model();
    const material = built.material().setMetallicFactor(0);
    material.setBaseColorTexture(await built.texture(64, (u, v) => [255 * u, 255 * v, 0, 255]));
    built.node({ mesh: built.mesh(box(), material) });
    const page = await pageOf(await converted(built.document, { profile: 'web', textureFormat: 'ktx2' }));
    const [source, result] = await panes(page, 2);
    expect(difference(source, result)).toBeLessThan(1);
    await page.uncheck('#grid');
    const [, bare] = await panes(page, 2);
    // The cube, which lies around the origin, is all that has more red or green than blue.
    let crossed = 0;
    for (let at = 0; at < bare.length; at += 4)
      if (bare[at] + bare[at + 1] > 2 * bare[at + 2] + 90 && Math.abs(bare[at + 2] - result[at + 2]) > 25) crossed++;
    // Those along its lowest edges are the grid's own.
    expect(crossed).toBeLessThan(60);
  });

  test('walking keys work after a control has been used', async () => {
    const built = new Model();
    built.node({
      mesh: built.mesh(
        plane()
          .rotateX(-Math.PI / 2)
          .scale(20, 1, 20),
      ),
    });
    const page = await open((await preview((await converted(built.document, { profile: 'environment' })).path)).output);
    const feet = async () => (await panes(page), page.textContent('#readout'));
    const seen = [await feet()];
    await page.press('#wireframe', 'Space');
    await page.keyboard.press('w');
    seen.push(await feet());
    await page.click('#wireframe');
    await page.keyboard.press('ArrowUp');
    seen.push(await feet());
    expect(new Set(seen).size).toBe(3);
  });

  test('thumbnails are labelled, show the whole model, and pass under the heading', async () => {
    const folder = scratchFolder();
    const built = new Model();
    built.node({ mesh: built.mesh(box().scale(0.3, 4, 0.3), built.material([1, 0, 0, 1]).setMetallicFactor(0)) });
    await save(join(folder, 'art', 'a.glb'), built.document);
    run(folder, 'art -o out -report r.html');
    const page = await open(join(folder, 'r.html'), { width: 1400, height: 150 });
    expect(await page.locator('figcaption').allInnerTexts()).toEqual(['Source', 'Result']);

    const uri = await page.getAttribute('#assets img', 'src');
    const pixels = await sharp(Buffer.from(uri.split(',')[1], 'base64'))
      .raw()
      .toBuffer();
    const hasRed = (y) =>
      pixels.subarray(672 * y, 672 * (y + 1)).some((value, at, row) => at % 3 === 0 && value > row[at + 1] + 50);
    expect([0, 30, 193, 223].map(hasRed)).toEqual([false, true, true, false]);

    const onTop = await page.evaluate(`{
      const image = document.querySelector('#assets img');
      scrollBy(0, image.getBoundingClientRect().top);
      document.elementFromPoint(image.getBoundingClientRect().left + 20, 10).closest('thead') !== null;
    }`);
    expect(onTop).toBe(true);
  });

  test('a visual difference is that of the best reduced level, and the page says how to read it', async () => {
    const folder = await artFolder('a.glb');
    const report = { ...run(folder, 'art/a.glb -json').json, status: 'converted' };
    const rowOf = (...differences) => ({
      ...report,
      levels: differences.map((difference) => ({ ...report.levels[0], difference })),
    });
    writeFileSync(join(folder, 'r.html'), renderReportPage([rowOf(2, 5, 9), rowOf(undefined, 1, 4)]));
    const page = await open(join(folder, 'r.html'));
    expect(await page.locator('[data-title="Visual difference"]').allInnerTexts()).toEqual([
      '2.0 level 0',
      '1.0 level 1',
    ]);
    expect(await page.innerText('footer')).toMatch(/under 3 is hard to see[^]*-max-triangles/);
  });
});
