import { afterAll, beforeAll, describe, expect, test } from '@jest/globals';
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { parseArguments } from '../../dist/cli/arguments.js';
import { findWindowsNameFault } from '../../dist/io/write/windows-names.js';
import { readTree, run } from '../helpers/command';
import { scratchFolder } from '../helpers/folders';
import { model, save } from '../helpers/models';

describe('parsing', () => {
  const start = process.cwd();
  beforeAll(() => {
    process.chdir(scratchFolder());
    for (const name of ['art', 'Wheel', '2024']) mkdirSync(name);
    writeFileSync('.hidden.glb', '');
  });
  afterAll(() => process.chdir(start));

  test.each([
    ['-rotate -90 0 -.5 a.glb', { rotate: [-90, 0, -0.5] }],
    ['--rotate=-90 0 0 art', { rotate: [-90, 0, 0] }, ['art']],
    ['-rotate 0 90 0 2024', { rotate: [0, 90, 0] }, ['2024']],
    ['a.glb -rotate 1 2 3 -rotate 4 5 6', { rotate: [4, 5, 6] }],
    ['-arrive -1.5 0 -3 a.glb', { arrive: [-1.5, 0, -3] }],
    ['-arrive AUTO art', { arrive: 'auto' }, ['art']],
    ['-arrive 1 2 3 -arrive Camera.001 a.glb', { arrive: 'Camera.001' }],
    ['-arrive Wheel a.glb', { arrive: 'Wheel' }],
    ['a.glb -keep Door* Lid_? Wheel -keep 7', { keep: ['Door*', 'Lid_?', 'Wheel', '7'] }],
    ['-keep Door* Lid* art', { keep: ['Door*', 'Lid*'] }, ['art']],
    ['-keep Door part.stl', { keep: ['Door'] }, ['part.stl']],
    ['-bake Never -fallbacks small -plain a.glb', { bake: 'never', fallbacks: 'small', plain: true }],
    ['-trigger gaze=0 held=walk.fbx a.glb', { trigger: { gaze: ['0'], held: ['walk.fbx'] } }],
    ['-screen-coverage=1 .2 .01 a.zip', { screenCoverage: [1, 0.2, 0.01] }, ['a.zip']],
    ['-o=out ./a.glb .hidden.glb', { o: 'out' }, ['./a.glb', '.hidden.glb']],
    ['-o=out .hidden.glb', { o: 'out' }, ['.hidden.glb']],
  ])('%s', (args, flags, inputs = ['a.glb']) => {
    expect(parseArguments(args.split(' '))).toEqual({ command: expect.anything(), flags, inputs });
  });

  test.each([
    ['a.glb -rotate 90', /-rotate takes 3 values \(x y z\), not 1/],
    ['a.glb -rotate 0 90 0 0', /-rotate takes 3 values \(x y z\), not 4/],
    ['a.glb -rotate 0,90,0', /with spaces between/],
    ['a.glb -rotate y 90 0', /-rotate takes a number, not "y"/],
    ['a.glb -arrive 1 2', /-arrive takes three numbers, a node's name or auto, not "1" "2"/],
    ['a.glb -arrive', /-arrive needs a value/],
    ['a.glb -bake', /-bake needs a value: auto\|always\|never/],
    ['a.glb -fallbacks none', /-fallbacks takes one of keep, small/],
    ['a.glb -keep -fit', /-keep needs a value/],
    ['a.glb -plain=2', /-plain takes true or false/],
    ['a.glb -size=0 .5', /Write -size 0\.5\./],
    ['a.glb -lod=low .glb', /Write -lod low\.glb\./],
    ['a.glb -o= .\\res.glb', /Write -o \.\\res\.glb\./],
    ['a.glb /platform all', /Did you mean -platform\?/],
    ['a.glb \u2013fit', /Did you mean -fit\?/],
    ['prevew a.glb', /Did you mean preview\?/],
    ['convert a.glb', /To convert, give no command/],
  ])('%s is refused', (args, message) => {
    expect(() => parseArguments(args.split(' '))).toThrow(message);
  });

  // Never run as a command: where this is not help, it converts the drive.
  test.each([
    ['/?', ''],
    ['a.glb /HELP', ''],
    ['check /?', 'check'],
    ['help unpack', 'unpack'],
  ])('%s asks for help', (args, name) => {
    expect(parseArguments(args.split(' '))).toMatchObject({ command: { name }, inputs: [], flags: { help: true } });
  });
});

test.each([
  ['chek a.glb', /Did you mean check\?/],
  ['a.glb result.glb', /result\.glb: no such file or folder\. Check the path, or put -o before it/],
  ['a.glb -o=res .glb', /PowerShell/],
  ['a.glb -report pages.html', /pages\.html: cannot be written: it is a folder/],
  ['a.glb -prune', /Name a folder or a glob/],
  ['. -keep Door', /Add -fit/],
])('%s is refused before an earlier output is touched', async (args, message) => {
  const folder = scratchFolder();
  await save(join(folder, 'a.glb'), model().document);
  writeFileSync(join(folder, 'a_converted.glb'), 'earlier');
  mkdirSync(join(folder, 'pages.html'));
  const before = readTree(folder);
  const { status, stderr } = run(folder, args);
  expect([status, stderr]).toEqual([1, expect.stringMatching(message)]);
  expect(readTree(folder)).toEqual(before);
});

test('names that Windows cannot hold are told from those that it can', () => {
  const bad = [
    'NUL',
    'out\\con.glb',
    'LPT1:',
    'aux/a.glb',
    '\\\\.\\nul',
    'out"',
    'a?.glb',
    'a.glb:x',
    'out.',
    'out \\a.glb',
  ];
  const good = [
    'null.glb',
    'console\\com10.glb',
    'D:\\a.glb',
    'D:a.glb',
    '..\\.\\a.glb',
    '\\\\?\\C:\\a.glb',
    '\\\\nas\\art\\a.glb',
  ];
  expect([...bad, ...good].filter(findWindowsNameFault)).toEqual(bad);
});
