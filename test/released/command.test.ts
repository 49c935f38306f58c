import { describe, expect, test } from '@jest/globals';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parseArguments } from '../../dist/cli/arguments.js';
import { projectRoot, run } from '../helpers/command';
import { copyStored, RELEASES } from './contract';

const SAMPLE_VALUES = { switch: [], text: ['gaze=0'], integer: ['2'], number: ['0.5'], bytes: ['2MB'] };
/** Flags whose kind in a contract does not tell all that they took. */
const FORMS = {
  'arrive: text list': [['auto'], ['Door'], ['1', '0', '-2']],
  'two-sided: text list': [[], ['Leaf'], ['Leaf', 'Flag*']],
};

/** The lists of values to try after a flag. A kind is a list of choices, or such as `number list 3`. */
function listSamples(flag, kind) {
  if (Array.isArray(kind)) return kind.map((choice) => [choice]);
  const [type, isList, count = isList ? 2 : 1] = kind.split(' ');
  return FORMS[`${flag}: ${kind}`] ?? [Array(Number(count)).fill(SAMPLE_VALUES[type]).flat()];
}

/** `levels[].triangles: number`, for every value in a JSON document. */
function listFields(value, path = '') {
  if (Array.isArray(value)) return value.flatMap((item) => listFields(item, `${path}[]`));
  if (value === null || typeof value !== 'object') return [`${path}: ${typeof value}`];
  return Object.entries(value).flatMap(([key, field]) => listFields(field, path ? `${path}.${key}` : key));
}

describe.each(RELEASES)('release $release', (contract) => {
  test.each(Object.entries(contract.flags))('%s takes every released flag and value', (command, flags) => {
    for (const [flag, kind] of Object.entries(flags)) {
      for (const values of listSamples(flag, kind)) {
        for (const dashes of ['-', '--']) {
          const parsed = parseArguments([
            ...(command === 'convert' ? [] : [command]),
            'a.glb',
            dashes + flag,
            ...values,
          ]);
          expect([flag, parsed.inputs, Object.keys(parsed.flags).length]).toEqual([flag, ['a.glb'], 1]);
        }
      }
    }
  });

  test('the config file takes every released key', () => {
    const schema = JSON.parse(readFileSync(join(projectRoot, 'dist', 'wmr-convert.schema.json'), 'utf8'));
    expect(Object.keys(schema.properties)).toEqual(expect.arrayContaining([...contract.configKeys, 'overrides']));
  });

  describe('exit codes and JSON fields', () => {
    // In order and in one folder, since a run may read what an earlier one wrote.
    const folder = copyStored(contract);
    test.each(Object.entries(contract.runs))('wmr-convert %s', (args, { exit, error, fields }) => {
      const { status, json } = run(folder, `${args} -json`);
      expect([status, json.error?.code]).toEqual([exit, error]);
      const present = listFields(json);
      expect(fields.filter((field) => !present.includes(field))).toEqual([]);
    });
  });
});
