/** The meshes of COLLADA instances. Those of one geometry that bind the same materials share a mesh. */
import type { Document, Mesh } from '@gltf-transform/core';
import { sequence } from '../../mesh/geometry.js';
import { createNumbering, memoize } from '../../support/collections.js';
import { vectorAt, type vec3 } from '../../support/matrix.js';
import { dropped, passedOver, quoted } from '../faults.js';
import type { ModelFiles } from '../files/model-files.js';
import { linearizeColors } from '../legacy-material/color-space.js';
import { defaultLegacyMaterial, type LegacyMaterial } from '../legacy-material/legacy-material.js';
import { MaterialAssigner } from '../legacy-material/material-assigner.js';
import type { ModelOptions } from '../model-options.js';
import { addInfluences } from '../motion/influences.js';
import { findOrigin } from '../polygons/origin.js';
import { PrimitiveBuilder } from '../polygons/primitive-builder.js';
import type { XmlElement } from '../xml/tree.js';
import { nameOf, type ColladaFile } from './collada-file.js';
import { readFaceSets, type FaceSet } from './geometry.js';
import { readMaterial } from './materials.js';
import { readSkin, type ColladaSkin } from './skins.js';

export interface InstanceMesh {
  mesh: Mesh;
  /** What was taken off its positions, where they lie far out. */
  origin: vec3;
  skin?: ColladaSkin;
}

/** A skin may deform a morph, which deforms a geometry. */
const MAX_CONTROLLERS = 4;

export class ColladaMeshes {
  readonly #assigner: MaterialAssigner;
  readonly #materials: Map<XmlElement, LegacyMaterial>;
  readonly #meshes = new Map<string, InstanceMesh | undefined>();
  readonly #idOf = createNumbering();
  readonly #faceSetsOf = memoize((geometry: XmlElement) => readFaceSets(this.file, geometry));
  readonly #drop = memoize((message: string) => dropped(this.files.report, 'the COLLADA file', message));

  constructor(
    readonly document: Document,
    readonly file: ColladaFile,
    readonly files: ModelFiles,
    options: ModelOptions,
  ) {
    this.#assigner = new MaterialAssigner(document, files, options);
    this.#materials = new Map(file.list('material').map((element) => [element, readMaterial(file, element)]));
    linearizeColors([...this.#materials.values()], file.exporter, options.colors, files.report);
    // SketchUp draws both sides of every face, so its users turn them either way. It can also export each face twice.
    if (/sketchup/i.test(file.exporter) && !file.list('geometry').some((each) => hasBackFaces(this.#faceSetsOf(each))))
      for (const material of [...this.#materials.values(), this.#plain]) material.isDoubleSided = true;
  }

  readonly #plain = defaultLegacyMaterial('default');

  /** Undefined for an instance with no faces. */
  async of(instance: XmlElement): Promise<InstanceMesh | undefined> {
    const { url = '' } = instance.attributes;
    const target = this.file.find(url, instance.name.replace('instance_', ''));
    const bindings = instance.child('bind_material', 'technique_common')?.all('instance_material') ?? [];
    const key = JSON.stringify([
      this.#idOf(target),
      bindings.map((binding) => binding.subtree().map(({ attributes }) => attributes)),
    ]);
    if (!this.#meshes.has(key)) this.#meshes.set(key, target && (await this.#build(target, bindings)));
    if (!target) this.#drop(`left out ${quoted(url)}, which is not in this file`);
    return this.#meshes.get(key);
  }

  finish(): void {
    this.#assigner.finish();
    if (this.file.elements.some(({ name }) => name === 'lines' || name === 'linestrips'))
      passedOver(this.files.report, 'the COLLADA file', 'left out its lines, and kept its faces');
  }

  async #build(target: XmlElement, bindings: XmlElement[]): Promise<InstanceMesh | undefined> {
    const geometry = this.#geometryOf(target);
    if (!geometry?.child('mesh')) this.#drop(`left out ${quoted(nameOf(target))}, which is no polygon mesh`);
    const faceSets = geometry ? this.#faceSetsOf(geometry) : [];
    if (faceSets.length === 0) return undefined;
    const facesOf = ({ polygons }: FaceSet): Uint32Array => sequence(polygons.faceStarts.length - 1);
    const [{ polygons: first }] = faceSets;
    const skin = target.child('skin') && readSkin(this.file, target, first.positions.length / 3, this.files.report);
    const origin = findOrigin(first, [facesOf(faceSets[0])]);
    const mesh = this.document.createMesh(nameOf(geometry!));
    for (const faceSet of faceSets) {
      const built = new PrimitiveBuilder(this.document, faceSet.polygons).build(
        facesOf(faceSet),
        faceSet.attributes,
        origin,
      );
      if (skin) addInfluences(this.document, built, skin);
      const binding =
        bindings.find(({ attributes }) => attributes.symbol === faceSet.symbol) ??
        (faceSet.symbol ? undefined : bindings[0]);
      const inputs = binding?.all('bind_vertex_input').map(({ attributes }) => attributes) ?? [];
      const uvNames = faceSet.uvSets.map((set) => inputs.find(({ input_set }) => input_set === set)?.semantic ?? '');
      const material = this.#materialOf(binding?.attributes.target ?? faceSet.symbol);
      for (const primitive of await this.#assigner.assign(built.primitive, material, uvNames))
        mesh.addPrimitive(primitive);
    }
    return { mesh, origin, skin };
  }

  #geometryOf(target: XmlElement): XmlElement | undefined {
    let at: XmlElement | undefined = target;
    for (let depth = 0; at?.name === 'controller' && depth < MAX_CONTROLLERS; depth++) {
      if (at.child('morph')) this.#drop(`left out the morph targets of ${quoted(nameOf(at))}`);
      at = this.file.find((at.child('skin') ?? at.child('morph'))?.attributes.source, 'geometry', 'controller');
    }
    return at;
  }

  readonly #materialOf = memoize((url: string): LegacyMaterial => {
    const material = this.#materials.get(this.file.find(url, 'material')!);
    if (!material && url.startsWith('#')) {
      const message = 'the file does not define it, so it is plain grey';
      this.files.report({
        code: 'MATERIAL_MISSING',
        severity: 'warning',
        place: `material ${quoted(url.slice(1))}`,
        message,
      });
    }
    return material ?? this.#plain;
  });
}

/** Whether each face has a twin with the same corners. */
function hasBackFaces(faceSets: FaceSet[]): boolean {
  const keysOf = ({ polygons: { positions, corners, faceStarts } }: FaceSet): string[] =>
    Array.from({ length: faceStarts.length - 1 }, (_, face) =>
      Array.from({ length: faceStarts[face + 1] - faceStarts[face] }, (_, at) =>
        vectorAt(positions, corners[faceStarts[face] + at]).join(),
      )
        .sort()
        .join(' '),
    );
  const keys = faceSets.flatMap(keysOf);
  return keys.length > 0 && new Set(keys).size <= keys.length / 2;
}
