/** Tells what a file is by its content, so that a wrong name does no harm and a wrong file is called what it is. */
import { extname } from 'node:path';
import { sniffImage } from '../../image/decode.js';
import { hasImageSignature } from '../../image/formats/sniff.js';
import { ConvertError } from '../../support/errors.js';
import { borrow, load, type Bytes } from '../../support/lazy-bytes.js';
import { COLLADA_ARCHIVES, EXPORT_REMEDY as EXPORT, FOREIGN_EXTENSIONS, READ_EXTENSIONS } from '../formats.js';
import { decodeText } from './text.js';

export type ModelFormat = 'glb' | 'gltf' | 'fbx' | 'obj' | 'stl' | 'ply' | 'collada' | '3mf' | 'step' | 'iges' | 'zip';

export const [STL_HEADER_BYTES, STL_FACE_BYTES] = [84, 50];

/** Up to the word that begins an ASCII STL, past any lines of comment. */
export const ASCII_STL_START = /^(?:\s*(?:#|;|\/\/).*[\r\n])*\s*(?=solid)/i;

/* eslint-disable no-control-regex -- signatures hold control bytes */
const IMPOSTORS: [signature: RegExp, what: string][] = [
  [/^version https:\/\/git-lfs/, 'a Git LFS pointer. Run "git lfs pull" to fetch the real file'],
  [/^\/annex\/objects\//, 'a git-annex pointer. Run "git annex get" to fetch the real file'],
  [/^\s*<(!doctype|html|head|body|\?xml|!--|script|meta)/i, 'a web page (HTML or XML). Download the raw file instead'],
  [/^PK[\x03\x05]/, 'a ZIP archive. Extract it first'],
  [
    /^(\x1f\x8b|Rar!|7z\xbc\xaf|\xfd7zXZ|BZh\d|\x28\xb5\x2f\xfd|[^]{257}ustar)/,
    'a compressed archive. Extract it first',
  ],
  [/^BLENDER/, `a Blender project. ${EXPORT}`],
  [/^(\/\/Maya ASCII|FOR[48][^]{4,12}Maya)/, `a Maya scene. ${EXPORT}`],
  [/^\0\x05\x16\x07/, 'the metadata that macOS stores beside a file. Use the file without "._" in its name'],
  [/^8BPS/, 'a Photoshop document. Save it as PNG or JPEG'],
  [/^(v\/1\x01|#\?RADIANCE)/, 'a high dynamic range image (EXR or HDR). Save it as PNG or JPEG'],
];
/* eslint-enable no-control-regex */

function startOf(bytes: Bytes): string[] {
  const start = load(bytes.subarray(0, 1024));
  return [Buffer.from(start).toString('latin1'), decodeText(start)];
}

/** What a file that is often mistaken for a model or its parts really is, and the remedy: `a ZIP archive. Extract…`. */
export function describeImpostor(bytes: Bytes): string | undefined {
  if (bytes.length === 0) return 'empty. Download, copy or export it again';
  const readings = startOf(bytes);
  return IMPOSTORS.find(([signature]) => readings.some((start) => signature.test(start)))?.[1];
}

/** Whether it is in none of the image formats that can be read, whole or damaged. */
export const isForeignImage = (bytes: Bytes): boolean =>
  borrow(bytes, (loaded) => !hasImageSignature(loaded) && !sniffImage(loaded));

/** A binary STL has no signature, but its size follows from the count in its header. */
function hasSizeOfBinaryStl(bytes: Bytes): boolean {
  if (bytes.length <= STL_HEADER_BYTES) return false;
  const count = Buffer.from(load(bytes.subarray(0, STL_HEADER_BYTES))).readUInt32LE(STL_HEADER_BYTES - 4);
  return count === (bytes.length - STL_HEADER_BYTES) / STL_FACE_BYTES;
}

/** The header of many binary STL files starts with "solid" too, but no text holds a zero. */
export function isAsciiStl(bytes: Bytes): boolean {
  const [, text] = startOf(bytes);
  return ASCII_STL_START.test(text) && !text.includes('\0') && !hasSizeOfBinaryStl(bytes);
}

export function identifyModel(path: string, bytes: Bytes): ModelFormat {
  const [raw, text] = startOf(bytes);
  const extension = extname(path).toLowerCase();
  if (raw.startsWith('glTF')) return 'glb';
  if (raw.startsWith('Kaydara FBX Binary') || /^\s*(; FBX|FBXHeaderExtension:)/m.test(text)) return 'fbx';
  if (hasSizeOfBinaryStl(bytes) || (isAsciiStl(bytes) && extension !== '.obj')) return 'stl';
  if (/^\s*\{/.test(text)) return 'gltf';
  if (/^\s*ply\s*[\r\n]/i.test(text)) return 'ply';

  if (/^\s*</.test(text) && /<(\w+:)?COLLADA[\s>]/.test(decodeText(load(bytes.subarray(0, 2 ** 16))))) return 'collada';
  if (/^\s*(\/\*[^]*?\*\/\s*)?ISO-10303-21\s*;/i.test(text) && extension !== '.ifc') return 'step';
  if (raw.startsWith('\x1f\x8b') && extension === '.stpz') return 'step';
  if (/^[^\r\n]{72}S[ 0]{6}1\s/.test(text)) return 'iges';

  const foreign = FOREIGN_EXTENSIONS.get(extension);
  const isNamedAsModel = READ_EXTENSIONS.includes(extension);
  const isZip = raw.startsWith('PK\x03\x04') || raw.startsWith('PK\x05\x06');
  // Bytes from a program may have no name.
  if (
    isZip &&
    (extension === '.3mf' ||
      (extension === '' &&
        Buffer.from(load(bytes.subarray(Math.max(bytes.length - 2 ** 16, 0)))).includes('3dmodel.model')))
  )
    return '3mf';
  // A USDZ file is an archive too.
  if (isZip && ([...COLLADA_ARCHIVES, '.stpz'].includes(extension) || (!isNamedAsModel && !foreign))) return 'zip';

  const what =
    isZip && foreign
      ? undefined
      : (describeImpostor(bytes) ?? (sniffImage(bytes) && `an image, not a model. ${EXPORT}`));
  if (what) throw new ConvertError('NOT_A_MODEL', `the file is ${what}.`);
  if (extension === '.obj' || (extension === '' && /^(v|mtllib) /m.test(text))) return 'obj';
  if (extension === '.stl') return 'stl';
  if (extension === '.gltf' && text.trim() === '') return 'gltf';
  if (!isNamedAsModel && extension !== '.zip') {
    const kind = foreign ? `${foreign}, which cannot be read` : 'in no format that can be read';
    throw new ConvertError('FORMAT_UNSUPPORTED', `the file is ${kind}. ${EXPORT}.`);
  }
  const format = extension === '.gltf' ? 'glTF' : extension.slice(1).toUpperCase();
  throw new ConvertError(
    'NOT_A_MODEL',
    `the file does not start as ${format} files do, so it is damaged or of another kind. Download or export it again.`,
  );
}
