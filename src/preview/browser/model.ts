import {
  AnimationMixer,
  Box3,
  Mesh,
  Raycaster,
  SkinnedMesh,
  Vector3,
  type AnimationAction,
  type Material,
  type MeshStandardMaterial,
  type Object3D,
  type WebGLRenderer,
} from 'three';
import { GLTFLoader, type GLTF } from 'three/addons/loaders/GLTFLoader.js';
import { homeMaterial, type Packing } from './home-material.js';
import { imagePlugin } from './images.js';

/** A node with `MSFT_lod`: itself, then its lower levels. */
interface LevelGroup {
  levels: Object3D[];
  coverage: number[];
}

/** A loaded GLB, with its levels side by side in one scene graph and one of them visible. */
export class Model {
  readonly root: Object3D;
  /** Of the best level, at rest. */
  readonly bounds: Box3;
  readonly #mixer: AnimationMixer;
  readonly #groups: LevelGroup[] = [];
  readonly #loadedMaterials = new Map<Mesh, MeshStandardMaterial>();
  readonly #homeMaterials = new Map<string, Promise<MeshStandardMaterial>>();
  #actions: AnimationAction[] = [];

  private constructor(private readonly gltf: GLTF) {
    this.root = gltf.scene;
    this.root.updateMatrixWorld(true);
    this.bounds = new Box3().setFromObject(this.root, true);
    this.#mixer = new AnimationMixer(this.root);
  }

  static async load(glb: Uint8Array<ArrayBuffer>, renderer: WebGLRenderer): Promise<Model> {
    const loader = new GLTFLoader().register((parser) => imagePlugin(parser, renderer));
    const model = new Model(await loader.parseAsync(glb.buffer, ''));
    await model.#attachLevels();
    model.root.traverse((object) => {
      // An animated skin leaves the box that it is culled by.
      object.frustumCulled = false;
      // three.js writes a material's name into its shader, where a line break or a comment would end the line.
      if ('material' in object) (object.material as Material).name = '';
      if (object instanceof Mesh) model.#loadedMaterials.set(object, object.material);
    });
    return model;
  }

  async #attachLevels(): Promise<void> {
    const { parser } = this.gltf;
    for (const [index, { extensions, extras }] of (parser.json.nodes ?? []).entries()) {
      const ids: number[] | undefined = extensions?.MSFT_lod?.ids;
      if (!ids) continue;
      const levels: Object3D[] = await Promise.all([index, ...ids].map((id) => parser.getDependency('node', id)));
      levels[0].parent?.add(...levels.slice(1));
      this.#groups.push({
        levels,
        coverage: Array.isArray(extras?.MSFT_screencoverage) ? extras.MSFT_screencoverage : [],
      });
    }
  }

  /** Level -1 shows nothing. */
  showLevel(level: number): void {
    for (const { levels } of this.#groups) {
      levels.forEach((object, at) => (object.visible = at === Math.min(level, levels.length - 1)));
    }
  }

  /** The level for a share of the screen, or -1 where the model is too small to be drawn. */
  levelAt(coverage: number): number {
    const thresholds = this.#groups[0]?.coverage;
    return thresholds?.length ? thresholds.findIndex((least) => coverage >= least) : 0;
  }

  async usePacking(packing: Packing): Promise<void> {
    for (const [mesh, loaded] of this.#loadedMaterials) {
      const key = `${loaded.uuid} ${packing}`;
      if (!this.#homeMaterials.has(key)) this.#homeMaterials.set(key, homeMaterial(loaded, packing, this.gltf.parser));
      mesh.material = await this.#homeMaterials.get(key)!;
    }
  }

  setWireframe(wireframe: boolean): void {
    for (const mesh of this.#loadedMaterials.keys()) (mesh.material as MeshStandardMaterial).wireframe = wireframe;
  }

  /** Plays these animations together, and returns the longest's length in seconds. With none, the model goes back to rest. */
  play(indices: number[]): number {
    this.#mixer.stopAllAction();
    this.#actions = indices.map((index) => this.#mixer.clipAction(this.gltf.animations[index]).play());
    return Math.max(0, ...this.#actions.map((action) => action.getClip().duration));
  }

  seek(seconds: number): void {
    for (const action of this.#actions) {
      const { duration } = action.getClip();
      action.time = seconds > duration ? seconds % duration || 0 : seconds;
    }
    this.#mixer.update(0);
  }

  /** The height of the first surface that faces up under a point. */
  floorUnder(point: Vector3): number | undefined {
    const meshes: Mesh[] = [];
    this.root.traverseVisible((object) => {
      // Casting a ray at a skin would pose each of its vertices.
      if (object instanceof Mesh && !(object instanceof SkinnedMesh)) meshes.push(object);
    });
    return new Raycaster(point, new Vector3(0, -1, 0)).intersectObjects(meshes, false)[0]?.point.y;
  }
}
