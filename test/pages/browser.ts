import { afterAll, afterEach, beforeAll, expect } from '@jest/globals';
import { pathToFileURL } from 'node:url';
import { chromium as playwright } from 'playwright-core';
import { chromium } from '../helpers/environment';

export function launchChromium() {
  return playwright.launch({
    executablePath: chromium,
    args: ['--enable-unsafe-swiftshader', '--use-angle=swiftshader'],
  });
}

/** Call inside `describeWithChromium`. Every page that it opens must make no request and log no error. */
export function useBrowser() {
  let browser;
  const faults = [];
  beforeAll(async () => {
    browser = await launchChromium();
  });
  afterEach(async () => {
    await Promise.all(browser.contexts().map((context) => context.close()));
    expect(faults.splice(0)).toEqual([]);
  });
  afterAll(() => browser.close());

  return async function open(path, { width = 1000, height = 420, before = () => {} } = {}) {
    const page = await browser.newPage({ viewport: { width, height } });
    const url = pathToFileURL(path).href;
    page.setDefaultTimeout(120_000);
    page.on('request', (request) => request.url() !== url && faults.push(`requested ${request.url()}`));
    page.on('pageerror', (error) => faults.push(error.message));
    page.on('console', (message) => message.type() === 'error' && faults.push(message.text()));
    await page.addInitScript(before);
    await page.goto(url);
    return page;
  };
}

/** The preview's canvas as RGBA, once it has been drawn: one array for each pane. */
export async function panes(page, count = 1) {
  await page.waitForSelector('body[data-state=ready]');
  const encoded = await page.evaluate((count) => {
    const view = globalThis.document.getElementById('view');
    const pen = new globalThis.OffscreenCanvas(view.width, view.height).getContext('2d');
    pen.drawImage(view, 0, 0);
    const width = view.width / count;
    const base64 = (bytes) => btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(''));
    return Array.from({ length: count }, (_, pane) =>
      base64(pen.getImageData(pane * width, 0, width, view.height).data),
    );
  }, count);
  return encoded.map((text) => Buffer.from(text, 'base64'));
}

/** The mean difference of a channel, 0 to 255, over the pixels that either picture draws on. */
export function difference(a, b) {
  let [sum, count] = [0, 0];
  for (let at = 0; at < a.length; at += 4) {
    if ([a, b].every((pixels) => pixels.readUInt32LE(at) === pixels.readUInt32LE(0))) continue;
    for (let channel = at; channel < at + 3; channel++) sum += Math.abs(a[channel] - b[channel]);
    count += 3;
  }
  expect(count).toBeGreaterThan(300);
  return sum / count;
}

export const HOSTILE_NAME = '</script><img src=x onerror="document.title=1"><!-- & \'';
