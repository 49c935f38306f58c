// three.js draws the source from its PNGs with its own glTF material; the result is drawn from the packed DDS files.
import { expect, test } from '@jest/globals';
import { join } from 'node:path';
import sharp from 'sharp';
import { preview } from '../../dist/index.js';
import { corpus, describeWithChromium, describeWithCorpus } from '../helpers/environment';
import { scratchFolder } from '../helpers/folders';
import { converted } from '../helpers/glb';
import { io, save } from '../helpers/models';
import { difference, panes, useBrowser } from './browser';

/** The mean difference of a channel, out of 255, that a right result stays under and a wrong one does not. */
const THRESHOLDS = { 'WaterBottle/WaterBottle.gltf': 0.65, 'NormalTangentTest.glb': 2.5 };

async function editImage(texture, edit) {
  const { data, info } = await sharp(texture.getImage(), { ignoreIcc: true })
    .resize(512, 512, { fit: 'inside' })
    .removeAlpha()
    .raw()
    .toBuffer({ resolveWithObject: true });
  for (let at = 0; at < data.length; at += 3) data.set(edit(...data.subarray(at, at + 3)), at);
  texture.setImage(await sharp(data, { raw: info }).png().toBuffer()).setMimeType('image/png');
}

const FAULTS = {
  none: async () => {},
  'roughness and metallic swapped': (material) =>
    editImage(material.getMetallicRoughnessTexture(), (r, g, b) => [r, b, g]),
  "the normal's Y flipped": (material) => editImage(material.getNormalTexture(), (r, g, b) => [r, 255 - g, b]),
};

describeWithCorpus('renders of the corpus', () =>
  describeWithChromium('in the preview', () => {
    const open = useBrowser();

    test.each(Object.keys(THRESHOLDS).flatMap((file) => Object.keys(FAULTS).map((fault) => [file, fault])))(
      '%s matches its source on each platform only without a fault: %s',
      async (file, fault) => {
        const document = await io.read(join(corpus, 'models', file));
        for (const texture of document.getRoot().listTextures()) await editImage(texture, (...color) => color);
        const [material] = document.getRoot().listMaterials();
        // HoloLens reads no occlusion, and the home draws one side.
        material.setDoubleSided(false).setOcclusionStrength(0);
        const source = await save(join(scratchFolder(), 'source.glb'), document);

        await FAULTS[fault](material);
        const { path } = await converted(document, { platform: 'all', replaceTextures: true });
        const page = await open((await preview(path, { source })).output, { width: 1500, height: 760 });
        await page.uncheck('#grid');
        const differences = [];
        for (const platform of ['orm', 'rmo', 'nrm']) {
          await page.selectOption('#platform', platform);
          differences.push(difference(...(await panes(page, 2))));
        }
        process.stderr.write(`${file}, fault ${fault}: ${differences.map((value) => value.toFixed(2)).join(', ')}\n`);
        expect(differences.map((value) => value < THRESHOLDS[file])).toEqual(Array(3).fill(fault === 'none'));
      },
    );
  }),
);
