/** The files of a ZIP archive, by PKWARE's APPNOTE. Each is unpacked on demand, and checked against its size and CRC. */
import { isAscii, isUtf8 } from 'node:buffer';
import { crc32, inflateRawSync } from 'node:zlib';
import { ConvertError } from '../../support/errors.js';
import { inflateExactly } from '../../support/inflate.js';
import { borrow, load, type Bytes } from '../../support/lazy-bytes.js';
import { quoted, truncated } from '../faults.js';
import { decodeAs, listReadings } from '../files/code-pages.js';
import { SparseCopy } from '../files/sparse-copy.js';
import { detectEncodingOfNames } from '../files/text.js';
import { enforceLimit } from '../limits.js';

export interface ZipEntry {
  /** As the archive has it, so it may lead anywhere. */
  name: string;
  /** Where the archive does not state the name's encoding, its readings in each. */
  otherNames: string[];
  size: number;
  read: () => Uint8Array;
}

const [END, END_64, CENTRAL_HEADER, LOCAL_HEADER] = ['PK\x05\x06', 'PK\x06\x06', 'PK\x01\x02', 'PK\x03\x04'];
const [STORED, DEFLATED] = [0, 8];
const IS_ENCRYPTED = 1;
const HAS_UTF8_NAME = 1 << 11;
/** In a field of 32 bits: the real value is in the ZIP64 record. */
const TOO_WIDE = 0xffffffff;
const [ZIP64_FIELD, UNICODE_PATH_FIELD] = [1, 0x7075];
const [FILE_TYPE_BITS, SYMBOLIC_LINK] = [0o170000, 0o120000];

/** An entry as the archive lists it. */
interface Listing {
  header: Buffer;
  extra: Buffer;
  rawName: Buffer;
  isUnicode: boolean;
}

export function listZipEntries(archive: Bytes): ZipEntry[] {
  try {
    const listings = readDirectory(new SparseCopy(archive));
    const encoding = detectEncodingOfNames(
      listings.filter(({ isUnicode }) => !isUnicode).map(({ rawName }) => rawName),
    );
    return listings.map((listing) => toEntry(archive, listing, encoding)).filter(({ name }) => !/[\\/]$/.test(name));
  } catch (error) {
    throw error instanceof ConvertError ? error : damaged('its list of files');
  }
}

function readDirectory(archive: SparseCopy): Listing[] {
  const { bytes } = archive;
  const end = findLast(archive, END, bytes.length - 22);
  if (end < 0) throw truncated('the archive is cut off before its list of files');
  let [count, at] = [bytes.readUInt16LE(end + 10), bytes.readUInt32LE(end + 16)];
  const wide = count === 0xffff || at === TOO_WIDE ? findLast(archive, END_64, end) : -1;
  if (wide >= 0) [count, at] = [32, 48].map((offset) => Number(bytes.readBigUInt64LE(wide + offset)));
  enforceLimit('zipEntries', count, 'the archive has', 'entries');

  archive.fill(at, bytes.length);
  const listings: Listing[] = [];
  for (; count > 0; count--) {
    if (!startsWith(bytes, at, CENTRAL_HEADER)) throw damaged('its list of files');
    const [nameLength, extraLength, commentLength] = [28, 30, 32].map((offset) => bytes.readUInt16LE(at + offset));
    const header = bytes.subarray(at, (at += 46 + nameLength + extraLength + commentLength));
    const extra = header.subarray(46 + nameLength, 46 + nameLength + extraLength);
    const stated = header.subarray(46, 46 + nameLength);
    const rawName = readName(stated, extra);
    const isUnicode = (rawName !== stated || (header.readUInt16LE(8) & HAS_UTF8_NAME) !== 0) && isUtf8(rawName);
    const isLink = (header.readUInt16LE(40) & FILE_TYPE_BITS) === SYMBOLIC_LINK;
    if (!isLink) listings.push({ header, extra, rawName, isUnicode });
  }
  return listings;
}

/** Records at the end are nearly always within its last 64 kB, where a comment may follow them. */
function findLast(archive: SparseCopy, signature: string, from: number): number {
  for (const start of [Math.max(from - 2 ** 17, 0), 0]) {
    archive.fill(start, archive.bytes.length);
    const found = archive.bytes.subarray(start).lastIndexOf(signature, from - start, 'latin1');
    if (found >= 0) return start + found;
  }
  return -1;
}

function findField(extra: Buffer, id: number): Buffer {
  let at = 0;
  while (at + 4 <= extra.length && extra.readUInt16LE(at) !== id) at += 4 + extra.readUInt16LE(at + 2);
  return at + 4 <= extra.length ? extra.subarray(at + 4, at + 4 + extra.readUInt16LE(at + 2)) : Buffer.alloc(0);
}

/** A tool that renames an entry may leave its Unicode path behind, which the checksum of the old name tells. */
function readName(stated: Buffer, extra: Buffer): Buffer {
  const unicode = findField(extra, UNICODE_PATH_FIELD);
  return unicode.length > 5 && unicode.readUInt32LE(1) === crc32(stated) ? unicode.subarray(5) : stated;
}

function toEntry(archive: Bytes, { header, extra, rawName, isUnicode }: Listing, encoding: string): ZipEntry {
  const name = decodeAs(isUnicode ? 'utf-8' : encoding, rawName);
  const wide = findField(extra, ZIP64_FIELD);
  let at = -8;
  const [size, packedSize, start] = [24, 20, 42]
    .map((offset) => header.readUInt32LE(offset))
    .map((value) => (value === TOO_WIDE ? Number(wide.readBigUInt64LE((at += 8))) : value));

  const read = (): Uint8Array => {
    const method = header.readUInt16LE(10);
    const flaw = header.readUInt16LE(8) & IS_ENCRYPTED ? 'has a password' : 'is packed by a method other than Deflate';
    if (header.readUInt16LE(8) & IS_ENCRYPTED || (method !== STORED && method !== DEFLATED)) {
      throw new ConvertError(
        'FORMAT_UNSUPPORTED',
        `${quoted(name)} in the archive ${flaw}. Extract the archive first.`,
      );
    }
    const content = unpack(archive, start, packedSize, method === DEFLATED ? size : undefined);
    if (content?.length !== size || crc32(content) !== header.readUInt32LE(16)) throw damaged(quoted(name));
    return content;
  };
  return { name, otherNames: isUnicode || isAscii(rawName) ? [] : listReadings(rawName), size, read };
}

function unpack(archive: Bytes, start: number, packedSize: number, inflatedSize?: number): Uint8Array | undefined {
  const header = Buffer.from(load(archive.subarray(start, start + 30)));
  if (header.length < 30 || !startsWith(header, 0, LOCAL_HEADER)) return undefined;
  const first = start + 30 + header.readUInt16LE(26) + header.readUInt16LE(28);
  return borrow(archive.subarray(first, first + packedSize), (packed) => {
    // A copy starts at a multiple of four, as the typed arrays of a buffer need.
    if (inflatedSize === undefined) return new Uint8Array(packed);
    const plain = inflateExactly(inflateRawSync, packed, inflatedSize);
    return plain && new Uint8Array(plain.buffer, plain.byteOffset, plain.length);
  });
}

function startsWith(bytes: Buffer, at: number, signature: string): boolean {
  return at < bytes.length && bytes.toString('latin1', at, at + 4) === signature;
}

function damaged(part: string): ConvertError {
  return new ConvertError('MODEL_INVALID', `the archive is damaged in ${part}. Download or copy it again.`);
}
