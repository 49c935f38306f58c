// FBX files, binary or ASCII, from one tree. A record is `[name, values, children?]`.
// A bigint has 64 bits and `{ int }` 32, a typed array is an FBX array, and a Buffer is raw content.
import { deflateSync } from 'node:zlib';
import { pack } from './files';

const ARRAY_TYPES = { Int32Array: 'i', BigInt64Array: 'l', Float32Array: 'f', Float64Array: 'd' };

const versionOf = ([[, , header]]) => header.find(([name]) => name === 'FBXVersion')[1][0].int;

export function asciiFbx(records) {
  const valueText = (value) => {
    if (Buffer.isBuffer(value)) return `,\n "${value.toString('base64')}"`;
    if (ArrayBuffer.isView(value)) return `*${value.length} {\n a: ${value.join()}\n}`;
    return typeof value === 'string' ? `"${value}"` : String(value.int ?? value);
  };
  const write = ([name, values, children]) =>
    `${name}: ${values.map(valueText).join(', ')}${children ? ` {\n${children.map(write).join('')}}` : ''}\n`;
  return `; FBX ${String(versionOf(records)).replace(/(.)(.).*/, '$1.$2.0')} project file\n${records.map(write).join('')}`;
}

export function binaryFbx(records, encoding = 'utf8') {
  const tagged = (type, ...parts) => Buffer.concat([Buffer.from(type), ...parts]);
  const valueBytes = (value) => {
    if (Buffer.isBuffer(value)) return tagged('R', pack('I', value.length), value);
    if (ArrayBuffer.isView(value)) {
      const data = deflateSync(new Uint8Array(value.buffer, value.byteOffset, value.byteLength));
      return tagged(ARRAY_TYPES[value.constructor.name], pack('3I', value.length, 1, data.length), data);
    }
    if (typeof value === 'bigint') return tagged('L', Buffer.from(BigInt64Array.of(value).buffer));
    if (typeof value === 'number') return tagged('D', Buffer.from(Float64Array.of(value).buffer));
    if (typeof value !== 'string') return tagged('I', pack('I', value.int));
    const text = Buffer.from(value.replace(/^(\w+)::(.*)/, '$2\0\x01$1'), encoding);
    return tagged('S', pack('I', text.length), text);
  };
  const writeList = (list, start) => {
    let bytes = Buffer.alloc(0);
    for (const [name, values, children] of list) {
      const own = Buffer.concat(values.map(valueBytes));
      const inner = start + bytes.length + 13 + name.length + own.length;
      const nested = children ? writeList(children, inner) : Buffer.alloc(0);
      const header = pack('3IB', inner + nested.length, values.length, own.length, name.length);
      bytes = Buffer.concat([bytes, header, Buffer.from(name), own, nested]);
    }
    return Buffer.concat([bytes, Buffer.alloc(13)]);
  };
  // The FBX SDK reads a file only if its id and its footer are those that go with its creation time.
  const hex = (digits) => Buffer.from(digits, 'hex');
  const stamp = [['FileId', [hex('28b32aebb624ccc2bfc8b02aa92bfcf1')]], ['CreationTime', ['1970-01-01 10:00:00:000']]]; // prettier-ignore
  const body = writeList([records[0], ...stamp, ...records.slice(1)], 27);
  return Buffer.concat([
    ...[Buffer.from('Kaydara FBX Binary  \0\x1a\0'), pack('I', versionOf(records)), body],
    ...[
      hex('fabcab09d0c8d466b176fb831cf7267e'),
      Buffer.alloc(20 - ((31 + body.length) % 16)),
      pack('I', versionOf(records)),
    ],
    ...[Buffer.alloc(120), hex('f85a8c6adef5d97eece90ce3758f290b')],
  ]);
}
