// STL and PLY files.
import { pack } from './files';

/** Twelve triangles, each three points, wound outwards. */
export const CUBE = [0, 1, 2].flatMap((axis) =>
  [0, 1].flatMap((side) => {
    const point = (u, v) => [0, 1, 2].map((at) => [side, side ? u : v, side ? v : u][(at + 3 - axis) % 3]);
    return [[point(0, 0), point(1, 0), point(1, 1)], [point(0, 0), point(1, 1), point(0, 1)]]; // prettier-ignore
  }),
);

export function asciiStl(triangles, name = 'part') {
  const facet = (points) =>
    `facet normal 0 0 0\n outer loop\n${points.map((point) => `  vertex ${point.join(' ')}\n`).join('')} endloop\nendfacet\n`;
  return `solid ${name}\n${triangles.map(facet).join('')}endsolid ${name}\n`;
}

export function binaryStl(triangles, { header = 'solid part', words = [], count = triangles.length } = {}) {
  const faces = triangles.flatMap((points, at) => [Buffer.from(Float32Array.of(0, 0, 0, ...points.flat()).buffer), pack('H', words[at])]); // prettier-ignore
  return Buffer.concat([Buffer.from(header.padEnd(80), 'latin1'), pack('I', count), ...faces]);
}

const PLY_TYPES = { uchar: 'Uint8', ushort: 'Uint16', int: 'Int32', float: 'Float32', double: 'Float64' };

/** `elements` is `{ vertex: ['float x, float y', rows], face: ['list uchar int vertex_indices', [[[0, 1, 2]]]] }`. */
export function ply(format, elements, comments = []) {
  const header = ['ply', `format ${format} 1.0`, ...comments.map((text) => `comment ${text}`)];
  const rows = Object.entries(elements).flatMap(([name, [list, own]]) => {
    const properties = list.split(', ');
    header.push(`element ${name} ${own.length}`, ...properties.map((property) => `property ${property}`));
    const types = properties.map((property) => property.split(' '));
    const fieldsOf = (value, at) =>
      Array.isArray(value) ? [[types[at][1], value.length], ...value.map((each) => [types[at][2], each])] : [[types[at][0], value]]; // prettier-ignore
    return own.map((row) => row.flatMap(fieldsOf));
  });
  const text = `${header.join('\n')}\nend_header\n`;
  if (format === 'ascii') return text + rows.map((row) => `${row.map(([, value]) => value).join(' ')}\n`).join('');
  const bytesOf = ([type, value]) => {
    const bytes = Buffer.from(globalThis[`${PLY_TYPES[type]}Array`].of(value).buffer);
    return format === 'binary_big_endian' ? bytes.reverse() : bytes;
  };
  return Buffer.concat([Buffer.from(text), ...rows.flat().map(bytesOf)]);
}
