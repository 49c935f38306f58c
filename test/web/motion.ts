// three.js plays a source and its web file side by side. Nothing here passes through the converter's code.
import draco from 'draco3dgltf';
import { readFileSync } from 'node:fs';
import { AnimationMixer, Box3, LoopOnce, Matrix4, Texture, Vector3 } from 'three';
import { MeshoptDecoder } from 'three/addons/libs/meshopt_decoder.module.js';
import { GLTFLoader } from 'three/addons/loaders/GLTFLoader.js';
import { io } from '../fit/io.js';
import { range } from '../fit/models';

// Under Jest, each look-up of a global is slow.
const { abs, hypot, max, min } = Math;

/** What the manual promises, as a share of the diagonal. */
export const STATED_ERROR = 5e-4;

io.registerDependencies({ 'draco3d.decoder': await draco.createDecoderModule(), 'meshopt.decoder': MeshoptDecoder });

/** three.js fetches loose files and decodes Draco only in a browser, so glTF-Transform does that for it. */
async function readGlb(path) {
  const bytes = readFileSync(path);
  if (path.endsWith('.glb') && !bytes.includes('KHR_draco_mesh_compression')) return bytes;
  const document = await io.read(path);
  const [buffer, ...others] = document.getRoot().listBuffers();
  for (const accessor of document.getRoot().listAccessors()) accessor.setBuffer(buffer);
  for (const other of others) other.dispose();
  document.disposeExtension('KHR_draco_mesh_compression');
  return io.writeBinary(document);
}

async function load(path, isRebuilt) {
  const withoutImages = (parser) => {
    parser.loadTextureImage = async () => new Texture();
    return { name: 'without images' };
  };
  const loader = new GLTFLoader().setMeshoptDecoder(MeshoptDecoder).register(withoutImages);
  const gltf = await loader.parseAsync(new Uint8Array(await readGlb(path)).buffer, '');
  const objects = [];
  gltf.scene.traverse((object) => objects.push(object));
  const joints = isRebuilt ? [] : objects.flatMap(({ skeleton }) => skeleton?.bones ?? []);
  const fixtures = objects.filter(({ isLight, isCamera }) => isLight || isCamera);
  if (isRebuilt) fixtures.sort((a, b) => a.name.localeCompare(b.name));
  return {
    ...gltf,
    drawn: objects.filter(({ geometry }) => geometry?.attributes.position),
    fixtures: [...fixtures, ...new Set(joints)],
  };
}

/** Where each vertex that an object draws is in the world, for each of its first instances. */
function placeVertices(object) {
  const { index, attributes } = object.geometry;
  const vertices = index ? [...new Set(index.array)] : range(attributes.position.count);
  const instances = object.isInstancedMesh
    ? range(min(object.count, 8)).map((n) => new Matrix4().fromArray(object.instanceMatrix.array, 16 * n))
    : [new Matrix4()];
  const points = new Float64Array(3 * vertices.length * instances.length);
  const point = new Vector3();
  instances.forEach((instance, copy) => {
    instance.premultiply(object.matrixWorld);
    vertices.forEach((vertex, n) => {
      if (object.isMesh) object.getVertexPosition(vertex, point);
      else point.fromBufferAttribute(attributes.position, vertex);
      point.applyMatrix4(instance).toArray(points, 3 * (copy * vertices.length + n));
    });
  });
  return points;
}

/** The rest pose, and then each animation at the shares of its length that are given. */
function play({ scene, animations, drawn, fixtures }, durations, shares) {
  const capture = () => {
    scene.updateMatrixWorld(true);
    return { points: drawn.map(placeVertices), matrices: fixtures.map(({ matrixWorld }) => matrixWorld.toArray()) };
  };
  const poses = [capture()];
  animations.forEach((clip, n) => {
    const mixer = new AnimationMixer(scene);
    const action = Object.assign(mixer.clipAction(clip).setLoop(LoopOnce, 1), { clampWhenFinished: true });
    for (const share of shares) {
      action.reset().play();
      mixer.setTime(share * durations[n]);
      poses.push(capture());
    }
    mixer.stopAllAction();
  });
  return poses;
}

/**
 * Vertices are renumbered and welded, so each is paired with the other file's vertex that stays nearest to it through all
 * the poses. Returns the widest gap of any pair. Each argument has an array of points for each pose.
 */
function measureGap(own, other) {
  const keyOf = (points, at) => 0.48 * points[at] + 0.6 * points[at + 1] + 0.64 * points[at + 2];
  const listVertices = ([rest]) =>
    range(rest.length / 3)
      .map((vertex) => ({ at: 3 * vertex, key: keyOf(rest, 3 * vertex) }))
      .sort((a, b) => a.key - b.key);
  const candidates = listVertices(other);
  let widest = 0;
  let start = 0;
  for (const { at, key } of listVertices(own)) {
    while (start < candidates.length - 1 && candidates[start].key < key) start++;
    let best = Infinity;
    // The key is a distance along one direction, so the search can stop where that alone is too far.
    for (const way of [1, -1]) {
      for (let n = way > 0 ? start : start - 1; best > widest && abs(candidates[n]?.key - key) < best; n += way) {
        const to = candidates[n].at;
        let gap = 0;
        for (let pose = 0; pose < own.length && gap < best; pose++) {
          const a = own[pose];
          const b = other[pose];
          gap = max(gap, hypot(a[at] - b[to], a[at + 1] - b[to + 1], a[at + 2] - b[to + 2]));
        }
        best = min(best, gap);
      }
    }
    widest = max(widest, best);
  }
  return widest;
}

/** For each object, and each variant after the default: its material's name, and its thickness in the world. */
async function describeVariants({ parser, userData, drawn }) {
  const variants = userData.gltfExtensions?.KHR_materials_variants?.variants ?? [];
  const lines = [];
  for (const object of drawn) {
    const mappings = object.userData.gltfExtensions?.KHR_materials_variants?.mappings ?? [];
    for (const [index, { name }] of [{ name: 'default' }, ...variants].entries()) {
      const mapping = mappings.find((each) => each.variants.includes(index - 1));
      const material = mapping ? await parser.getDependency('material', mapping.material) : object.material;
      const thickness = (material.thickness ?? 0) * object.getWorldScale(new Vector3()).x;
      lines.push(`${name}: ${material.name}, ${thickness.toPrecision(4)} thick`);
    }
  }
  return lines;
}

/**
 * `vertices` is the farthest that any vertex is from its place in the source, as a share of the diagonal at rest.
 * `fixtures` is the same for the origins of lights, cameras and joints, or the largest change of one of their axes.
 * `contents` has, for each file, what must be equal. With `isRebuilt`, meshes may have been joined and nodes flattened.
 */
export async function compareInMotion(sourcePath, resultPath, { moments = 12, isRebuilt = false } = {}) {
  const files = [await load(sourcePath, isRebuilt), await load(resultPath, isRebuilt)];
  const contents = [];
  for (const file of files) {
    contents.push({
      counts: [file.fixtures.length, ...(isRebuilt ? [] : [file.drawn.length, file.parser.json.skins?.length])],
      durations: file.animations.map(({ duration }) => duration),
      variants: await describeVariants(file),
    });
  }
  if (String(contents[0].counts) !== String(contents[1].counts)) return { contents, vertices: NaN, fixtures: NaN };

  // Multiples of the golden ratio fall between the keys, however those are spaced.
  const shares = [1, ...range(moments - 1).map((n) => (n * 0.618034) % 1)];
  const [before, after] = files.map((file) => play(file, contents[0].durations, shares));
  if (isRebuilt) for (const pose of [...before, ...after]) pose.points = [pose.points.flatMap((points) => [...points])];
  const box = new Box3();
  for (const points of before[0].points) box.union(new Box3().setFromArray(points));
  const diagonal = box.getSize(new Vector3()).length() || 1;

  let vertices = 0;
  for (const n of range(before[0].points.length)) {
    const [a, b] = [before, after].map((poses) => poses.map(({ points }) => points[n]));
    vertices = max(vertices, measureGap(a, b) / diagonal, measureGap(b, a) / diagonal);
  }
  let fixtures = 0;
  before.forEach(({ matrices }, pose) =>
    matrices.forEach((matrix, n) => {
      const changes = matrix.map((value, at) => abs(value - after[pose].matrices[n][at]));
      const size = hypot(...matrix.slice(0, 12)) || 1;
      fixtures = max(fixtures, ...changes.map((change, at) => change / (at < 12 ? size : diagonal)));
    }),
  );
  return { contents, vertices, fixtures };
}
