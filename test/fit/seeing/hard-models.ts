// Small models that each have one feature which fitting finds hard.
import {
  BoxGeometry,
  CatmullRomCurve3,
  CylinderGeometry,
  LatheGeometry,
  SphereGeometry,
  TorusKnotGeometry,
  TubeGeometry,
  Vector2,
  Vector3,
} from 'three';
import { Model, plane, range, seeded, sphere, turn } from '../models';

export const matt = (model, color) => model.material(color).setMetallicFactor(0).setRoughnessFactor(0.6);

export function add(model, geometry, material, place = {}) {
  return model.node({ mesh: model.mesh(geometry, material), ...place });
}

/** A cylinder with cooling fins. The walls deep in its grooves show only from close to the grooves' own plane. */
export function buildFins() {
  const profile = range(14).flatMap((fin) => {
    const [low, high] = [fin / 7 - 1, (fin + 0.75) / 7 - 1];
    const radii = range(6).map((step) => 0.25 + 0.15 * step);
    return [...radii.map((radius) => [radius, low]), ...radii.toReversed().map((radius) => [radius, high])];
  });
  const points = [[0, -1], ...profile, [0, profile.at(-1)[1]]].map(([x, y]) => new Vector2(x, y));
  const geometry = new LatheGeometry(points, 40).rotateZ(1).rotateY(0.4).toNonIndexed();
  geometry.computeVertexNormals();
  const model = new Model();
  add(model, geometry, matt(model, [0.7, 0.7, 0.8, 1]));
  return model;
}

/** Curled leaves, packed so closely that most of each back is in the shade of the next. */
export function buildPlant() {
  const model = new Model();
  const material = matt(model, [0.1, 0.6, 0.15, 1]).setDoubleSided(true);
  for (const n of range(36)) {
    const leaf = new SphereGeometry(0.4 + n / 60, 10, 12, 2.4 * n, 1.8, 0.9 + (n % 3) / 6, 1.7);
    add(model, leaf, material);
  }
  return model;
}

/** A label with soft edges, a hair above a ball. */
export async function buildDecal() {
  const model = new Model();
  add(model, sphere(40), matt(model, [0.1, 0.2, 0.8, 1]));
  const map = await model.texture(64, (u, v) => [255, 220, 0, Math.sin(20 * u) * Math.sin(20 * v) > 0 ? 255 : 0]);
  const label = new SphereGeometry(1.003, 40, 20, 0, 4, 0.9, 1.2);
  add(model, label, matt(model).setBaseColorTexture(map).setAlphaMode('BLEND'));
  return model;
}

/** A knot that shows only through a globe of glass. */
export function buildGlass() {
  const model = new Model();
  add(model, new TorusKnotGeometry(0.4, 0.14, 160, 16), matt(model, [0.9, 0.2, 0.1, 1]));
  add(model, sphere(24), matt(model, [0.6, 0.8, 1, 0.25]).setAlphaMode('BLEND'));
  return model;
}

/** Wires that sag between two posts. */
export function buildWires() {
  const model = new Model();
  const [wood, copper] = [matt(model, [0.5, 0.3, 0.1, 1]), matt(model, [0.9, 0.9, 0.9, 1])];
  for (const x of [-1, 1]) add(model, new CylinderGeometry(0.15, 0.2, 2, 48, 12), wood, { at: [x, 0, 0] });
  for (const n of range(8)) {
    const points = [-1, 0, 1].map((x) => new Vector3(x, n / 5 - 0.6 - (x ? 0 : 0.2), 0));
    add(model, new TubeGeometry(new CatmullRomCurve3(points), 40, 0.012, 8), copper);
  }
  return model;
}

/** A shell that turns about a ball, and shows each side of it only for a moment, through a window. */
export function buildTurningShell() {
  const model = new Model();
  add(model, sphere(30, 0.9), matt(model, [0.9, 0.7, 0.1, 1]));
  const shell = add(model, new SphereGeometry(1, 60, 30, 0, 5.8), matt(model, [0.2, 0.3, 0.9, 1]));
  model.animate(
    shell,
    'rotation',
    range(5).map((key) => turn(1, (key * Math.PI) / 2)),
  );
  return model;
}

/** A ball with openings, each closed by a stud that is a small part of its own. */
export function buildStuds() {
  const model = new Model();
  const [ball, random] = [sphere(32), seeded(4)];
  const [{ position }, { array }] = [ball.attributes, ball.index];
  const corner = (at) => new Vector3().fromBufferAttribute(position, array[at]);
  const studs = range(40).map((n) => corner(3 * Math.floor(400 + 80 * (n + 0.5 * random()))));
  const isOpen = (at) => studs.some((stud) => [0, 1, 2].some((k) => corner(at + k).distanceTo(stud) < 1e-6));
  ball.setIndex(range(array.length / 3).flatMap((n) => (isOpen(3 * n) ? [] : [...array.subarray(3 * n, 3 * n + 3)])));
  add(model, ball, matt(model, [0.3, 0.3, 0.3, 1]));
  const brass = matt(model, [0.9, 0.7, 0.2, 1]);
  for (const stud of studs) {
    const cap = new SphereGeometry(1.002, 12, 2, 0, 2 * Math.PI, 0, 0.15).rotateX(Math.PI / 2).lookAt(stud);
    add(model, cap, brass);
  }
  return model;
}

/** Where a person can stand in `buildRooms`: in the first room, behind its screen, and in the far corner of the second. */
export const EYES = [
  [0.5, 1.6, 0.5],
  [-2.6, 1.2, -2.6],
  [8.4, 1.7, 2.4],
  [3.6, 0.8, -2.5],
];

/** Two rooms with a narrow door between them. Every material is double-sided, and the walls face outward. */
export function buildRooms() {
  const model = new Model();
  const paint = (color) => matt(model, color).setDoubleSided(true);
  const [wall, clay] = [paint([0.8, 0.8, 0.7, 1]), paint([0.7, 0.3, 0.2, 1])];
  add(model, new BoxGeometry(12, 3, 6, 12, 4, 6), wall, { at: [3, 1.5, 0] });
  add(model, plane(6).scale(5.2, 3, 1), wall, { at: [3, 1.5, -0.4], rotation: turn(1, Math.PI / 2) });
  add(model, plane(6).scale(1.6, 2.4, 1), clay, { at: [-2, 1.2, -2], rotation: turn(1, Math.PI / 4) });
  for (const x of [-1.5, 1.5, 4.5, 7.5])
    for (const z of [-1.5, 1.5]) add(model, new SphereGeometry(0.5, 32, 16, 0, 7, 0.6, 2.4), clay, { at: [x, 0.5, z] });
  return model;
}
