import type { Camera, Document, Node, vec4 } from '@gltf-transform/core';
import type { InstancedMesh, Light } from '@gltf-transform/extensions';
import { dropped, invalid, label, repaired } from '../faults.js';
import type { AccessorChecker, Use } from './accessors.js';
import { countTargets, fitWeights } from './meshes.js';

const INSTANCING = 'EXT_mesh_gpu_instancing';
const INSTANCE_ATTRIBUTES = new Map<string, Omit<Use, 'role'>>([
  ['TRANSLATION', { types: ['VEC3'] }],
  ['ROTATION', { types: ['VEC4'], fractions: true }],
  ['SCALE', { types: ['VEC3'] }],
]);

export function checkNodes(document: Document, accessors: AccessorChecker): void {
  const root = document.getRoot();
  root.listNodes().forEach((node, index) => {
    const place = label('node', index, node.getName());
    checkTransform(node, place, accessors);
    checkInstances(node, place, accessors);
    node.setWeights(fitWeights(node.getWeights(), countTargets(node.getMesh())));

    const light = node.getExtension<Light>('KHR_lights_punctual');
    if (light && light.getInnerConeAngle() >= light.getOuterConeAngle()) {
      light.setInnerConeAngle(light.getOuterConeAngle() * 0.999);
    }
  });
  root.listCameras().forEach((camera, index) => {
    if (isSoundCamera(camera)) return;
    dropped(accessors.report, label('camera', index, camera.getName()), 'its projection is not valid; left out');
    camera.dispose();
  });
}

function checkTransform(node: Node, place: string, accessors: AccessorChecker): void {
  if (!node.getScale().every((value) => Number.isFinite(Math.fround(value))))
    throw invalid(`${place}: its scale is too large`);
  // A matrix that flattens an axis gives NaN, and one that shears gives a length other than 1.
  const length = Math.hypot(...node.getRotation());
  if (Math.abs(length - 1) < 1e-5) return;
  const isUsable = length > 0 && Number.isFinite(length);
  node.setRotation(isUsable ? (node.getRotation().map((value) => value / length) as vec4) : [0, 0, 0, 1]);
  if (Math.abs(length - 1) < 1e-3) return;
  repaired(
    accessors.report,
    place,
    'its rotation was not of unit length, or its matrix not a pure one; took the nearest',
  );
}

function checkInstances(node: Node, place: string, accessors: AccessorChecker): void {
  const instances = node.getExtension<InstancedMesh>(INSTANCING);
  if (!instances) return;
  if (!node.getMesh() || instances.listSemantics().length === 0) return instances.dispose();
  const counts = new Set<number>();
  for (const semantic of instances.listSemantics()) {
    const accessor = instances.getAttribute(semantic)!;
    const use = { role: `instance ${semantic}`, types: [accessor.getType()], ...INSTANCE_ATTRIBUTES.get(semantic) };
    instances.setAttribute(semantic, accessors.use(accessor, use, place));
    counts.add(accessor.getCount());
  }
  if (counts.size > 1 || counts.has(0)) {
    throw invalid(
      `${place}: its instance attributes should have one count above 0, but have ${[...counts].join(' and ')}`,
    );
  }
}

function isSoundCamera(camera: Camera): boolean {
  const [near, far] = [camera.getZNear(), camera.getZFar()];
  if (camera.getType() === 'orthographic')
    return near >= 0 && far > near && Math.abs(camera.getXMag() * camera.getYMag()) > 0;
  return near > 0 && far > near && camera.getYFov() > 0 && (camera.getAspectRatio() ?? 1) > 0;
}
