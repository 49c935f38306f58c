// FBX 7 files, binary or ASCII, from one tree. A record is `[name, values, children?]`.
// A bigint is an id, a typed array is an FBX array, and a Buffer is raw content.
import { deflateSync } from 'node:zlib';
import { pack } from './files';

const int = (value) => ({ int: value });

/** `{ DiffuseColor: [1, 0, 0], Opacity: 0.5, UVSet: 'map1' }`. `{ int }` and `{ enum }` give whole numbers. */
function properties(values) {
  const rows = Object.entries(values).map(([name, value]) => {
    if (typeof value === 'string') return [name, 'KString', '', '', value];
    if (name.startsWith('Lcl ')) return [name, name, '', 'A', ...value];
    if (Array.isArray(value)) return [name, value.length === 2 ? 'Vector2D' : 'Vector3D', 'Vector', '', ...value];
    if (typeof value === 'number') return [name, 'double', 'Number', '', value];
    return 'int' in value ? [name, 'int', 'Integer', '', value] : [name, 'enum', '', '', int(value.enum)];
  });
  return ['Properties70', [], rows.map((row) => ['P', row])];
}

const layerElement = (name, mapping, reference, ...data) => [
  name,
  [int(0)],
  [
    ['Version', [int(101)]],
    ['Name', ['map1']],
    ['MappingInformationType', [mapping]],
    ['ReferenceInformationType', [reference]],
    ...data,
  ],
];

/**
 * One square a material, each 100 units wide, side by side in the XY plane.
 * A material is `{ name, shading, properties, maps: { property: { path, content, properties } } }`.
 */
export function fbxScene({
  materials = [{}],
  creator = 'Tests',
  centimetresAUnit = 1,
  zUp = false,
  name = 'Panel',
} = {}) {
  const squares = (make) => materials.flatMap((_, at) => make(at));
  const layers = ['LayerElementUV', 'LayerElementMaterial'];
  const objects = [
    ['Geometry', [10n, 'Geometry::', 'Mesh'], [
      ['Vertices', [Float64Array.from(squares((at) => [at, 0, 0, at + 1, 0, 0, at + 1, 1, 0, at, 1, 0]), (value) => value * 100)]],
      ['PolygonVertexIndex', [Int32Array.from(squares((at) => [at * 4, at * 4 + 1, at * 4 + 2, ~(at * 4 + 3)]))]],
      ['GeometryVersion', [int(124)]],
      layerElement(layers[0], 'ByPolygonVertex', 'Direct', ['UV', [Float64Array.from(squares(() => [0, 0, 1, 0, 1, 1, 0, 1]))]]),
      layerElement(layers[1], 'ByPolygon', 'IndexToDirect', ['Materials', [Int32Array.from(materials.keys())]]),
      ['Layer', [int(0)], layers.map((type) => ['LayerElement', [], [['Type', [type]], ['TypedIndex', [int(0)]]]])],
    ]],
    ['Model', [11n, `Model::${name}`, 'Mesh'], [['Version', [int(232)]], properties({ DefaultAttributeIndex: int(0) })]],
  ]; // prettier-ignore
  const connections = [['OO', 11n, 0n], ['OO', 10n, 11n]]; // prettier-ignore

  let id = 100n;
  for (const { name = 'Paint', shading = 'phong', properties: own = {}, maps = {} } of materials) {
    const material = id++;
    const fields = [['Version', [int(102)]], ['ShadingModel', [shading]], properties(own)]; // prettier-ignore
    objects.push(['Material', [material, `Material::${name}`, ''], fields]);
    connections.push(['OO', material, 11n]);
    for (const [property, map] of Object.entries(maps)) {
      const [texture, video] = [id++, id++];
      const path = ['RelativeFilename', [map.path]];
      objects.push(['Texture', [texture, 'Texture::map', ''], [path, properties(map.properties ?? {})]]);
      objects.push([
        'Video',
        [video, 'Video::map', 'Clip'],
        [path, ...(map.content ? [['Content', [map.content]]] : [])],
      ]);
      connections.push(['OP', texture, material, property], ['OO', video, texture]);
    }
  }

  const axes = zUp
    ? { UpAxis: int(2), FrontAxis: int(1), FrontAxisSign: int(-1) }
    : { UpAxis: int(1), FrontAxis: int(2), FrontAxisSign: int(1) };
  const settings = {
    ...axes,
    UpAxisSign: int(1),
    CoordAxis: int(0),
    CoordAxisSign: int(1),
    UnitScaleFactor: centimetresAUnit,
  };
  return [
    ['FBXHeaderExtension', [], [['FBXHeaderVersion', [int(1003)]], ['FBXVersion', [int(7400)]], ['Creator', [creator]]]],
    ['GlobalSettings', [], [['Version', [int(1000)]], properties(settings)]],
    ['Documents', [], [['Count', [int(1)]], ['Document', [1n, '', 'Scene'], [['RootNode', [0n]]]]]],
    ['Definitions', [], ['Geometry', 'Model', 'Material'].map((type) => ['ObjectType', [type], [['Count', [int(1)]]]])],
    ['Objects', [], objects],
    ['Connections', [], connections.map((values) => ['C', values])],
  ]; // prettier-ignore
}

export function asciiFbx(records) {
  const valueText = (value) => {
    if (Buffer.isBuffer(value)) return `,\n "${value.toString('base64')}"`;
    if (ArrayBuffer.isView(value)) return `*${value.length} {\n a: ${value.join()}\n}`;
    return typeof value === 'string' ? `"${value}"` : String(value.int ?? value);
  };
  const write = ([name, values, children]) =>
    `${name}: ${values.map(valueText).join(', ')}${children ? ` {\n${children.map(write).join('')}}` : ''}\n`;
  return `; FBX 7.4.0 project file\n${records.map(write).join('')}`;
}

export function binaryFbx(records, encoding = 'utf8') {
  const tagged = (type, ...parts) => Buffer.concat([Buffer.from(type), ...parts]);
  const valueBytes = (value) => {
    if (Buffer.isBuffer(value)) return tagged('R', pack('I', value.length), value);
    if (ArrayBuffer.isView(value)) {
      const data = deflateSync(value);
      return tagged(value instanceof Int32Array ? 'i' : 'd', pack('3I', value.length, 1, data.length), data);
    }
    if (typeof value === 'bigint') return tagged('L', pack('2I', Number(value)));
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
    ...[Buffer.from('Kaydara FBX Binary  \0\x1a\0'), pack('I', 7400), body],
    ...[hex('fabcab09d0c8d466b176fb831cf7267e'), Buffer.alloc(20 - ((31 + body.length) % 16)), pack('I', 7400)],
    ...[Buffer.alloc(120), hex('f85a8c6adef5d97eece90ce3758f290b')],
  ]);
}
