// Runs in Chromium: Babylon.js loads a GLB with its materials and textures, level by level.
import { Engine } from '@babylonjs/core/Engines/engine.js';
import { AppendSceneAsync, SceneLoader } from '@babylonjs/core/Loading/sceneLoader.js';
import { MeshoptCompression } from '@babylonjs/core/Meshes/Compression/meshoptCompression.js';
import { Scene } from '@babylonjs/core/scene.js';
import '@babylonjs/core/Bones/bone.js';
import '@babylonjs/core/Loading/loadingScreen.js';
import '@babylonjs/loaders/glTF/2.0/index.js';
import '@babylonjs/loaders/glTF/glTFFileLoader.js';
import { MeshoptDecoder } from 'meshoptimizer/decoder';

// Its own decoder would be fetched from the network.
MeshoptCompression._Default = {
  async decodeGltfBufferAsync(source, count, stride, mode, filter) {
    const decoded = new Uint8Array(count * stride);
    await MeshoptDecoder.ready;
    MeshoptDecoder.decodeGltfBuffer(decoded, count, stride, source, mode, filter);
    return decoded;
  },
};

const engine = new Engine(globalThis.document.createElement('canvas'));

/** The triangles that show once the loader says that it is complete. */
globalThis.loadInBabylon = (base64, patience) =>
  new Promise((resolve, reject) => {
    const scene = new Scene(engine);
    const countShown = () =>
      scene.meshes.reduce((sum, mesh) => sum + (mesh.isEnabled() ? mesh.getTotalIndices() / 3 : 0), 0);
    SceneLoader.OnPluginActivatedObservable.addOnce((loader) =>
      loader.onCompleteObservable.add(() => resolve(countShown())),
    );
    const glb = Uint8Array.from(atob(base64), (letter) => letter.charCodeAt(0));
    AppendSceneAsync(glb, scene, { pluginExtension: '.glb' }).catch(reject);
    setTimeout(() => resolve('never finished'), patience);
  });
