// A ball with each material extension is drawn in Chromium beside the core values that stand in for it.
import * as khr from '@gltf-transform/extensions';
import { expect, test } from '@jest/globals';
import { describeWithChromium } from '../helpers/environment';
import { levelGlb, run } from './inspect';
import { Model, sphere } from './models';
import { useComparison } from './seeing/compare';
import { add, matt } from './seeing/hard-models';
import { createProbe } from './shading';

const CREATORS = {
  sheen: (use) => use(khr.KHRMaterialsSheen).createSheen(),
  clearcoat: (use) => use(khr.KHRMaterialsClearcoat).createClearcoat(),
  specular: (use) => use(khr.KHRMaterialsSpecular).createSpecular(),
  ior: (use) => use(khr.KHRMaterialsIOR).createIOR(),
  transmission: (use) => use(khr.KHRMaterialsTransmission).createTransmission(),
  volume: (use) => use(khr.KHRMaterialsVolume).createVolume(),
};

/** `extensions` has, for each kind, the values of its setters. A function gives the texels of a map. */
async function buildBall({ color, metallic = 0, roughness = 0.6, extensions, rings = 16 }) {
  const model = new Model();
  const material = model
    .material([...color, 1])
    .setMetallicFactor(metallic)
    .setRoughnessFactor(roughness);
  for (const [kind, values] of Object.entries(extensions)) {
    const extension = CREATORS[kind]((Extension) => model.document.createExtension(Extension));
    for (const [name, value] of Object.entries(values))
      extension[`set${name}`](typeof value === 'function' ? await model.texture(32, value) : value);
    material.setExtension(extension.extensionName, extension);
  }
  add(model, sphere(rings), material);
  // Something to see through glass.
  if (extensions.transmission) add(model, sphere(8, 0.6), matt(model, [0.8, 0.5, 0.3, 1]));
  return model;
}

const stripes = (on, off) => (u) => (Math.floor(8 * u) % 2 ? on : off);
const VELVET = {
  color: [0.01, 0.01, 0.01],
  roughness: 1,
  extensions: { sheen: { SheenColorFactor: [1, 0, 0], SheenRoughnessFactor: 0.5 } },
};

describeWithChromium('the core values for', () => {
  const compare = useComparison();

  // `most` is the share that is left of the unlikeness which dropping the extension would give.
  test.each([
    { name: 'velvet', most: 0.7, ...VELVET },
    {
      name: 'a sheen with a map',
      most: 0.4,
      color: [0.02, 0.02, 0.1],
      extensions: {
        sheen: {
          SheenColorFactor: [1, 1, 1],
          SheenRoughnessFactor: 0.8,
          SheenColorTexture: stripes([0, 255, 0, 255], [255, 0, 0, 255]),
        },
      },
    },
    {
      name: 'lacquer',
      most: 0.3,
      color: [0.02, 0.02, 0.02],
      roughness: 0.7,
      extensions: { clearcoat: { ClearcoatFactor: 1, ClearcoatRoughnessFactor: 0.1 } },
    },
    {
      name: 'a coat with a map',
      most: 0.6,
      color: [0.1, 0.01, 0.01],
      roughness: 0.8,
      extensions: {
        clearcoat: {
          ClearcoatFactor: 1,
          ClearcoatRoughnessFactor: 0.1,
          ClearcoatTexture: stripes([255, 0, 0, 255], [0, 0, 0, 255]),
        },
      },
    },
    {
      name: 'coated metal',
      most: 0.95,
      color: [0.4, 0.05, 0.02],
      metallic: 1,
      roughness: 0.4,
      extensions: { clearcoat: { ClearcoatFactor: 1, ClearcoatRoughnessFactor: 0.05 } },
    },
    {
      name: 'no specular',
      most: 0.45,
      color: [0.1, 0.05, 0.05],
      roughness: 0.3,
      extensions: { specular: { SpecularFactor: 0 } },
    },
    {
      name: 'a coloured specular',
      most: 0.2,
      color: [0.02, 0.02, 0.02],
      roughness: 0.3,
      extensions: { specular: { SpecularColorFactor: [6, 3, 1] } },
    },
    { name: 'a gem', most: 0.1, color: [0.02, 0.02, 0.05], roughness: 0.2, extensions: { ior: { IOR: 2.4 } } },
    {
      name: 'clear glass',
      most: 0.35,
      color: [1, 1, 1],
      roughness: 0.05,
      extensions: { transmission: { TransmissionFactor: 1 } },
    },
    {
      name: 'tinted glass',
      most: 0.25,
      color: [1, 1, 1],
      roughness: 0.05,
      extensions: {
        transmission: { TransmissionFactor: 1 },
        volume: { ThicknessFactor: 0.01, AttenuationDistance: 0.01, AttenuationColor: [0.1, 0.7, 0.2] },
      },
    },
  ])('$name look nearer to it than its own', async ({ most, ...ball }) => {
    const result = await run(await buildBall(ball));
    const bare = levelGlb(result.before, 0, ({ materials }) => delete materials[0].extensions);
    const [fitted, dropped] = [
      await compare(result, { views: 2, isGlossy: true }),
      await compare({ ...result, after: bare }, { views: 2, isGlossy: true }),
    ];
    expect(fitted.unlikeness).toBeLessThan(most * dropped.unlikeness);
  });
});

test('a transmission map decides, texel by texel, what is glass', async () => {
  const transmission = { TransmissionFactor: 1, TransmissionTexture: (_, v) => [v < 0.5 ? 255 : 0, 0, 0, 255] };
  const look = await createProbe(
    (await run(await buildBall({ color: [1, 1, 1], roughness: 0, extensions: { transmission } }))).after,
  );
  const alphas = [0.8, -0.8].map((y) => look([0.01, y, 2])[0].alpha);
  expect(alphas).toEqual([expect.closeTo(1), expect.closeTo(0.2)]);
});

test('the reported difference includes what the core values cannot hold', async () => {
  const options = { maxTriangles: 3000, plain: true };
  const velvet = await run(await buildBall({ ...VELVET, rings: 30 }), options);
  const felt = await run(await buildBall({ ...VELVET, color: [0.1, 0.01, 0.01], extensions: {}, rings: 30 }), options);
  expect(felt.differences[0]).toBeLessThan(1);
  expect(velvet.differences[0]).toBeGreaterThan(5);
});

test('the colour map of diffuse transmission is sRGB', async () => {
  const model = new Model();
  const leaf = model.document.createExtension(khr.KHRMaterialsDiffuseTransmission).createDiffuseTransmission();
  leaf
    .setDiffuseTransmissionFactor(1)
    .setDiffuseTransmissionColorTexture(await model.texture(4, () => [60, 128, 30, 255]));
  add(model, sphere(8), matt(model).setExtension(leaf.extensionName, leaf));
  const [{ color }] = (await createProbe((await run(model)).after))([0.1, 0.1, 5], [0, 0, -1]);
  expect(color.slice(0, 3)).toEqual([60, 128, 30].map((byte) => expect.closeTo(byte / 255, 1)));
});
