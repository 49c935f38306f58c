import { afterAll, beforeAll } from '@jest/globals';
import { buildSync } from 'esbuild';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { projectRoot } from '../../helpers/command';
import { scratchFolder } from '../../helpers/folders';
import { launchChromium } from '../../pages/browser';
import { levelGlb } from '../inspect';

/** Nothing is fetched from it: each request is answered from the project's files. */
const ORIGIN = 'http://wmr-convert.test';

/**
 * Call inside `describeWithChromium`. Gives a function that returns a page which runs a script, named from this folder.
 * The page can fetch from /node_modules/, and from nowhere else.
 */
export function usePage(script) {
  let browser, page;
  beforeAll(async () => {
    const folder = scratchFolder();
    const entry = join(projectRoot, 'test', 'fit', 'seeing', script);
    const define = { 'import.meta.url': JSON.stringify(ORIGIN) };
    buildSync({
      entryPoints: [entry],
      bundle: true,
      define,
      ignoreAnnotations: true,
      outfile: join(folder, 'page.js'),
      logLevel: 'error',
    });
    writeFileSync(join(folder, 'page.html'), '<meta charset="utf-8"><script src="page.js"></script>');
    browser = await launchChromium();
    page = await browser.newPage();
    await page.route('**', (route) => {
      const { origin, pathname } = new URL(route.request().url());
      if (origin !== ORIGIN) return route.abort();
      return route.fulfill({ path: join(pathname.startsWith('/node_modules/') ? projectRoot : folder, pathname) });
    });
    await page.goto(`${ORIGIN}/page.html`);
  });
  afterAll(() => browser.close());
  return () => page;
}

/**
 * Call inside `describeWithChromium`. Gives a function that draws a result of `run` beside its source, each lower level
 * at half the size, and from `eyes` for a room. `holes` is in 10,000 pixels, and `unlikeness` is 100 × (1 − SSIM).
 */
export function useComparison() {
  const pageOf = usePage('page.js');
  return function compare({ before, after }, { level = 0, eyes = undefined, views = 16, isGlossy = false } = {}) {
    const [source, result] = [before, levelGlb(after, level)].map((glb) => Buffer.from(glb).toString('base64'));
    return pageOf().evaluate((job) => globalThis.compareModels(job), {
      source,
      result,
      size: 256 >> level,
      views,
      eyes,
      isGlossy,
    });
  };
}
