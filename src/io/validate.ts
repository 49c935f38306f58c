import type { GLTF } from '@gltf-transform/core';
import type { ValidatorMessage, ValidatorReport } from 'gltf-validator';
import { createRequire } from 'node:module';
import { firstOf } from '../targets/rules/rule.js';
import { groupBy } from '../support/collections.js';
import { messageOf } from '../support/errors.js';
import type { Finding } from '../support/findings.js';
import { load, unload, type Bytes } from '../support/lazy-bytes.js';
import type { AssetSource } from './read.js';
import type { GlbLayout } from './write/glb.js';

const OPTIONS = {
  maxIssues: 0,
  writeTimestamp: false,
  // These are no errors, and a large model gives one for each node or vertex.
  ignoredIssues: ['UNUSED_OBJECT', 'NODE_EMPTY', 'ACCESSOR_JOINTS_USED_ZERO_WEIGHT'],
};

/** On first use; and with `require`, since `import` would first scan its 300 kB for the names that it exports. */
export function loadValidator(): typeof import('gltf-validator') {
  return createRequire(import.meta.url)('gltf-validator');
}

type LazySource = Omit<AssetSource, 'resources'> & { resources: Record<string, Bytes> };

/** The Khronos validator's errors for a file as it was authored. */
export async function validateSource({ json, resources, glb }: LazySource): Promise<Finding[]> {
  const { validateBytes, validateString } = loadValidator();
  let last: Parameters<typeof unload> | undefined;
  const externalResourceFunction = async (uri: string): Promise<Uint8Array> => {
    const key = Object.hasOwn(resources, uri) ? uri : Object.keys(resources).find((name) => sameUri(name, uri));
    if (key === undefined) throw new Error('it cannot be read');
    // It is done with one image before it asks for the next.
    if (last) unload(...last);
    last = [resources[key], load(resources[key])];
    return withOwnBuffer(last[1]);
  };
  const options = { ...OPTIONS, externalResourceFunction };
  return toFindings(glb ? validateBytes(withOwnBuffer(glb), options) : validateString(JSON.stringify(json), options));
}

/** A buffer view of this many bytes is worth a buffer of its own. */
const LARGE_VIEW = 2 ** 18;

/** The same for our own output. Images and large views are handed over as files of their own, which spares a copy of them all. */
export async function validateLayout({ json, views, chunks }: GlbLayout): Promise<Finding[]> {
  // Compressed views point into the file's own buffer.
  if ((json.buffers?.length ?? 0) > 1)
    return validateSource({ json, resources: {}, glb: Buffer.concat(chunks.map(load)) });
  const images = json.images ?? [];
  const [small, large]: Uint8Array[][] = [[], []];
  let joinedLength = 0;
  const bufferViews = (json.bufferViews ?? []).slice(0, views.length - images.length).map((view, index) => {
    const bytes = load(views[index]);
    if (index > 0 && bytes.length >= LARGE_VIEW) return { ...view, buffer: large.push(bytes), byteOffset: 0 };
    const byteOffset = joinedLength;
    small.push(bytes, new Uint8Array(-bytes.length & 3));
    joinedLength += bytes.length + (-bytes.length & 3);
    return { ...view, byteOffset };
  });
  const buffers = bufferViews.length > 0 ? [Buffer.concat(small), ...large] : undefined;

  const loose: GLTF.IGLTF = {
    ...json,
    buffers: buffers?.map(({ length }, index) => ({ uri: `buffer${index}`, byteLength: length })),
    bufferViews: buffers && bufferViews,
    images: json.images?.map(({ bufferView, ...image }) => ({ ...image, uri: `view${bufferView}` })),
  };
  const files = [
    ...(buffers ?? []).map((bytes, index) => [`buffer${index}`, bytes]),
    ...images.map(({ bufferView }) => [`view${bufferView}`, views[bufferView!]]),
  ];
  return validateSource({ json: loose, resources: Object.fromEntries(files) });
}

/** The validator reads from the start of an array's buffer, and Node puts a small file somewhere inside a shared one. */
function withOwnBuffer(bytes: Uint8Array): Uint8Array {
  return bytes.byteOffset === 0 ? bytes : new Uint8Array(bytes);
}

/** The validator escapes a URI before it asks for it. */
function sameUri(written: string, asked: string): boolean {
  const plain = (uri: string): string =>
    uri.replace(/(%[0-9a-f]{2})+/gi, (escaped) => Buffer.from(escaped.replaceAll('%', ''), 'hex').toString());
  return plain(written).replaceAll('\\', '/') === plain(asked).replaceAll('\\', '/');
}

async function toFindings(validation: Promise<ValidatorReport>): Promise<Finding[]> {
  const { messages } = await validation.then(
    ({ issues }) => issues,
    (error: unknown) => ({
      messages: [{ code: 'UNREADABLE', message: messageOf(error), severity: 0 } as ValidatorMessage],
    }),
  );
  const errors = messages.filter(({ severity }) => severity === 0);
  return [...groupBy(errors, ({ code }) => code)].map(([code, same]) => ({
    code: 'GLTF_INVALID',
    severity: 'error',
    place: firstOf(same.map(({ pointer }) => pointer || 'file')),
    message: `Khronos validator, ${code}: ${same[0].message.replace(/\.$/, '')}`,
    remedy: 'convert it with wmr-convert, which repairs what it safely can, or export it again',
  }));
}
