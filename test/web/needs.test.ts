import { expect, test } from '@jest/globals';
import { join } from 'node:path';
import { DISK } from '../../dist/io/files/file-store.js';
import { layOutGlb } from '../../dist/io/write/glb.js';
import { validateOutput } from '../../dist/pipeline/validate-output.js';
import { describeError } from '../../dist/support/errors.js';
import { describeNeeds } from '../../dist/targets/web/viewers.js';
import { run } from '../helpers/command';
import { scratchFolder } from '../helpers/folders';
import { converted, editGlb } from '../helpers/glb';
import { model, png, save } from '../helpers/models';

const textured = async () => model({ maps: { baseColor: await png(4, 4, [1, 2, 3]) } }).document;
const textOf = ({ stdout, stderr }) => stdout + stderr;
const saved = async () => save(join(scratchFolder(), 'in.glb'), await textured());

test('the summary, check and the JSON say what a file needs', async () => {
  const path = await saved();
  const output = path.replace('in.glb', 'out.glb');
  for (const args of [
    [path, '-profile', 'web', '-o', output],
    ['check', output],
  ]) {
    const text = textOf(run('.', args));
    expect(text).toMatch(/Needs decoders for meshopt and WebP[^]*as it is in Babylon.js\n/);
    expect(text).toMatch(/model-viewer with ModelViewerElement.meshoptDecoderLocation[^]*not load in Scene Viewer/);
    expect(text).not.toMatch(/any glTF viewer/);
  }
  const { needs } = run('.', ['check', output, '-json']).json;
  expect(needs.decoders).toEqual(['meshopt', 'WebP']);
  expect(needs.viewers).toContainEqual({ name: 'three.js', loads: 'setup', setup: ['setMeshoptDecoder'] });
  expect(textOf(run('.', [path, '-profile', 'web', '-plain']))).toMatch(/loads in any glTF viewer/);
});

test('no viewer is promised an extension that the table lacks', () => {
  const { viewers } = describeNeeds(['KHR_materials_sheen', 'KHR_mesh_quantization']);
  expect(new Set(viewers.map(({ loads }) => loads))).toEqual(new Set(['unknown', 'no']));
});

test('a product of 375 m is remarked on', async () => {
  const { report } = await converted(await textured(), { profile: 'web', size: 375 });
  expect(report.findings[0]).toMatchObject({ code: 'SIZE_UNLIKELY', message: expect.stringMatching(/true size/) });
});

test('an invalid output is our fault, unless its source is invalid', async () => {
  const glb = await layOutGlb(await textured());
  glb.json.materials[0].alphaCutoff = -1;
  const path = await saved();
  const error = await validateOutput(glb, [path], {}, DISK).catch(describeError);
  expect(error).toMatchObject({ code: 'INTERNAL', message: expect.stringMatching(/wrote nothing.*alphaCutoff/) });

  editGlb(path, ({ json }) => (json.materials[0].alphaCutoff = -1));
  expect(await validateOutput(glb, [path], {}, DISK)).toMatchObject([
    { code: 'GLTF_INVALID', remedy: expect.stringMatching(/in the source/) },
  ]);
});
