// For generated scenes and flags: the result is valid, breaks no rule that the input met, and draws the same.
import { KHRTextureTransform } from '@gltf-transform/extensions';
import { expect, test } from '@jest/globals';
import fc from 'fast-check';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { check } from '../../dist/index.js';
import { scratchFolder } from '../helpers/folders';
import { pairUp, pose, run } from './inspect';
import { box, Model, plane, range, turn } from './models';
import { createShader, valuesOf } from './shading';

const byte = fc.integer({ min: 0, max: 255 });
const share = fc.integer({ min: 0, max: 10 }).map((tenths) => tenths / 10);
const texel = fc.option(fc.tuple(byte, byte, byte, fc.constant(255)), { freq: 2 });

const material = fc.record({
  color: fc.tuple(share, share, share, share),
  roughness: share,
  metallic: share,
  alphaMode: fc.constantFrom('OPAQUE', 'OPAQUE', 'BLEND'),
  isDoubleSided: fc.boolean(),
  maps: fc.record({ BaseColor: texel, MetallicRoughness: texel, Emissive: texel, Occlusion: texel }),
  tiling: fc.constantFrom(1, 1, 3),
});

const node = fc.record({
  parent: fc.nat(),
  shape: fc.constantFrom('box', 'plane', 'none'),
  material: fc.nat(),
  axis: fc.integer({ min: 0, max: 2 }),
  angle: share,
  scale: fc.constantFrom([1, 1, 1], [1, 1, 1], [-1, 1, 1], [1.5, 1, 0.5]),
  motion: fc.constantFrom('none', 'none', 'none', 'turn', 'morph', 'skin'),
});

// Enough copies take a scene over the limits on nodes and submeshes.
const scenes = fc.record({
  materials: fc.array(material, { minLength: 1, maxLength: 4 }),
  nodes: fc.array(node, { minLength: 1, maxLength: 6 }),
  copies: fc.constantFrom(0, 0, 40, 70),
});

const flags = fc.record({
  fit: fc.boolean(),
  platform: fc.constantFrom('desktop', 'holographic', 'all'),
  minVersion: fc.constantFrom('1803', '1809'),
  fallbacks: fc.constantFrom('keep', 'small'),
  plain: fc.boolean(),
  bake: fc.constantFrom('auto', 'never'),
});

async function buildMaterial(model, { color, roughness, metallic, alphaMode, isDoubleSided, maps, tiling }) {
  const built = model.material(color).setRoughnessFactor(roughness).setMetallicFactor(metallic).setAlphaMode(alphaMode);
  for (const [slot, value] of Object.entries(maps).filter(([, value]) => value)) {
    const info = built[`set${slot}Texture`](await model.texture(4, () => value))[`get${slot}TextureInfo`]();
    if (tiling === 1) continue;
    const transform = model.document.createExtension(KHRTextureTransform).createTransform().setScale([tiling, tiling]);
    info.setExtension(transform.extensionName, transform);
  }
  return built.setDoubleSided(isDoubleSided).setEmissiveFactor(maps.Emissive ? [1, 1, 1] : [0, 0, 0]);
}

async function build(scene) {
  const model = new Model();
  const materials = await Promise.all(scene.materials.map((each) => buildMaterial(model, each)));
  const nodes = [];
  for (const [n, { parent, shape, material, axis, angle, scale, motion }] of scene.nodes.entries()) {
    const mesh =
      shape === 'none' && n > 0
        ? null
        : model.mesh(shape === 'plane' ? plane() : box(), materials[material % materials.length]);
    const isSkinned = mesh && motion === 'skin';
    const placed = { parent: nodes[parent % (n + 1)], at: [0.3, 3 + n, 0.1 * n], rotation: turn(axis, angle), scale };
    nodes.push(model.node(isSkinned ? { mesh } : { mesh, ...placed }));
    const mover = isSkinned ? model.node({ at: [9 + n, 0, 0] }) : nodes[n];
    if (isSkinned) model.skin(nodes[n], [mover], () => [[0, 1]]);
    if (mesh && motion === 'morph')
      model.animate(
        model.morph(mover, ([x]) => [0, x / 4, 0]),
        'weights',
        [[0], [1]],
      );
    else if (motion !== 'none')
      model.animate(
        mover,
        isSkinned ? 'translation' : 'rotation',
        isSkinned
          ? [
              [2 * n, -5, 0],
              [2 * n, -9, 0],
            ]
          : [turn(axis, angle), turn(axis, 2)],
      );
    if (isSkinned) mover.setTranslation([2 * n, -5, 0]);
  }
  for (const n of range(scene.copies)) {
    const own = materials[n % materials.length].clone().setRoughnessFactor(n / 100);
    model.node({ mesh: model.mesh(plane(), own), at: [30 + 2 * n, 0, 0] });
  }
  return model;
}

test('a conversion is valid, breaks no rule that its input met, and draws the same surface and materials', () =>
  fc.assert(
    fc.asyncProperty(scenes, flags, async (scene, options) => {
      const { before, after, allFindings, json } = await run(await build(scene), options);
      const input = join(scratchFolder(), 'in.glb');
      writeFileSync(input, before);
      const errorsOf = (findings) =>
        findings
          .filter(({ code, severity }) => severity === 'error' && !code.startsWith('FIT_'))
          .map(({ code }) => code);
      expect(
        errorsOf((await check(input, { platform: options.platform, minVersion: options.minVersion })).findings),
      ).toEqual(expect.arrayContaining(errorsOf(allFindings)));

      const [was, is] = [await createShader(before), await createShader(after)];
      for (const time of json.animations ? [undefined, 0.6] : [undefined]) {
        const [expected, actual] = [await pose(before, { time }), await pose(after, { time })];
        // Only a double-sided material adds triangles.
        if (!options.fit || scene.materials.every(({ isDoubleSided }) => !isDoubleSided))
          expect(actual).toHaveLength(expected.length);
        const pairs = pairUp(expected, actual);
        expect(Math.max(...pairs.map(({ gap }) => gap))).toBeLessThan(1e-4);
        const changes = pairs.flatMap((pair) =>
          valuesOf(is(pair.actual)).map((value, k) => Math.abs(value - valuesOf(was(pair.expected))[k])),
        );
        expect(Math.max(...changes)).toBeLessThan(0.01);
      }
    }),
    { seed: 1709, numRuns: Number(process.env.WMR_RUNS ?? 30), endOnFailure: true },
  ));
