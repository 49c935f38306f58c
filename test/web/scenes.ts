// Generated scenes that mix all that compression has been known to change.
import {
  EXTMeshGPUInstancing,
  KHRLightsPunctual,
  KHRMaterialsTransmission,
  KHRMaterialsVariants,
  KHRMaterialsVolume,
} from '@gltf-transform/extensions';
import fc from 'fast-check';
import { Quaternion, Vector3 } from 'three';
import { Model, range, seeded, sphere } from '../fit/models';

const track = fc.record({
  path: fc.constantFrom('translation', 'rotation', 'rotation', 'scale', 'weights'),
  interpolation: fc.constantFrom('LINEAR', 'LINEAR', 'STEP', 'CUBICSPLINE'),
  keys: fc.constantFrom('random', 'random', 'held', 'half turns'),
  amount: fc.constantFrom(1, 0.001, 300),
  name: fc.constantFrom('Walk', 'Wave'),
});

const node = fc.record({
  parent: fc.nat(),
  mesh: fc.constantFrom('ball', 'none', 'far ball', 'flake', 'twin', 'shared', 'points', 'lines'),
  role: fc.constantFrom('none', 'none', 'light', 'camera', 'instances', 'skin', 'shared skin', 'unbound skin'),
  morph: fc.constantFrom('none', 'none', 'mesh weights', 'node weights'),
  variant: fc.constantFrom('none', 'colour', 'glass'),
  distance: fc.constantFrom(1, 1, 0, 9e-6, 1000),
  scale: fc.constantFrom([1, 1, 1], [1, 1, 1], [-1, 2, 0.5], [0.01, 0.01, 0.01], [400, 400, 400], [1, 1, 2000]),
  tracks: fc.uniqueArray(track, { maxLength: 3, selector: ({ path, name }) => path + name }),
});

export const scenes = fc.record({
  seed: fc.nat(),
  origin: fc.constantFrom(0, 5000),
  nodes: fc.array(node, { minLength: 1, maxLength: 6 }),
});

export function buildScene({ seed, origin, nodes: plans }) {
  const model = new Model();
  const { document } = model;
  const random = seeded(seed);
  const vector = (size) => range(3).map(() => size * (2 * random() - 1));
  const rotation = () => new Quaternion(...vector(1), random() - 0.5).normalize().toArray();
  const paint = model.material().setName('Paint');
  const nodes = [model.node({ mesh: model.mesh(sphere(3), paint), at: [origin, 0, -origin] })];
  const skins = [];
  let variant;

  function addMesh(added, { mesh, role, morph, variant: kind }) {
    if (mesh === 'shared') return added.setMesh(nodes[0].getMesh());
    const geometry = sphere(3);
    if (mesh !== 'twin') geometry.rotateX(random()).rotateY(random());
    if (mesh === 'far ball') geometry.translate(...vector(700));
    if (mesh === 'flake') geometry.scale(1, 1, 0.0005);
    const [primitive] = added.setMesh(model.mesh(geometry, paint)).getMesh().listPrimitives();
    if (kind !== 'none') addVariant(primitive, kind);
    if (mesh === 'points' || mesh === 'lines') return primitive.setMode(mesh === 'points' ? 0 : 1);
    if (role === 'instances') return addInstances(added);
    if (role.endsWith('skin')) addSkin(added, role);
    if (morph === 'none') return;
    for (const size of [0.02, 1]) model.morph(added, () => vector(size));
    (morph === 'node weights' ? added : added.getMesh()).setWeights([random(), random()]);
  }

  function addVariant(primitive, kind) {
    const variants = document.createExtension(KHRMaterialsVariants);
    const material = model.material([random(), 0, 0, 1]).setName(`Material ${nodes.length}`);
    if (kind === 'glass') {
      const transmission = document.createExtension(KHRMaterialsTransmission).createTransmission();
      material.setExtension('KHR_materials_transmission', transmission.setTransmissionFactor(1));
      const volume = document.createExtension(KHRMaterialsVolume).createVolume();
      material.setExtension('KHR_materials_volume', volume.setThicknessFactor(0.125));
    }
    variant ??= variants.createVariant('Other');
    const mapping = variants.createMapping().setMaterial(material).addVariant(variant);
    primitive.setExtension('KHR_materials_variants', variants.createMappingList().addMapping(mapping));
  }

  function addInstances(added) {
    const instances = document.createExtension(EXTMeshGPUInstancing).createInstancedMesh();
    instances.setAttribute('TRANSLATION', model.accessor(3, [vector(3), vector(3)]));
    instances.setAttribute('ROTATION', model.accessor(4, [rotation(), rotation()]));
    instances.setAttribute('SCALE', model.accessor(3, [vector(1), [1, 1, 500]]));
    added.setExtension('EXT_mesh_gpu_instancing', instances);
  }

  /** Its joints are the root and the node before it, which may have a mesh, a light or a camera too. */
  function addSkin(added, role) {
    const joints = [nodes[0], nodes.length > 1 ? nodes.at(-1) : model.node({ parent: nodes[0], at: vector(1) })];
    model.skin(added, joints, () => {
      const weight = Math.fround(random());
      return [
        [0, weight],
        [1, 1 - weight],
      ];
    });
    const own = added.getSkin();
    if (role === 'unbound skin') own.setInverseBindMatrices(null);
    if (role === 'shared skin' && skins.length > 0) {
      added.setSkin(skins[0]);
      own.dispose();
    } else skins.push(own);
  }

  function addTrack(added, { path, interpolation, keys, amount, name }) {
    if (path === 'weights' && !added.getMesh()?.listPrimitives()[0].listTargets().length) return;
    const pick = {
      translation: () => vector(amount).map((offset, axis) => offset + added.getTranslation()[axis]),
      rotation,
      scale: () => range(3).map(() => 1 + amount * random()),
      weights: () => [amount * random(), random()],
    }[path];
    let values = range(8).map(pick);
    if (keys === 'held') values = values.map((_, key) => values[key < 5 ? 0 : 5]);
    if (keys === 'half turns' && path === 'rotation') {
      const axis = new Vector3(...vector(1)).normalize();
      const halfTurns = (count) => new Quaternion().setFromAxisAngle(axis, count * Math.PI);
      values = range(8).map((key) => new Quaternion(...values[0]).multiply(halfTurns(key)).toArray());
    }
    if (interpolation === 'CUBICSPLINE') {
      const tangent = (value) => value.map(() => (path === 'rotation' ? 0.5 : amount) * (random() - 0.5));
      values = values.flatMap((value) => [tangent(value), value, tangent(value)]);
    }
    model.animate(added, path, values, { interpolation, name });
  }

  for (const plan of plans) {
    const parent = nodes[plan.parent % nodes.length];
    const name = `Node${nodes.length}`;
    const added = model.node({ name, parent, at: vector(plan.distance), rotation: rotation(), scale: plan.scale });
    if (plan.mesh !== 'none') addMesh(added, plan);
    if (plan.role === 'light')
      added.setExtension(
        'KHR_lights_punctual',
        document.createExtension(KHRLightsPunctual).createLight(`Light${name}`),
      );
    if (plan.role === 'camera') added.setCamera(document.createCamera(`Camera${name}`));
    for (const each of plan.tracks) addTrack(added, each);
    nodes.push(added);
  }
  return model;
}
