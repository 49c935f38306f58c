// A stock <model-viewer>, from node_modules and with no network.
import { afterAll, beforeAll } from '@jest/globals';
import { basename, join } from 'node:path';
import { projectRoot } from '../helpers/command';
import { launchChromium } from '../pages/browser';

const MODULES = join(projectRoot, 'node_modules');
const LIBS = join(MODULES, 'three', 'examples', 'jsm', 'libs');
const SITE = 'https://shop.invalid/';

/** It fetches the decoders of Draco and KTX2 by itself, and three.js ships the same files. */
function findFile(url, model) {
  const name = basename(url);
  if (name.startsWith('draco')) return join(LIBS, 'draco', 'gltf', name);
  if (name.startsWith('basis')) return join(LIBS, 'basis', name);
  return {
    'model.glb': model,
    'viewer.js': join(MODULES, '@google', 'model-viewer', 'dist', 'model-viewer.min.js'),
    'meshopt.js': join(MODULES, 'meshoptimizer', 'meshopt_decoder.cjs'),
  }[name];
}

/**
 * Call inside `describeWithChromium`. Gives a function that shows a file, and returns whether it loaded, its size, its
 * animations, and the decoders that were fetched. `setup` is as a report names it.
 */
export function useModelViewer() {
  let browser;
  beforeAll(async () => {
    browser = await launchChromium();
  });
  afterAll(() => browser.close());

  return async function show(model, setup = []) {
    const page = await browser.newPage();
    const fetched = [];
    const settings = setup.map((name) => `self.${name} = '${SITE}meshopt.js';`).join('');
    const body = `<script>self.ModelViewerElement = {}; ${settings}</script><script type="module" src="viewer.js"></script>`;
    await page.route(/^https?:/, (route) => {
      const url = route.request().url();
      if (url === SITE) return route.fulfill({ contentType: 'text/html', body });
      if (/draco|basis|meshopt/.test(url)) fetched.push(basename(url));
      const path = findFile(url, model);
      return path ? route.fulfill({ path, headers: { 'access-control-allow-origin': '*' } }) : route.abort();
    });
    await page.goto(SITE);
    const shown = await page.evaluate(async () => {
      await globalThis.customElements.whenDefined('model-viewer');
      const viewer = globalThis.document.createElement('model-viewer');
      const loads = await new Promise((resolve) => {
        for (const type of ['load', 'error']) viewer.addEventListener(type, () => resolve(type === 'load'));
        globalThis.document.body.append(Object.assign(viewer, { src: 'model.glb', loading: 'eager' }));
      });
      const { x, y, z } = viewer.getDimensions();
      return { loads, size: [x, y, z], animations: viewer.availableAnimations };
    });
    await page.close();
    return { ...shown, fetched };
  };
}
