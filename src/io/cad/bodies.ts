/** From the triangles of CAD bodies to meshes, with one primitive for each colour. */
import type { Document, Material, Mesh } from '@gltf-transform/core';
import { concatenate } from '../../mesh/geometry.js';
import { trianglesAsPolygons } from '../../mesh/normals.js';
import { findOpenVertices } from '../../mesh/topology.js';
import { getOrCreate } from '../../support/collections.js';
import type { vec3 } from '../../support/matrix.js';
import { invalid, quoted } from '../faults.js';
import { clamp01, DEFAULT_COLOR } from '../legacy-material/legacy-material.js';
import { isModest } from '../limits.js';
import { smoothUpToCrease, toNormals } from '../polygons/corner-values.js';
import { NumberList } from '../polygons/number-list.js';
import { PrimitiveBuilder } from '../polygons/primitive-builder.js';
import { weldPoints } from '../polygons/weld-points.js';
import type { CadBody } from './open-cascade.js';

/** CAD files have no finish. With a highlight, a curved face reads as curved. */
const ROUGHNESS = 0.5;
/** A solid may have a crack or two where its faces meet. Past this share of its corners, it is a sheet. */
const OPEN_SHARE = 0.02;

export class BodyMeshes {
  /** The parts of which a face gave no triangles. */
  readonly incomplete = new Set<string>();
  readonly #materials = new Map<string, Material>();

  constructor(readonly document: Document) {}

  /** One mesh for all the bodies of a part; null if they have no triangles. */
  build(name: string, bodies: CadBody[]): Mesh | null {
    if (bodies.some(({ faces }) => faces.some(({ first, last }) => last < first))) this.incomplete.add(name);
    const { positions, normals, indices } = join(bodies);
    if (indices.length === 0) return null;
    if (!positions.every(isModest)) throw invalid(`part ${quoted(name)} has a point that is not a finite number`);
    const polygons = trianglesAsPolygons(positions, weldPoints(new Float32Array(positions), indices));
    const attributes = new Map([
      ['NORMAL', toNormals(polygons, { size: 3, values: normals, indices }, () => smoothUpToCrease)],
    ]);

    const facesOf = new Map<Material, NumberList<Int32Array>>();
    let start = 0;
    for (const body of bodies) {
      const isSheet = isOpen(body);
      for (const { first, last, color } of body.faces.filter(({ first, last }) => first <= last)) {
        const list = getOrCreate(
          facesOf,
          this.#materialOf(color ?? body.color, isSheet),
          () => new NumberList(Int32Array),
        );
        for (let triangle = first; triangle <= last; triangle++) list.push(start + triangle);
      }
      start += body.indices.length / 3;
    }
    const [mesh, builder] = [this.document.createMesh(name), new PrimitiveBuilder(this.document, polygons)];
    for (const [material, faces] of facesOf)
      mesh.addPrimitive(builder.build(faces.view(), attributes, [0, 0, 0]).primitive.setMaterial(material));
    return mesh;
  }

  /** A CAD program shows a sheet from both sides, so its faces point either way. */
  #materialOf(color: vec3 | undefined, isSheet: boolean): Material {
    return getOrCreate(this.#materials, `${color} ${isSheet}`, () =>
      this.document
        .createMaterial(color ? `colour ${this.#materials.size + 1}` : 'default')
        .setBaseColorFactor([...((color ?? DEFAULT_COLOR).map(clamp01) as vec3), 1])
        .setMetallicFactor(0)
        .setRoughnessFactor(ROUGHNESS)
        .setDoubleSided(isSheet),
    );
  }
}

function join(bodies: CadBody[]): { positions: Float64Array; normals: Float32Array; indices: Uint32Array } {
  const positions = new Float64Array(bodies.reduce((total, body) => total + body.positions.length, 0));
  const normals = new Float32Array(positions.length);
  let at = 0;
  const lists = bodies.map((body) => {
    positions.set(body.positions, at);
    normals.set(body.normals ?? [], at);
    const first = at / 3;
    at += body.positions.length;
    return body.indices.map((index) => first + index);
  });
  return { positions, normals, indices: concatenate([new Uint32Array(), ...lists]) };
}

function isOpen({ positions, indices }: CadBody): boolean {
  const count = positions.length / 3;
  // Faces compute a shared point each for itself, so a zero may come out as a trace above or below.
  const rounded = Float32Array.from(positions, (value) => Math.round(value * 1e4) + 0 || 0);
  return findOpenVertices(weldPoints(rounded, indices), count).filter(Boolean).length > OPEN_SHARE * count;
}
