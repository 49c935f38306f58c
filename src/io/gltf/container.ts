/** From the bytes of a GLB or glTF file to its JSON and binary chunk. */
import { ConvertError, messageOf } from '../../support/errors.js';
import { load, type Bytes } from '../../support/lazy-bytes.js';
import { formatCount } from '../../support/text.js';
import { invalid, quoted, truncated } from '../faults.js';
import { decodeText } from '../files/text.js';

export type JsonObject = Record<string, unknown>;

export interface Container {
  /** As authored: nothing about its fields is known yet. */
  json: JsonObject;
  binary?: Bytes;
}

const JSON_CHUNK = 0x4e4f534a;
const BINARY_CHUNK = 0x004e4942;

export function isObject(value: unknown): value is JsonObject {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

export function parseGltf(bytes: Uint8Array): Container {
  // Some exporters pad with zeros, not spaces.
  let text = decodeText(bytes);
  const padding = text.indexOf('\0', text.lastIndexOf('}'));
  if (padding > 0) text = text.slice(0, padding);

  let json: unknown;
  try {
    json = JSON.parse(text);
  } catch (error) {
    json = parseWithRawPaths(text, error);
  }
  if (!isObject(json)) throw invalid('the JSON is not a glTF object');
  return { json };
}

/** A Windows path that was pasted into a `uri` has single backslashes, which JSON does not allow. */
function parseWithRawPaths(text: string, error: unknown): unknown {
  try {
    return JSON.parse(text.replace(/"uri"\s*:\s*"(?!data:)[^"]*"/g, (field) => field.replace(/\\+/g, '/')));
  } catch {
    const position = Number(/at position (\d+)/.exec(messageOf(error))?.[1] ?? NaN);
    if (position >= text.trimEnd().length || /end of JSON/.test(messageOf(error))) {
      throw truncated('the file is cut off: its JSON ends early');
    }
    const line = Number.isNaN(position) ? '' : ` on line ${text.slice(0, position).split('\n').length}`;
    throw invalid(`the JSON has a syntax error${line} (${messageOf(error).replace(/\s+/g, ' ')})`);
  }
}

export function parseGlb(bytes: Bytes): Container {
  if (bytes.length < 20) throw truncated('the file is cut off inside its header');
  const word = (at: number): number => Buffer.from(load(bytes.subarray(at, at + 4))).readUInt32LE();
  if (word(4) !== 2) throw unsupportedVersion(`${word(4)}.0`);

  const cutOff = (needed: number): ConvertError =>
    truncated(`the file is cut off: it has ${formatCount(bytes.length)} of ${formatCount(needed)} bytes`);
  const chunkAt = (at: number): Bytes => {
    const end = at + 8 + word(at);
    if (end > bytes.length) throw cutOff(Math.max(end, word(8)));
    return bytes.subarray(at + 8, end);
  };
  if (word(16) !== JSON_CHUNK) throw invalid('the first chunk of the GLB is not JSON');
  const text = chunkAt(12);

  // The total in the header is often a little off in files that are otherwise whole, so the chunks decide.
  let at = 20 + text.length;
  if (at + 8 > bytes.length && word(8) > at + 8) throw cutOff(word(8));
  const { json } = parseGltf(load(text));
  if (at + 8 <= bytes.length && word(at + 4) !== BINARY_CHUNK) at = Math.ceil(at / 4) * 4;
  return at + 8 <= bytes.length && word(at + 4) === BINARY_CHUNK ? { json, binary: chunkAt(at) } : { json };
}

/** Any 2.x loads, unless it says that a 2.0 reader will not do. */
export function checkVersion(json: JsonObject): void {
  const asset = isObject(json.asset) ? json.asset : {};
  const textOf = (value: unknown): string => (['string', 'number'].includes(typeof value) ? `${value}`.trim() : '');
  const version = textOf(asset.version) || (isObject(json.meshes) ? '1.0' : '');
  if (!version) {
    throw new ConvertError('NOT_A_MODEL', 'the JSON has no asset.version, so it is not glTF. Export the model again.');
  }
  if (!/^2(\.|$)/.test(version)) throw unsupportedVersion(version);
  const needed = textOf(asset.minVersion);
  if (parseFloat(needed) > 2) {
    throw new ConvertError(
      'VERSION_UNSUPPORTED',
      `the file needs glTF ${parseFloat(needed)} (asset.minVersion), and only 2.0 can be read. Export it as glTF 2.0.`,
    );
  }
}

function unsupportedVersion(version: string): ConvertError {
  const shown = /^[\d.]{1,12}$/.test(version) ? version : quoted(version);
  const upgrade = parseFloat(version) < 2 ? ', or upgrade it with gltf-pipeline' : '';
  return new ConvertError(
    'VERSION_UNSUPPORTED',
    `the file is glTF ${shown}, and only glTF 2 can be read. Export it as glTF 2.0${upgrade}.`,
  );
}
