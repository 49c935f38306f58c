import { expect, test } from '@jest/globals';
import { execFileSync } from 'node:child_process';
import { cpSync, mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { launcher } from '../helpers/command';
import { scratchFolder } from '../helpers/folders';

// V8 compares only the length of the text, so code stored for other words shows which of the two ran.
const bundleSaying = (word) => `((word) => ({ main: async () => console.log(word) })).bind(0, '${word}')`;

test.each([
  ['this Node', '', 'cache'],
  ['another version', "Object.defineProperty(process, 'version', { value: 'v20.19.99' });", 'plain'],
  ['another system', "Object.defineProperty(process, 'platform', { value: 'aix' });", 'plain'],
  ['another build of this version', "process.execPath = require.resolve('./bin/package.json');", 'plain'],
])('the code stored by %s', (_, disguise, expected) => {
  const cwd = scratchFolder();
  const node = (...args) => execFileSync(process.execPath, args, { cwd, encoding: 'utf8' }).trim();
  cpSync(dirname(launcher), join(cwd, 'bin'), { recursive: true });
  mkdirSync(join(cwd, 'dist'));
  writeFileSync(join(cwd, 'dist', 'command.cjs'), bundleSaying('cache'));
  node('-e', `${disguise} require('./bin/bundle.js').loadBundle().writeCache()`);
  writeFileSync(join(cwd, 'dist', 'command.cjs'), bundleSaying('plain'));
  expect(node(join('bin', 'wmr-convert.js'))).toBe(expected);
});
