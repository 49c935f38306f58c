/** Gives models their meshes. Instances share one where their materials and geometric transforms agree. */
import type { Document, Mesh, Node } from '@gltf-transform/core';

import { createSkin } from '../../scene/skins.js';
import { createNumbering, getOrCreate, memoize } from '../../support/collections.js';
import { multiply, translation, type vec3 } from '../../support/matrix.js';
import { invalid } from '../faults.js';
import type { ModelFiles } from '../files/model-files.js';
import { linearizeColors } from '../legacy-material/color-space.js';
import { defaultLegacyMaterial, type LegacyMaterial } from '../legacy-material/legacy-material.js';
import { MaterialAssigner } from '../legacy-material/material-assigner.js';
import { enforceLimit, isModest } from '../limits.js';
import type { ModelOptions } from '../model-options.js';
import { NumberList } from '../polygons/number-list.js';
import { weightsOf, type BlendChannel } from './blend-shapes.js';
import type { ModelNode } from './hierarchy.js';
import { toLegacyMaterial } from './materials.js';
import type { FbxObject } from './objects.js';
import { buildPrimitives, type ShapePrimitives } from './primitives.js';
import type { FbxScene } from './scene.js';
import { readShape, type Shape } from './shapes.js';
import type { FbxSkin } from './skins.js';
import { TextureFinder } from './textures.js';
import { geometricMatrix } from './transform.js';

/** Its matrix, and its links in the Document's graph. */
const BYTES_A_JOINT = 500;

export class MeshBuilder {
  /** The nodes that morph, with the channels behind their targets. */
  readonly morphs = new Map<Node, BlendChannel[]>();
  readonly #shapes = new Map<FbxObject, Shape | undefined>();
  readonly #partitions = new Map<string, Map<number, Int32Array>>();
  readonly #primitives = new Map<string, ShapePrimitives>();
  readonly #meshes = new Map<string, Mesh>();
  readonly #idOf = createNumbering();
  readonly #assigner: MaterialAssigner;
  readonly #materialOf: (material: FbxObject | undefined) => LegacyMaterial;
  #byteCount = 0;

  constructor(
    readonly document: Document,
    readonly nodes: Map<FbxObject, ModelNode>,
    scene: FbxScene,
    readonly files: ModelFiles,
    options: ModelOptions,
  ) {
    const textures = new TextureFinder(scene);
    this.#assigner = new MaterialAssigner(document, files, options);
    // A clip may bring its mesh along, and only the morph targets of that matter.
    const materials = new Map(
      (options.isClip ? [] : scene.list('Material')).map((own) => [
        own,
        toLegacyMaterial(own, textures.mapsOf(own), scene.isFromBlender),
      ]),
    );
    linearizeColors([...materials.values()], scene.exporter, options.colors, files.report);
    this.#materialOf = memoize((material) => materials.get(material!) ?? defaultLegacyMaterial('default'));
  }

  async add(own: ModelNode, geometry: FbxObject): Promise<void> {
    const { document } = this;
    const { model, space } = own;
    const place = model.place('mesh');
    const shape = getOrCreate(this.#shapes, geometry, () => readShape(geometry, place, this.files.report));
    if (!shape) return;

    // Faces name a material by its place among the model's, so one that is connected twice counts twice.
    const slots = model.inputs.map(({ object }) => object).filter(({ kind }) => kind === 'Material');
    const firstSlots = slots.map((material) => slots.indexOf(material));
    const matrix = multiply(space.matrix, geometricMatrix(model));
    const key = [this.#idOf(shape), matrix, firstSlots].join(' ');
    const faceLists = this.#facesBySlot(shape, firstSlots);
    const { primitives, origin } = getOrCreate(this.#primitives, key, () =>
      buildPrimitives(document, shape, [...faceLists.values()], { matrix, place, reserve: this.#reserve }),
    );

    const meshKey = `${key} ${slots.map(this.#idOf)}`;
    if (!this.#meshes.has(meshKey)) {
      const mesh = document.createMesh(geometry.name || model.name);
      for (const [at, slot] of [...faceLists.keys()].entries()) {
        const parts = await this.#assigner.assign(primitives[at].clone(), this.#materialOf(slots[slot]), shape.uvNames);
        for (const part of parts) mesh.addPrimitive(part);
      }
      const weights = shape.blends.flatMap((blend) => weightsOf(blend, blend.percent));
      this.#meshes.set(meshKey, mesh.setWeights(weights.map((weight) => (isModest(weight) ? weight : 0))));
    }

    let node = own.scaled;
    // A skinned mesh takes its origin from its bind matrices, since its node's transform does not count.
    const offset: vec3 = shape.skin ? [0, 0, 0] : origin;
    if (node.getMesh() || offset.some(Boolean))
      node.addChild((node = document.createNode(model.name).setTranslation(offset)));
    node.setMesh(this.#meshes.get(meshKey)!);
    if (shape.skin) this.#bind(node, own, shape.skin, origin);
    if (shape.blends.length > 0) this.morphs.set(node, shape.blends);
  }

  /** Disposes of the primitives that the meshes' own were copied from. */
  finish(): void {
    this.#assigner.finish();
    for (const { primitives } of this.#primitives.values()) for (const primitive of primitives) primitive.dispose();
  }

  /** An index past a model's materials starts again from the first, as in 3ds Max. */
  #facesBySlot(shape: Shape, firstSlots: number[]): Map<number, Int32Array> {
    return getOrCreate(this.#partitions, `${this.#idOf(shape)} ${firstSlots}`, () => {
      const { faces, materialIndices } = shape;
      const slotOf = (face: number): number =>
        firstSlots[(materialIndices[face] ?? materialIndices[0]) % firstSlots.length] ?? 0;
      if (firstSlots.length <= 1 || materialIndices.length <= 1) return new Map([[slotOf(0), faces]]);
      const lists: NumberList<Int32Array>[] = [];
      for (const face of faces) (lists[slotOf(face)] ??= new NumberList(Int32Array)).push(face);
      return new Map(lists.flatMap((list, slot) => [[slot, list.view()] as const]));
    });
  }

  /** A small file can ask for many copies of a large mesh or skin, or for many targets on one. */
  readonly #reserve = (bytes: number): void =>
    enforceLimit('decodedBytes', (this.#byteCount += bytes), 'its meshes take at least', 'bytes');

  #bind(node: Node, own: ModelNode, { name, joints }: FbxSkin, origin: vec3): void {
    this.#reserve(joints.length * BYTES_A_JOINT);
    const taken = new Set<Node>();
    const bindings = joints.map(({ model, matrix }) => {
      let joint = ((model && this.nodes.get(model)) ?? own).scaled;
      // A skin may list a node only once.
      if (taken.has(joint)) joint.addChild((joint = this.document.createNode(joint.getName())));
      taken.add(joint);
      const inverse = multiply(own.space.transform(matrix), translation(origin));
      if (!inverse.every(isModest)) throw invalid(`${own.model.place('mesh')}: a bind matrix is too large`);
      return { joint, inverse };
    });
    node.setSkin(createSkin(this.document, name, bindings));
  }
}
