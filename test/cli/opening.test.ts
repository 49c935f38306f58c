// -preview and preview -open, with a stand-in for the browser.
import { expect, test } from '@jest/globals';
import {
  chmodSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  statSync,
  utimesSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { artFolder } from '../batch/art';
import { run, until } from '../helpers/command';

const onPosix = process.platform === 'win32' ? test.skip : test;

async function setUp() {
  const folder = await artFolder('a.glb', 'b & $(c).glb');
  const [temp, log] = [join(folder, 'temp'), join(folder, 'opened.txt')];
  mkdirSync(temp);
  writeFileSync(
    join(folder, 'browser.cjs'),
    `const fs = require('fs'); fs.writeFileSync('part', process.argv[2]); fs.renameSync('part', 'opened.txt');`,
  );
  const env = {
    TMPDIR: temp,
    TEMP: temp,
    NODE_DISABLE_COMPILE_CACHE: '1',
    BROWSER: `"${process.execPath}" browser.cjs`,
  };
  const opened = async () => (await until(() => existsSync(log)), fileURLToPath(readFileSync(log, 'utf8')));
  return { folder, temp, env, opened };
}

test('-preview opens the result beside its source, and clears old pages', async () => {
  const { folder, temp, env, opened } = await setUp();
  const convert = () => run(folder, [join('art', 'b & $(c).glb'), '-preview'], { env });
  expect(convert().status).toBe(0);
  const page = await opened();
  expect(dirname(dirname(page))).toBe(temp);
  expect(readFileSync(page, 'utf8')).toContain('id="source"');

  convert();
  utimesSync(page, 1000, 1000);
  convert();
  expect(existsSync(page)).toBe(false);
  expect(readdirSync(dirname(page))).toHaveLength(2);
});

onPosix('the folder is private, and one that others can read is not used', async () => {
  const { folder, temp, env } = await setUp();
  const pageFolder = () =>
    dirname(/^Open (.*)/m.exec(run(folder, 'art/a.glb -preview', { env: { ...env, BROWSER: 'none' } }).stderr)[1]);
  const first = pageFolder();
  expect(first).toBe(join(temp, `wmr-convert-${process.getuid()}`));
  expect(statSync(first).mode & 0o777).toBe(0o700);
  chmodSync(first, 0o777);
  expect(statSync(pageFolder()).mode & 0o777).toBe(0o700);
});

test.each([
  ['preview art/a.glb -open', /a\.html$/],
  ['art -o out -preview', /report-\w+\.html$/],
])('%s opens its page', async (args, name) => {
  const { folder, env, opened } = await setUp();
  expect(run(folder, args, { env }).status).toBe(0);
  expect(await opened()).toMatch(name);
});

(process.platform === 'linux' ? test : test.skip).each(['', 'no-such-browser'])(
  'with BROWSER=%j and no display, the path is printed',
  async (BROWSER) => {
    const { folder, env } = await setUp();
    const { status, stderr } = run(folder, 'art/a.glb -preview -quiet', {
      env: { ...env, BROWSER, DISPLAY: '', WAYLAND_DISPLAY: '', WSL_DISTRO_NAME: '' },
    });
    expect(status).toBe(0);
    expect(existsSync(/No browser could be started. Open (.*)/.exec(stderr)[1])).toBe(true);
  },
);
