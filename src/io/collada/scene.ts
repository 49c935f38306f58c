/** The nodes of a COLLADA file's scene, in the file's own unit and axes. */
import type { Document, Node } from '@gltf-transform/core';
import { hasOtherLevel } from '../../scene/level-sets.js';
import { getOrCreate, memoize } from '../../support/collections.js';
import { IDENTITY, multiply, translation } from '../../support/matrix.js';
import { dropped, listNames, quoted, repaired, reportAllHidden, reportHidden } from '../faults.js';
import type { ModelFiles } from '../files/model-files.js';
import { isModest } from '../limits.js';
import type { ModelOptions } from '../model-options.js';
import { checkExpansion, setTransform } from '../polygons/node-tree.js';
import { XmlElement } from '../xml/tree.js';
import { addAnimations } from './animations.js';
import { nameOf, PLACE, settingOf, type ColladaFile } from './collada-file.js';
import { ColladaMeshes } from './meshes.js';
import { bindSkin, type SkinUse } from './skins.js';
import { changeOfSpace, Spaces, type Space } from './spaces.js';
import { matrixOfSteps, readSteps } from './transforms.js';
import { reportUnread } from './unread.js';

/** One copy of the scene, while it is made. */
interface Copy {
  nodes: Map<XmlElement, Node>;
  skins: SkinUse[];
}

export class ColladaScene {
  readonly spaces: Spaces;
  /** The nodes of one copy. */
  readonly nodeCount: number;
  readonly #scene: XmlElement;
  readonly #meshes: ColladaMeshes;
  readonly #copies = new Map<XmlElement, Node[]>();
  readonly #showsHidden: boolean;
  readonly #hidden = new Set<XmlElement>();
  readonly #unplaced = new Set<XmlElement>();

  constructor(
    readonly document: Document,
    readonly file: ColladaFile,
    readonly files: ModelFiles,
    readonly options: ModelOptions,
    sceneId?: string,
  ) {
    this.spaces = new Spaces(file);
    this.#scene = findScene(file, sceneId);
    this.nodeCount = checkExpansion(this.#childrenOf(this.#scene), this.#childrenOf, nameOf);
    this.#meshes = new ColladaMeshes(document, file, files, options);
    this.#showsHidden = !this.#showsFaces(this.#scene);
  }

  /** Makes a copy of the scene, and returns its roots. */
  async createRoots(): Promise<Node[]> {
    const copy: Copy = { nodes: new Map(), skins: [] };
    const { ofFile } = this.spaces;
    const tops = await this.#createChildren(this.#scene, ofFile, false, copy, this.spaces.of(this.#scene, ofFile));
    if (copy.skins.length === 0) return tops;
    // The joints of a skin need one root, and a skinned mesh follows nothing else.
    const root = this.document.createNode(this.files.name);
    for (const top of tops) root.addChild(top);
    for (const use of copy.skins) bindSkin(this.document, this.file, use, copy.nodes, root, this.files.report);
    return [root];
  }

  /** Call when all copies are made. */
  finish(): void {
    const { report } = this.files;
    this.#meshes.finish();
    addAnimations(this.document, this.file, this.#copies, this.files, this.options.isClip);
    if (this.#showsHidden && this.#hidden.size > 0) reportAllHidden(report, PLACE);
    else for (const node of this.#hidden) reportHidden(report, `node ${quoted(nameOf(node))}`);
    if (this.#unplaced.size > 0) {
      const names = listNames([...this.#unplaced].map(nameOf));
      repaired(report, PLACE, `left out nodes that place nothing, and whose transforms are not finite: ${names}`);
    }
    reportUnread(this.file, report);
  }

  /** `outer` is the space of the node that will hold them, and `stated` that in which the file has them. */
  async #createChildren(
    parent: XmlElement,
    outer: Space,
    isHidden: boolean,
    copy: Copy,
    stated: Space = outer,
  ): Promise<Node[]> {
    const nodes: Node[] = [];
    for (const element of this.#childrenOf(parent)) {
      const matrix = matrixOfSteps(readSteps(element));
      // SketchUp writes NaN for a saved view that looks straight down.
      if (!matrix.every(isModest) && !this.#placesSomething(element)) {
        this.#unplaced.add(element);
        continue;
      }
      const space = this.spaces.of(element, stated);
      const node = this.document.createNode(nameOf(element));
      const holder = setTransform(this.document, node, matrix);
      getOrCreate(this.#copies, element, () => []).push(node);
      getOrCreate(copy.nodes, element, () => node);

      const hides = isHidden || this.#switchedOffIn(parent).has(element);
      if (hides && this.#meshes.listInstances(element).length > 0) this.#hidden.add(element);
      if (!hides || this.#showsHidden) await this.#addMeshes(element, holder, space, copy);
      for (const child of await this.#createChildren(element, space, hides, copy)) holder.addChild(child);

      // The change has a node of its own, since an animation sets the whole transform of the other.
      const change = changeOfSpace(space, outer);
      const top = change ? this.document.createNode(node.getName()) : node;
      if (change) setTransform(this.document, top, change).addChild(node);
      nodes.push(top);
    }
    return nodes;
  }

  async #addMeshes(element: XmlElement, holder: Node, space: Space, copy: Copy): Promise<void> {
    for (const instance of this.#meshes.listInstances(element)) {
      const { mesh, origin, geometry, skin } = await this.#meshes.of(instance, element);
      const change = changeOfSpace(this.spaces.of(geometry, space), space);
      const matrix = multiply(change ?? IDENTITY, translation(origin));
      const isMoved = !skin && (change !== undefined || origin.some(Boolean));
      const node = holder.getMesh() || isMoved ? this.document.createNode(holder.getName()) : holder;
      if (node !== holder) holder.addChild(node);
      if (isMoved) setTransform(this.document, node, matrix);
      node.setMesh(mesh);
      if (skin) copy.skins.push({ node, instance, skin, matrix });
    }
  }

  readonly #childrenOf = memoize((element: XmlElement): XmlElement[] =>
    element.children.flatMap((child) => {
      if (child.name !== 'instance_node') return child.name === 'node' ? [child] : [];
      const { url = '' } = child.attributes;
      const node = this.file.find(url, 'node');
      if (!node) dropped(this.files.report, PLACE, `left out ${quoted(url)}, which is not in this file`);
      return node ?? [];
    }),
  );

  readonly #switchedOffIn = memoize((parent: XmlElement): Set<XmlElement> => {
    const children = this.#childrenOf(parent);
    const off = children.filter((node) => settingOf(node, 'visibility') === false);
    return new Set(off.filter((node) => !hasOtherLevel(node, children, nameOf)));
  });

  readonly #showsFaces: (element: XmlElement) => boolean = memoize(
    (element) =>
      this.#meshes.listInstances(element).length > 0 ||
      this.#childrenOf(element).some((child) => !this.#switchedOffIn(element).has(child) && this.#showsFaces(child)),
  );

  readonly #placesSomething: (element: XmlElement) => boolean = memoize(
    (element) =>
      element.attributes.type === 'JOINT' ||
      this.#meshes.listInstances(element).length > 0 ||
      this.#childrenOf(element).some(this.#placesSomething),
  );
}

/** A library with no scene shows each of its geometries. */
function findScene(file: ColladaFile, id: string | undefined): XmlElement {
  const scene =
    (id === undefined ? undefined : file.find(id, 'visual_scene')) ??
    file.find(file.root.child('scene', 'instance_visual_scene')?.attributes.url, 'visual_scene') ??
    file.list('visual_scene')[0];
  if (scene) return scene;
  const nodes = file.list('geometry').map((geometry) => {
    const instance = new XmlElement('instance_geometry', { url: geometry.attributes.id });
    return new XmlElement('node', { name: nameOf(geometry) }, [instance]);
  });
  return new XmlElement('visual_scene', {}, nodes);
}
