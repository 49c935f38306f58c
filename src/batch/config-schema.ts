import { TRIGGERS } from '../targets/home/limits.js';
import { ASSET_OPTIONS, type OptionSpec } from '../pipeline/options.js';
import { flagName } from '../support/text.js';

type Schema = Record<string, unknown>;

/** The JSON Schema of `wmr-convert.json`. The build writes it to dist/wmr-convert.schema.json. */
export function configSchema(): Schema {
  const options = Object.entries(ASSET_OPTIONS).map(
    ([option, spec]) => [flagName(option), optionSchema(option, spec)] as const,
  );
  const references = Object.fromEntries(options.map(([key]) => [key, { $ref: `#/definitions/${key}` }]));
  const files = { description: 'Globs, relative to this file', ...oneOrList({ type: 'string' }) };
  const override = {
    type: 'object',
    additionalProperties: false,
    required: ['files'],
    properties: { files, ...references },
  };
  return {
    $schema: 'http://json-schema.org/draft-07/schema#',
    title: 'wmr-convert.json',
    type: 'object',
    additionalProperties: false,
    properties: {
      $schema: { type: 'string' },
      ...references,
      overrides: { description: 'Flags for some assets; later ones win', type: 'array', items: override },
    },
    definitions: Object.fromEntries(options),
  };
}

function optionSchema(
  option: string,
  { type, list, isOptional, count, choices, aliases = {}, help }: OptionSpec,
): Schema {
  if (option === 'trigger') return { description: help, ...triggerSchema() };
  if (option === 'arrive')
    return { description: help, anyOf: [exactly(3, { type: 'number' }), { type: 'string', minLength: 1 }] };
  const spellings = choices && [...choices, ...Object.keys(aliases)];
  const value = spellings
    ? { enum: [...spellings, ...spellings.map(Number).filter(Number.isFinite)] }
    : {
        switch: { type: 'boolean' },
        text: { type: 'string' },
        number: { type },
        integer: { type, minimum: 1 },
        bytes: { anyOf: [{ type: 'string' }, { type: 'integer', minimum: 1 }] },
      }[type];
  if (isOptional) return { description: help, anyOf: [{ type: 'boolean' }, oneOrList(value)] };
  return { description: help, ...(count ? exactly(count, value) : list ? oneOrList(value) : value) };
}

function triggerSchema(): Schema {
  const names = TRIGGERS.map((trigger) => trigger.toLowerCase());
  const animations = oneOrList({ anyOf: [{ type: 'string' }, { type: 'integer', minimum: 0 }] });
  const pair = { type: 'string', pattern: `^(${names.join('|')})=.` };
  return {
    anyOf: [oneOrList(pair), { type: 'object', propertyNames: { enum: names }, additionalProperties: animations }],
  };
}

function exactly(count: number, value: Schema): Schema {
  return { type: 'array', items: value, minItems: count, maxItems: count };
}

function oneOrList(value: Schema): Schema {
  return { anyOf: [value, { type: 'array', items: value }] };
}
