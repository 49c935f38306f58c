// COLLADA files.

export function source(id, values, stride = 1) {
  const kind = typeof values[0] === 'string' ? 'Name' : 'float';
  const accessor = `<accessor source="#${id}-a" count="${values.length / stride}" stride="${stride}"/>`;
  return `<source id="${id}"><${kind}_array id="${id}-a">${values.join(' ')}</${kind}_array><technique_common>${accessor}</technique_common></source>`;
}

const input = (semantic, id, more = '') => `<input semantic="${semantic}" source="#${id}" ${more}/>`;

/** The unit square, then the corners of a smaller one inside it. */
const POINTS = [0, 0, 0, 1, 0, 0, 1, 1, 0, 0, 1, 0, 0.25, 0.25, 0, 0.25, 0.75, 0, 0.75, 0.75, 0, 0.75, 0.25, 0];

/** Each corner has one index, for its position and its other values alike. */
export function geometry({
  id = 'g',
  form = 'polylist',
  faces = '<vcount>4</vcount><p>0 1 2 3</p>',
  points = POINTS,
  colors,
} = {}) {
  const sources =
    source(`${id}-p`, points, 3) +
    source(
      `${id}-t`,
      points.filter((_, at) => at % 3 < 2),
      2,
    ) +
    (colors ? source(`${id}-c`, colors, 3) : '');
  const inputs =
    input('VERTEX', `${id}-v`, 'offset="0"') +
    input('TEXCOORD', `${id}-t`, 'offset="0" set="0"') +
    (colors ? input('COLOR', `${id}-c`, 'offset="0"') : '');
  const mesh = `${sources}<vertices id="${id}-v">${input('POSITION', `${id}-p`)}</vertices><${form} material="skin">${inputs}${faces}</${form}>`;
  return `<library_geometries><geometry id="${id}"><mesh>${mesh}</mesh></geometry></library_geometries>`;
}

/** A material, whose effect can use the texture `map`, which is `a.png`. */
export function material(shading, { id = 'm', kind = 'phong', extra = '' } = {}) {
  const sampler = `<newparam sid="s"><surface type="2D"><init_from>i</init_from></surface></newparam><newparam sid="map"><sampler2D><source>s</source></sampler2D></newparam>`;
  return `<library_images><image id="i"><init_from>a.png</init_from></image></library_images>
    <library_effects><effect id="${id}-e"><profile_COMMON>${sampler}<technique><${kind}>${shading}</${kind}></technique>${extra}</profile_COMMON></effect></library_effects>
    <library_materials><material id="${id}" name="Paint ${id}"><instance_effect url="#${id}-e"/></material></library_materials>`;
}

export function instance({ url = 'g', kind = 'geometry', target, inner = '' } = {}) {
  const binding = `<bind_material><technique_common><instance_material symbol="skin" target="#${target}"/></technique_common></bind_material>`;
  return `<instance_${kind} url="#${url}">${inner}${target ? binding : ''}</instance_${kind}>`;
}

export function animation(id, target, times, values, { mode = 'LINEAR', tangents } = {}) {
  const sources = {
    INPUT: [times],
    OUTPUT: [values, values.length / times.length],
    INTERPOLATION: [times.map(() => mode)],
    ...(tangents && { IN_TANGENT: [tangents[0], 2], OUT_TANGENT: [tangents[1], 2] }),
  };
  const entries = Object.entries(sources);
  const sampler = `<sampler id="${id}-s">${entries.map(([semantic]) => input(semantic, `${id}-${semantic}`)).join('')}</sampler>`;
  return `<library_animations><animation id="${id}">${entries.map(([semantic, own]) => source(`${id}-${semantic}`, ...own)).join('')}${sampler}<channel source="#${id}-s" target="${target}"/></animation></library_animations>`;
}

export const moved = (x, y, z) => [1, 0, 0, x, 0, 1, 0, y, 0, 0, 1, z, 0, 0, 0, 1];

/** The square's lower corners follow Hip, and its upper ones Knee, which stands one unit up. Its bind shape is moved by 2 in X. */
export const SKIN = `<library_controllers><controller id="c"><skin source="#g"><bind_shape_matrix>${moved(2, 0, 0).join(' ')}</bind_shape_matrix>
  ${source('c-j', ['hip', 'knee'])}${source('c-i', [...moved(0, 0, 0), ...moved(0, -1, 0)], 16)}${source('c-w', [1])}
  <joints>${input('JOINT', 'c-j')}${input('INV_BIND_MATRIX', 'c-i')}</joints>
  <vertex_weights>${input('JOINT', 'c-j', 'offset="0"')}${input('WEIGHT', 'c-w', 'offset="1"')}<vcount>1 1 1 1</vcount><v>0 0 0 0 1 0 1 0</v></vertex_weights>
  </skin></controller></library_controllers>`;
export const SKELETON = `<node id="Hip" sid="hip"><node id="Knee" sid="knee"><matrix sid="t">${moved(0, 1, 0).join(' ')}</matrix></node></node>
  <node id="Body">${instance({ url: 'c', kind: 'controller', inner: '<skeleton>#Hip</skeleton>' })}</node>`;

export function collada({
  libraries = geometry(),
  nodes = `<node id="n">${instance()}</node>`,
  asset = '',
  exporter = 'Blender',
} = {}) {
  return `<?xml version="1.0" encoding="utf-8"?>
<COLLADA xmlns="http://www.collada.org/2005/11/COLLADASchema" version="1.4.1">
<asset><contributor><authoring_tool>${exporter}</authoring_tool></contributor>${asset}</asset>${libraries}
<library_visual_scenes><visual_scene id="scene">${nodes}</visual_scene></library_visual_scenes>
<scene><instance_visual_scene url="#scene"/></scene></COLLADA>`;
}

export const kml = (...features) => `<kml><Document>${features.join('')}</Document></kml>`;

export const placemark = (path, ofModel = '', ofPlacemark = '') =>
  `<Placemark>${ofPlacemark}<Model>${ofModel}<Link><href>${path}</href></Link></Model></Placemark>`;

export const WITH_HOLE = '<ph><p>0 1 2 3</p><h>4 5 6 7</h></ph>';

export const everyKml = () =>
  kml(
    placemark(
      'm.dae',
      '<Scale><x>2</x></Scale><ResourceMap><Alias><targetHref>b.png</targetHref><sourceHref>a.png</sourceHref></Alias></ResourceMap>',
    ),
    placemark(
      'm.dae',
      '<Location><latitude>0.001</latitude></Location><Orientation><heading>30</heading></Orientation>',
      '<visibility>1</visibility>',
    ),
  );

export function everyCollada() {
  const shading =
    '<diffuse><texture texture="map" texcoord="uv"/></diffuse><transparent opaque="A_ONE"><color>1 1 1 0.5</color></transparent><specular><color>1 1 1 1</color></specular><shininess><float>20</float></shininess>';
  return collada({
    asset: '<unit meter="0.01"/><up_axis>Z_UP</up_axis>',
    libraries: [
      geometry({ colors: POINTS }),
      geometry({ id: 'h', form: 'polygons', faces: `${WITH_HOLE}<p>4 5 6</p><p>6 5 4</p>` }),
      material(shading, { extra: '<extra><double_sided>1</double_sided></extra>' }),
      SKIN,
      animation('a', 'Knee/t', [0, 1], [...moved(0, 1, 0), ...moved(0, 2, 0)]),
      animation('b', 'n/r.ANGLE', [0, 1], [0, 90], {
        mode: 'BEZIER',
        tangents: [
          [0, 0, 0.6, 90],
          [0.3, 0, 1, 90],
        ],
      }),
      `<library_nodes><node id="part"><asset><unit meter="2"/></asset><extra><visibility>1</visibility></extra>${instance({ url: 'h', target: 'm' })}</node></library_nodes>`,
    ].join(''),
    nodes: `${SKELETON}<node id="n"><translate>1 0 0</translate><rotate sid="r">0 1 0 10</rotate><scale>1 2 1</scale><instance_node url="#part"/></node>`,
  });
}
