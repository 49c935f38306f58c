import { expect, test } from '@jest/globals';
import { spawnSync } from 'node:child_process';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import * as library from '../../dist/index.js';
import { projectRoot } from '../helpers/command';
import { scratchFolder } from '../helpers/folders';
import { writeFiles } from '../inputs/builders/files';
import { RELEASES } from './contract';
import { RETIRED_CODES } from './retired-codes';

test.each(RELEASES)('every export of $release is still there', ({ exports: { values, classes } }) => {
  expect(Object.keys(library)).toEqual(expect.arrayContaining([...values, ...classes]));
});

/** Types that a program makes and hands in may widen. The others, it reads: they may only gain fields. */
const isHandedIn = (type) =>
  /Options$|^(Triggers|BatchHooks|Platform|Profile|WindowsVersion|Quality|BakeMode|FallbackMode|ColorMode|Unit|Clip)$/.test(
    type,
  );

test.each(RELEASES)('a program that compiled against $release still compiles', (release) => {
  const { values, classes, types } = release.exports;
  const folder = scratchFolder();
  // A report names the profile that the program asked for, so it sees a new one only by asking for it.
  const released = readFileSync(join(release.folder, 'api.d.ts'), 'utf8').replace(
    /(?<=PROFILES: readonly \[[^\]]*)\]/,
    ", import('../../../dist/index.js').Profile]",
  );
  const api = join(projectRoot, 'node_modules', '.cache', `released-${release.release}`, 'api.d.mts');
  writeFiles(dirname(api), { 'api.d.mts': released });
  const specifier = (...path) => JSON.stringify(join(...path).replaceAll('\\', '/'));
  const lines = [
    `import type * as Released from ${specifier(dirname(api), 'api.mjs')};`,
    `import type * as Now from ${specifier(projectRoot, 'dist', 'index.js')};`,
    'type Fits<Given extends Wanted, Wanted> = Given;',
    ...values.map((name) => `type ${name} = Fits<typeof Now.${name}, ${wantedValue(name)}>;`),
    ...classes.map((name) => `type ${name} = Fits<typeof Now.${name}, typeof Released.Released${name}>;`),
    ...types.flatMap((name) => {
      const [given, wanted] = isHandedIn(name) ? ['Released', 'Now'] : ['Now', 'Released'];
      return [
        `type ${name} = Fits<${given}.${name}, ${wanted}.${name}>;`,
        `type KeysOf${name} = Fits<keyof Released.${name}, keyof Now.${name}>;`,
      ];
    }),
  ];
  const typeRoots = [join(projectRoot, 'node_modules', '@types')];
  const compilerOptions = { strict: true, noEmit: true, skipLibCheck: true, module: 'NodeNext', target: 'ES2023' };
  writeFileSync(join(folder, 'program.mts'), lines.join('\n'));
  writeFileSync(
    join(folder, 'tsconfig.json'),
    JSON.stringify({ compilerOptions: { ...compilerOptions, types: ['node'], typeRoots } }),
  );

  const tsc = join(projectRoot, 'node_modules', 'typescript', 'bin', 'tsc');
  const { status, stdout } = spawnSync(process.execPath, [tsc, '-p', folder], { encoding: 'utf8' });
  expect(stdout).toBe('');
  expect(status).toBe(0);
});

/** The list of extensions may grow. */
function wantedValue(name) {
  return name === 'HOME_EXTENSIONS' ? 'unknown[]' : `typeof Released.${name}`;
}

test('HOME_EXTENSIONS still holds every released extension', () => {
  const released = RELEASES.at(-1)
    .exports.classes.map((name) => library[name])
    .filter((each) => /^(MSFT|EXT)/.test(each.name));
  expect(released).toHaveLength(6);
  expect(library.HOME_EXTENSIONS).toEqual(expect.arrayContaining(released));
});

test('every released finding and error code is still given, or is retired for a reason', () => {
  const source = join(projectRoot, 'src');
  const text = readdirSync(source, { recursive: true, encoding: 'utf8' })
    .filter((name) => name.endsWith('.ts'))
    .map((name) => readFileSync(join(source, name), 'utf8'))
    .join();
  const released = [...new Set(RELEASES.flatMap(({ codes }) => codes))].sort();
  const gone = released.filter((code) => !new RegExp(`'${code}'|^ +${code}:`, 'm').test(text));
  expect(gone).toEqual(Object.keys(RETIRED_CODES).sort());
});
