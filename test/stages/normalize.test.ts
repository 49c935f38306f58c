import {
  KHRMaterialsPBRSpecularGlossiness,
  KHRMaterialsVariants,
  KHRTextureTransform,
} from '@gltf-transform/extensions';
import { describe, expect, test } from '@jest/globals';
import { converted, expectTexels, rounded } from '../helpers/glb';
import { accessor, addPart, animate, io, model, png, rig, solidMaps } from '../helpers/models';
import { validatorErrors } from '../helpers/validator';

const attribute = (glb, semantic, mesh = 0) =>
  rounded(glb.values(glb.json.meshes[mesh].primitives[0].attributes[semantic]));

describe('specular-glossiness', () => {
  async function convertWith(shape) {
    const { document, material } = model();
    const old = document
      .createExtension(KHRMaterialsPBRSpecularGlossiness)
      .setRequired(true)
      .createPBRSpecularGlossiness();
    const texture = async (color) =>
      document
        .createTexture()
        .setImage(await png(8, 8, color))
        .setMimeType('image/png');
    await shape(old, texture);
    material.setExtension(old.extensionName, old);
    return converted(document);
  }

  test('a metal keeps its specular colour, and no extension is added', async () => {
    const glb = await convertWith((old) =>
      old.setDiffuseFactor([0, 0, 0, 1]).setSpecularFactor([1, 0.75, 0.25]).setGlossinessFactor(0.75),
    );
    const { baseColorFactor, metallicFactor = 1, roughnessFactor } = glb.slots();
    expect(rounded([...baseColorFactor, metallicFactor, roughnessFactor])).toEqual([1, 0.75, 0.25, 1, 1, 0.25]);
    expect(glb.json.extensionsUsed ?? []).toEqual([]);
  });

  test('a non-metal keeps its diffuse image', async () => {
    const glb = await convertWith(async (old, texture) =>
      old.setDiffuseTexture(await texture([200, 100, 50])).setSpecularFactor([0.04, 0.04, 0.04]),
    );
    expect(glb.slots()).toMatchObject({ metallicFactor: 0, roughnessFactor: 0 });
    expect(glb.fallback(glb.slots().baseColorTexture).equals(await png(8, 8, [200, 100, 50]))).toBe(true);
  });

  test('maps are converted texel by texel, with their factors', async () => {
    const glb = await convertWith(async (old, texture) =>
      old
        .setDiffuseTexture(await texture([0, 0, 0]))
        .setSpecularGlossinessTexture(await texture([250, 200, 100, 204]))
        .setGlossinessFactor(0.5),
    );
    expectTexels(glb.dds(glb.slots().baseColorTexture), [250, 200, 100]);
    // Roughness is 1 - 0.5 × 0.8.
    expectTexels(glb.dds(glb.slots().orm), [255, 153, 255]);
  });
});

describe('UVs', () => {
  const transform = (document, info) => {
    const property = document.createExtension(KHRTextureTransform).setRequired(true).createTransform();
    info.setExtension('KHR_texture_transform', property);
    return property;
  };
  const textured = async () => model({ maps: { baseColor: (await solidMaps()).baseColor } });

  test('a transform is baked: scale, then rotation, then offset', async () => {
    const { document, material } = await textured();
    transform(document, material.getBaseColorTextureInfo())
      .setScale([2, 3])
      .setRotation(Math.PI / 2)
      .setOffset([10, 20]);
    const glb = await converted(document);
    // From (0, 0), (0, 1), (1, 0), (1, 1); a quarter turn takes U to -V and V to U.
    expect(attribute(glb, 'TEXCOORD_0')).toEqual([10, 20, 13, 20, 10, 18, 13, 18]);
    expect(glb.json.extensionsUsed).not.toContain('KHR_texture_transform');
  });

  test('UVs that another material shares are not moved with it', async () => {
    const { document, material, primitive } = await textured();
    addPart(document, { maps: await solidMaps() }).primitive.setAttribute(
      'TEXCOORD_0',
      primitive.getAttribute('TEXCOORD_0'),
    );
    transform(document, material.getBaseColorTextureInfo()).setOffset([5, 0]);
    const glb = await converted(document);
    expect([attribute(glb, 'TEXCOORD_0', 0)[0], attribute(glb, 'TEXCOORD_0', 1)[0]]).toEqual([5, 0]);
  });

  test('the set that all maps use becomes the only one', async () => {
    const { document, material, primitive } = await textured();
    primitive.setAttribute('TEXCOORD_1', accessor(document, 'VEC2', new Uint8Array(8).fill(51)).setNormalized(true));
    material.getBaseColorTextureInfo().setTexCoord(1);
    const glb = await converted(document);
    expect(attribute(glb, 'TEXCOORD_0')).toEqual(Array(8).fill(0.2));
    expect(glb.json.meshes[0].primitives[0].attributes.TEXCOORD_1).toBeUndefined();
    expect(glb.slots().baseColorTexture.texCoord).toBeUndefined();
    expect(glb.codes).toContain('UNUSED_UVS_REMOVED');
  });

  test('a variant with another transform keeps it, and needs no second set', async () => {
    const { document, material, primitive } = await textured();
    const other = material.clone();
    transform(document, other.getBaseColorTextureInfo()).setOffset([5, 0]);
    const variants = document.createExtension(KHRMaterialsVariants);
    const mapping = variants.createMapping().setMaterial(other).addVariant(variants.createVariant('Other'));
    primitive.setExtension('KHR_materials_variants', variants.createMappingList().addMapping(mapping));
    const glb = await converted(document);
    expect(attribute(glb, 'TEXCOORD_0')[0]).toBe(0);
    expect(glb.slots(1).baseColorTexture.extensions.KHR_texture_transform.offset).toEqual([5, 0]);
    expect(glb.codes).not.toContain('SECOND_UV_SET');
  });

  test('a textured mesh without UVs is reported', async () => {
    const { document, primitive } = await textured();
    primitive.setAttribute('TEXCOORD_0', null);
    expect((await converted(document)).codes).toContain('UVS_MISSING');
  });
});

describe('repairs', () => {
  async function repaired(document, code) {
    expect(await validatorErrors(await io.writeBinary(document))).not.toEqual([]);
    const glb = await converted(document);
    expect(glb.codes).toContain(code);
    return glb;
  }

  test.each([
    [
      [0, 1, 0, 0],
      [0.2, 0.6, 0, 0],
      [0.25, 0.75, 0, 0],
    ],
    [
      [0, 1, 0, 0],
      [0, 0, 0, 0],
      [1, 0, 0, 0],
    ],
    [
      [1, 1, 0, 0],
      [0.25, 0.25, 0.5, 0],
      [0.5, 0, 0.5, 0],
    ],
    [
      [0, 1, 0, 0],
      [1.5, -0.5, 0, 0],
      [1, 0, 0, 0],
    ],
  ])('joints %j with weights %j get %j', async (joints, weights, expected) => {
    const built = model();
    rig(built, { joints, weights });
    expect(attribute(await repaired(built.document, 'WEIGHTS_MENDED'), 'WEIGHTS_0').slice(0, 4)).toEqual(expected);
  });

  test('normals and tangents get unit length, and a zero normal that of its faces', async () => {
    const { document, primitive } = model();
    primitive.getAttribute('NORMAL').setElement(0, [0, 3, 4]).setElement(1, [0, 0, 0]);
    primitive.setAttribute('TANGENT', accessor(document, 'VEC4', Array(4).fill([2, 0, 0, -0.5]).flat()));
    const glb = await repaired(document, 'VECTORS_MENDED');
    expect(attribute(glb, 'NORMAL').slice(0, 6)).toEqual([0, 0.6, 0.8, 0, 0, 1]);
    expect(attribute(glb, 'TANGENT').slice(0, 4)).toEqual([1, 0, 0, -1]);
  });

  test('rotations get unit length', async () => {
    const { document, node } = model();
    animate(document, node.setRotation([0, 3, 0, 4]), { path: 'rotation', values: [0, 0, 0, 2, 0, 2, 0, 0] });
    const glb = await repaired(document, 'ROTATIONS_MENDED');
    expect(rounded(glb.json.nodes[0].rotation)).toEqual([0, 0.6, 0, 0.8]);
    expect(glb.values(glb.json.animations[0].samplers[0].output)).toEqual([0, 0, 0, 1, 0, 1, 0, 0]);
  });

  test('colours and factors are clamped', async () => {
    const { document, material, primitive } = model();
    material.setEmissiveFactor([4, 0.5, 0]);
    primitive.setAttribute('COLOR_0', accessor(document, 'VEC3', Array(4).fill([1.5, -1, 0.5]).flat()));
    const glb = await repaired(document, 'COLORS_MENDED');
    expect([glb.slots().emissiveFactor, attribute(glb, 'COLOR_0').slice(0, 3)]).toEqual([
      [1, 0.5, 0],
      [1, 0, 0.5],
    ]);
  });

  test('two keyframes at one time stay a jump', async () => {
    const { document, node } = model();
    animate(document, node, { times: [0, 1, 1, 2] });
    const glb = await repaired(document, 'INPUT_MENDED');
    expect(rounded(glb.values(glb.json.animations[0].samplers[0].input))).toEqual([0, 1, 1, 2]);
  });

  test('joints without a common root get one', async () => {
    const built = model();
    built.scene.addChild(rig(built)[1]);
    const { json } = await repaired(built.document, 'INPUT_MENDED');
    expect(json.nodes.map(({ children }) => children)).toContainEqual(json.skins[0].joints);
  });

  test('a sound model is reported as unchanged', async () => {
    const built = model({ maps: await solidMaps() });
    rig(built);
    expect((await converted(built.document)).codes).toEqual([]);
  });
});
