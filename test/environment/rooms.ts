// Rooms made of boxes, for the tests of environments.
import { Document } from '@gltf-transform/core';
import { accessor } from '../helpers/models';

export const ENVIRONMENT = { profile: 'environment' };

// Corner n lies at the far end of X, Y and Z where bits 0, 1 and 2 of n are set. Each face is wound as seen from outside.
const FACES = {
  bottom: [0, 1, 5, 4],
  top: [2, 6, 7, 3],
  left: [0, 4, 6, 2],
  right: [1, 3, 7, 5],
  back: [0, 2, 3, 1],
  front: [4, 5, 7, 6],
};

export function world() {
  const document = new Document();
  const scene = document.createScene();
  document.getRoot().setDefaultScene(scene);
  const add = (name = '') => {
    const node = document.createNode(name);
    scene.addChild(node);
    return node;
  };

  /** A solid, or with `inward` a room. */
  function box(min, max, { name = '', inward = false, faces = Object.keys(FACES), material = null } = {}) {
    const corner = (n) => [0, 1, 2].map((axis) => ((n >> axis) & 1 ? max : min)[axis]);
    const order = inward ? [0, 2, 1, 0, 3, 2] : [0, 1, 2, 0, 2, 3];
    const positions = faces.flatMap((face) => order.flatMap((at) => corner(FACES[face][at])));
    const primitive = document.createPrimitive().setAttribute('POSITION', accessor(document, 'VEC3', positions));
    return add(name).setMesh(document.createMesh(name).addPrimitive(primitive.setMaterial(material)));
  }

  return {
    document,
    scene,
    add,
    box,
    room: (min, max, options = {}) => box(min, max, { inward: true, ...options }),
    floor: ([x, y, z], side, options = {}) =>
      box([x - side / 2, y, z - side / 2], [x + side / 2, y, z + side / 2], { faces: ['top'], ...options }),
    camera: (name, position) => add(name).setCamera(document.createCamera()).setTranslation(position),
  };
}

/** The document that `shape` builds. */
export function built(shape) {
  const parts = world();
  shape(parts);
  return parts.document;
}

export const turn = (axis, degrees) =>
  [0, 0, 0, Math.cos((degrees * Math.PI) / 360)].with(axis, Math.sin((degrees * Math.PI) / 360));
