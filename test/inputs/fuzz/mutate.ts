import { createHash } from 'node:crypto';
import { deserialize, serialize } from 'node:v8';
import { asciiFbx, binaryFbx } from '../builders/fbx';
import { zip } from '../builders/zip';
import { fromGlb, toGlb } from '../builders/gltf';

const NUMBERS = [
  0,
  1,
  2,
  3,
  4,
  5,
  7,
  -1,
  0.5,
  255,
  65535,
  2 ** 31,
  2 ** 32,
  1e-40,
  1e30,
  -1e38,
  1e300,
  5120,
  5121,
  5123,
  5125,
  5126,
];
const VALUES = [
  null,
  true,
  '',
  '__proto__',
  'VEC2',
  'VEC4',
  'MAT4',
  'SCALAR',
  'weights',
  'scale',
  'CUBICSPLINE',
  [],
  {},
  [0],
  [[]],
  [null],
];
const WORDS = [
  '',
  '0',
  '-1',
  '-9',
  '99',
  '1e99',
  '1e38',
  'nan',
  '1,5',
  '1/',
  '//',
  '\\',
  '#',
  '"',
  '{',
  '}',
  '-s',
  'f',
  '\0',
  '../x',
  'é',
];
const WORD_BITS = [0, 1, 0xff, 0xffff, 0x7fffffff, 0xffffffff, 0x7fc00000, 0x7f800000, 0x7f7fffff, 0xbf800000];

/** Case `index` of a seed is always the same, whatever ran before it. */
export class Random {
  #draws = 0;

  constructor(readonly key) {}

  below(limit) {
    return createHash('md5').update(`${this.key} ${this.#draws++}`).digest().readUInt32LE() % Math.max(limit, 1);
  }

  pick(items) {
    return items[this.below(items.length)];
  }
}

function mutateBytes(source, random) {
  const bytes = Buffer.from(source);
  // Headers are where a change does the most.
  const at = random.below(random.below(3) ? bytes.length : Math.min(bytes.length, 160));
  const kind = random.below(8);
  if (kind === 0) return bytes.subarray(0, at);
  if (kind === 1)
    return Buffer.concat([bytes.subarray(0, at), bytes.subarray(Math.max(at + random.below(32) - 16, 0))]);
  if (kind < 4 && at + 4 <= bytes.length) bytes.writeUInt32LE(random.pick(WORD_BITS), at & ~3);
  else bytes[at] = kind < 6 ? bytes[at] ^ (1 << random.below(8)) : random.below(256);
  return bytes;
}

/** Damage that leaves the syntax whole, and so reaches the code behind the parser. */
function mutateJson(json, random) {
  const slots = [];
  const visit = (owner) => {
    for (const [key, value] of Object.entries(owner)) {
      slots.push({ owner, key, value });
      if (typeof value === 'object' && value !== null) visit(value);
    }
  };
  visit(json);
  const { owner, key, value } = random.pick(slots);
  const kind = random.below(10);
  if (kind < 2 && Array.isArray(owner)) owner.splice(Number(key), 1);
  else if (kind < 2) delete owner[key];
  else if (kind < 3 && Array.isArray(owner)) owner.push(structuredClone(value));
  else if (kind < 5) owner[key] = structuredClone(random.pick(slots.filter((slot) => slot.key === key)).value);
  else if (kind < 9 && typeof value === 'number')
    owner[key] = kind < 7 ? value + random.pick([-1, 1, 4]) : random.pick(NUMBERS);
  else owner[key] = structuredClone(random.pick(VALUES));
  return json;
}

/** The same for an FBX, whose packed arrays and offsets stop most damage to bytes at the door. */
function mutateRecords(root, random) {
  const slots = [];
  const visit = (list) => list.forEach((record, at) => (slots.push({ list, at, record }), visit(record[2] ?? [])));
  visit(root.slice(1));
  const { list, at, record } = random.pick(slots);
  const [name, values] = record;
  const index = random.below(2) ? values.length - 1 : random.below(values.length);
  const [value, kind, number] = [
    values[index],
    random.below(10),
    random.pick([...NUMBERS, NaN, 1e9, 1e17, -1e17, 1e-9]),
  ];
  const whole = Number.isSafeInteger(number) ? number : 2 ** 52;
  if (kind === 0 || value === undefined) list.splice(at, 1);
  else if (kind === 1) list.push(record);
  else if (kind < 4 || typeof value === 'string') {
    values[index] = random.pick(slots.filter((slot) => slot.record[0] === name)).record[1][index] ?? '';
  } else if (!ArrayBuffer.isView(value)) {
    values[index] =
      typeof value === 'bigint'
        ? value + BigInt(random.pick([-1, 1, whole]))
        : random.pick([number, { int: whole | 0 }]);
  } else if (kind === 4) values[index] = value.slice(0, random.below(value.length));
  else value[random.below(value.length)] = value instanceof BigInt64Array ? BigInt(whole) : number;
  return root;
}

function mutateText(text, random) {
  const pieces = text.split(random.below(4) ? /([\s,/]+)/ : /(\n)/);
  const at = random.below(pieces.length) & ~1;
  pieces[at] = random.below(2) ? random.pick(WORDS) : pieces[random.below(pieces.length) & ~1];
  return pieces.join('');
}

/** Changes a value or a word, or drops or repeats a tag with no content. The XML stays well formed, and so reaches the reader. */
function mutateXml(text, random) {
  const spots = [...text.matchAll(/(?<==")[^"]*(?=")|(?<=>[^<]*)[^\s<>]+|<\w[^<>]*\/>/g)];
  if (spots.length === 0) return text;
  const { 0: found, index } = random.pick(spots);
  const others =
    found[0] === '<'
      ? ['', found + found]
      : ['', '-1', '0', '7', '1e39', '99999999999', 'NaN', '0.5', '#', random.pick(spots)[0].replace(/^<.*/, 'x')];
  return text.slice(0, index) + random.pick(others) + text.slice(index + found.length);
}

/** Changes a reference, a number or a list, so that the records still parse. */
function mutateStep(text, random) {
  const spots = [...text.matchAll(/(?<=[(,])(#\d+|-?[\d.]+|\([^()]*\))(?=[,)])/g)];
  const { 0: found, index } = random.pick(spots);
  const others = ['$', '()', '0', '-1.', '99', '1.E39', "'x'", ...[0, 1, 2, 3].map(() => random.pick(spots)[0])];
  return text.slice(0, index) + random.pick(others) + text.slice(index + found.length);
}

/** One to three changes to a file. */
export function mutate(name, content, random) {
  const repeat = (change, value) =>
    Array.from({ length: 1 + random.below(3) }).reduce((last) => change(last, random), value);
  if (Array.isArray(content)) {
    const encode = random.pick([asciiFbx, binaryFbx]);
    return random.below(4)
      ? encode(repeat(mutateRecords, deserialize(serialize(content))))
      : mutate(name, encode(content), random);
  }
  if (/\.(3mf|kmz|zae)$/.test(name)) {
    const part = random.pick(
      Object.keys(content).filter((each) => typeof content[each] === 'string' && each[0] !== '_'),
    );
    return zip({ ...content, [part]: repeat(content[part][0] === '<' ? mutateXml : mutateText, content[part]) });
  }
  if (name.endsWith('.stp')) return repeat(mutateStep, content);
  if (name.endsWith('.dae') && random.below(4)) return repeat(mutateXml, content);
  if (random.below(4) === 0) return repeat(mutateBytes, Buffer.from(content));
  if (name.endsWith('.gltf')) return JSON.stringify(repeat(mutateJson, JSON.parse(content)));
  if (!name.endsWith('.glb')) return repeat(typeof content === 'string' ? mutateText : mutateBytes, content);
  const { json, bin } = fromGlb(content);
  return random.below(3) ? toGlb(repeat(mutateJson, json), bin) : toGlb(json, repeat(mutateBytes, bin));
}
