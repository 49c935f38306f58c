import { expect, test } from '@jest/globals';
import { dirname, join } from 'node:path';
import { preview } from '../../dist/index.js';
import { built, ENVIRONMENT, turn } from '../environment/rooms';
import { attach, sounding } from '../environment/sounds';
import { describeWithChromium } from '../helpers/environment';
import { converted } from '../helpers/glb';
import { animate, model } from '../helpers/models';
import { difference, HOSTILE_NAME, panes, useBrowser } from './browser';

/** Far from the origin. From its camera: a red wall ahead, a green one to the left, and a step up after a metre. */
const room = () =>
  built(({ document, room, box, camera }) => {
    const paint = (...color) => ({
      material: document
        .createMaterial()
        .setBaseColorFactor([...color, 1])
        .setMetallicFactor(0),
    });
    const [min, max] = [
      [100, 30, 50],
      [110, 33, 58],
    ];
    room(min, max, { faces: ['left'], ...paint(1, 0, 0) });
    room(min, max, { faces: ['front'], ...paint(0, 1, 0) });
    room(min, max, { faces: ['right', 'back', 'top', 'bottom'], ...paint(0, 0, 1) });
    box(min, [104.1, 30.15, 58], paint(1, 1, 0));
    camera('Start', [105, 31.2, 54]).setRotation(turn(1, 90));
  });

/** The strongest channel at the middle of the view, or that share of its height from the top. */
async function colorAt(page, down = 0.5) {
  const [pixels] = await panes(page);
  const [width, height] = await page.evaluate('[view.width, view.height]');
  const color = [...pixels.subarray(4 * (Math.floor(height * down) * width + (width >> 1))).subarray(0, 3)];
  return ['red', 'green', 'blue'][color.indexOf(Math.max(...color))];
}

async function feetOf(page) {
  await page.waitForSelector('body[data-state=ready]');
  return /standing at (.*) m/
    .exec(await page.textContent('#readout'))[1]
    .split(', ')
    .map(Number);
}

describeWithChromium('the preview page', () => {
  const open = useBrowser();

  test('opens an environment at the arrival point, walks, looks, and shows the outside', async () => {
    const { path } = await converted(room(), { ...ENVIRONMENT, arrive: 'auto' });
    const page = await open((await preview(path)).output, { width: 900 });
    expect([await colorAt(page), await feetOf(page), await page.textContent('#size')]).toEqual([
      'red',
      [0, 0, 0],
      expect.stringMatching(/^8 × 3 × 10 m/),
    ]);
    // From 1.6 m up and 5 m away, through 70°, the wall's top edge is 30% of the way down.
    expect([await colorAt(page, 0.28), await colorAt(page, 0.32)]).toEqual(['blue', 'red']);

    await page.keyboard.down('w');
    await page.waitForFunction(() => /0\.15, -/.test(globalThis.readout.textContent));
    await page.keyboard.up('w');
    const [x, y, z] = await feetOf(page);
    expect(x).toBe(0);
    expect(y).toBe(0.15);
    expect(z).toBeLessThan(-0.85);
    await page.keyboard.press('0');
    expect(await feetOf(page)).toEqual([0, 0, 0]);

    const box = await page.locator('#view').boundingBox();
    await page.mouse.move(10, box.y + 50);
    await page.mouse.down();
    await page.mouse.move(10 + (box.height * 90) / 70, box.y + 50);
    await page.mouse.up();
    expect(await colorAt(page)).toBe('green');
    await page.click('[aria-label="Walk forward"]');
    expect((await feetOf(page))[0]).toBeLessThan(-0.2);

    await page.click('text=Outside view');
    await page.waitForSelector('#readout:has-text("of the view")');
    expect([...(await panes(page))[0].subarray(0, 3)]).toEqual([0x1c, 0x20, 0x26]);
    await page.click('text=Walk inside');
    expect(await colorAt(page)).toBe('green');
  });

  test('stands the source where the result was moved to, even in two steps', async () => {
    const first = await converted(room(), { ...ENVIRONMENT, rotate: [0, 40, 0], size: 15 });
    const second = await converted(first.path, { ...ENVIRONMENT, arrive: 'auto' });
    for (const source of [join(dirname(first.path), 'in.glb'), first.path]) {
      const [before, after] = await panes(await open((await preview(second.path, { source })).output), 2);
      expect(difference(before, after)).toBeLessThan(0.5);
    }
  });

  test('pauses and scrubs an animation, pans, and lists sounds', async () => {
    const { document, node } = model({ name: HOSTILE_NAME });
    animate(document, node, { times: [0, 200], values: [0, 0, 0, 0.5, 0, 0] });
    const path = await sounding(document, (json) => attach(json.nodes[0], { emitters: [0] }));
    const page = await open((await preview((await converted(path)).path)).output);
    expect(await page.textContent('#sounds')).toContain(`node "${HOSTILE_NAME}"`);
    await page.uncheck('#grid');
    await page.selectOption('#animation', '0');
    const scrubbed = async (time) => {
      await page.locator('#time').fill(time);
      return (await panes(page))[0];
    };
    const [start, end, again] = [await scrubbed('0'), await scrubbed('200'), await scrubbed('0')];
    expect(difference(start, end)).toBeGreaterThan(10);
    expect([again.equals(start), await page.textContent('#clock')]).toEqual([true, '0.00 / 200.00 s']);

    await page.press('#view', 'Shift+ArrowRight');
    expect(difference(start, (await panes(page))[0])).toBeGreaterThan(3);
    await page.press('#view', 'Shift+ArrowLeft');
    expect(difference(start, (await panes(page))[0])).toBeLessThan(0.1);

    await page.click('#pause:has-text("Play")');
    await page.waitForFunction(() => globalThis.time.valueAsNumber > 0);
    await page.click('#pause:has-text("Pause")');
    await panes(page);
    const paused = await page.inputValue('#time');
    await page.check('#wireframe');
    await panes(page);
    expect(await page.inputValue('#time')).toBe(paused);
  });

  test.each([
    [1000, 420],
    [360, 640],
  ])('keeps the forward mark inside the picture, above the status bar, at %i × %i', async (width, height) => {
    const { document, node } = model();
    node.setRotation(turn(0, -90)).setTranslation([0, 0, 0.9]);
    const page = await open((await preview((await converted(document)).path)).output, { width, height });
    const [pixels] = await panes(page);
    const [view, legend] = await Promise.all(['#view', '.legend'].map((name) => page.locator(name).boundingBox()));
    expect(view.y + view.height).toBeLessThanOrEqual(legend.y);
    const lowest = pixels.findLastIndex((red, at) => at % 4 === 0 && pixels[at + 2] > red + 60) / pixels.length;
    expect(lowest).toBeGreaterThan(0.5);
    expect(lowest).toBeLessThan(0.99);
  });
});
