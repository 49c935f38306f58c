// Small builders for the models that the fit tests need.
import { Document } from '@gltf-transform/core';
import sharp from 'sharp';
import { BoxGeometry, Matrix4, PlaneGeometry, SphereGeometry } from 'three';
import { MSFTLod } from '../../dist/extensions/index.js';

export const box = (size = 1) => new BoxGeometry(size, size, size);
export const plane = (segments = 1) => new PlaneGeometry(1, 1, segments, segments);
/** It has 4·rings·(rings − 1) triangles. */
export const sphere = (rings, radius = 1) => new SphereGeometry(radius, rings * 2, rings);

export const turn = (axis, angle) => [
  ...[0, 1, 2].map((k) => (k === axis ? Math.sin(angle / 2) : 0)),
  Math.cos(angle / 2),
];
export const range = (count) => [...Array(count).keys()];
export const gridPlace = (n, side, gap = 2) =>
  [n % side, Math.floor(n / side) % side, Math.floor(n / side ** 2)].map((k) => k * gap);

export function seeded(seed) {
  return () => (seed = (Math.imul(seed, 1664525) + 1013904223) >>> 0) / 2 ** 32;
}

const SEMANTICS = { position: 'POSITION', normal: 'NORMAL', uv: 'TEXCOORD_0', tangent: 'TANGENT', color: 'COLOR_0' };

export class Model {
  document = new Document();
  buffer = this.document.createBuffer();
  scene = this.document.createScene();

  constructor() {
    this.document.getRoot().setDefaultScene(this.scene);
  }

  accessor(size, values) {
    const array = ArrayBuffer.isView(values) ? values.slice() : new Float32Array(values.flat());
    const type = { 1: 'SCALAR', 16: 'MAT4' }[size] ?? `VEC${size}`;
    return this.document.createAccessor('', this.buffer).setType(type).setArray(array);
  }

  /** From a three.js geometry. */
  primitive(geometry, material = null) {
    const primitive = this.document.createPrimitive().setMaterial(material);
    for (const [name, { itemSize, array }] of Object.entries(geometry.attributes)) {
      primitive.setAttribute(SEMANTICS[name], this.accessor(itemSize, array));
    }
    return primitive.setIndices(geometry.index && this.accessor(1, Uint32Array.from(geometry.index.array)));
  }

  mesh(geometry, material = null) {
    return this.document.createMesh().addPrimitive(this.primitive(geometry, material));
  }

  /** A `parent` of null leaves it outside the scene. */
  node({
    mesh = null,
    parent = this.scene,
    at = [0, 0, 0],
    rotation = [0, 0, 0, 1],
    scale = [1, 1, 1],
    name = '',
  } = {}) {
    const node = this.document.createNode(name).setMesh(mesh).setTranslation(at).setRotation(rotation).setScale(scale);
    parent?.addChild(node);
    return node;
  }

  material(color = [1, 1, 1, 1]) {
    return this.document.createMaterial().setBaseColorFactor(color);
  }

  async texture(size, texelAt) {
    const texels = Uint8Array.from(
      range(size * size).flatMap((n) => texelAt((n % size) / size, Math.floor(n / size) / size)),
    );
    const png = await sharp(texels, { raw: { width: size, height: size, channels: 4 } })
      .png()
      .toBuffer();
    return this.document.createTexture().setMimeType('image/png').setImage(new Uint8Array(png));
  }

  /** Keys are a second apart unless `times` says otherwise. */
  animate(node, path, values, { interpolation = 'LINEAR', times, name = 'Move' } = {}) {
    const { document } = this;
    const animation =
      document
        .getRoot()
        .listAnimations()
        .find((known) => known.getName() === name) ?? document.createAnimation(name);
    const sampler = document
      .createAnimationSampler()
      .setInterpolation(interpolation)
      .setInput(this.accessor(1, times ?? range(values.length / (interpolation === 'CUBICSPLINE' ? 3 : 1))))
      .setOutput(this.accessor(path === 'weights' ? 1 : values[0].length, values));
    const channel = document.createAnimationChannel().setSampler(sampler).setTargetNode(node).setTargetPath(path);
    return animation.addSampler(sampler).addChannel(channel);
  }

  /** Binds a node's mesh in the present pose. `influences` gives pairs of joint number and weight for a position. */
  skin(node, joints, influences) {
    const inverses = joints.map((joint) => new Matrix4().fromArray(joint.getWorldMatrix()).invert().toArray());
    const skin = this.document.createSkin().setInverseBindMatrices(
      this.accessor(
        16,
        inverses.map((m) => m.with(15, 1)),
      ),
    );
    for (const joint of joints) skin.addJoint(joint);
    for (const primitive of node.getMesh().listPrimitives()) {
      const pairs = positionsOf(primitive).map((position) => influences(position).filter(([, weight]) => weight > 0));
      const column = (k) => pairs.flatMap((own) => range(4).map((slot) => own[slot]?.[k] ?? 0));
      primitive.setAttribute('JOINTS_0', this.accessor(4, Uint16Array.from(column(0))));
      primitive.setAttribute('WEIGHTS_0', this.accessor(4, column(1)));
    }
    return node.setSkin(skin);
  }

  morph(node, deltaAt) {
    for (const primitive of node.getMesh().listPrimitives()) {
      const deltas = this.accessor(3, positionsOf(primitive).map(deltaAt));
      primitive.addTarget(this.document.createPrimitiveTarget().setAttribute('POSITION', deltas));
    }
    return node;
  }

  levels(node, lower, coverage) {
    const lod = this.document.createExtension(MSFTLod).createLod();
    for (const level of lower) lod.addLevel(level);
    return node.setExtension('MSFT_lod', lod).setExtras({ MSFT_screencoverage: coverage });
  }
}

export function positionsOf(primitive) {
  const positions = primitive.getAttribute('POSITION');
  return range(positions.getCount()).map((vertex) => positions.getElement(vertex, []));
}
