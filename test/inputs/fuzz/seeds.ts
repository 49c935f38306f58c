// Small sound inputs that between them reach every reader. The first file of each is the model.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { convert } from '../../../dist/index.js';
import { every3mf } from '../builders/3mf';
import { everyStep } from '../builders/cad';
import { everyCollada, everyKml } from '../builders/collada';
import { binaryFbx, FBX_6 } from '../builders/fbx';
import { writeFiles } from '../builders/files';
import { compressed, floats, quad } from '../builders/gltf';
import { blockDds, bmp, ktx2, plainDds, png, quadrants, solidPng, tga, toSharp } from '../builders/images';
import { bambuProject, curaProject, prusaProject } from '../builders/slicers';
import { withRawNames, zip } from '../builders/zip';
import { characterFbx, PLY_FILES, propFbx, STL_FILES } from './mesh-seeds';

const OBJ = `mtllib m.mtl
o Lid
v 0 0 0 1 0 0
v 2 0 0 0 1 0
v 2 2 0 0 0 1
v 1 0.5 0 1 1 1
v 0 2 0 0 0 0
v 0 0 1
vt 0 0
vt 1 0
vt 1 1
vn 0 0 1
usemtl wood
s 1
f 1/1/1 2/2/1 3/3/1 4/1/1 5/2/1
usemtl glass
f -1/1 -5/2 -6/3
o Base
s off
f 1 2 3 6
l 1 2
`;
const MTL = `newmtl wood
Kd 0.5 0.4 0.3
Ns 30
map_Kd -s 2 2 1 -o 0.5 0 -clamp on a.png
map_Bump -bm 0.5 n.png
newmtl glass
d 0.5
Ke 1 0 0
map_d a.png
map_Pr -imfchan r a.png
Pm 1
`;

function everyExtension(image) {
  const model = quad().withImage(image);
  const { json, primitive } = model;
  const map = () => ({
    index: 0,
    extensions: { KHR_texture_transform: { offset: [0.5, 0], rotation: 1, scale: [2, 2] } },
  });
  json.samplers = [{ wrapS: 33071, minFilter: 9729 }];
  json.textures[0].sampler = 0;
  Object.assign(json.materials[0], {
    normalTexture: { index: 0, scale: 2 },
    occlusionTexture: { index: 0, texCoord: 1 },
    alphaMode: 'MASK',
  });
  json.materials.push({
    emissiveFactor: [1, 0, 0],
    emissiveTexture: map(),
    extensions: {
      KHR_materials_pbrSpecularGlossiness: { diffuseTexture: map(), glossinessFactor: 0.5 },
      KHR_materials_clearcoat: { clearcoatFactor: 1, clearcoatTexture: map() },
    },
  });
  const sparse = {
    count: 1,
    indices: { bufferView: model.addView(Uint8Array.of(2)), componentType: 5121 },
    values: { bufferView: model.addView(floats(2, 2, 0)) },
  };
  Object.assign(json.accessors[0], { sparse, max: [2, 2, 0] });
  Object.assign(primitive.attributes, {
    TEXCOORD_1: 2,
    COLOR_0: model.addAccessor('VEC4', new Uint8Array(16).fill(200), { normalized: true }),
    TANGENT: model.addAccessor('VEC4', floats(...Array(4).fill([1, 0, 0, 1]))),
  });
  primitive.extensions = { KHR_materials_variants: { mappings: [{ material: 1, variants: [0] }] } };
  json.meshes.push({ primitives: [{ attributes: { POSITION: 0, TEXCOORD_0: 2 }, mode: 5, material: 1 }] });
  const instances = { attributes: { TRANSLATION: model.addAccessor('VEC3', floats(0, 0, 0, 3, 0, 0)) } };
  json.nodes.push(
    {
      mesh: 1,
      matrix: [2, 0, 0, 0, 0, 2, 0, 0, 0, 0, 2, 0, 1, 0, 0, 1],
      extensions: { EXT_mesh_gpu_instancing: instances },
    },
    { camera: 0, rotation: [0, 1, 0, 0], scale: [1, 2, 1], extensions: { KHR_lights_punctual: { light: 0 } } },
  );
  json.nodes[0].children = [1, 2];
  json.cameras = [{ type: 'perspective', perspective: { yfov: 1, znear: 0.1, zfar: 10 } }];
  json.extensions = {
    KHR_lights_punctual: {
      lights: [{ type: 'spot', color: [1, 1, 1], spot: { innerConeAngle: 0.1, outerConeAngle: 0.5 } }],
    },
    KHR_materials_variants: { variants: [{ name: 'Red' }] },
  };
  return model.glb();
}

/** `{ weight, target, files }`: `target` is the file to damage. An FBX may be given as its records, and a 3MF, KMZ or ZAE as its parts. */
export async function makeSeeds(folder) {
  const [image, normals] = [await png(), await solidPng(128, 128, 255)];
  const rigged = quad().withImage(image).withRig().glb();
  const output = join(folder, 'converted.glb');
  const [source, level] = [
    writeFiles(folder, { 'a.glb': everyExtension(image) }),
    writeFiles(folder, { 'b.glb': rigged }),
  ];
  await convert(source, { output, lod: [level, level], platform: 'all', threads: 1, trigger: { gaze: ['Bend'] } });

  const obj = { 'm.obj': OBJ, 'm.mtl': MTL, 'a.png': image, 'n.png': normals };
  const images = [
    ...(await Promise.all(['bc1', 'bc3', 'bc4', 'bc5', 'bc7'].map((format) => blockDds(quadrants(), format)))),
    plainDds(quadrants()),
    ...[{ bits: 32 }, { bits: 8, runs: true }, { bits: 16, runs: true }].map((options) => tga(quadrants(), options)),
    ...[{ bits: 24 }, { bits: 4, runs: true }, { bits: 32, masks: true }].map((options) => bmp(quadrants(), options)),
    ...(await Promise.all(
      ['png', 'jpeg', 'webp', 'avif', 'tiff', 'gif'].map((format) => toSharp(quadrants()).toFormat(format).toBuffer()),
    )),
    await ktx2(quadrants(), { isUASTC: false }),
    await ktx2(quadrants(), { isUASTC: true, needSupercompression: true }),
  ];

  const seed = (weight, files, target = Object.keys(files)[0]) => ({ weight, target, files });
  return [
    seed(16, { 'm.glb': rigged }),
    seed(16, { 'm.glb': everyExtension(image) }),
    seed(8, { 'm.glb': readFileSync(output) }),
    seed(4, { 'm.glb': await compressed(quad().glb(), 'draco') }),
    seed(4, { 'm.glb': await compressed(quad().withRig().glb(), 'meshopt') }),
    seed(6, { 'm.gltf': JSON.stringify(quad().withImage('a.png').withRig().gltf()), 'a.png': image }),
    seed(12, obj),
    seed(4, obj, 'm.mtl'),
    seed(30, { 'm.fbx': propFbx(image), 'n.png': normals }),
    seed(40, { 'm.fbx': characterFbx() }),
    seed(10, { 'm.fbx': FBX_6, 'a.png': image }),
    ...STL_FILES.map((content) => seed(6, { 'm.stl': content })),
    ...PLY_FILES.map((content) => seed(6, { 'm.ply': content, 'a.png': image })),
    { ...seed(6, { 'm.fbx': binaryFbx(characterFbx()), 'm@Hop.fbx': characterFbx() }, 'm@Hop.fbx'), clips: true },
    { ...seed(4, { 'm.glb': rigged, 'bend.glb': rigged }, 'bend.glb'), clips: true },
    seed(30, { 'm.dae': everyCollada(), 'a.png': image }),
    seed(20, { 'm.3mf': every3mf(image) }),
    seed(6, { 'm.3mf': prusaProject([{ paint: ['800030003', '0C'] }, { extruder: 2 }, { type: 'SupportBlocker' }]) }),
    seed(6, { 'm.3mf': bambuProject([{ paint: ['800A', '1FC'] }, { id: 1, extruder: 2 }, { type: 'negative_part' }]) }),
    seed(3, {
      'm.3mf': curaProject([
        { name: 'A', extruder_nr: 1 },
        { name: 'B', infill_mesh: 'True' },
      ]),
    }),
    seed(6, { 'm.kmz': { 'doc.kml': everyKml(), 'm.dae': everyCollada(), 'b.png': image } }),
    seed(2, { 'm.zae': { 'manifest.xml': '<dae_root>m.dae#scene</dae_root>', 'm.dae': everyCollada() } }),
    seed(12, { 'm.stp': everyStep() }),
    seed(6, { 'm.zip': zip(obj) }),
    seed(4, {
      'm.zip': withRawNames(
        zip({ ...obj, 'm.mtl': 'newmtl Lid\nmap_Kd tür.png', 'tXr.png': image, 'm@Hop.glb': rigged }, { level: 0 }),
        { tXr: [0x74, 0x81, 0x72] },
      ),
    }),
    seed(4, {
      'm.zip': zip({ 'source/in.zip': zip({ 'm.fbx': FBX_6 }, { level: 0 }), 'textures/a.png': image }, { level: 0 }),
    }),
    ...images.map((bytes) =>
      seed(1, { 'm.gltf': JSON.stringify(quad().withImage('image').gltf()), image: bytes }, 'image'),
    ),
  ];
}
