// Runs in Chromium: three.js draws a GLB from the front, with those of its decoders that it is given.
import * as THREE from 'three';
import { MeshoptDecoder } from 'three/addons/libs/meshopt_decoder.module.js';
import { DRACOLoader } from 'three/addons/loaders/DRACOLoader.js';
import { GLTFLoader } from 'three/addons/loaders/GLTFLoader.js';
import { KTX2Loader } from 'three/addons/loaders/KTX2Loader.js';
import { createCanvas, fromBase64, LIBRARIES, readPixels } from './canvas.js';

const canvas = createCanvas();
const renderer = new THREE.WebGLRenderer({ canvas });
const DECODERS = {
  setMeshoptDecoder: MeshoptDecoder,
  setDRACOLoader: new DRACOLoader().setDecoderPath(`${LIBRARIES}/draco/gltf/`),
  setKTX2Loader: new KTX2Loader().setTranscoderPath(`${LIBRARIES}/basis/`).detectSupport(renderer),
};

globalThis.draw = async ({ glb, setup = [] }) => {
  const loader = new GLTFLoader();
  for (const method of setup) loader[method](DECODERS[method]);
  const { scene } = await loader.parseAsync(fromBase64(glb).buffer, '');
  const camera = new THREE.PerspectiveCamera(45).translateZ(3);
  renderer.render(new THREE.Scene().add(scene, new THREE.DirectionalLight(0xffffff, 3).translateZ(1)), camera);
  return readPixels(canvas);
};
