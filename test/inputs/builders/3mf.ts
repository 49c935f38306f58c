// 3MF files, as their parts.
import { CUBE } from './scans';

export const MODEL_PART = '3D/3dmodel.model';
const SCHEMAS = 'http://schemas.microsoft.com/3dmanufacturing';

export function modelPart(resources, build = '<item objectid="1"/>', attributes = '') {
  const namespaces = `xmlns="${SCHEMAS}/core/2015/02" xmlns:m="${SCHEMAS}/material/2015/02" xmlns:p="${SCHEMAS}/production/2015/06" xmlns:b="${SCHEMAS}/beamlattice/2017/02"`;
  return `<?xml version="1.0"?>\n<model ${namespaces} ${attributes}><resources>${resources}</resources><build>${build}</build></model>`;
}

/** A box from the origin. `propertiesOf` gives the attributes of each triangle. */
export function boxObject({ id = 1, size = [10, 20, 30], attributes = '', propertiesOf = () => '', extra = '' } = {}) {
  const vertices = Array.from(
    { length: 8 },
    (_, n) => `<vertex x="${(n & 1) * size[0]}" y="${((n >> 1) & 1) * size[1]}" z="${(n >> 2) * size[2]}"/>`,
  );
  const triangles = CUBE.map(
    (points, at) =>
      `<triangle ${points.map(([x, y, z], n) => `v${n + 1}="${x + 2 * y + 4 * z}"`).join(' ')} ${propertiesOf(at)}/>`,
  );
  return `<object id="${id}" ${attributes}><mesh><vertices>${vertices.join('')}</vertices><triangles>${triangles.join('')}</triangles>${extra}</mesh></object>`;
}

export function parts(model, others = {}) {
  const link = `<Relationship Target="/${MODEL_PART}" Id="r" Type="${SCHEMAS}/2013/01/3dmodel"/>`;
  return { '_rels/.rels': `<Relationships>${link}</Relationships>`, [MODEL_PART]: model, ...others };
}

export const PROPERTY_GROUPS = `
  <basematerials id="2"><base name="Red" displaycolor="#FF0000"/><base name="Glass" displaycolor="#80808080"/></basematerials>
  <m:colorgroup id="3"><m:color color="#00FF00"/><m:color color="#0000FF80"/></m:colorgroup>
  <m:texture2d id="4" path="/3D/Textures/a%20b.png" tilestyleu="mirror" tilestylev="clamp"/>
  <m:texture2dgroup id="5" texid="4"><m:tex2coord u="0" v="0"/><m:tex2coord u="1" v="0.25"/></m:texture2dgroup>
  <m:multiproperties id="6" pids="2 3"><m:multi pindices="0 1"/></m:multiproperties>
  <m:compositematerials id="7" matid="2" matindices="0 1"><m:composite values="0.5 0.5"/></m:compositematerials>
  <m:multiproperties id="8" pids="2 5" blendmethods="multiply"><m:multi pindices="1 1"/></m:multiproperties>`;

export function every3mf(image) {
  const box = boxObject({
    attributes: 'pid="2" pindex="1"',
    propertiesOf: (at) => (at < 7 ? `pid="${2 + at}" p1="0" p2="${+(at < 4)}"` : ''),
  });
  const pair =
    '<object id="9"><components><component objectid="1" transform="1 0 0 1 1 0 0 0 -1 5 0 0"/><component p:path="/3D/b.model" objectid="1"/></components></object>';
  return parts(
    modelPart(
      PROPERTY_GROUPS + box + pair,
      '<item objectid="9"/><item objectid="1"/>',
      'unit="inch" requiredextensions="p m"',
    ),
    {
      '3D/b.model': modelPart(boxObject(), ''),
      '3D/Textures/a b.png': image,
    },
  );
}
