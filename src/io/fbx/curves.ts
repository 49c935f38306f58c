/** The keys of one animated number, as each version of FBX stores them. */
import { invalid } from '../faults.js';
import { isModest } from '../limits.js';
import { buildKeyframes, parseExtrapolation, type Curve, type KeyAttributes } from './babylon.js';
import { childOf, numbersOf, toLetter, toNumber, type FbxFile, type FbxRecord } from './tree.js';

/** The bits of a key's flags. */
const [CONSTANT, LINEAR, CUBIC] = [0x2, 0x4, 0x8];
const [HOLDS_NEXT, AUTO_TANGENT, USER_TANGENT] = [0x100, 0x6100, 0x400];
const WEIGHTED = 0x3000000;

/** A version 7 `AnimationCurve`. `tickScale` brings the file's times to the usual 46,186,158,000 ticks a second. */
export function readCurve(
  record: FbxRecord,
  file: FbxFile,
  tickScale: number,
  countKeys: (count: number) => void,
): Curve | undefined {
  const times = numbersOf(record, 'KeyTime');
  countKeys(times.length);
  const ticks = new Float64Array(times).map((tick) => tick * tickScale);
  const [flags, runs] = [numbersOf(record, 'KeyAttrFlags'), numbersOf(record, 'KeyAttrRefCount')];
  const stored = numbersOf(record, 'KeyAttrDataFloat');
  // From 7.2 on, an ASCII file writes the bits of these floats as whole numbers.
  const areBits = !file.isBinary && file.version >= 7200 && stored.every(Number.isInteger);
  const data = areBits ? new Float32Array(Int32Array.from(stored).buffer) : stored;

  // Neighbouring keys share their attributes.
  const runOfKey = new Int32Array(ticks.length).fill(Math.max(runs.length - 1, 0));
  for (let run = 0, key = 0; run < runs.length && key < ticks.length && runs[run] >= 0; key += runs[run++]) {
    runOfKey.fill(run, key, key + runs[run]);
  }
  return toCurve(record, ticks, numbersOf(record, 'KeyValueFloat'), (key) => {
    const run = runOfKey[key];
    const [right = 0, nextLeft = 0, weights = 0] = data.subarray(run * 4, run * 4 + 3);
    return { flags: flags[run] ?? LINEAR, data: [right || 0, nextLeft || 0, weights || 0, 0] };
  });
}

/** A version 6 `Channel`. Each key is its time, its value, and letters that say how many numbers follow. */
export function readLegacyCurve(channel: FbxRecord): Curve | undefined {
  const values = childOf(channel, 'Key')?.values ?? [];
  const [keyVersion = 4005] = numbersOf(channel, 'KeyVer');
  const [ticks, keyValues, attributes]: [number[], number[], KeyAttributes[]] = [[], [], []];
  let at = 0;
  const number = (): number => toNumber(values[at++]);
  const letter = (): string => toLetter(values[at++]);

  const readCubic = (): KeyAttributes => {
    const slopes = letter();
    const isStated = slopes === 's' || slopes === 'b';
    const [right, nextLeft] = isStated ? [number(), number()] : [0, 0];
    at += { p: 2, q: 2, t: 3, d: 1 }[slopes] ?? 0;
    let weights = [1 / 3, 1 / 3];
    // What is left of the key is letters, each with its weights; the next key starts with a time and a value.
    const groups = slopes === 't' || keyVersion < (slopes === 'a' ? 4005 : 4004) ? 0 : 1;
    for (let group = /[pq]/.test(slopes) && keyVersion > 4004 ? -1 : 0; group < groups; group++) {
      const sides = letter();
      weights = [/[ar]/.test(sides) ? number() : weights[0], /[al]/.test(sides) ? number() : weights[1]];
    }
    const [packed] = new Float32Array(Uint16Array.from(weights, (weight) => Math.round(weight * 1e4)).buffer);
    return { flags: CUBIC | WEIGHTED | (isStated ? USER_TANGENT : AUTO_TANGENT), data: [right, nextLeft, packed, 0] };
  };

  while (at < values.length) {
    ticks.push(number());
    keyValues.push(number());
    const mode = letter();
    if (!/^[ULC]$/.test(mode)) throw invalid(`key ${ticks.length} is of an unknown kind`);
    const holdsNext = mode === 'C' && keyVersion >= 4004 && letter() === 'n';
    const flags = mode === 'L' ? LINEAR : CONSTANT | (holdsNext ? HOLDS_NEXT : 0);
    attributes.push(mode === 'U' ? readCubic() : { flags, data: [0, 0, 0, 0] });
  }
  return toCurve(channel, ticks, keyValues, (key) => attributes[key]);
}

/** Undefined if there are no keys. */
function toCurve(
  record: FbxRecord,
  ticks: ArrayLike<number>,
  values: ArrayLike<number>,
  attributesOf: (key: number) => KeyAttributes,
): Curve | undefined {
  if (ticks.length !== values.length) throw invalid(`it has ${ticks.length} times for ${values.length} values`);
  const keys = buildKeyframes(ticks, values, attributesOf);
  keys.forEach(({ time, value, leftDy, rightDy }, at) => {
    if (![time, value, leftDy, rightDy].every(isModest)) throw invalid(`key ${at + 1} is not a usable number`);
    if (at > 0 && time < keys[at - 1].time) throw invalid(`its times run backwards at key ${at + 1}`);
  });
  const [preExtrapolation, postExtrapolation] = ['Pre-Extrapolation', 'Post-Extrapolation'].map((name) => {
    const side = childOf(record, name);
    return parseExtrapolation(toLetter(childOf(side, 'Type')?.values[0]), numbersOf(side, 'Repetition')[0]);
  });
  return keys.length > 0 ? { channel: '', keys, preExtrapolation, postExtrapolation } : undefined;
}

export function isConstant({ keys }: Curve): boolean {
  return keys.every(({ value, leftDy, rightDy }) => value === keys[0].value && leftDy === 0 && rightDy === 0);
}
