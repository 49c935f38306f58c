/** The tree of an FBX file's models as glTF nodes, whichever way each inherits its parent's scale. */
import type { Document, Node } from '@gltf-transform/core';
import type { FindingSink } from '../../support/findings.js';
import { length, multiplyQuaternions, scale, subtract, type vec3, type vec4 } from '../../support/matrix.js';
import { invalid, repaired } from '../faults.js';
import { enforceLimit, isModest } from '../limits.js';
import { FAR_METRES } from '../polygons/origin.js';
import type { FbxObject } from './objects.js';
import type { FbxScene } from './scene.js';
import type { Space } from './space.js';
import type { Channel, Take } from './take.js';
import {
  localTransform,
  restPose,
  SCALING,
  times,
  TRANSFORM_PROPERTIES,
  type Pose,
  type Transform,
} from './transform.js';

/** `InheritType`. Any other value is glTF's way: the parent's whole matrix applies. */
const SCALES_ALONG_OWN_AXES = 0;
const IGNORES_PARENT_SCALE = 2;
const ONE: vec3 = [1, 1, 1];

export class ModelNode {
  readonly children: ModelNode[] = [];
  readonly depth: number;
  readonly inheritance: number | undefined;
  readonly node: Node;
  /**
   * Holds the model's scale and what the scale applies to. It is `node`, unless a child has to escape an uneven
   * scale, which no transform of the child's could undo: then it is a node of its own below `node`.
   */
  scaled: Node;
  /** Turns a camera or a light to look along glTF's axis. */
  aim: vec4 | undefined;
  /** What a node above it holds of its translation. Keys are floats, too coarse for a motion at map coordinates. */
  origin: vec3 = [0, 0, 0];

  constructor(
    document: Document,
    readonly space: Space,
    readonly model: FbxObject,
    readonly parent?: ModelNode,
  ) {
    this.node = this.scaled = document.createNode(model.name);
    this.depth = (parent?.depth ?? 0) + 1;
    const type = model.number('InheritType');
    this.inheritance = parent && (type === SCALES_ALONG_OWN_AXES || type === IGNORES_PARENT_SCALE) ? type : undefined;
    parent?.children.push(this);
  }

  /** The translation and rotation of `node`, and the scale of `scaled`, in glTF's units. */
  transformAt(pose: Pose): Transform {
    const { parent, space } = this;
    const local = localTransform(this.model, pose);
    if (parent && this.inheritance !== undefined && parent.scaled !== parent.node) {
      local.translation = times(local.translation, parent.scaleAt(pose));
      local.scale = this.scaleAt(pose);
    } else if (parent && this.inheritance === IGNORES_PARENT_SCALE) {
      local.scale = scale(this.scaleAt(pose), 1 / parent.scaleAt(pose)[0]);
    }
    const rotation = space.rotation(local.rotation);
    return {
      translation: subtract(space.translation(local.translation), this.origin),
      rotation: this.aim ? multiplyQuaternions(rotation, this.aim) : rotation,
      scale: local.scale,
    };
  }

  /** Its own scale, times that of the ancestors whose scale it takes along its own axes. */
  scaleAt(pose: Pose): vec3 {
    let result = ONE;
    for (let each: ModelNode | undefined = this as ModelNode; each; each = each.#scaleSource()) {
      result = times(result, pose(each.model, SCALING));
    }
    return result;
  }

  /** The channels of a take that its transform depends on. */
  channelsIn(take: Take): Channel[] {
    const own = TRANSFORM_PROPERTIES.flatMap((property) => take.channelsOf(this.model, property));
    return this.inheritance === undefined ? own : [...own, ...this.parent!.scaleChannelsIn(take)];
  }

  scaleChannelsIn(take: Take): Channel[] {
    const inherited = this.inheritance === undefined ? [] : this.parent!.scaleChannelsIn(take);
    return [...take.channelsOf(this.model, SCALING), ...inherited];
  }

  #scaleSource(): ModelNode | undefined {
    if (this.inheritance === IGNORES_PARENT_SCALE) return this.parent!.#scaleSource();
    return this.inheritance === SCALES_ALONG_OWN_AXES ? this.parent : undefined;
  }
}

/** Hangs every model below `root`, at rest. Parents come before their children. */
export function buildHierarchy(
  document: Document,
  root: Node,
  scene: FbxScene,
  space: Space,
  takes: Take[],
  report: FindingSink,
): Map<FbxObject, ModelNode> {
  const nodes = new Map<FbxObject, ModelNode>();
  const addTree = (top: FbxObject): void => {
    const queue: [FbxObject, ModelNode?][] = [[top]];
    for (const [model, parent] of queue) {
      if (nodes.has(model)) continue;
      const own = new ModelNode(document, space, model, parent);
      enforceLimit('nodeDepth', own.depth, 'its nodes are nested at least', 'levels deep');
      enforceLimit('listLength', nodes.set(model, own).size, 'the file has at least', 'nodes');
      for (const child of model.inputsOf('Model')) if (parentsOf(child).at(-1) === model) queue.push([child, own]);
    }
  };
  const models = scene.list('Model');
  // What is connected to nothing and shows nothing is the authoring tool's own, such as its viewport cameras.
  const isLoose = (model: FbxObject): boolean =>
    model.owners.length > 0 || model.inputs.some(({ object }) => object.kind !== 'NodeAttribute');
  for (const model of [...scene.top, ...models.filter(isLoose)]) if (parentsOf(model).length === 0) addTree(model);
  const looped = models.find((model) => !nodes.has(model) && model.inputsOf('Geometry').length > 0);
  if (looped) throw invalid(`${looped.place('node')} lies in a cycle of nodes`);

  // Sampling takes minutes before it reaches the limit, so the frames are counted first.
  let frames = 0;
  for (const take of takes.filter(({ channels }) => channels.size > 0)) {
    for (const own of nodes.values()) {
      const [first, last] = take.rangeOfFrames(own.channelsIn(take));
      enforceLimit('samples', (frames += Math.max(Math.floor(last) - first, 0)), 'its takes need at least', 'samples');
    }
  }

  for (const own of nodes.values()) {
    if (parentsOf(own.model).length > 1)
      repaired(report, own.model.place('node'), 'it has several parents; took the last');
    if (needsScaleNode(own, takes)) own.node.addChild((own.scaled = document.createNode(`${own.model.name} scale`)));
    const { translation, rotation, scale } = own.transformAt(restPose);
    if (![...translation, ...scale].every(isModest))
      throw invalid(`${own.model.place('node')}: its transform is too large`);
    let top = own.node;
    if (length(translation) > FAR_METRES && takes.some((take) => own.channelsIn(take).length > 0)) {
      own.origin = translation;
      top = document.createNode(`${own.model.name} origin`).setTranslation(translation).addChild(own.node);
    }
    own.node.setTranslation(subtract(translation, own.origin)).setRotation(rotation);
    own.scaled.setScale(scale);
    (own.parent?.[own.inheritance === undefined ? 'scaled' : 'node'] ?? root).addChild(top);
  }
  return nodes;
}

/** A model that is connected to a property, such as a camera's target, is no child. */
function parentsOf(model: FbxObject): FbxObject[] {
  const links = model.owners.filter(({ object, property }) => object.kind === 'Model' && !property && object !== model);
  return [...new Set(links.map(({ object }) => object))];
}

function needsScaleNode(own: ModelNode, takes: Take[]): boolean {
  if (own.children.every(({ inheritance }) => inheritance === undefined)) return false;
  const isUndone = own.children.some(({ inheritance }) => inheritance === IGNORES_PARENT_SCALE);
  const isAwkward = (pose: Pose): boolean => {
    const [x, y, z] = own.scaleAt(pose);
    return Math.abs(x - y) + Math.abs(x - z) > 1e-4 * Math.abs(x) || (isUndone && Math.abs(x) < 1e-4);
  };
  const isAwkwardIn = (take: Take): boolean =>
    take.sampleTimes(own.scaleChannelsIn(take)).some((time) => isAwkward(take.poseAt(time)));
  return isAwkward(restPose) || takes.some(isAwkwardIn);
}
