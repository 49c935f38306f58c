// Judges a GLB by its JSON and by what three.js makes of it, with none of the project's own measuring.
import { afterAll, expect } from '@jest/globals';
import { AnimationMixer, Box3, LoopOnce, Triangle, Vector3 } from 'three';
import { GLTFLoader } from 'three/addons/loaders/GLTFLoader.js';
import { Tinypool } from 'tinypool';

import { io } from './io.js';

const pool = new Tinypool({ filename: new URL('worker.js', import.meta.url).href, minThreads: 1, maxThreads: 1 });
afterAll(() => pool.destroy());

/**
 * Converts a model or a GLB with `-fit`, or with `-auto-lod`, and checks that the result is valid glTF. `findings` has
 * those of fitting and every error, and `allFindings` the other stages' notes and the advice of `check` too. `tuning` replaces
 * numbers of src/reduce/tuning.ts.
 */
export async function run(model, options = {}, flag = 'fit') {
  const before = model.document ? await io.writeBinary(model.document) : model;
  const { after, report } = await pool.run({ glb: before, options: { [flag]: true, ...options } });

  const [json, { findings: allFindings, levels, invalid, progress }] = [jsonOf(after), JSON.parse(report)];
  expect(invalid).toEqual([]);
  const findings = allFindings.filter(({ code, severity }) => code.startsWith('FIT_') || severity === 'error');
  const [codes, errors] = [findings.map(({ code }) => code), levels.map(({ error }) => error)];
  const differences = levels.map(({ difference }) => difference);
  return {
    before,
    after,
    json,
    findings,
    allFindings,
    errors,
    differences,
    holes: levels.map(({ holes }) => holes),
    progress,
    codes,
    levels: countLevels(json),
  };
}

/** The result has the bytes of a conversion with the same options and without the flag. */
export async function expectUnchanged({ before, after }, options = {}) {
  const plain = await pool.run({ glb: before, options });
  expect(Buffer.compare(after, plain.after)).toBe(0);
}

export const rootOf = async (glb) => (await io.readBinary(new Uint8Array(glb))).getRoot();

export function jsonOf(glb) {
  const bytes = Buffer.from(glb);
  return JSON.parse(bytes.subarray(20, 20 + bytes.readUInt32LE(12)).toString());
}

export function countLevels({ nodes, scenes, scene = 0, meshes, accessors }) {
  const chainOf = (node) => [node, ...(nodes[node].extensions?.MSFT_lod?.ids ?? [])];
  const count = nodes.reduce((most, _, node) => Math.max(most, chainOf(node).length), 1);
  return Array.from({ length: count }, (_, level) => {
    const shown = (node) =>
      nodes[
        chainOf(node)
          .slice(0, level + 1)
          .at(-1)
      ];
    const drawn = scenes[scene].nodes.map(shown);
    for (const node of drawn) drawn.push(...(node.children ?? []).map(shown));
    const primitives = drawn.flatMap((node) => meshes?.[node.mesh]?.primitives ?? []);
    const total = (list, countOf) => list.reduce((sum, primitive) => sum + accessors[countOf(primitive)].count, 0);
    return {
      nodes: drawn.length,
      submeshes: primitives.length,
      triangles: total(primitives, ({ indices, attributes }) => indices ?? attributes.POSITION) / 3,
      morphVertices: total(
        primitives.filter(({ targets }) => targets),
        ({ attributes }) => attributes.POSITION,
      ),
    };
  });
}

export function expectInsideLimits({ levels, json, findings }) {
  expect(findings.filter(({ severity }) => severity === 'error')).toEqual([]);
  expect([1, 3]).toContain(levels.length);
  for (const level of levels) {
    expect(level.triangles).toBeGreaterThan(0);
    for (const [key, limit] of Object.entries({ triangles: 10_000, nodes: 64, submeshes: 32, morphVertices: 8192 })) {
      expect(level[key]).toBeLessThanOrEqual(limit);
    }
  }
  expect(json.nodes.filter(({ scale = [] }) => scale.some((factor) => factor < 0))).toEqual([]);
  expect((json.materials ?? []).filter(({ doubleSided }) => doubleSided)).toEqual([]);
}

/** Three levels, the best of which uses its budget, each with the source's bounds to within 2% of its diagonal. */
export async function expectThreeFullLevels(result, budget = 10_000) {
  expectInsideLimits(result);
  const bounds = boundsOf(await pose(result.before));
  expect(result.levels).toHaveLength(3);
  for (const [level, { triangles }] of result.levels.entries()) {
    expect(triangles).toBeLessThanOrEqual(budget / 2 ** level);
    if (level === 0) expect(triangles).toBeGreaterThanOrEqual(0.9 * budget);
    const { min, max } = boundsOf(await pose(result.after, { level }));
    const shifts = [...min.sub(bounds.min).toArray(), ...max.sub(bounds.max).toArray()].map(Math.abs);
    expect(Math.max(...shifts)).toBeLessThan(0.02 * diagonalOf(bounds));
  }
}

/** A GLB whose scene is one level of another, optionally with its JSON edited. */
export function levelGlb(glb, level, edit = () => {}) {
  const [bytes, json] = [Buffer.from(glb), jsonOf(glb)];
  const scene = json.scenes[json.scene ?? 0];
  const shown = (node) => (level && json.nodes[node].extensions?.MSFT_lod?.ids[level - 1]) || node;
  scene.nodes = scene.nodes.map(shown);
  for (const node of json.nodes) node.children &&= node.children.map(shown);
  edit(json);
  const text = Buffer.from(JSON.stringify(json));
  const padding = Buffer.alloc(-text.length & 3, ' ');
  const result = Buffer.concat([bytes.subarray(0, 20), text, padding, bytes.subarray(20 + bytes.readUInt32LE(12))]);
  result.writeUInt32LE(result.length, 8);
  result.writeUInt32LE(text.length + padding.length, 12);
  return result;
}

/** The triangles of a level in the world, wound as they are drawn, at rest or at a time of an animation. */
export async function pose(glb, { level = 0, time, animation = 0 } = {}) {
  const bytes = levelGlb(glb, level, (json) => {
    json.materials &&= json.materials.map((_, index) => ({ name: String(index) }));
    // three.js finds the targets of channels by name.
    json.nodes.forEach((node, index) => (node.name = `node${index}`));
  });
  const { scene, animations } = await new GLTFLoader().parseAsync(new Uint8Array(bytes).buffer, '');
  if (time !== undefined) {
    const clip = animations[animation];
    clip.tracks = clip.tracks.filter(({ name }) => scene.getObjectByName(name.split('.')[0]));
    const mixer = new AnimationMixer(scene);
    mixer.clipAction(clip).setLoop(LoopOnce, 1).play().clampWhenFinished = true;
    mixer.update(time);
  }
  scene.updateMatrixWorld(true);

  const triangles = [];
  scene.traverse((mesh) => {
    if (!mesh.isMesh) return;
    const { index, attributes } = mesh.geometry;
    for (let instance = 0; instance < (mesh.isInstancedMesh ? mesh.count : 1); instance++) {
      const matrix = mesh.matrixWorld.clone();
      if (mesh.isInstancedMesh) matrix.multiply(matrix.clone().fromArray(mesh.instanceMatrix.array, instance * 16));
      const points = Array.from({ length: attributes.position.count }, (_, n) =>
        mesh.getVertexPosition(n, new Vector3()).applyMatrix4(matrix),
      );
      const order = matrix.determinant() < 0 ? [0, 2, 1] : [0, 1, 2];
      for (let at = 0; at < (index ?? attributes.position).count; at += 3) {
        const vertices = order.map((k) => (index ? index.getX(at + k) : at + k));
        triangles.push(Object.assign(new Triangle(...vertices.map((n) => points[n])), { mesh, vertices }));
      }
    }
  });
  return triangles;
}

export const cornersOf = (triangles) => triangles.flatMap(({ a, b, c }) => [a, b, c]);
export const boundsOf = (triangles) => new Box3().setFromPoints(cornersOf(triangles));
export const diagonalOf = (bounds) => bounds.getSize(new Vector3()).length();
export const middleOf = (triangle) => triangle.getMidpoint(new Vector3());
export const normalOf = (triangle) => triangle.getNormal(new Vector3());

/** For each triangle of one list, the one of the other that has the same place and faces the same way. */
export function pairUp(expected, actual) {
  const size = diagonalOf(boundsOf(expected));
  const describe = (triangle) => ({ triangle, middle: middleOf(triangle), normal: normalOf(triangle) });
  const candidates = actual.map(describe);
  return expected.map(describe).map(({ triangle, middle, normal }) => {
    let [best, least] = [undefined, 4 * size ** 2];
    for (const other of candidates) {
      const gap = other.middle.distanceToSquared(middle) + (other.normal.dot(normal) < 0 ? size ** 2 : 0);
      if (gap < least) [best, least] = [other.triangle, gap];
    }
    return { gap: least ** 0.5 / size, expected: triangle, actual: best };
  });
}

/** The same triangles before and after, at rest and at each time. */
export async function expectSamePoses({ before, after }, times = [], { tolerance = 1e-4, ...options } = {}) {
  for (const time of [undefined, ...times]) {
    const [expected, actual] = [await pose(before, { time, ...options }), await pose(after, { time, ...options })];
    expect(actual).toHaveLength(expected.length);
    expect(Math.max(...pairUp(expected, actual).map(({ gap }) => gap))).toBeLessThan(tolerance);
  }
}

/** The greatest distance from some corners of one mesh to the other mesh, as a share of the first one's diagonal. */
export function distanceBetween(from, to, samples = 150) {
  const corners = cornersOf(from);
  const closest = new Vector3();
  let most = 0;
  for (let n = 0; n < samples; n++) {
    const point = corners[Math.floor((n * (corners.length - 1)) / (samples - 1))];
    let least = Infinity;
    for (const triangle of to) {
      const distance = triangle.closestPointToPoint(point, closest).distanceToSquared(point);
      if (distance < least) least = distance;
    }
    most = Math.max(most, least);
  }
  return most ** 0.5 / diagonalOf(boundsOf(from));
}

/** Edges that no triangle runs back along: the rims of holes and tears. */
export function countOpenEdges(triangles, precision = 1e-4) {
  const keyOf = (point) =>
    point
      .toArray()
      .map((value) => Math.round(value / precision + 0.123))
      .join();
  const balance = new Map();
  for (const { a, b, c } of triangles) {
    [a, b, c].map(keyOf).forEach((from, k, keys) => {
      const to = keys[(k + 1) % 3];
      const edge = [from, to].sort().join(' ');
      if (from !== to) balance.set(edge, (balance.get(edge) ?? 0) + (from < to ? 1 : -1));
    });
  }
  return [...balance.values()].filter(Boolean).length;
}
