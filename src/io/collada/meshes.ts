/** The meshes of COLLADA instances. Those of one geometry that bind the same materials share a mesh. */
import type { Document } from '@gltf-transform/core';
import { sequence } from '../../mesh/geometry.js';
import { createNumbering, getOrCreate, memoize } from '../../support/collections.js';
import { dropped, quoted } from '../faults.js';
import type { ModelFiles } from '../files/model-files.js';
import { linearizeColors } from '../legacy-material/color-space.js';
import { defaultLegacyMaterial, type LegacyMaterial } from '../legacy-material/legacy-material.js';
import { MaterialAssigner } from '../legacy-material/material-assigner.js';
import type { ModelOptions } from '../model-options.js';
import { addInfluences } from '../motion/influences.js';
import { findOrigin, type CentredMesh } from '../polygons/origin.js';
import { PrimitiveBuilder } from '../polygons/primitive-builder.js';
import type { XmlElement } from '../xml/tree.js';
import { isDoubleSided, nameOf, PLACE, type ColladaFile } from './collada-file.js';
import { readFaceSets, type FaceSet } from './geometry.js';
import { readMaterial } from './materials.js';
import { readSkin, type ColladaSkin } from './skins.js';
import { findTwins } from './twins.js';

export interface InstanceMesh extends CentredMesh {
  geometry: XmlElement;
  skin?: ColladaSkin;
}

/** A skin may deform a morph, which deforms a geometry. */
const MAX_CONTROLLERS = 4;

export class ColladaMeshes {
  readonly #assigner: MaterialAssigner;
  readonly #materials: Map<XmlElement, LegacyMaterial>;
  readonly #plain = defaultLegacyMaterial('default');
  /** SketchUp draws both sides of every face, so its users turn them either way. */
  readonly #drawsBothSides: boolean;
  readonly #meshes = new Map<string, InstanceMesh>();
  readonly #twins = new Map<string, Map<FaceSet, Uint8Array>>();
  readonly #idOf = createNumbering();
  readonly #faceSetsOf = memoize((geometry: XmlElement) => readFaceSets(this.file, geometry));
  readonly #drop = memoize((message: string) => dropped(this.files.report, PLACE, message));

  constructor(
    readonly document: Document,
    readonly file: ColladaFile,
    readonly files: ModelFiles,
    options: ModelOptions,
  ) {
    this.#assigner = new MaterialAssigner(document, files, options);
    this.#materials = new Map(file.list('material').map((element) => [element, readMaterial(file, element)]));
    linearizeColors([...this.#materials.values()], file.exporter, options.colors, files.report);
    this.#drawsBothSides = /sketchup/i.test(file.exporter);
  }

  /** The instances in a node that have faces. */
  readonly listInstances = memoize((node: XmlElement): XmlElement[] =>
    node.children.filter((instance) => {
      const geometry = /^instance_(geometry|controller)$/.test(instance.name) && this.#geometryOf(instance);
      return geometry && this.#faceSetsOf(geometry).length > 0;
    }),
  );

  async of(instance: XmlElement, node: XmlElement): Promise<InstanceMesh> {
    const geometry = this.#geometryOf(instance)!;
    const bindings = instance.child('bind_material', 'technique_common')?.all('instance_material') ?? [];
    const uses = this.#faceSetsOf(geometry).map((faceSet): FaceSetUse => {
      const binding =
        bindings.find(({ attributes }) => attributes.symbol === faceSet.symbol) ??
        (faceSet.symbol ? undefined : bindings[0]);
      const inputs = binding?.all('bind_vertex_input').map(({ attributes }) => attributes) ?? [];
      const uvNames = faceSet.uvSets.map((set) => inputs.find(({ input_set }) => input_set === set)?.semantic ?? '');
      const material = this.#materialOf(binding?.attributes.target ?? faceSet.symbol);
      const isTwoSided = this.#drawsBothSides || material.isDoubleSided || isDoubleSided(geometry);
      return { faceSet, material, uvNames, twins: isTwoSided ? this.#twinsIn(node).get(faceSet) : undefined };
    });
    const target = this.#targetOf(instance)!;
    const key = JSON.stringify([
      this.#idOf(target),
      uses.map(({ material, uvNames, twins }) => [this.#idOf(material), uvNames, twins && this.#idOfTwins(twins)]),
    ]);
    if (!this.#meshes.has(key)) this.#meshes.set(key, await this.#build(target, geometry, uses));
    return this.#meshes.get(key)!;
  }

  finish(): void {
    this.#assigner.finish();
  }

  async #build(target: XmlElement, geometry: XmlElement, uses: FaceSetUse[]): Promise<InstanceMesh> {
    const facesOf = ({ polygons }: FaceSet): Uint32Array => sequence(polygons.faceStarts.length - 1);
    const [{ faceSet: first }] = uses;
    const pointCount = first.polygons.positions.length / 3;
    const skin = target.child('skin') && readSkin(this.file, target, pointCount, this.files.report);
    const origin = findOrigin(first.polygons, [facesOf(first)]);
    const mesh = this.document.createMesh(nameOf(geometry));
    for (const { faceSet, material, uvNames, twins } of uses) {
      const builder = new PrimitiveBuilder(this.document, faceSet.polygons);
      const sides = this.#sidesOf(material);
      const all = facesOf(faceSet);
      const groups = twins?.includes(1)
        ? [
            { faces: all.filter((face) => twins[face]), material: sides.one },
            { faces: all.filter((face) => !twins[face]), material: sides.both },
          ]
        : [{ faces: all, material: twins ? sides.both : sides.one }];
      for (const { faces, material } of groups.filter(({ faces }) => faces.length > 0)) {
        const built = builder.build(faces, faceSet.attributes, origin);
        if (skin) addInfluences(this.document, built, skin);
        for (const primitive of await this.#assigner.assign(built.primitive, material, uvNames))
          mesh.addPrimitive(primitive);
      }
    }
    return { mesh, origin, geometry, skin };
  }

  readonly #sidesOf = memoize((material: LegacyMaterial) => ({
    one: { ...material, isDoubleSided: false },
    both: { ...material, isDoubleSided: true },
  }));

  /** The back of a face may be in another geometry of its node. */
  readonly #twinsIn = memoize((node: XmlElement): Map<FaceSet, Uint8Array> => {
    const geometries = [...new Set(this.listInstances(node).map((instance) => this.#geometryOf(instance)!))];
    return getOrCreate(this.#twins, geometries.map(this.#idOf).join(), () => {
      const faceSets = geometries.flatMap(this.#faceSetsOf);
      const twins = findTwins(faceSets.map(({ polygons }) => polygons));
      return new Map(faceSets.map((faceSet, at) => [faceSet, twins[at]]));
    });
  });

  /** By their content, so that a geometry keeps one mesh beside different neighbours. */
  readonly #idOfTwins = memoize((twins: Uint8Array) => this.#idOf(Buffer.from(twins).toString('latin1')));

  #targetOf({ name, attributes }: XmlElement): XmlElement | undefined {
    return this.file.find(attributes.url, name.replace('instance_', ''));
  }

  #geometryOf(instance: XmlElement): XmlElement | undefined {
    const target = this.#targetOf(instance);
    if (!target) return void this.#drop(`left out ${quoted(instance.attributes.url ?? '')}, which is not in this file`);
    let at: XmlElement | undefined = target;
    for (let depth = 0; at?.name === 'controller' && depth < MAX_CONTROLLERS; depth++) {
      if (at.child('morph')) this.#drop(`left out the morph targets of ${quoted(nameOf(at))}`);
      at = this.file.find((at.child('skin') ?? at.child('morph'))?.attributes.source, 'geometry', 'controller');
    }
    if (!at?.child('mesh')) this.#drop(`left out ${quoted(nameOf(target))}, which is no polygon mesh`);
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

interface FaceSetUse {
  faceSet: FaceSet;
  material: LegacyMaterial;
  uvNames: string[];
  /** Where the faces show from both sides: 1 for each that has a twin for its back. */
  twins?: Uint8Array;
}
