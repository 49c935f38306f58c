// A model with all that the home cannot draw.
import {
  KHRLightsPunctual,
  KHRMaterialsSheen,
  KHRMaterialsTransmission,
  KHRMaterialsVariants,
  KHRTextureTransform,
} from '@gltf-transform/extensions';
import { Model, plane, seeded, sphere, turn } from '../fit/models';

/** A velvet ball, a leaf, and a bead in a glass globe. With 40 rings it has about 19,000 triangles. */
export async function buildShowpiece(rings = 40) {
  const model = new Model();
  const { document } = model;
  const stand = model.node({ name: 'Stand' });
  const add = (name, geometry, material, at) =>
    model.node({ name, mesh: model.mesh(geometry, material.setName(name)), parent: stand, at });

  const velvet = model
    .material()
    .setMetallicFactor(0)
    .setBaseColorTexture(await model.texture(256, (u, v) => [255 * u, 40, 255 * v, 255]));
  velvet
    .getBaseColorTextureInfo()
    .setExtension(
      'KHR_texture_transform',
      document.createExtension(KHRTextureTransform).createTransform().setScale([2, 1]),
    );
  velvet.setExtension(
    'KHR_materials_sheen',
    document.createExtension(KHRMaterialsSheen).createSheen().setSheenColorFactor([1, 0, 0]),
  );
  const ball = add('Ball', sphere(rings), velvet, [-2, 0, 0]);
  const variants = document.createExtension(KHRMaterialsVariants);
  const mapping = variants
    .createMapping()
    .setMaterial(model.material([0, 0, 1, 1]))
    .addVariant(variants.createVariant('Blue'));
  ball
    .getMesh()
    .listPrimitives()[0]
    .setExtension('KHR_materials_variants', variants.createMappingList().addMapping(mapping));

  const glass = model.material().setMetallicFactor(0).setRoughnessFactor(0);
  glass.setExtension(
    'KHR_materials_transmission',
    document.createExtension(KHRMaterialsTransmission).createTransmission().setTransmissionFactor(1),
  );
  add('Globe', sphere(rings), glass, [2, 0, 0]);
  add('Bead', sphere(rings, 0.4), model.material([1, 0.5, 0, 1]), [2, 0, 0]);

  const leaf = add('Leaf', plane(), model.material([0, 1, 0, 1]).setDoubleSided(true), [0, 0, 0]);
  const [primitive] = leaf.getMesh().listPrimitives();
  primitive.setAttribute('TEXCOORD_1', primitive.getAttribute('TEXCOORD_0').clone());
  model.animate(leaf, 'rotation', [turn(1, 0), turn(1, 1)], { name: 'Sway' });
  add('Wire', plane(), model.material(), [0, 2, 0]).getMesh().listPrimitives()[0].setMode(1);
  model.node({ name: 'Eye' }).setCamera(document.createCamera());
  model
    .node({ name: 'Lamp' })
    .setExtension('KHR_lights_punctual', document.createExtension(KHRLightsPunctual).createLight());
  return model;
}

/** A ball with a map of noise, which no format compresses well. */
export async function buildNoisyBall(rings, side) {
  const [model, random] = [new Model(), seeded(1)];
  const texture = await model.texture(side, () => [255 * random(), 255 * random(), 255 * random(), 255]);
  const geometry = sphere(rings);
  geometry.attributes.position.array.forEach(
    (value, at, all) => (all[at] = value + 0.02 * Math.sin(40 * value + all[(at + 1) % 3])),
  );
  model.node({ mesh: model.mesh(geometry, model.material().setBaseColorTexture(texture)) });
  return model;
}
