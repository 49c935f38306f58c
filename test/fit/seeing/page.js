// Runs in Chromium: three.js draws a source and its result from the same places, and the pictures are compared.
import * as THREE from 'three';
import { RoomEnvironment } from 'three/addons/environments/RoomEnvironment.js';
import { MeshoptDecoder } from 'three/addons/libs/meshopt_decoder.module.js';
import { GLTFLoader } from 'three/addons/loaders/GLTFLoader.js';

const renderer = new THREE.WebGLRenderer({ alpha: true, antialias: true });
const camera = new THREE.PerspectiveCamera();
const lamp = new THREE.DirectionalLight(0xffffff, 2).translateX(1).translateY(1).translateZ(1);
const stage = new THREE.Scene().add(new THREE.HemisphereLight(0xffffff, 0x404040, 1.5), camera.add(lamp, lamp.target));

let room;

async function load(base64) {
  const bytes = Uint8Array.from(atob(base64), (letter) => letter.charCodeAt(0));
  const { scene, animations } = await new GLTFLoader().setMeshoptDecoder(MeshoptDecoder).parseAsync(bytes.buffer, '');
  scene.traverse((node) => (node.frustumCulled = false));
  const mixer = new THREE.AnimationMixer(scene);
  for (const clip of animations) mixer.clipAction(clip).play();
  return { scene, mixer, seconds: animations[0]?.duration ?? 0 };
}

/** View `n` looks along a direction that a sine picks, which has nothing in common with the converter's own views. */
function placeCamera(model, n, eyes) {
  const direction = new THREE.Vector3(...[1.7, 2.9, 4.3].map((rate) => Math.sin(rate * (n + 1)))).normalize();
  const { center, radius } = new THREE.Box3().setFromObject(model, true).getBoundingSphere(new THREE.Sphere());
  if (eyes) camera.position.fromArray(eyes[n % eyes.length]);
  else camera.position.copy(center).addScaledVector(direction, -2.6 * radius);
  camera.lookAt(direction.add(camera.position));
  Object.assign(camera, { fov: eyes ? 80 : 40, near: radius / 100, far: 5 * radius }).updateProjectionMatrix();
}

function draw(model, size) {
  renderer.render(stage.add(model), camera);
  stage.remove(model);
  const [gl, pixels] = [renderer.getContext(), new Uint8Array(4 * size * size)];
  gl.readPixels(0, 0, size, size, gl.RGBA, gl.UNSIGNED_BYTE, pixels);
  return pixels;
}

/** The pixels at which the result is clear, though the source is solid there and for two pixels around. */
function countHoles(source, result, size) {
  let holes = 0;
  for (let y = 2; y < size - 2; y++) {
    for (let x = 2; x < size - 2; x++) {
      let isHole = result[4 * (y * size + x) + 3] < 128;
      for (let n = 0; isHole && n < 25; n++)
        isHole = source[4 * ((y - 2 + Math.floor(n / 5)) * size + x - 2 + (n % 5)) + 3] === 255;
      holes += isHole;
    }
  }
  return holes;
}

/** SSIM of each colour channel in each 8 px tile that either picture draws on. */
function listSimilarities(source, result, size) {
  const similarities = [];
  for (let tile = 0; tile < (size / 8) ** 2; tile++) {
    const corner = 8 * (Math.floor(tile / (size / 8)) * size + (tile % (size / 8)));
    const places = Array.from({ length: 64 }, (_, n) => 4 * (corner + (n >> 3) * size + (n & 7)));
    if (!places.some((at) => source[at + 3] || result[at + 3])) continue;
    for (let channel = 0; channel < 3; channel++) {
      const mean = (of) => places.reduce((sum, at) => sum + of(source[at + channel], result[at + channel]), 0) / 64;
      const [a, b] = [mean((p) => p), mean((_, q) => q)];
      const [variances, covariance] = [mean((p, q) => (p - a) ** 2 + (q - b) ** 2), mean((p, q) => (p - a) * (q - b))];
      similarities.push(((2 * a * b + 6.5) * (2 * covariance + 58.5)) / ((a * a + b * b + 6.5) * (variances + 58.5)));
    }
  }
  return similarities;
}

globalThis.compareModels = async ({ source, result, size, views, eyes, isGlossy }) => {
  // Reflections need something to reflect, which is slow to draw.
  stage.environment = isGlossy
    ? (room ??= new THREE.PMREMGenerator(renderer).fromScene(new RoomEnvironment(), 0.04, 0.1, 100, {
        size: 64,
      }).texture)
    : null;
  stage.environmentIntensity = 0.4;
  // Glass shows nothing over an empty background.
  stage.background = isGlossy ? new THREE.Color(0x808080) : null;
  const models = [await load(source), await load(result)];
  renderer.setSize(size, size);
  let [holes, covered, similarities] = [0, 0, []];
  for (let n = 0; n < views; n++) {
    for (const { mixer } of models) mixer.setTime((models[0].seconds * n) / views);
    placeCamera(models[0].scene, n, eyes);
    const pictures = models.map(({ scene }) => draw(scene, size));
    holes += countHoles(...pictures, size);
    for (let at = 3; at < pictures[0].length; at += 4) covered += pictures[0][at] > 0;
    similarities = similarities.concat(listSimilarities(...pictures, size));
  }
  const similarity = similarities.reduce((sum, value) => sum + value) / similarities.length;
  return { holes: (10_000 * holes) / covered, unlikeness: 100 * (1 - similarity) };
};
