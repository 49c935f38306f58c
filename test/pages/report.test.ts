import { expect, test } from '@jest/globals';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { renderReportPage } from '../../dist/preview/report-page.js';
import { artFolder } from '../batch/art';
import { run } from '../helpers/command';
import { describeWithChromium } from '../helpers/environment';
import { model, save } from '../helpers/models';
import { HOSTILE_NAME, useBrowser } from './browser';

describeWithChromium('the report page', () => {
  const open = useBrowser();
  const names = (page) =>
    page
      .locator('#assets > tbody > tr > th')
      .evaluateAll((cells) => cells.map((cell) => cell.firstElementChild.textContent));

  test('lists a folder, sorts by keyboard, and opens details, with names as text', async () => {
    const folder = await artFolder(['a.glb', 90], ['b.glb', 1000], ['c.glb', 8]);
    writeFileSync(join(folder, 'art', 'broken.glb'), 'no model');
    const { document, material } = model({ name: HOSTILE_NAME });
    material.setDoubleSided(true);
    await save(join(folder, 'art', 'odd.glb'), document);
    run(folder, 'art -o out -auto-lod -report report.html');

    const page = await open(join(folder, 'report.html'), { width: 360 });
    await page.press('th button:text("Asset")', 'Enter');
    expect(await names(page)).toEqual(['a.glb', 'b.glb', 'broken.glb', 'c.glb', 'odd.glb']);
    const before = await page.screenshot();
    await page.press('th button:text("Triangles")', 'Enter');
    expect(await names(page)).toEqual(['odd.glb', 'c.glb', 'a.glb', 'b.glb', 'broken.glb']);
    await page.press('th button:text("Triangles")', 'Space');
    expect(await names(page)).toEqual(['b.glb', 'a.glb', 'c.glb', 'odd.glb', 'broken.glb']);
    expect((await page.screenshot()).equals(before)).toBe(false);

    for (const name of ['b.glb', 'odd.glb']) await page.press(`button:text-is("${name}")`, 'Enter');
    const [dense, odd] = await page.locator('.details:visible').allInnerTexts();
    expect(dense).toMatch(/Level 2 .*error \d.*BC7_SRGB\s+16×16\s+\d+\.\d dB/s);
    expect(odd).toContain(`material "${HOSTILE_NAME}"`);
    expect(
      await page.evaluate(
        "[document.querySelectorAll('img:not(.thumbnails img)').length, document.documentElement.scrollWidth]",
      ),
    ).toEqual([0, 360]);
  });

  test('at 390 px every figure is on the screen, and an output that will not load is not shown as a success', async () => {
    const folder = await artFolder(
      ['dense.glb', 10_002],
      'a_very_long_name_for_a_model_that_an_artist_exported_twice.glb',
    );
    writeFileSync(join(folder, 'art', 'chair.blend'), '');
    run(folder, 'art -o out -report report.html');
    const page = await open(join(folder, 'report.html'), { width: 390 });
    await page.click('button:text-is("dense.glb")');
    const beyond = await page
      .locator('#assets > tbody :is(td, th):visible')
      .evaluateAll(
        (cells) =>
          cells.filter((cell) => cell.getBoundingClientRect().right > 390 || cell.scrollWidth > cell.clientWidth + 1)
            .length,
      );
    expect(beyond).toBe(0);
    const badges = await page
      .locator('#assets > tbody > tr > td:nth-child(2) > .badge')
      .evaluateAll((all) => all.map((badge) => `${badge.className}: ${badge.textContent}`));
    expect(badges).toEqual(['badge ok: converted', 'badge error: will not load']);
    expect(await page.locator('[data-title="Draw calls after"]:visible').allInnerTexts()).toEqual(['1', '1']);
    expect(await page.innerText('.details:visible')).toMatch(/The file holds geometry [\d.]+ kB, DDS/);
    expect(await page.innerText('#others')).toMatch(/chair\.blend: a Blender project/);
  });

  test('shows the visual difference, and takes a report of the release, which has no such fields', async () => {
    const folder = await artFolder('a.glb');
    const report = { ...run(folder, 'art/a.glb -json').json, status: 'converted' };
    const reduced = { ...report, levels: [{ ...report.levels[0], error: 0.01, difference: 2.34 }] };
    writeFileSync(
      join(folder, 'r.html'),
      renderReportPage([reduced, { ...report, drawCalls: undefined, outputBytes: undefined }]),
    );
    const page = await open(join(folder, 'r.html'));
    expect(await page.locator('[data-title="Visual difference"]').allInnerTexts()).toEqual(['2.3 level 0', '–']);
    await page.setViewportSize({ width: 1280, height: 800 });
    expect(await page.evaluate('document.documentElement.scrollWidth')).toBe(1280);
    expect(await page.textContent('main')).not.toMatch(/undefined|NaN/);
  });

  test('holds one asset, or a thousand', async () => {
    const folder = await artFolder('a.glb');
    const report = run(folder, 'art/a.glb -report one.html -json').json;
    expect(await names(await open(join(folder, 'one.html')))).toEqual(['a.glb']);

    const assets = Array.from({ length: 1000 }, (_, index) => ({
      ...report,
      status: 'converted',
      input: `m${(index * 7) % 1000}.glb`,
    }));
    writeFileSync(join(folder, 'many.html'), renderReportPage(assets));
    const page = await open(join(folder, 'many.html'));
    await page.click('th button:text("Asset")');
    expect(await names(page)).toEqual(assets.map((_, index) => `m${index}.glb`));
  });
});
