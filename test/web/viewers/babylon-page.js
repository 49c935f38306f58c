// Runs in Chromium: Babylon.js draws a GLB from the front. Its decoders come from node_modules, and not from its CDN.
import { FreeCamera } from '@babylonjs/core/Cameras/freeCamera.js';
import { Engine } from '@babylonjs/core/Engines/engine.js';
import { DirectionalLight } from '@babylonjs/core/Lights/directionalLight.js';
import { AppendSceneAsync } from '@babylonjs/core/Loading/sceneLoader.js';
import { Vector3 } from '@babylonjs/core/Maths/math.vector.js';
import { DracoDecoder } from '@babylonjs/core/Meshes/Compression/dracoDecoder.js';
import { MeshoptCompression } from '@babylonjs/core/Meshes/Compression/meshoptCompression.js';
import { KhronosTextureContainer2 } from '@babylonjs/core/Misc/khronosTextureContainer2.js';
import { Scene } from '@babylonjs/core/scene.js';
import '@babylonjs/core/Bones/bone.js';
import '@babylonjs/core/Loading/loadingScreen.js';
import '@babylonjs/loaders/glTF/2.0/index.js';
import '@babylonjs/loaders/glTF/glTFFileLoader.js';
import { SRGBColorSpace } from 'three';
import { KTX2Loader } from 'three/addons/loaders/KTX2Loader.js';
import { createCanvas, fromBase64, LIBRARIES, readPixels } from './canvas.js';

const ASSETS = `${globalThis.location.origin}/node_modules/@babylonjs/core/assets`;
const RGBA8 = 0x8058;

MeshoptCompression.Configuration = { decoder: { url: `${ASSETS}/meshopt/meshopt_decoder.js` } };
DracoDecoder.DefaultConfiguration = {
  wasmUrl: `${ASSETS}/Draco/draco_wasm_wrapper_gltf.js`,
  wasmBinaryUrl: `${ASSETS}/Draco/draco_decoder_gltf.wasm`,
};

// Its KTX2 decoder is not in its package, so Basis Universal's transcoder, as three.js ships it, stands in.
const transcoder = new KTX2Loader().setTranscoderPath(`${LIBRARIES}/basis/`);
transcoder.workerConfig = {};
class KTX2Decoder {
  async decode(data) {
    const { mipmaps, colorSpace } = await new Promise((...settle) => transcoder.parse(data.slice().buffer, ...settle));
    return { ...mipmaps[0], mipmaps, transcodedFormat: RGBA8, isInGammaSpace: colorSpace === SRGBColorSpace };
  }
}
globalThis.KTX2DECODER = { KTX2Decoder, MSCTranscoder: {}, WASMMemoryManager: {} };
KhronosTextureContainer2.DefaultNumWorkers = 0;

const canvas = createCanvas();
const engine = new Engine(canvas);

globalThis.draw = async ({ glb }) => {
  const scene = Object.assign(new Scene(engine), { useRightHandedSystem: true });
  new FreeCamera('Eye', new Vector3(0, 0, 3), scene).setTarget(Vector3.Zero());
  new DirectionalLight('Sun', new Vector3(0, -1, -1), scene).intensity = 3;
  await AppendSceneAsync(fromBase64(glb), scene, { pluginExtension: '.glb' });
  await scene.whenReadyAsync();
  scene.render();
  return readPixels(canvas);
};
