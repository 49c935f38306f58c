/** From the triangles of CAD bodies to meshes, with one primitive for each colour. */
import type { Document, Material } from '@gltf-transform/core';
import { concatenate } from '../../mesh/geometry.js';
import { trianglesAsPolygons } from '../../mesh/normals.js';
import { findOpenVertices } from '../../mesh/topology.js';
import { getOrCreate, memoize } from '../../support/collections.js';
import type { vec3 } from '../../support/matrix.js';
import { invalid, quoted } from '../faults.js';
import { clamp01, DEFAULT_COLOR, GLASS_OPACITY } from '../legacy-material/legacy-material.js';
import { isModest } from '../limits.js';
import { smoothUpToCrease, toNormals } from '../polygons/corner-values.js';
import { NumberList } from '../polygons/number-list.js';
import { findOrigin, type CentredMesh } from '../polygons/origin.js';
import { PrimitiveBuilder } from '../polygons/primitive-builder.js';
import { weldPoints } from '../polygons/weld-points.js';
import { METRES_IN } from '../units.js';
import type { Body, Look, Part, Style } from './parts.js';

/** CAD files have no finish. With a highlight, a curved face reads as curved. */
const ROUGHNESS = 0.5;
/** A solid may have a crack or two where its faces meet. Past this share of its corners, it is a sheet. */
const OPEN_SHARE = 0.02;

type LookOf = (styles: Style[]) => Look;

export class BodyMeshes {
  /** The parts of which a face gave no triangles. */
  readonly incomplete = new Set<string>();
  /** What was left out, as the places of findings. */
  readonly hidden = new Set<string>();
  readonly #materials = new Map<string, Material>();
  readonly #meshes = new Map<Part, Map<string, CentredMesh | undefined>>();

  constructor(readonly document: Document) {}

  /** One mesh for all the bodies of a copy; undefined if no triangle of them shows. */
  of(part: Part, name: string, lookOf: LookOf): CentredMesh | undefined {
    const looks = this.#faceStylesOf(part).map(
      (lists, at) => new Map(lists.map((styles) => [styles, lookOf([...part.bodies[at].styles, ...styles])])),
    );
    const key = JSON.stringify(looks.map((each) => [...each.values()]));
    const meshes = getOrCreate(this.#meshes, part, () => new Map<string, CentredMesh | undefined>());
    return getOrCreate(meshes, key, () => this.#build(name, part.bodies, looks));
  }

  /** For each body, the lists of styles that its faces have. */
  readonly #faceStylesOf = memoize(({ bodies }: Part) =>
    bodies.map(({ faces }) => [...new Set(faces.map(({ styles }) => styles))]),
  );

  #build(name: string, bodies: Body[], looks: Map<Style[], Look>[]): CentredMesh | undefined {
    if (bodies.some(({ faces }) => faces.some(({ first, last }) => last < first))) this.incomplete.add(name);
    const { positions, normals, indices } = join(bodies);
    if (!positions.every(isModest)) throw invalid(`part ${quoted(name)} has a point that is not a finite number`);

    const facesOf = new Map<Material, NumberList<Int32Array>>();
    const hidden: string[] = [];
    let start = 0;
    bodies.forEach((body, at) => {
      const faces = body.faces.filter(({ first, last }) => first <= last);
      const shown = faces.filter(({ styles }) => !looks[at].get(styles)!.isHidden);
      const whole = body.name ? `body ${quoted(body.name)}` : 'a body';
      if (shown.length < faces.length) hidden.push(`${shown.length > 0 ? 'a face' : whole} of part ${quoted(name)}`);
      const isSheet = shown.length > 0 && (shown.length < faces.length || isOpen(body));
      for (const { first, last, styles } of shown) {
        const material = this.#materialOf(looks[at].get(styles)!, isSheet);
        const list = getOrCreate(facesOf, material, () => new NumberList(Int32Array));
        for (let triangle = first; triangle <= last; triangle++) list.push(start + triangle);
      }
      start += body.indices.length / 3;
    });
    for (const place of hidden) this.hidden.add(facesOf.size > 0 ? place : `part ${quoted(name)}`);
    if (facesOf.size === 0) return undefined;

    const polygons = trianglesAsPolygons(positions, weldPoints(toGrid(positions), indices));
    const attributes = new Map([
      ['NORMAL', toNormals(polygons, { size: 3, values: normals, indices }, () => smoothUpToCrease)],
    ]);
    const origin = findOrigin(
      polygons,
      [...facesOf.values()].map((faces) => faces.view()),
      METRES_IN.mm,
    );
    const mesh = this.document.createMesh(name);
    const builder = new PrimitiveBuilder(this.document, polygons);
    for (const [material, faces] of facesOf)
      mesh.addPrimitive(builder.build(faces.view(), attributes, origin).primitive.setMaterial(material));
    return { mesh, origin };
  }

  /** A CAD program shows a sheet from both sides, so its faces point either way. */
  #materialOf({ color, opacity = 1 }: Look, isSheet: boolean): Material {
    return getOrCreate(this.#materials, `${color} ${opacity} ${isSheet}`, () =>
      this.document
        .createMaterial(color ? `colour ${this.#materials.size + 1}` : 'default')
        .setBaseColorFactor([
          ...((color ?? DEFAULT_COLOR).map(clamp01) as vec3),
          opacity < 0.01 ? GLASS_OPACITY : opacity,
        ])
        .setAlphaMode(opacity < 1 ? 'BLEND' : 'OPAQUE')
        .setMetallicFactor(0)
        .setRoughnessFactor(ROUGHNESS)
        .setDoubleSided(isSheet),
    );
  }
}

/** In steps from the first point, for welding: faces compute a shared point each for itself, so it differs by a trace. */
function toGrid(positions: Float64Array): Float32Array {
  return new Float32Array(positions.map((value, at) => Math.round((value - positions[at % 3]) * 1e4) + 0 || 0));
}

function join(bodies: Body[]): { positions: Float64Array; normals: Float32Array; indices: Uint32Array } {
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

function isOpen({ positions, indices }: Body): boolean {
  const count = positions.length / 3;
  const welded = weldPoints(toGrid(positions), indices);
  return findOpenVertices(welded, count).filter(Boolean).length > OPEN_SHARE * count;
}
