import { invalid, quoted, truncated } from '../faults.js';
import { decodeName } from '../files/text.js';
import { enforceLimit } from '../limits.js';

export type NumberType = 'Int8' | 'Uint8' | 'Int16' | 'Uint16' | 'Int32' | 'Uint32' | 'Float32' | 'Float64';

export interface PlyProperty {
  /** In lower case. */
  name: string;
  type: NumberType;
  /** For a list: the type of its length. */
  lengthType?: NumberType;
}

export interface PlyElement {
  name: string;
  count: number;
  properties: PlyProperty[];
}

export interface PlyHeader {
  format: (typeof FORMATS)[number];
  elements: PlyElement[];
  textureFiles: string[];
  /** Where the data starts. */
  byteLength: number;
}

const FORMATS = ['ascii', 'binary_little_endian', 'binary_big_endian'] as const;
const MAX_HEADER_BYTES = 1 << 20;
const OLD_TYPE_NAMES = ['char', 'uchar', 'short', 'ushort', 'int', 'uint', 'float', 'double'];
const TYPES: NumberType[] = ['Int8', 'Uint8', 'Int16', 'Uint16', 'Int32', 'Uint32', 'Float32', 'Float64'];

export function parsePlyHeader(bytes: Buffer): PlyHeader {
  const start = bytes.toString('latin1', 0, MAX_HEADER_BYTES);
  // Binary data may itself start with a line feed, so the header's last line has to end as its first does.
  const lineEnd = /\r\n|\n|\r/.exec(start)?.[0] ?? '\n';
  const end = new RegExp(`^[ \\t]*end_header[ \\t]*(${lineEnd}|\\r\\n|\\n)`, 'm').exec(start);
  if (!end) throw truncated('the file is cut off inside its header');

  const header: Partial<PlyHeader> & Omit<PlyHeader, 'format'> = {
    elements: [],
    textureFiles: [],
    byteLength: end.index + end[0].length,
  };
  for (const [index, line] of decodeName(bytes.subarray(0, end.index))
    .split(/\r\n|\n|\r/)
    .entries()) {
    const [keyword, ...words] = line.trim().toLowerCase().split(/\s+/);
    const fault = (cause: string): Error => invalid(`line ${index + 1}: ${cause}, but is ${quoted(line.trim())}`);
    const typeOf = (word: string): NumberType => {
      const type = TYPES.find((each, at) => each.toLowerCase() === word || OLD_TYPE_NAMES[at] === word);
      if (!type) throw fault('a property should have a known type and a name');
      return type;
    };
    if (keyword === 'format') {
      header.format = FORMATS.find((format) => format === words[0]);
    } else if (keyword === 'comment' && words[0] === 'texturefile' && words.length > 1) {
      header.textureFiles.push(
        line
          .trim()
          .replace(/^\S+\s+\S+\s+/, '')
          .replace(/^"(.*)"$/, '$1'),
      );
    } else if (keyword === 'element') {
      if (!/^\d+$/.test(words[1] ?? '')) throw fault('an element should have a name and a count');
      enforceLimit('accessorElements', Number(words[1]), `its ${quoted(words[0])} element has`, 'entries');
      header.elements.push({ name: words[0], count: Number(words[1]), properties: [] });
    } else if (keyword === 'property') {
      const lengthType = words[0] === 'list' ? typeOf(words[1]) : undefined;
      const [type, name = ''] = words.slice(lengthType ? 2 : 0);
      if (header.elements.length === 0) throw fault('a property should follow its element');
      header.elements.at(-1)!.properties.push({ name, type: typeOf(type), lengthType });
    }
  }
  if (!header.format) throw invalid(`its header should name one of the formats ${FORMATS.join(', ')}`);
  return { ...header, format: header.format };
}
