// How the maps of FBX and OBJ materials are joined, and what their pixels are taken to mean.
import { describe, expect, test } from '@jest/globals';
import sharp from 'sharp';
import { Fbx, layer, SQUARE_UVS } from './builders/fbx';
import { convertFiles, read, valuesOf } from './reading';

/** A PNG of 16 × 16 texels, each from its column. */
const columns = (texelOf) =>
  sharp(Buffer.from(Array.from({ length: 256 }, (_, at) => texelOf(at % 16)).flat()), { raw: { width: 16, height: 16, channels: 4 } }).png().toBuffer(); // prettier-ignore
const images = {
  'stripes.png': await columns((x) => (x < 8 ? [255, 0, 0, 255] : [0, 0, 255, 255])),
  'mask.png': await columns((x) => (x < 8 ? [255, 255, 255, 255] : [0, 0, 0, 255])),
};

function obj(mtl, others = {}, width = 1) {
  const text = `mtllib m.mtl\nv 0 0 0\nv 1 0 0\nv 1 1 0\nvt 0 0\nvt ${width} 0\nvt ${width} 1\nusemtl a\nf 1/1 2/2 3/3\n`;
  return { 'm.obj': text, 'm.mtl': `newmtl a\n${mtl}\n`, ...images, ...others };
}

/** The base colour of a converted square at each of these shares of its width. */
async function colorsAcross(files, shares) {
  const { primitive, material } = await read({ 'm.glb': (await convertFiles(files)).glb });
  const { data, info } = await sharp(material.getBaseColorTexture().getImage()).ensureAlpha().raw().toBuffer({ resolveWithObject: true }); // prettier-ignore
  const [left, , right] = valuesOf(primitive, 'TEXCOORD_0');
  return shares.map((share) => {
    const at = 4 * Math.floor(((left + share * (right - left)) % 1) * info.width);
    return data[at + 3] < 128 ? 'clear' : data[at] > data[at + 2] ? 'red' : 'blue';
  });
}

describe('an opacity map keeps its own tiling', () => {
  const SHARES = [1, 3, 5, 7, 9, 11, 13, 15].map((sixteenths) => sixteenths / 16);
  const ONCE = ['red', 'blue', 'red', 'blue', 'clear', 'clear', 'clear', 'clear'];

  test('in an OBJ', async () => {
    expect(await colorsAcross(obj('map_Kd -s 4 4 1 stripes.png\nmap_d mask.png'), SHARES)).toEqual(ONCE);
    expect(await colorsAcross(obj('map_Kd stripes.png\nmap_d -s 2 2 1 mask.png'), SHARES)).toEqual(
      ['red', 'red', 'clear', 'clear', 'blue', 'blue', 'clear', 'clear'], // prettier-ignore
    );
  });

  test('in an FBX', async () => {
    const fbx = new Fbx();
    const maps = {
      DiffuseColor: { path: 'stripes.png', properties: { Scaling: [4, 4, 1] } },
      TransparentColor: { path: 'mask.png' },
    };
    fbx.material(fbx.mesh('Panel', {}, { layers: [layer('UV', SQUARE_UVS)] }), { maps });
    expect(await colorsAcross(fbx.files(images), SHARES)).toEqual(ONCE);
  });

  test('with a warning where no one tile holds both, and the UVs leave the unit square', async () => {
    const mtl = 'map_Kd -s 1.5 1 1 stripes.png\nmap_d mask.png';
    expect(await colorsAcross(obj(mtl), [0.2, 0.4, 0.9])).toEqual(['red', 'blue', 'clear']);
    expect((await read(obj(mtl))).said).toBe('');
    expect((await read(obj(mtl, {}, 2))).said).toMatch(/warning UV_MAPPINGS_DIFFER .*colour and opacity maps/);
  });
});

test.each([
  ['clear and solid', (x) => (x < 8 ? 0 : 255), 'MASK', /cut out/],
  ['a fade', (x) => x * 17, 'BLEND', /blends/],
  ['never clear', () => 100, 'OPAQUE', /stays opaque/],
  ['all clear', () => 0, 'OPAQUE', /stays opaque/],
  ['all solid', () => 255, 'OPAQUE', /^$/],
])('a colour map whose alpha is %s', async (_, alphaOf, mode, note) => {
  const { material, said } = await read(
    obj('map_Kd leaf.png', { 'leaf.png': await columns((x) => [0, 99, 0, alphaOf(x)]) }),
  );
  expect([material.getAlphaMode(), said]).toEqual([mode, expect.stringMatching(note)]);
});

test('a palette image is cut out too', async () => {
  const leaf = await sharp(await columns((x) => [0, 99, 0, x < 8 ? 0 : 255])).png({ palette: true }).toBuffer(); // prettier-ignore
  expect((await read(obj('map_Kd leaf.png', { 'leaf.png': leaf }))).material.getAlphaMode()).toBe('MASK');
});

test('joined maps stay raw for the stages that follow, and are PNG otherwise', async () => {
  const files = obj('map_Kd stripes.png\nmap_d mask.png');
  const typeOf = async (options) => (await read(files, options)).material.getBaseColorTexture().getMimeType();
  expect([await typeOf({ deferPixels: true }), await typeOf({})]).toEqual(['image/x-raw-rgba', 'image/png']);
});
