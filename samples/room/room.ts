/** A small room with what an environment tends to bring: baked occlusion on a second UV set, an unlit picture, a window, a lamp, a camera and a sound. */
import {
  Document,
  type Accessor,
  type GLTF,
  type Material,
  type Node,
  type Primitive,
  type Texture,
} from '@gltf-transform/core';
import { KHRLightsPunctual, KHRMaterialsUnlit } from '@gltf-transform/extensions';
import { MSFT_AUDIO_EMITTER, MSFTAudioEmitter } from '../../src/extensions/index.js';
import { groupBy } from '../../src/support/collections.js';
import { createLantern, type LanternMaps } from '../lantern/node.js';
import { createPrimitive } from '../lantern/primitive.js';
import {
  cutOpening,
  facesOf,
  FURNITURE,
  normalOf,
  pointOn,
  ROOM,
  sizeOf,
  turnedOver,
  WINDOW,
  type Face,
  type Finish,
} from './blocks.js';
import { bakeOcclusion, SHEET } from './occlusion.js';
import { dial, FINISHES, landscape, paint } from './paint.js';
import { recordTicking } from './tick.js';

type UvOf = (face: Face, u: number, v: number) => number[];

// prettier-ignore
const CORNERS = [[0, 0], [1, 0], [1, 1], [0, 1]];

const RIGHT_WALL = 1;

const inMetres: UvOf = (face, u, v) => [u * sizeOf(face)[0], -v * sizeOf(face)[1]];
const once: UvOf = (_, u, v) => [u, 1 - v];

export async function createRoom(lanternMaps: LanternMaps): Promise<Document> {
  const document = new Document();
  document.createBuffer();
  const scene = document.createScene('Room');
  document.getRoot().setDefaultScene(scene);

  const picture = createMatte(document, 'Picture', await paint(landscape, 640, 360));
  picture.setExtension('KHR_materials_unlit', document.createExtension(KHRMaterialsUnlit).createUnlit());
  const canvas: Face = { corner: [2.2, 1.3, 0.045], across: [1.6, 0, 0], up: [0, 0.9, 0] };
  const camera = document.createCamera('Start').setYFov(1.2).setZNear(0.05);
  const flame = document
    .createExtension(KHRLightsPunctual)
    .createLight('Flame')
    .setType('point')
    .setColor([1, 0.72, 0.42])
    .setIntensity(8);
  const nodes = [
    ...(await createBakedParts(document)),
    createPart(document, 'Picture', createFaces(document, [canvas], once).setMaterial(picture)),
    await createClock(document),
    createLantern(document, 0.68, lanternMaps).setTranslation([2.55, 0.78, 0.55]),
    document.createNode('Lamp').setExtension('KHR_lights_punctual', flame).setTranslation([1.5, 2.2, 1.6]),
    document.createNode('Start').setCamera(camera).setTranslation([3, 1.6, 3.8]),
  ];
  for (const node of nodes) scene.addChild(node);
  return document;
}

/** The shell and the furniture: tiled finishes on the first UV set, and one sheet of occlusion on the second. */
async function createBakedParts(document: Document): Promise<Node[]> {
  const shell: Finish[] = ['plaster', 'plaster', 'plaster', 'plaster', 'ceiling', 'planks'];
  const faces = [
    ...facesOf(ROOM)
      .map(turnedOver)
      .flatMap((wall, at) =>
        (at === RIGHT_WALL ? cutOpening(wall, WINDOW) : [wall]).map((face) => ({
          ...face,
          part: 'Shell',
          finish: shell[at],
        })),
      ),
    ...Object.entries(FURNITURE).flatMap(([part, blocks]) =>
      blocks.flatMap((block) => facesOf(block).map((face) => ({ ...face, part, finish: block.finish }))),
    ),
  ];
  const { texels, uvOf } = bakeOcclusion(faces);
  const grey = (u: number, v: number): number[] =>
    Array(3).fill(texels[Math.floor(v * SHEET) * SHEET + Math.floor(u * SHEET)]);
  const occlusion = createTexture(document, 'Occlusion', await paint(grey, SHEET));

  const materials = new Map<string, Material>();
  for (const [finish, painter] of Object.entries(FINISHES)) {
    const material = createMatte(document, finish, await paint(painter, 256)).setOcclusionTexture(occlusion);
    material.getOcclusionTextureInfo()!.setTexCoord(1);
    materials.set(finish, material);
  }
  return [...groupBy(faces, ({ part }) => part)].map(([part, own]) => {
    const primitives = [...groupBy(own, ({ finish }) => finish)].map(([finish, same]) =>
      createFaces(document, same, inMetres)
        .setAttribute('TEXCOORD_1', createAccessor(document, 'VEC2', atCorners(same, uvOf)))
        .setMaterial(materials.get(finish)!),
    );
    return createPart(document, part, ...primitives);
  });
}

/** The dial, which ticks, and a pendulum that the animation "Swing" moves. */
async function createClock(document: Document): Promise<Node> {
  const face: Face = { corner: [-0.2, -0.2, 0], across: [0.4, 0, 0], up: [0, 0.4, 0] };
  const enamel = createMatte(document, 'Dial', await paint(dial, 256));
  const clock = createPart(document, 'Clock', createFaces(document, [face], once).setMaterial(enamel));

  const brass = document.createMaterial('Brass').setBaseColorFactor([0.85, 0.6, 0.22, 1]).setRoughnessFactor(0.35);
  const rod = facesOf({ finish: 'wood', min: [-0.008, -0.8, -0.005], max: [0.008, 0, 0.005] });
  const bob = facesOf({ finish: 'wood', min: [-0.06, -0.92, -0.015], max: [0.06, -0.8, 0.015] });
  const pendulum = createPart(document, 'Pendulum', createFaces(document, [...rod, ...bob], once).setMaterial(brass));
  const times = Array.from({ length: 25 }, (_, key) => key / 12);
  const turns = times
    .map((time) => 0.06 * Math.sin(Math.PI * time))
    .flatMap((half) => [0, 0, Math.sin(half), Math.cos(half)]);
  const sampler = document
    .createAnimationSampler()
    .setInput(createAccessor(document, 'SCALAR', times))
    .setOutput(createAccessor(document, 'VEC4', turns));
  const channel = document
    .createAnimationChannel()
    .setSampler(sampler)
    .setTargetNode(pendulum)
    .setTargetPath('rotation');
  document.createAnimation('Swing').addSampler(sampler).addChannel(channel);

  const audio = document.createExtension(MSFTAudioEmitter);
  const choice = audio.createChoice().setClip(audio.createClip().setName('Tick').setData(recordTicking()));
  const emitter = audio.createEmitter().setName('Ticking').addChoice(choice).setSettings({ loop: true, volume: 0.4 });
  return clock
    .setTranslation([5, 1.85, 0.305])
    .addChild(pendulum.setTranslation([0, -0.15, -0.15]))
    .setExtension(MSFT_AUDIO_EMITTER, audio.createEmitters().addEmitter(emitter));
}

function atCorners(faces: Face[], valueAt: UvOf): number[] {
  return faces.flatMap((face) => CORNERS.flatMap(([u, v]) => valueAt(face, u, v)));
}

function createFaces(document: Document, faces: Face[], uvOf: UvOf): Primitive {
  return createPrimitive(document, {
    positions: atCorners(faces, pointOn),
    normals: atCorners(faces, normalOf),
    uvs: atCorners(faces, uvOf),
    indices: faces.flatMap((_, at) => [0, 1, 2, 0, 2, 3].map((corner) => 4 * at + corner)),
  });
}

function createPart(document: Document, name: string, ...primitives: Primitive[]): Node {
  const mesh = document.createMesh(name);
  for (const primitive of primitives) mesh.addPrimitive(primitive);
  return document.createNode(name).setMesh(mesh);
}

function createMatte(document: Document, name: string, png: Uint8Array): Material {
  const color = createTexture(document, name, png);
  return document.createMaterial(name).setBaseColorTexture(color).setMetallicFactor(0).setRoughnessFactor(0.9);
}

function createTexture(document: Document, name: string, png: Uint8Array): Texture {
  return document.createTexture(name).setImage(png).setMimeType('image/png');
}

function createAccessor(document: Document, type: GLTF.AccessorType, values: number[]): Accessor {
  return document
    .createAccessor('', document.getRoot().listBuffers()[0])
    .setType(type)
    .setArray(new Float32Array(values));
}
