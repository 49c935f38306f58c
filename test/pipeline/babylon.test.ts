import { expect, test } from '@jest/globals';
import { spawnSync } from 'node:child_process';
import { projectRoot } from '../helpers/command';
import { converted } from '../helpers/glb';
import { addPart, model, solidMaps } from '../helpers/models';

// In a process of its own: Babylon.js is a thousand modules, which Jest would load ten times slower.
const SCRIPT = `
import { readFileSync } from 'node:fs';
import { NullEngine } from '@babylonjs/core/Engines/nullEngine.js';
import { AppendSceneAsync, SceneLoader } from '@babylonjs/core/Loading/sceneLoader.js';
import { Logger } from '@babylonjs/core/Misc/logger.js';
import { Scene } from '@babylonjs/core/scene.js';
import '@babylonjs/core/Materials/standardMaterial.js';
import '@babylonjs/loaders/glTF/2.0/glTFLoader.js';
import '@babylonjs/loaders/glTF/2.0/Extensions/MSFT_lod.js';
import '@babylonjs/loaders/glTF/glTFFileLoader.js';

Logger.LogLevels = Logger.NoneLogLevel;
const levels = [];
// Babylon.js loads from the coarsest level up, and stops after this many.
for (const maxLODsToLoad of [1, 2, 3]) {
  const scene = new Scene(new NullEngine());
  const gltf = { skipMaterials: true, extensionOptions: { MSFT_lod: { maxLODsToLoad } } };
  await new Promise((resolve, reject) => {
    SceneLoader.OnPluginActivatedObservable.addOnce((loader) => loader.onCompleteObservable.add(resolve));
    const glb = new Uint8Array(readFileSync(process.argv[1]));
    AppendSceneAsync(glb, scene, { pluginExtension: '.glb', pluginOptions: { gltf } }).catch(reject);
  });
  const drawn = scene.meshes.filter((mesh) => mesh.isEnabled() && mesh.getTotalIndices() > 0);
  levels.push(drawn.map((mesh) => {
    mesh.computeWorldMatrix(true);
    const { minimumWorld, maximumWorld } = mesh.getBoundingInfo().boundingBox;
    return [mesh.name, mesh.getTotalIndices() / 3, minimumWorld.y, maximumWorld.y];
  }));
}
console.log(JSON.stringify(levels));
process.exit();
`;

test("Babylon.js finds each level's meshes in their own places, coarsest first", async () => {
  const [high, medium, low] = [
    ['High', 40],
    ['Medium', 20],
    ['Low', 10],
  ].map(([name, triangles]) => model({ name, triangles }));
  addPart(high.document, { name: 'Hat', maps: await solidMaps() }).node.setTranslation([0, 1, 0]);
  medium.node.setScale([1, 2, 1]);
  const { path } = await converted(high.document, { levels: [medium.document, low.document] });

  const { stdout, stderr } = spawnSync(process.execPath, ['--input-type=module', '-e', SCRIPT, path], {
    cwd: projectRoot,
    encoding: 'utf8',
  });
  expect(stderr).toBe('');
  expect(JSON.parse(stdout)).toEqual([
    [['Low', 10, 0, 1]],
    [['Medium', 20, 0, 2]],
    [
      ['High', 40, 0, 1],
      ['Hat', 2, 1, 2],
    ],
  ]);
});
