// Follows each remedy that `check` prints, word for word, and checks the result for the same target.
import { describe, expect, test } from '@jest/globals';
import { KHRTextureTransform } from '@gltf-transform/extensions';
import { parseArguments } from '../../dist/cli/arguments.js';
import { check, convert, HOME_EXTENSIONS } from '../../dist/index.js';
import { editGlb } from '../helpers/glb';
import { animate, model, save, solidMaps } from '../helpers/models';
import {
  edited,
  editedLevels,
  ENVIRONMENT,
  flat,
  levels,
  plain,
  RULES,
  scratch,
  shaped,
  sound,
  sounding,
} from './rule-cases';

/** Rules that only the model's author can meet, with what `check` tells them. */
const FOR_THE_AUTHOR = {
  NOTHING_DRAWN: undefined,
  LEVEL_EMPTY: 'export the model with a mesh in each level',
  AUDIO_FORMAT: 'save the clip again as WAV',
};

/** `convert with -fit, or with -profile environment if it is a room` → `-fit`, and `-profile environment`. */
function listWays(remedy) {
  expect(remedy).toMatch(/^convert /);
  const ways = remedy
    .split(/, or (?=with )/)
    .map((way) => /\bwith (?:wmr-convert )?(-.*?)(?: if |,|$)/.exec(way)?.[1].split(' ') ?? []);
  return ways.map(
    (words) =>
      parseArguments(['in.glb', ...words.map((word) => word.replace('<unit>', 'mm').replace(/^<\w+>$/, '1'))]).flags,
  );
}

async function expectCure(code, path, target = {}) {
  const findingsOf = async (file, options) =>
    (await check(file, options)).findings.filter((each) => each.code === code);
  const findings = await findingsOf(path, target);
  expect(findings).not.toEqual([]);
  for (const remedy of new Set(findings.map((finding) => finding.remedy))) {
    for (const flags of listWays(remedy)) {
      const { output } = await convert(path, { ...flags, output: scratch('cured.glb'), threads: 1 });
      // A remedy that names another target is judged by that one.
      const { platform = target.platform, minVersion = target.minVersion, profile = target.profile } = flags;
      expect([remedy, await findingsOf(output, { platform, minVersion, profile })]).toEqual([remedy, []]);
    }
  }
}

// rules.test.ts fails when a rule is missing from RULES.
test.each(Object.keys(RULES))('%s', async (code) => {
  const [, make, outside, , targetOf = () => ({})] = RULES[code];
  const path = await make(outside);
  if (!(code in FOR_THE_AUTHOR)) return expectCure(code, path, targetOf(outside));
  expect((await check(path)).findings.find((finding) => finding.code === code).remedy).toBe(FOR_THE_AUTHOR[code]);
});

function tiled(...slots) {
  return async () => {
    const { document, material } = model({ maps: await solidMaps() });
    const extension = document.createExtension(KHRTextureTransform);
    for (const slot of slots) {
      material[`get${slot}TextureInfo`]().setExtension(
        extension.extensionName,
        extension.createTransform().setScale([4, 4]),
      );
    }
    return save(scratch('tiled.glb'), document);
  };
}

const clips = (...names) => plain(({ document, node }) => names.forEach((name) => animate(document, node, { name })));

/** Animation 0 has no channel, so reading leaves it out. */
const afterEmptyClip = async () =>
  editGlb(await clips('Wave'), ({ json }) => json.animations.unshift({ name: 'Empty', channels: [], samplers: [] }));

describe('the other ways to break a rule', () => {
  test.each([
    ['LEVEL_COUNT', 'four levels', () => sound({}, levels(2, 2, 2))],
    ['TRIANGLES_ADVISED', 'in the last level', () => sound({ triangles: 9000, rows: 60 }, levels(4000, 3000))],
    ['LEVEL_IN_SCENE', 'as a child', () => editedLevels((root) => (root.children = [1]))],
    ['SCREEN_COVERAGE', 'none', () => editedLevels((root) => delete root.extras)],
    ['SCREEN_COVERAGE', 'rising', () => editedLevels((root) => (root.extras.MSFT_screencoverage = [0.1, 0.2, 0.3]))],
    ['ANIMATION_NOT_TRIGGERED', 'several', () => clips('Open', 'Close')],
    ['ANIMATION_NOT_TRIGGERED', 'named by numbers', () => clips('1', '2')],
    ['ANIMATION_NOT_TRIGGERED', 'after one that is left out', afterEmptyClip],
    [
      'EXTENSION_IGNORED',
      'a transform on every map',
      tiled('BaseColor', 'Emissive', 'MetallicRoughness', 'Occlusion', 'Normal'),
    ],
    ['EXTENSION_IGNORED', 'a transform on the normal map', tiled('Normal')],
    ['EXTENSION_IGNORED', 'a transform on the emissive map', tiled('Emissive')],
    ['PACKING_MISSING', 'a map on other UVs', tiled('Normal')],
    ['NOT_EMBEDDED', 'a sound', () => sounding({})],
    ['SIZE_UNLIKELY', 'an environment', () => shaped(({ node }) => flat(node, 0.01)), ENVIRONMENT],
    ['SIZE_UNLIKELY', 'too small', () => sound({}, { size: 0.001 })],
    [
      'TRIANGLE_LIMIT',
      'in a room',
      () =>
        shaped(({ node }) => flat(node, 8), {
          triangles: 10_002,
          rows: 70,
        }),
    ],
  ])('%s: %s', async (code, _, make, target = {}) => expectCure(code, await make(), target));

  test.each([{ profile: 'environment' }, { platform: 'holographic' }])(
    'a remedy keeps the target %j',
    async (target) => {
      const path = await shaped(({ material }) => material.setDoubleSided(true), {}, target);
      const { remedy } = (await check(path)).findings.find(({ code }) => code === 'DOUBLE_SIDED');
      expect(listWays(remedy)).toEqual([{ fit: true, ...target }]);
    },
  );

  test("a conversion's own remedy counts animations as its input does", async () => {
    const { findings } = await convert(await afterEmptyClip(), { threads: 1 });
    expect(findings.find(({ code }) => code === 'ANIMATION_NOT_TRIGGERED').remedy).toBe(
      'convert with -trigger always=1',
    );
  });
});

describe('extensions that the home does not read', () => {
  const onMaterial = (json, name) => (json.materials[0].extensions = { [name]: {} });
  const PLACES = {
    KHR_lights_punctual(json, name) {
      json.extensions = { [name]: { lights: [{ type: 'point' }] } };
      json.nodes[0].extensions = { [name]: { light: 0 } };
    },
    KHR_xmp_json_ld(json, name) {
      json.extensions = {
        [name]: { packets: [{ '@context': { dc: 'http://purl.org/dc/elements/1.1/' }, 'dc:rights': 'Ours' }] },
      };
      json.asset.extensions = { [name]: { packet: 0 } };
    },
    KHR_node_visibility: (json, name) => (json.nodes[0].extensions = { [name]: { visible: true } }),
    KHR_materials_variants(json, name) {
      json.extensions = { [name]: { variants: [{ name: 'Red' }] } };
      json.meshes[0].primitives[0].extensions = { [name]: { mappings: [{ material: 0, variants: [0] }] } };
    },
    KHR_materials_clearcoat: onMaterial,
    KHR_materials_pbrSpecularGlossiness: onMaterial,
    KHR_materials_of_the_future: onMaterial,
    KHR_mesh_quantization() {},
    EXT_texture_webp() {},
    EXT_mesh_gpu_instancing() {},
    VENDOR_unheard_of: onMaterial,
  };

  test.each(
    Object.keys(PLACES).flatMap((name) => [
      [name, false],
      [name, true],
    ]),
  )('%s, required: %s', async (name, isRequired) => {
    expect(HOME_EXTENSIONS.map(({ EXTENSION_NAME }) => EXTENSION_NAME)).not.toContain(name);
    const path = await edited(({ json }) => {
      PLACES[name](json, name);
      Object.assign(json, { extensionsUsed: [name], ...(isRequired && { extensionsRequired: [name] }) });
    });
    const outcome = await check(path).catch((error) => error);
    // A file that cannot be understood without an extension is refused, and so gets no remedy to follow.
    if (outcome instanceof Error)
      return expect([isRequired, outcome.message]).toEqual([true, expect.stringContaining(name)]);
    const finding = outcome.findings.find(({ code }) => code.startsWith('EXTENSION_'));
    if (finding?.remedy || isRequired) await expectCure(finding.code, path);
  });
});
