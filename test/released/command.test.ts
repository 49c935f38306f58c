import { describe, expect, test } from '@jest/globals';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parseArguments } from '../../dist/cli/arguments.js';
import { projectRoot, run } from '../helpers/command';
import { copyStored, RELEASES } from './contract';

const SAMPLE_VALUES = { switch: [], text: ['gaze=0'], integer: ['2'], number: ['0.5'], bytes: ['2MB'] };

/** `levels[].triangles: number`, for every value in a JSON document. */
function listFields(value, path = '') {
  if (Array.isArray(value)) return value.flatMap((item) => listFields(item, `${path}[]`));
  if (value === null || typeof value !== 'object') return [`${path}: ${typeof value}`];
  return Object.entries(value).flatMap(([key, field]) => listFields(field, path ? `${path}.${key}` : key));
}

describe.each(RELEASES)('release $release', (contract) => {
  test.each(Object.entries(contract.flags))('%s takes every released flag and value', (command, flags) => {
    for (const [flag, kind] of Object.entries(flags)) {
      const [type, isList, count = isList ? 2 : 1] = Array.isArray(kind) ? [] : kind.split(' ');
      const tries = type ? [Array(Number(count)).fill(SAMPLE_VALUES[type]).flat()] : kind.map((one) => [one]);
      for (const values of tries) {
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
