/** The meshes of 3MF objects. Copies of an object that have one colour share a mesh. */
import type { Document } from '@gltf-transform/core';
import { trianglesAsPolygons } from '../../mesh/normals.js';
import { getOrCreate, memoize } from '../../support/collections.js';
import { dropped, invalid, orLeftOut, quoted } from '../faults.js';
import type { ModelFiles } from '../files/model-files.js';
import type { LegacyMaterial } from '../legacy-material/legacy-material.js';
import { MapImages } from '../legacy-material/map-images.js';
import { MaterialAssigner } from '../legacy-material/material-assigner.js';
import { isModest } from '../limits.js';
import type { ModelOptions } from '../model-options.js';
import { NONE, smoothUpToCrease, toColors, toNormals, toUvs, type CornerValues } from '../polygons/corner-values.js';
import { NumberList } from '../polygons/number-list.js';
import { findOrigin, type CentredMesh } from '../polygons/origin.js';
import { PrimitiveBuilder } from '../polygons/primitive-builder.js';
import type { ModelPart, TriangleMesh } from './model.js';
import { Paints, parseColor, PLAIN, toBaseMaterial, VERTEX_COLORS, type Paint } from './paints.js';
import { cutAlongPaint, type PaintedMesh } from './slicers/painted-faces.js';
import type { SlicerProject } from './slicers/project.js';
import { Textures, UNCOLORED_PAINT } from './textures.js';

export interface MeshUse {
  name: string;
  mesh: TriangleMesh;
  part: ModelPart;
  metresAUnit: number;
  /** For the triangles that have no property. */
  otherwise: Paint;
}

type FaceLists = Map<LegacyMaterial, NumberList<Int32Array>>;

export class ObjectMeshes {
  readonly #assigner: MaterialAssigner;
  readonly #textures: Textures;
  readonly #filaments: Paint[];
  readonly #built = new Map<TriangleMesh, Map<Paint, Promise<CentredMesh>>>();
  readonly #warn = memoize((message: string) => dropped(this.files.report, 'the 3MF', message));

  constructor(
    readonly document: Document,
    readonly files: ModelFiles,
    readonly project: SlicerProject,
    options: ModelOptions,
  ) {
    this.#assigner = new MaterialAssigner(document, files, options);
    this.#filaments = project.filaments.map((color, at) => toBaseMaterial(`Filament ${at + 1}`, parseColor(color)));
    const colors = this.#filaments.map(({ material }) => material.color);
    this.#textures = new Textures(new MapImages(document, files, options), colors, this.#warn);
  }

  readonly paintsOf = memoize((part: ModelPart) => new Paints(part.resources, this.#textures, this.#warn));

  /** A slicer takes the first filament for a number that it does not have. */
  filament(number: number = 1): Paint {
    return this.#filaments[number - 1] ?? this.#filaments[0] ?? PLAIN;
  }

  of(use: MeshUse): Promise<CentredMesh> {
    const byPaint = getOrCreate(this.#built, use.mesh, () => new Map<Paint, Promise<CentredMesh>>());
    return getOrCreate(byPaint, use.otherwise, () => this.#build(use));
  }

  async #build({ name, mesh: source, part, metresAUnit, otherwise }: MeshUse): Promise<CentredMesh> {
    if (!source.positions.every(isModest))
      throw invalid(`object ${quoted(name)} has a vertex that is not a finite number`);
    if (source.corners.some((point) => point < 0 || 3 * point >= source.positions.length))
      throw invalid(`a triangle of object ${quoted(name)} names a vertex that it does not have`);

    const paints = this.paintsOf(part);
    const painted = this.#cutAlongPaint(source, name);
    const paintAt = (face: number, corner: number): Paint => {
      const ofBrush = painted && this.#filaments[painted.filaments[face] - 1];
      const original = painted ? painted.sources[face] : face;
      const groupId = source.groupIds[original];
      return ofBrush ?? (groupId < 0 ? otherwise : paints.at(groupId, source.properties[3 * original + corner]));
    };
    const { positions, corners } = painted ?? source;
    const polygons = trianglesAsPolygons(positions, corners);
    const { facesOf, attributes: ofPaints, mixed } = gatherPaints(corners.length / 3, paintAt);
    const attributes = new Map([['NORMAL', toNormals(polygons, undefined, () => smoothUpToCrease)], ...ofPaints]);

    const completed: FaceLists = new Map();
    for (const [material, faces] of facesOf) {
      const whole = (await paints.complete(material)) ?? otherwise.material;
      if (completed.has(whole)) for (const face of faces.view()) completed.get(whole)!.push(face);
      else completed.set(whole, faces);
      for (const other of mixed.get(material) ?? [])
        if ((await paints.complete(other)) !== (await paints.complete(material)))
          this.#warn('where the corners of a triangle have different materials or layers, took those of the first');
    }
    this.#textures.images.forgetPixels();

    const origin = findOrigin(
      polygons,
      [...completed.values()].map((faces) => faces.view()),
      metresAUnit,
    );
    const mesh = this.document.createMesh(name);
    const builder = new PrimitiveBuilder(this.document, polygons);
    for (const [material, faces] of completed) {
      const { primitive } = builder.build(faces.view(), attributes, origin);
      for (const each of await this.#assigner.assign(primitive, material)) mesh.addPrimitive(each);
    }
    return { mesh, origin };
  }

  #cutAlongPaint(mesh: TriangleMesh, name: string): PaintedMesh | undefined {
    if (mesh.paintCodes.size === 0) return undefined;
    if (this.#filaments.length === 0) return void this.#warn(UNCOLORED_PAINT);
    return orLeftOut(this.files.report, `object ${quoted(name)}`, 'what was painted in a slicer', () =>
      cutAlongPaint(mesh, this.project.isPrusa),
    );
  }
}

interface GatheredPaints {
  /** By the material of each face's first corner. */
  facesOf: FaceLists;
  attributes: Map<string, CornerValues>;
  /** For each of those materials, the others that its faces have at further corners. */
  mixed: Map<LegacyMaterial, Set<LegacyMaterial>>;
}

function gatherPaints(faceCount: number, paintAt: (face: number, corner: number) => Paint): GatheredPaints {
  const facesOf: FaceLists = new Map();
  const mixed = new Map<LegacyMaterial, Set<LegacyMaterial>>();
  const colors = new NumberList(Float32Array);
  const uvs = new NumberList(Float32Array);
  const colorIndices = new Int32Array(3 * faceCount).fill(NONE);
  const uvIndices = new Int32Array(3 * faceCount).fill(NONE);
  let previous: Paint | undefined;
  let faces: NumberList<Int32Array> | undefined;
  for (let face = 0; face < faceCount; face++) {
    const first = paintAt(face, 0);
    if (first !== previous) faces = getOrCreate(facesOf, first.material, () => new NumberList(Int32Array));
    previous = first;
    faces!.push(face);
    for (let corner = 0; corner < 3 && first !== PLAIN; corner++) {
      const { material, color, uv } = paintAt(face, corner);
      if (material !== first.material) getOrCreate(mixed, first.material, () => new Set()).add(material);
      if (uv) {
        uvIndices[3 * face + corner] = uvs.length / 2;
        for (const value of uv) uvs.push(value);
      } else if (color && first.material === VERTEX_COLORS) {
        colorIndices[3 * face + corner] = colors.length / 3;
        colors.push3(color[0], color[1], color[2]);
      }
    }
  }
  const attributes = new Map<string, CornerValues>();
  if (colors.length > 0)
    attributes.set('COLOR_0', toColors({ size: 3, values: colors.view(), indices: colorIndices }, 1));
  if (uvs.length > 0) attributes.set('TEXCOORD_0', toUvs({ size: 2, values: uvs.view(), indices: uvIndices }));
  return { facesOf, attributes, mixed };
}
