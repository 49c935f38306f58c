import { expect, test } from '@jest/globals';
import Ajv from 'ajv';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { convertAll } from '../../dist/index.js';
import { projectRoot, run } from '../helpers/command';
import { artFolder, byInput, writeConfig } from './art';

const matchesSchema = new Ajv().compile(JSON.parse(readFileSync(join(projectRoot, 'dist', 'wmr-convert.schema.json'))));

const CONFIG = {
  $schema: './node_modules/wmr-convert/dist/wmr-convert.schema.json',
  platform: 'all',
  'max-texture-size': 8,
  strict: true,
  overrides: [
    { files: 'art/rooms/**', profile: 'environment', platform: 'desktop' },
    { files: ['hero.glb'], lod: ['art/far.glb'], strict: false },
  ],
};

const describeAsset = ({ platform, profile, levels, textures }) =>
  `${platform} ${profile} ${levels.length} ${textures[0].width}`;

test('an inherited key that means nothing to a profile is passed over', async () => {
  const folder = await artFolder('hero.glb', 'shop/shoe.glb');
  const web = { files: 'art/shop/**', profile: 'web' };
  writeConfig(folder, JSON.stringify({ platform: 'all', 'texture-format': 'jpeg', overrides: [web] }));
  expect(byInput(run(folder, 'art -o out -json').json, (each) => `${each.platform} ${each.profile}`)).toEqual({
    'art/hero.glb': 'all launcher',
    'art/shop/shoe.glb': 'desktop web',
  });
  expect(run(folder, 'art/hero.glb -profile web').status).toBe(0);
  writeConfig(folder, JSON.stringify({ overrides: [{ ...web, platform: 'all' }] }));
  expect(run(folder, 'art/shop/shoe.glb').stderr).toMatch(/-platform has no meaning/);
});

test('defaults, then overrides by glob, then the command line', async () => {
  const folder = await artFolder('hero.glb', 'far.glb', 'rooms/hall.glb');
  writeConfig(folder, `\ufeff${JSON.stringify(CONFIG)}`);
  expect(matchesSchema(CONFIG)).toBe(true);
  expect(byInput(run(folder, 'art -o out -json').json, describeAsset)).toEqual({
    'art/hero.glb': 'all launcher 2 8',
    'art/rooms/hall.glb': 'desktop environment 1 8',
  });
  expect(describeAsset(run(join(folder, 'art'), 'hero.glb -json -platform pc -max-texture-size 4').json)).toBe(
    'desktop launcher 2 4',
  );
  const checkedFor = (args) => run(folder, `check ${args} -json`).json.platform;
  expect(['art/hero.glb', 'out/rooms/hall.glb', 'out/rooms/hall.glb -config wmr-convert.json'].map(checkedFor)).toEqual(
    ['all', 'desktop', 'all'],
  );
});

test('-no-<switch> turns off what the config turns on, and -config names another file', async () => {
  const folder = await artFolder(['dense.glb', 10_002]);
  writeConfig(join(folder, 'elsewhere'), { strict: true });
  const statusOf = (flags) => run(folder, `art/dense.glb ${flags}`).status;
  expect(
    ['', '-config elsewhere/wmr-convert.json', '-config elsewhere/wmr-convert.json -no-strict'].map(statusOf),
  ).toEqual([0, 2, 0]);
});

test.each([
  [{ maxTextureSize: 8 }, /unknown key "maxTextureSize"\. Did you mean "max-texture-size"\?/],
  [{ overrides: [{ files: '*', fitt: true }] }, /unknown key "fitt" in overrides\[0\]\. Did you mean "fit"\?/],
  [{ overrides: [{ fit: true }] }, /overrides\[0\] needs "files"/],
  [{ o: '/elsewhere' }, /Give -o on the command line/],
  [{ fit: 'yes' }, /-fit takes true or false/],
  [{ trigger: { stare: 0 } }, /knows no "stare"/],
  [{ rotate: [0, 90] }, /-rotate takes 3 values/],
  [{ arrive: [1, 2] }, /-arrive takes three numbers/],
  [{ bake: true }, /-bake takes one of auto/],
  [{ prune: true }, /Give -prune on the command line/],
  [[], /must be a JSON object/],
])('%j is refused by the command and by the schema', async (config, message) => {
  const folder = await artFolder('a.glb');
  writeConfig(folder, config);
  const { status, stderr } = run(folder, 'art');
  expect([status, stderr]).toEqual([1, expect.stringMatching(/^error: wmr-convert\.json: .*\n$/)]);
  expect(stderr).toMatch(message);
  expect(matchesSchema(config)).toBe(false);
});

test('the example in the manual matches the schema', () => {
  const [, example] = /```json\n(.*?)```/s.exec(readFileSync(join(projectRoot, 'docs', 'batch.md'), 'utf8'));
  expect(matchesSchema(JSON.parse(example))).toBe(true);
});

test('the placing, fitting and output options are keys, and each is part of what the cache compares', async () => {
  const folder = await artFolder('a.glb');
  const config = { profile: 'environment', fit: true };
  const statusWith = async (more) => {
    writeConfig(folder, Object.assign(config, more));
    expect(matchesSchema(config)).toBe(true);
    return (await convertAll([join(folder, 'art')], { output: join(folder, 'out'), threads: 1 })).assets[0].status;
  };
  await statusWith({});
  const changes = [
    { rotate: [-90, 0, 0] },
    { size: 9 },
    { arrive: [0, 0, -1.5] },
    { arrive: 'auto' },
    { arrive: 'Square' },
    { bake: 'never' },
    { keep: 'Sq*' },
    { fallbacks: 'small' },
    { plain: true },
  ];
  for (const change of changes) expect([change, await statusWith(change)]).toEqual([change, 'converted']);
  const flags = '-rotate -90 0 0 -arrive Square -bake NEVER -keep Sq* -fallbacks small -plain';
  expect(run(folder, `art -o out ${flags} -json`).json.unchanged).toBe(1);
});
